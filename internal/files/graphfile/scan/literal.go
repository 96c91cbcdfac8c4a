package scan

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"densejob/internal/ingest"
)

// This file reads lists and dictionaries as programs print them: JSON, Python,
// NumPy, R, Cypher and SQL. They agree on enough for one reader to serve.

// closerOf returns the bracket that closes c, or 0 if c opens none.
func closerOf(c byte) byte {
	switch c {
	case '[':
		return ']'
	case '(':
		return ')'
	case '{':
		return '}'
	}
	return 0
}

// IsQuote reports whether c is a single or a double quote.
func IsQuote(c byte) bool { return c == '"' || c == '\'' }

// stringEnd returns the length of the quoted string that starts text, or 0 if it
// is not closed.
func stringEnd(text []byte) int {
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case text[0]:
			return i + 1
		}
	}
	return 0
}

// valueEnd returns the position of the first of the stops that is outside brackets
// and strings, or the length of text. It returns -1 if a bracket or a string is not
// closed. A quote opens a string only where a value starts, so O'Neil is a word.
func valueEnd(text []byte, stops string) int {
	depth, atStart := 0, true
	for i := 0; i < len(text); i++ {
		switch c := text[i]; c {
		case '"', '\'':
			if atStart {
				n := stringEnd(text[i:])
				if n == 0 {
					return -1
				}
				i += n - 1
			}
			atStart = false
		case '[', '(', '{':
			depth, atStart = depth+1, true
		case ']', ')', '}':
			if depth == 0 && strings.IndexByte(stops, c) >= 0 {
				return i
			}
			depth, atStart = max(depth-1, 0), false
		case ',', ':', ' ', '\t', '\n':
			if depth == 0 && strings.IndexByte(stops, c) >= 0 {
				return i
			}
			atStart = atStart || c == ',' || c == ':' || IsQuote(text[i-1])
		default:
			atStart = false
		}
	}
	if depth > 0 {
		return -1
	}
	return len(text)
}

// bracketsEnd returns the length of the bracketed value that starts text, or 0 if
// it is not closed.
func bracketsEnd(text []byte) int {
	end := 1 + valueEnd(text[1:], "])}")
	if end == 0 || end == len(text) || text[end] != closerOf(text[0]) {
		return 0
	}
	return end + 1
}

// unwrapCall returns the argument of a call such as np.int64(7), which is how NumPy
// prints a value, or else the text as it is.
func unwrapCall(text []byte) []byte {
	if !bytes.HasSuffix(text, []byte(")")) {
		return text
	}
	name, argument, _ := bytes.Cut(text[:len(text)-1], []byte("("))
	if bytes.HasPrefix(name, []byte("np.")) || string(name) == "Decimal" || string(name) == "UUID" || string(name) == "frozenset" {
		return argument
	}
	return text
}

var (
	errNotList     = errors.New("is not a list such as [a, b, c]; correct it, or remove the row")
	errNestedList  = errors.New("holds lists, maps or whole nodes where keys are expected; export a flat list of keys, as in collect(n.id)")
	errElidedList  = errors.New(`was shortened with "..." when it was printed; export it again, in pandas after .map(list)`)
	errListsQuotes = errors.New("has text after a closing quote; put a comma between its items")
)

// ListReader cuts printed lists into their items.
type ListReader struct {
	items    [][]byte
	unquoted []byte
}

// Read returns the items of a list, valid until the next call. Empty items are dropped.
func (l *ListReader) Read(cell []byte) ([][]byte, error) {
	l.items, l.unquoted = l.items[:0], slices.Grow(l.unquoted[:0], len(cell))
	cell = unwrapCall(unwrapPandasArray(bytes.TrimSpace(cell)))
	if bytes.HasPrefix(cell, []byte("c(")) { // R
		cell = cell[1:]
	}
	if len(cell) < 2 || closerOf(cell[0]) == 0 || bracketsEnd(cell) != len(cell) {
		return nil, errNotList
	}
	rest, stops := bytes.TrimSpace(cell[1:len(cell)-1]), ","
	if cell[0] == '[' && spacedItems(rest) {
		stops = " \n"
	}
	for len(rest) > 0 {
		end := valueEnd(rest, stops)
		if end < 0 {
			return nil, errNotList
		}
		if err := l.add(bytes.TrimSpace(rest[:end])); err != nil {
			return nil, err
		}
		rest = bytes.TrimSpace(rest[min(end+1, len(rest)):])
	}
	return l.items, nil
}

// spacedItems recognises a NumPy array, which has no commas: [1 2 3] or ['a' 'b'].
// In [Ann Lee], as Neo4j Browser writes it, the space is part of the one item.
func spacedItems(items []byte) bool {
	if len(items) == 0 || valueEnd(items, ",") < len(items) {
		return false
	}
	return bytes.ContainsAny(items, `'"`) && (IsQuote(items[0]) || IsQuote(items[len(items)-1])) ||
		!slices.ContainsFunc(bytes.Fields(items), func(item []byte) bool {
			return IsNotNumber(item) && string(item) != "..." && string(item) != "nan"
		})
}

