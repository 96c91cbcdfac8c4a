package ingest

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"

	"golang.org/x/text/unicode/norm"
)

// placeholders are what spreadsheets, databases, R, Python and JavaScript write for
// a missing value.
var placeholders = []string{
	"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "N/A", "n/a", "NaN", "NULL", "null", `\N`,
	"NA", "<NA>", "None", "nan", "NaT", "(null)", "undefined",
}

// IsPlaceholder reports whether text usually stands for a missing value.
func IsPlaceholder(text string) bool { return slices.Contains(placeholders, text) }

// isPlaceholder is IsPlaceholder, quick for the many keys that start with a digit.
func isPlaceholder(key []byte) bool {
	return len(key) > 1 && len(key) <= len("undefined") && key[0]-'0' > 9 && IsPlaceholder(string(key))
}

// cutKind splits a key of the form Label:key. Other keys have no kind.
func cutKind(key []byte) (kind, rest []byte) {
	at := bytes.IndexByte(key, ':') + 1
	return key[:at], key[at:]
}

// doubtKeys warns of keys that an export has probably damaged. Keys are text, so
// it changes none. It names the first few placeholders, and one pair of keys that
// may be the same.
func (g *Graph) doubtKeys() {
	const mostPlaceholders = 5
	var missing []string
	var twins string
	for _, id := range g.provisional {
		key := g.keys.at(id)
		if _, rest := cutKind(key); isPlaceholder(rest) && len(missing) < mostPlaceholders {
			missing = append(missing, fmt.Sprintf(
				"%.60q was read as a node; if it stands for a missing value, remove its rows or give --exclude", string(key)))
		}
	}
	for id := uint32(0); int(id) < g.keys.len && twins == ""; id++ {
		key := g.keys.at(id)
		if twin, found := g.findTwin(key); found {
			twins = fmt.Sprintf("the keys %+.60q and %+.60q are different nodes; if they mean the same one, spell them alike", string(key), twin)
		}
	}
	if g.Warnings = append(g.Warnings, missing...); twins != "" {
		g.Warnings = append(g.Warnings, twins)
	}
}

// findTwin returns a node's key that spells the same number or the same letters
// more plainly.
func (g *Graph) findTwin(key []byte) (twin string, found bool) {
	isTwin := func(other string) bool {
		_, found := g.Find(other)
		return found && other != string(key)
	}
	plain := bytes.TrimSuffix(key, []byte(".0"))
	if norm.NFKC.QuickSpan(plain) < len(plain) {
		plain = norm.NFKC.Bytes(plain)
	}
	if !bytes.Equal(plain, key) && isTwin(string(plain)) {
		return string(plain), true
	}
	kind, rest := cutKind(key)
	if number, ok := writtenOut(rest); ok {
		for _, twin := range []string{string(kind) + number, string(kind) + number + ".0"} {
			if isTwin(twin) {
				return twin, true
			}
		}
	}
	return "", false
}

// writtenOut returns 100000 for 1e+05, 1.0E5 and 100000.00. It leaves 007 and 1.10
// alone, which are more often a code and a version than other spellings of 7 and 1.1.
func writtenOut(key []byte) (number string, ok bool) {
	points, exponent := 0, false
	for i, c := range key {
		switch {
		case c-'0' < 10 || (c == '+' || c == '-') && (i == 0 || exponent):
		case c == '.' && points == 0:
			points++
		case c|0x20 == 'e' && i > 0 && !exponent:
			exponent = true
		default:
			return "", false
		}
	}
	if points == 0 && !exponent {
		return "", false
	}
	x, err := strconv.ParseFloat(string(key), 64)
	if err != nil || math.Abs(x) > 1e21 || x != math.Trunc(x) && !exponent {
		return "", false
	}
	return strconv.FormatFloat(x, 'f', -1, 64), true
}

// doubtName warns of a hyperedge that gathers the rows whose group was missing.
func (c *Collector) doubtName(name []byte, pins int) {
	if pins > 1 && isPlaceholder(name) {
		c.Warn(fmt.Sprintf("%q was read as a hyperedge of %d rows; if it stands for a missing value, remove those rows", string(name), pins))
	}
}
