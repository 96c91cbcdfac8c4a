package scan

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"

	"densejob/internal/ingest"
)

// NumberReader reads the weights of one file, which has one decimal mark. Unless
// the user names it, the first weight that can be read only one way settles it.
type NumberReader struct {
	Mark byte // '.', ',' or 0 while unknown
	// TrustPoint reads 1.234 as a fraction while the mark is unknown. It is off
	// for semicolons, the separator of locales that group digits with points.
	TrustPoint   bool
	trusted      bool // a weight has been read on that trust
	point, comma []byte
	currency     string // that of the first weight that has one
	// Textual says that the column's first rows hold words and no number.
	Textual bool
}

// Learn settles the mark if the field shows it.
func (n *NumberReader) Learn(field []byte) {
	if n.Mark != 0 {
		return
	}
	switch point, comma := n.readings(field); {
	case point && !comma:
		n.Mark = '.'
	case comma && !point && !n.trusted:
		n.Mark = ','
	}
}

// readings fills n.point and n.comma with the field's value under each mark.
func (n *NumberReader) readings(field []byte) (point, comma bool) {
	field, _ = cutCurrency(field)
	n.point, point = plainNumber(n.point[:0], field, '.')
	n.comma, comma = plainNumber(n.comma[:0], field, ',')
	return point, comma
}

// Weight reads a field as a weight. It fails if the field has another decimal mark than
// the rest, another currency, or could be read in two ways. Text that is no number is
// left to the input rules.
func (n *NumberReader) Weight(field []byte) (ingest.Weight, error) {
	whole := CountDigits(field)
	if whole == len(field) || n.Mark == '.' && field[whole] == '.' && whole+1+CountDigits(field[whole+1:]) == len(field) {
		return ingest.ParseWeight(field), nil
	}
	field = bytes.TrimSpace(field)
	n.Learn(field)
	point, comma := n.readings(field)
	_, unit := cutCurrency(field)
	if n.currency == "" && (point || comma) {
		n.currency = string(unit)
	}
	switch {
	case !point && !comma && n.Textual:
		return ingest.Weight{}, fmt.Errorf("the weight %.40q is not a number, nor is any other at the start of its column; "+
			"write the weights as plain numbers, or leave that column out of --columns", string(field))
	case (point || comma) && unit != nil && string(unit) != n.currency:
		return ingest.Weight{}, fmt.Errorf("the weight %.40q is in another currency than the earlier ones, which are in %s; "+
			"convert all to one currency", string(field), n.currency)
	case !point && !comma:
		return ingest.ParseWeight(field), nil // to be refused or skipped by the rules
	case point && (n.Mark == '.' || bytes.Equal(n.point, n.comma)):
		return ingest.ParseWeight(n.point), nil
	case comma && n.Mark == ',':
		return ingest.ParseWeight(n.comma), nil
	case point != comma:
		return ingest.Weight{}, fmt.Errorf("the weight %.40q has another decimal mark than the rest; "+
			"write all weights one way, and name it with --decimal point or --decimal comma", string(field))
	case n.TrustPoint && bytes.Contains(field, []byte(".")):
		n.trusted = true
		return ingest.ParseWeight(n.point), nil
	}
	return ingest.Weight{}, fmt.Errorf("the weight %q is ambiguous; give --decimal point to read it as %s, "+
		"or --decimal comma to read it as %s", string(field), n.point, n.comma)
}

var groupMarks = [][]byte{{','}, {'.'}, {' '}, {'\''}, []byte("’"), []byte("\u00a0"), []byte("\u202f")}

// plainNumber appends the field to dst with a point for the given decimal mark and
// without marks between groups of three digits. It fails on all but such numbers.
func plainNumber(dst, field []byte, mark byte) (number []byte, ok bool) {
	take := func(n int) int {
		dst, field = append(dst, field[:n]...), field[n:]
		return n
	}
	take(CountOne(field, "+-"))
	leadingZero := CountOne(field, "0") == 1
	digits := take(CountDigits(field))
	if digits >= 1 && digits <= 3 && !leadingZero {
		for _, g := range groupMarks {
			for g[0] != mark && bytes.HasPrefix(field, g) && CountDigits(field[len(g):]) == 3 {
				field = field[len(g):]
				take(3)
			}
		}
	}
	if len(field) > 0 && field[0] == mark {
		dst, field = append(dst, '.'), field[1:]
		digits += take(CountDigits(field))
	}
	if take(CountOne(field, "eE")) == 1 {
		take(CountOne(field, "+-"))
		digits = min(digits, take(CountDigits(field)))
	}
	return dst, digits > 0 && len(field) == 0
}

// CountOne returns 1 if text starts with a character of chars, and else 0. There must
// be one or two such characters.
func CountOne(text []byte, chars string) int {
	if len(text) > 0 && (text[0] == chars[0] || text[0] == chars[len(chars)-1]) {
		return 1
	}
	return 0
}

// CountDigits returns the number of digits at the start of text.
func CountDigits(text []byte) int {
	for i, c := range text {
		if c < '0' || c > '9' {
			return i
		}
	}
	return len(text)
}

// IsNotNumber is the opposite of [IsNumber], for a field held as bytes.
func IsNotNumber(field []byte) bool {
	point, comma := new(NumberReader).readings(field)
	return !point && !comma
}

// IsNumber reports whether a field is a number, with a decimal point or a decimal comma.
func IsNumber(field string) bool { return !IsNotNumber([]byte(field)) }

// IsText reports whether a field is neither empty nor a number.
func IsText(field string) bool { return field != "" && !IsNumber(field) }

// IsWhole reports whether a field is one or more digits and nothing else.
func IsWhole(field string) bool { return field != "" && CountDigits([]byte(field)) == len(field) }

// IndexKey returns the key of a node in a format that numbers them from 1 to last.
// An index is a number, unlike a key, so its leading zeros are dropped.
func IndexKey(field []byte, last uint64) ([]byte, error) {
	if n, err := strconv.ParseUint(string(field), 10, 64); err != nil || n < 1 || n > last {
		return nil, fmt.Errorf("the index %.40q is not a whole number from 1 to %d", string(field), last)
	}
	return bytes.TrimLeft(field, "0"), nil
}

// Fraction matches a number with a decimal point that is not followed by zeros alone:
// 1.5, but not 1.0.
var Fraction = regexp.MustCompile(`^-?\d*\.\d*[1-9]\d*([eE][-+]?\d+)?$`)
