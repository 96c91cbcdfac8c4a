package graphfile

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
)

// A sample ends at the first of these limits.
const (
	sampleRows  = 1000
	sampleLines = 100_000
	sampleBytes = 4 << 20
)

type line struct {
	number int
	text   string
}

// sample is the start of a delimited file, without its blank lines.
type sample struct {
	lines    []line // all but the comments
	comments []line // those above the first of the lines
	declared byte   // the separator that a sep= line gives
	start    int    // the number of that line, or 0
	tags     tagMarks
	whole    bool // the file ends within the sample
}

var separatorLine = regexp.MustCompile(`^(?i)"?sep=([^"\pL\pN[:^ascii:]])"?[,;\t]*$`)

// firstSample passes over samples that hold only comments. It returns an empty one
// if the file has nothing else.
func firstSample(l *lineReader) (*sample, error) {
	for {
		s, err := takeSample(l)
		if err != nil || len(s.lines) > 0 || len(l.ahead) == 0 {
			return s, err
		}
		l.number, l.ahead = l.number+len(l.ahead), nil
		if err := skipComments(l); errors.Is(err, io.EOF) {
			return s, nil
		} else if err != nil {
			return nil, err
		}
	}
}

// skipComments passes over blank lines and comments that cannot be rows, far faster
// than sampling them would. It leaves the last comment, which may be a header.
func skipComments(l *lineReader) error {
	var last []byte
	for {
		text, err := l.next()
		if err != nil {
			return err
		}
		trimmed := bytes.TrimSpace(text)
		if len(trimmed) == 0 {
			continue
		}
		if tagMarks("").isComment(text) && (!startsWord(trimmed[1:]) || !bytes.ContainsAny(trimmed[1:], delimiters+"#%")) {
			last = append(last[:0], text...)
			continue
		}
		if last != nil {
			l.ahead = append(l.ahead, last)
		}
		l.ahead = append(l.ahead, bytes.Clone(text))
		l.number -= len(l.ahead)
		return nil
	}
}

func takeSample(l *lineReader) (*sample, error) {
	var all []line
	whole := false
	for i, rows, size := 0, 0, 0; rows < sampleRows && i < sampleLines && size < sampleBytes; i++ {
		text, err := l.peek(i)
		if errors.Is(err, io.EOF) {
			whole = true
			break
		}
		if err != nil {
			return nil, err
		}
		size += len(text)
		if len(bytes.TrimSpace(text)) > 0 {
			all = append(all, line{l.number + i + 1, string(text)})
			if !tagMarks("").isComment(text) {
				rows++
			}
		}
	}
	s := &sample{tags: findTagMarks(all), whole: whole}
	for _, l := range all {
		if s.tags.isComment([]byte(l.text)) {
			if s.lines == nil {
				s.comments = append(s.comments, l)
			}
		} else if m := separatorLine.FindStringSubmatch(l.text); m != nil && s.lines == nil {
			s.declared, s.start = m[1][0], l.number
		} else {
			s.lines = append(s.lines, l)
		}
	}
	return s, nil
}

// tagMarks holds the comment marks that also start keys in a file, as # does in
// hashtags and order numbers.
type tagMarks string

var (
	leadingTag = regexp.MustCompile(`^\s*([#%])[\pL\pN_]`)
	laterTag   = regexp.MustCompile(`[,;|\s]"?([#%])[\pL\pN_]`)
)

// findTagMarks takes a mark to start keys if it does so in a later field, or if
// most rows would otherwise be comments.
func findTagMarks(lines []line) tagMarks {
	var marks tagMarks
	for _, mark := range []string{"#", "%"} {
		later, leading, plain := false, 0, 0
		for _, l := range lines {
			if m := leadingTag.FindStringSubmatch(l.text); m == nil && marks.isComment([]byte(l.text)) {
				continue
			} else if m == nil {
				plain++
			} else if m[1] == mark && strings.ContainsAny(l.text, ",;|\t") {
				leading++
			}
			if m := laterTag.FindStringSubmatch(l.text); m != nil && m[1] == mark {
				later = true
			}
		}
		if later || leading > max(plain, 2) {
			marks += tagMarks(mark)
		}
	}
	return marks
}

func (t tagMarks) isComment(text []byte) bool {
	for len(text) > 0 && text[0] == ' ' {
		text = text[1:]
	}
	if len(text) == 0 || !isCommentMark(text[0]) {
		return false
	}
	return strings.IndexByte(string(t), text[0]) < 0 || !startsWord(text[1:])
}

func startsWord(text []byte) bool {
	if len(text) == 0 {
		return false
	}
	c := text[0]
	return c >= 0x80 || c == '_' || c-'0' < 10 || c|0x20-'a' < 26
}

// row is a line of the sample in fields. It has at least one.
type row struct {
	number int
	fields []string
}

func splitLines(lines []line, separator byte) []row {
	return splitter{separator: separator}.splitLines(lines)
}

// splitLines leaves out lines that are empty or do not split. The reader comes
// to those later, with more context.
func (s splitter) splitLines(lines []line) []row {
	var rows []row
	for _, l := range lines {
		if fields, _ := s.split([]byte(l.text)); len(fields) > 0 {
			rows = append(rows, row{l.number, asStrings(fields)})
		}
	}
	return rows
}

func asStrings(fields [][]byte) []string {
	texts := make([]string, len(fields))
	for i, f := range fields {
		texts[i] = string(f)
	}
	return texts
}

// text returns the sample's line of that number.
func (s *sample) text(number int) string {
	at, _ := slices.BinarySearchFunc(s.lines, number, func(l line, number int) int { return l.number - number })
	return s.lines[at].text
}

// field returns the field at a position, or "" past the row's end.
func (r row) field(i int) string {
	if i < len(r.fields) {
		return r.fields[i]
	}
	return ""
}

func (r row) numeric() bool { return !slices.ContainsFunc(r.fields, isText) }

func widest(rows []row) int {
	width := 0
	for _, r := range rows {
		width = max(width, len(r.fields))
	}
	return width
}

func count(rows []row, matches func(row) bool) int {
	n := 0
	for _, r := range rows {
		if matches(r) {
			n++
		}
	}
	return n
}

func all(rows []row, matches func(row) bool) bool { return count(rows, matches) == len(rows) }

// numericColumn reports whether a column holds numbers and no other text.
func numericColumn(rows []row, i int) bool {
	return count(rows, func(r row) bool { return isNumber(r.field(i)) }) > 0 &&
		count(rows, func(r row) bool { return isText(r.field(i)) }) == 0
}
