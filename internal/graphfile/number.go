package graphfile

import (
	"bytes"
	"fmt"
	"strconv"

	"densejob/internal/ingest"
)

// numberReader reads the weights of one file, which has one decimal mark. Unless
// the user names it, the first weight that can be read only one way settles it.
type numberReader struct {
	mark byte // '.', ',' or 0 while unknown
	// trustPoint reads 1.234 as a fraction while the mark is unknown. It is off
	// for semicolons, the separator of locales that group digits with points.
	trustPoint   bool
	trusted      bool // a weight has been read on that trust
	point, comma []byte
}

// learn settles the mark if the field shows it.
func (n *numberReader) learn(field []byte) {
	if n.mark != 0 {
		return
	}
	switch point, comma := n.readings(field); {
	case point && !comma:
		n.mark = '.'
	case comma && !point && !n.trusted:
		n.mark = ','
	}
}

// readings fills n.point and n.comma with the field's value under each mark.
func (n *numberReader) readings(field []byte) (point, comma bool) {
	n.point, point = plainNumber(n.point[:0], field, '.')
	n.comma, comma = plainNumber(n.comma[:0], field, ',')
	return point, comma
}

func (n *numberReader) weight(field []byte) (ingest.Weight, error) {
	whole := countDigits(field)
	if whole == len(field) || n.mark == '.' && field[whole] == '.' && whole+1+countDigits(field[whole+1:]) == len(field) {
		return ingest.ParseWeight(field), nil
	}
	field = bytes.TrimSpace(field)
	n.learn(field)
	point, comma := n.readings(field)
	switch {
	case !point && !comma:
		return ingest.ParseWeight(field), nil // to be refused or skipped by the rules
	case point && (n.mark == '.' || bytes.Equal(n.point, n.comma)):
		return ingest.ParseWeight(n.point), nil
	case comma && n.mark == ',':
		return ingest.ParseWeight(n.comma), nil
	case point != comma:
		return ingest.Weight{}, fmt.Errorf("the weight %.40q has another decimal mark than the rest; "+
			"write all weights one way, and name it with --decimal point or --decimal comma", string(field))
	case n.trustPoint && bytes.Contains(field, []byte(".")):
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
	take(countOne(field, "+-"))
	leadingZero := countOne(field, "0") == 1
	digits := take(countDigits(field))
	if digits >= 1 && digits <= 3 && !leadingZero {
		for _, g := range groupMarks {
			for g[0] != mark && bytes.HasPrefix(field, g) && countDigits(field[len(g):]) == 3 {
				field = field[len(g):]
				take(3)
			}
		}
	}
	if len(field) > 0 && field[0] == mark {
		dst, field = append(dst, '.'), field[1:]
		digits += take(countDigits(field))
	}
	if take(countOne(field, "eE")) == 1 {
		take(countOne(field, "+-"))
		digits = min(digits, take(countDigits(field)))
	}
	return dst, digits > 0 && len(field) == 0
}

// countOne is 1 if text starts with one of the two characters or the one.
func countOne(text []byte, chars string) int {
	if len(text) > 0 && (text[0] == chars[0] || text[0] == chars[len(chars)-1]) {
		return 1
	}
	return 0
}

func countDigits(text []byte) int {
	for i, c := range text {
		if c < '0' || c > '9' {
			return i
		}
	}
	return len(text)
}

func isNotNumber(field []byte) bool {
	point, comma := new(numberReader).readings(field)
	return !point && !comma
}

func isNumber(field string) bool { return !isNotNumber([]byte(field)) }

func isText(field string) bool { return field != "" && !isNumber(field) }

func isWhole(field string) bool { return field != "" && countDigits([]byte(field)) == len(field) }

// indexKey returns the key of a node in a format that numbers them from 1 to last.
// An index is a number, unlike a key, so its leading zeros are dropped.
func indexKey(field []byte, last uint64) ([]byte, error) {
	if n, err := strconv.ParseUint(string(field), 10, 64); err != nil || n < 1 || n > last {
		return nil, fmt.Errorf("the index %.40q is not a whole number from 1 to %d", string(field), last)
	}
	return bytes.TrimLeft(field, "0"), nil
}
