package ingest

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"strconv"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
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

// doubtKeys warns of keys that an export has probably damaged, unless the user has
// excluded them. Keys are text, so it changes none.
func (g *Graph) doubtKeys(excluded func(key string) bool) {
	const mostPlaceholders = 5
	if excluded == nil {
		excluded = func(string) bool { return false }
	}
	named := 0
	for _, id := range g.provisional {
		key := g.keys.at(id)
		if _, rest := cutKind(key); isPlaceholder(rest) && named < mostPlaceholders && !excluded(string(key)) {
			named++
			g.Warnings = append(g.Warnings, fmt.Sprintf(
				"%.60q was read as a node; if it stands for a missing value, remove its rows or give --exclude %.60[1]q", string(key)))
		}
	}
	if pairs, example := g.findTwins(excluded); pairs > 0 {
		g.Warnings = append(g.Warnings, fmt.Sprintf("the keys %+.70q and %+.70q are different nodes, though they differ only in letter case or "+
			"in spelling (such pairs: %d); if they mean the same node, spell them alike", example[0], example[1], pairs))
	}
}

// findTwins counts the keys that have the same plain form as another, and returns one such
// pair. It sorts the nodes by a checksum of that form, which takes 8 bytes a node.
func (g *Graph) findTwins(excluded func(key string) bool) (pairs int, example [2]string) {
	var plain []byte
	isRespelled := func(id uint32) bool {
		plain = AppendPlain(plain[:0], g.keys.at(id))
		return !bytes.Equal(plain, g.keys.at(id))
	}
	if !slices.ContainsFunc(g.provisional, isRespelled) {
		return 0, example
	}
	entries := make([]uint64, len(g.provisional))
	for v, id := range g.provisional {
		plain = AppendPlain(plain[:0], g.keys.at(id))
		entries[v] = uint64(crc32.ChecksumIEEE(plain))<<32 | uint64(v)
	}
	slices.Sort(entries)
	for i := 1; i < len(entries); i++ {
		if entries[i]>>32 != entries[i-1]>>32 {
			continue
		}
		a, b := g.Key(uint32(entries[i-1])), g.Key(uint32(entries[i]))
		if bytes.Equal(AppendPlain(nil, []byte(a)), AppendPlain(nil, []byte(b))) && !excluded(a) && !excluded(b) {
			pairs++
			example = [2]string{a, b}
		}
	}
	return pairs, example
}

// AppendPlain appends the form that a key shares with its other spellings. That form has
// one letter case and one Unicode form, no spaces around it, nothing invisible, no 0x
// before a long hexadecimal number, and no exponent.
func AppendPlain(dst, key []byte) []byte {
	const longHex = 16
	if slices.ContainsFunc(key, func(c byte) bool { return c >= utf8.RuneSelf }) {
		key = bytes.Map(dropInvisible, cases.Fold().Bytes(norm.NFKC.Bytes(key)))
	}
	kind, rest := cutKind(bytes.TrimSpace(key))
	if number, ok := writtenOut(rest); ok {
		rest = []byte(number)
	} else if len(rest) >= 2+longHex && rest[0] == '0' && rest[1]|0x20 == 'x' {
		rest = rest[2:]
	}
	start := len(dst)
	dst = append(append(dst, kind...), rest...)
	for i, c := range dst[start:] {
		if 'A' <= c && c <= 'Z' {
			dst[start+i] = c - 'A' + 'a'
		}
	}
	return dst
}

func dropInvisible(r rune) rune {
	if unicode.Is(unicode.Cf, r) {
		return -1
	}
	return r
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