func (l *ListReader) add(item []byte) error {
	switch item = unwrapCall(item); {
	case len(item) == 0:
		return nil
	case string(item) == "..." || bytes.HasPrefix(item, []byte("...\n")):
		return errElidedList
	case closerOf(item[0]) != 0 && bracketsEnd(item) == len(item):
		return errNestedList
	case IsQuote(item[0]):
		end := stringEnd(item)
		if end < len(item) && item[end] == ':' {
			return errNestedList
		} else if end < len(item) {
			return errListsQuotes
		}
		start := len(l.unquoted)
		l.unquoted = appendUnescaped(l.unquoted, item[1:end-1])
		item = l.unquoted[start:]
	}
	if len(item) > 0 {
		l.items = append(l.items, item)
	}
	return nil
}

// ListLength returns the number of items in a list, or -1 if the text is none.
func ListLength(text string) int {
	items, err := new(ListReader).Read([]byte(text))
	switch {
	case errors.Is(err, errNotList):
		return -1
	case err != nil:
		return 2 // a list, though the reader will refuse it
	}
	return len(items)
}

// appendUnescaped undoes the escapes of quotes, backslashes and numbered characters.
// Others stay as they are: cypher-shell does not escape the backslash in CORP\tom.
func appendUnescaped(dst, text []byte) []byte {
	for {
		plain, escape, found := bytes.Cut(text, []byte(`\`))
		if dst = append(dst, plain...); !found {
			return dst
		}
		r, size := numberedRune(escape)
		switch {
		case size > 0:
			dst, text = utf8.AppendRune(dst, r), escape[size:]
		case len(escape) > 0 && strings.IndexByte(`\/'"`, escape[0]) >= 0:
			dst, text = append(dst, escape[0]), escape[1:]
		default:
			dst, text = append(dst, '\\'), escape
		}
	}
}

// numberedRune reads what follows the backslash of \xe9, \u00e9, or a pair such as
// \ud83d\ude00. The size is 0 if it is none of these.
func numberedRune(escape []byte) (r rune, size int) {
	hex := func(text []byte, prefix string, digits int) rune {
		if rest, ok := bytes.CutPrefix(text, []byte(prefix)); ok && len(rest) >= digits {
			if n, err := strconv.ParseUint(string(rest[:digits]), 16, 16); err == nil {
				return rune(n)
			}
		}
		return -1
	}
	if r = hex(escape, "x", 2); r >= 0 {
		return r, len("xe9")
	}
	const unit = len("u00e9")
	if r = hex(escape, "u", 4); r >= 0 && !utf16.IsSurrogate(r) {
		return r, unit
	} else if r >= 0 {
		if r = utf16.DecodeRune(r, hex(escape[unit:], `\u`, 4)); r != utf8.RuneError {
			return r, 2*unit + 1
		}
	}
	return 0, 0
}

// EachEntry calls visit with the name and the value of each entry of a dictionary,
// both without their quotes. It reports whether the text is a dictionary.
func EachEntry(text []byte, visit func(name, value []byte)) bool {
	if len(text) < 2 || text[0] != '{' || bracketsEnd(text) != len(text) {
		return false
	}
	for rest := bytes.TrimSpace(text[1 : len(text)-1]); len(rest) > 0; {
		colon, end := valueEnd(rest, ":"), valueEnd(rest, ",")
		if colon < 0 || colon >= end {
			return false
		}
		visit(trimQuotes(rest[:colon]), trimQuotes(rest[colon+1:end]))
		rest = bytes.TrimSpace(rest[min(end+1, len(rest)):])
	}
	return true
}

func trimQuotes(text []byte) []byte {
	if text = unwrapCall(bytes.TrimSpace(text)); len(text) > 1 && IsQuote(text[0]) && text[len(text)-1] == text[0] {
		return text[1 : len(text)-1]
	}
	return text
}

// pandasArray matches an extension array or a Categorical, and captures its list.
var pandasArray = regexp.MustCompile(`(?s)^(?:<\w+>\s*)?(\[.*?\])\s*\n(?:Length: \d+|Categories \()`)

// unwrapPandasArray drops the lines that pandas prints above and below the items.
func unwrapPandasArray(cell []byte) []byte {
	if bytes.IndexByte(cell, '\n') >= 0 {
		if m := pandasArray.FindSubmatch(cell); m != nil {
			return m[1]
		}
	}
	return cell
}

// IsNoList reports whether a cell stands for a missing or an empty list.
func IsNoList(cell string) bool {
	return cell == "" || cell == "set()" || cell == "frozenset()" || cell == "character(0)" ||
		cell == "integer(0)" || cell == "numeric(0)" || ingest.IsPlaceholder(cell)
}
