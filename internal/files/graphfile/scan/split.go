package scan

import (
	"bytes"
	"errors"
	"slices"
	"unicode/utf8"
)

var (
	// ErrOpenQuote says that a row ends inside quotes. It may go on in the next line.
	ErrOpenQuote  = errors.New("a quoted field is not closed; close it, and double any quote inside it")
	errAfterQuote = errors.New("text follows a closing quote; quote the whole field, and double any quote inside it")
)

// Splitter cuts rows into fields by RFC 4180. Unlike encoding/csv it allocates
// nothing, and it takes a separator of ' ' to mean any run of spaces and tabs.
type Splitter struct {
	Separator byte
	Brackets  bool // a field in brackets may hold the separator without being quoted
	fields    [][]byte
	unquoted  []byte
}

// Split returns the row's fields, valid until the next call. Unquoted fields are
// trimmed, and empty fields at the end are dropped.
//
// R and cypher-shell write a quote inside a field as \", and a row that makes no
// sense otherwise is read that way.
func (s *Splitter) Split(row []byte) ([][]byte, error) {
	fields, err := s.splitStrictly(row)
	if err != nil && bytes.Contains(row, []byte(`\"`)) {
		if fields, err := s.splitStrictly(s.doubleEscapedQuotes(row)); err == nil {
			return fields, nil
		}
	}
	return fields, err
}

// doubleEscapedQuotes turns \" into "", except in a list, which has its own rules.
func (s *Splitter) doubleEscapedQuotes(row []byte) []byte {
	var doubled []byte
	for quoted := false; len(row) > 0; {
		n := 1
		switch {
		case quoted && bytes.HasPrefix(row, []byte(`\"`)):
			doubled, row = append(doubled, `""`...), row[2:]
			continue
		case row[0] == '"':
			quoted = !quoted
		case !quoted && s.Brackets && closerOf(row[0]) != 0:
			if n = bracketsEnd(row); n == 0 {
				n = len(row)
			}
		}
		doubled, row = append(doubled, row[:n]...), row[n:]
	}
	return doubled
}

func (s *Splitter) splitStrictly(row []byte) ([][]byte, error) {
	s.fields, s.unquoted = s.fields[:0], s.unquoted[:0]
	for row = s.SkipPadding(row); len(row) > 0; row = s.SkipPadding(row) {
		var field []byte
		quoted := row[0] == '"' || row[0] == '=' && len(row) > 1 && row[1] == '"' // ="007" keeps zeros in Excel
		if quoted {
			var err error
			if field, row, err = s.unquote(row[bytes.IndexByte(row, '"')+1:]); err != nil {
				return nil, err
			}
		} else if s.Brackets && closerOf(row[0]) != 0 {
			field, row = s.cutAfterBrackets(row)
		} else {
			field, row = s.cut(row)
			if s.Separator == ' ' && len(field) == 1 && IsCommentMark(field[0]) {
				break
			}
		}
		s.fields = append(s.fields, field)
	}
	for len(s.fields) > 0 && len(s.fields[len(s.fields)-1]) == 0 {
		s.fields = s.fields[:len(s.fields)-1]
	}
	return s.fields, nil
}

// SkipPadding drops the spaces at the start of a row, and the tabs unless they separate fields.
func (s *Splitter) SkipPadding(row []byte) []byte {
	for len(row) > 0 && (row[0] == ' ' || row[0] == '\t' && s.Separator != '\t') {
		row = row[1:]
	}
	return row
}

// cut returns the text before the next separator, trimmed, and the text after it.
func (s *Splitter) cut(row []byte) (field, rest []byte) {
	field = row
	for i, c := range row {
		if c == s.Separator || c == '\t' && s.Separator == ' ' {
			field, rest = row[:i], row[i+1:]
			break
		}
	}
	if n := len(field); n > 0 && (field[n-1] <= ' ' || field[0]|field[n-1] >= utf8.RuneSelf) {
		field = bytes.TrimSpace(field)
	}
	return field, rest
}

// cutAfterBrackets is cut for a field that starts with a bracket. One that is never
// closed takes the rest of the row.
func (s *Splitter) cutAfterBrackets(row []byte) (field, rest []byte) {
	end := bracketsEnd(row)
	if end == 0 {
		return bytes.TrimSpace(row), nil
	}
	tail, rest := s.cut(row[end:])
	return row[:end+bytes.Index(row[end:], tail)+len(tail)], rest
}

// unquote reads a field from just after its opening quote.
func (s *Splitter) unquote(row []byte) (field, rest []byte, err error) {
	s.unquoted = slices.Grow(s.unquoted, len(row))
	start := len(s.unquoted)
	for {
		text, after, closed := bytes.Cut(row, []byte(`"`))
		if !closed {
			return nil, nil, ErrOpenQuote
		}
		s.unquoted, row = append(s.unquoted, text...), after
		if len(row) == 0 || row[0] != '"' {
			break
		}
		s.unquoted, row = append(s.unquoted, '"'), row[1:]
	}
	stray, rest := s.cut(row)
	if len(stray) > 0 {
		return nil, nil, errAfterQuote
	}
	return s.unquoted[start:], rest, nil
}

// IsCommentMark reports whether c may start a comment.
func IsCommentMark(c byte) bool { return c == '#' || c == '%' }

// Field returns the field at a position, or nothing past the row's end.
func Field(fields [][]byte, i int) []byte {
	if i < len(fields) {
		return fields[i]
	}
	return nil
}

// AsStrings copies fields, so that they outlive the buffer that holds them.
func AsStrings(fields [][]byte) []string {
	texts := make([]string, len(fields))
	for i, f := range fields {
		texts[i] = string(f)
	}
	return texts
}

// Delimiters holds the characters, other than a space, that may separate fields. Those
// that seldom occur inside a field come first.
const Delimiters = "\t;,|"
