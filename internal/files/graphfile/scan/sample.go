package scan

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
	SampleRows  = 1000
	SampleLines = 100_000
	sampleBytes = 4 << 20
)

// A Line is one line of a file, and its number from 1.
type Line struct {
	Number int
	Text   string
}

// Sample is the start of a delimited file, without its blank lines.
type Sample struct {
	Lines    []Line // all but the comments
	Comments []Line // those above the first of the lines
	Declared byte   // the separator that a sep= line gives
	Start    int    // the number of that line, or 0
	Tags     TagMarks
	Whole    bool // the file ends within the sample
}

// SeparatorLine matches a line such as "sep=;", which tells Excel the separator, and
// captures that character.
var SeparatorLine = regexp.MustCompile(`^(?i)"?sep=([^"\pL\pN[:^ascii:]])"?[,;\t]*$`)

// FirstSample looks ahead at the start of a file. It passes over samples that hold only
// comments, and returns an empty one if the file has nothing else.
func FirstSample(l *LineReader) (*Sample, error) {
	for {
		s, err := takeSample(l)
		if err != nil || len(s.Lines) > 0 || len(l.ahead) == 0 {
			return s, err
		}
		l.Number, l.ahead = l.Number+len(l.ahead), nil
		if err := skipComments(l); errors.Is(err, io.EOF) {
			return s, nil
		} else if err != nil {
			return nil, err
		}
	}
}

// skipComments passes over blank lines and comments that cannot be rows, far faster
// than sampling them would. It leaves the last comment, which may be a header.
func skipComments(l *LineReader) error {
	var last []byte
	for {
		text, err := l.Next()
		if err != nil {
			return err
		}
		trimmed := bytes.TrimSpace(text)
		if len(trimmed) == 0 {
			continue
		}
		if TagMarks("").IsComment(text) && (!StartsWord(trimmed[1:]) || !bytes.ContainsAny(trimmed[1:], Delimiters+"#%")) {
			last = append(last[:0], text...)
			continue
		}
		if last != nil {
			l.ahead = append(l.ahead, last)
		}
		l.ahead = append(l.ahead, bytes.Clone(text))
		l.Number -= len(l.ahead)
		return nil
	}
}

func takeSample(l *LineReader) (*Sample, error) {
	var all []Line
	whole := false
	for i, rows, size := 0, 0, 0; rows < SampleRows && i < SampleLines && size < sampleBytes; i++ {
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
			all = append(all, Line{l.Number + i + 1, string(text)})
			if !TagMarks("").IsComment(text) {
				rows++
			}
		}
	}
	s := &Sample{Tags: findTagMarks(all), Whole: whole}
	for _, l := range all {
		if s.Tags.IsComment([]byte(l.Text)) {
			if s.Lines == nil {
				s.Comments = append(s.Comments, l)
			}
		} else if m := SeparatorLine.FindStringSubmatch(l.Text); m != nil && s.Lines == nil {
			s.Declared, s.Start = m[1][0], l.Number
		} else {
			s.Lines = append(s.Lines, l)
		}
	}
	return s, nil
}

// TagMarks holds the comment marks that also start keys in a file, as # does in
// hashtags and order numbers.
type TagMarks string

var (
	leadingTag = regexp.MustCompile(`^\s*([#%])[\pL\pN_]`)
	laterTag   = regexp.MustCompile(`[,;|\s]"?([#%])[\pL\pN_]`)
)

// findTagMarks takes a mark to start keys if it does so in a later field, or if
// most rows would otherwise be comments.
func findTagMarks(lines []Line) TagMarks {
	var marks TagMarks
	for _, mark := range []string{"#", "%"} {
		later, leading, plain := false, 0, 0
		for _, l := range lines {
			if m := leadingTag.FindStringSubmatch(l.Text); m == nil && marks.IsComment([]byte(l.Text)) {
				continue
			} else if m == nil {
				plain++
			} else if m[1] == mark && strings.ContainsAny(l.Text, ",;|\t") {
				leading++
			}
			if m := laterTag.FindStringSubmatch(l.Text); m != nil && m[1] == mark {
				later = true
			}
		}
		if later || leading > max(plain, 2) {
			marks += TagMarks(mark)
		}
	}
	return marks
}

// IsComment reports whether a line is a comment, and not a row that starts with a key such as #tag.
func (t TagMarks) IsComment(text []byte) bool {
	for len(text) > 0 && text[0] == ' ' {
		text = text[1:]
	}
	if len(text) == 0 || !IsCommentMark(text[0]) {
		return false
	}
	return strings.IndexByte(string(t), text[0]) < 0 || !StartsWord(text[1:])
}

// StartsWord reports whether text starts with a letter, a digit, an underscore or any
// character outside ASCII.
func StartsWord(text []byte) bool {
	if len(text) == 0 {
		return false
	}
	c := text[0]
	return c >= 0x80 || c == '_' || c-'0' < 10 || c|0x20-'a' < 26
}

// Text returns the sample's line of that number.
func (s *Sample) Text(number int) string {
	at, _ := slices.BinarySearchFunc(s.Lines, number, func(l Line, number int) int { return l.Number - number })
	return s.Lines[at].Text
}
