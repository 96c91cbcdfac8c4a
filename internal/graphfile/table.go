package graphfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
)

// maxRowLines limits a row whose quoted fields hold line breaks, so that a stray
// quote is reported where it stands.
const maxRowLines = 1000

// table is delimited text: rows of fields, perhaps below titles and a header.
type table struct {
	*sample
	reader   *lineReader
	splitter splitter

	rows     []row    // the sample's rows of data
	start    int      // the number of the last line above them
	header   []string // nil if the file has none
	numbered bool     // a header that only numbers the columns has been dropped
	rowNames bool     // each row starts with a field that has no heading, and is dropped
	width    int      // the most fields that a row may have, or 0 for any number
	notes    []string
	misread  bool // a note says what the table really is, so advice on its keys would mislead

	// couldBeData, if set, tells whether a comment with these fields would be a good row.
	couldBeData            func(fields [][]byte) bool
	rowLikes, firstRowLike int
	joined                 []byte
}

func newTable(reader *lineReader, s *sample, split splitter) *table {
	return &table{sample: s, reader: reader, splitter: split, rows: split.splitLines(s.lines), start: s.start}
}

// heading describes the columns, for the choice among them.
func (t *table) heading() heading {
	h := heading{names: t.header, width: len(t.header), numeric: func(i int) bool { return numericColumn(t.rows, i) }}
	if t.header == nil {
		h.width = widest(t.rows)
	}
	return h
}

// numbers returns a reader for the weights in a column, or in none if that is -1.
func (t *table) numbers(src Source, column int) *numberReader {
	n := &numberReader{mark: decimalMarks[src.Decimal], trustPoint: t.splitter.separator != ';'}
	if column >= 0 {
		for _, r := range t.rows {
			n.learn([]byte(r.field(column)))
		}
	}
	return n
}

// each calls visit with the fields of every row of data. There is at least one,
// and they are valid during the call.
func (t *table) each(visit func(fields [][]byte) error) error {
	t.reader.headed = t.header != nil || t.numbered
	return t.reader.each(func(line []byte) error {
		if t.reader.number <= t.start {
			return nil
		}
		if t.tags.isComment(line) {
			t.noteComment(line)
			return nil
		}
		fields, err := t.splitter.split(line)
		if err != nil && errors.Is(err, errOpenQuote) {
			fields, err = t.splitJoined(line)
		} else if t.splitter.separator == '\t' && len(fields) < t.width {
			if numbers := bytes.Fields(line); len(numbers) == t.width && !slices.ContainsFunc(numbers, isNotNumber) {
				fields = numbers // a space has been typed for a tab
			}
		}
		if err != nil || len(fields) == 0 || t.repeatsHeader(fields) {
			return err
		}
		if t.rowNames && len(fields) > 1 {
			fields = fields[1:]
		}
		if len(fields) > t.width && t.width > 0 {
			return t.tooWide(len(fields))
		}
		return visit(fields)
	})
}

func (t *table) tooWide(fields int) error {
	advice := "give --columns to pick among the fields"
	if t.header != nil {
		advice = "give every column a heading"
	} else if couldBeBaskets(t.rows) {
		advice += ", or --format baskets if each row is a set of nodes"
	}
	return fmt.Errorf("the row has %d fields where %d are expected; quote a field that holds the separator, or %s",
		fields, t.width, advice)
}

// splitJoined adds lines to a row until its quotes are closed.
func (t *table) splitJoined(first []byte) ([][]byte, error) {
	t.joined = append(t.joined[:0], first...)
	for range maxRowLines - 1 {
		line, err := t.reader.next()
		if errors.Is(err, io.EOF) || len(t.joined)+len(line) >= maxLineBytes {
			break
		}
		if err != nil {
			return nil, err
		}
		t.joined = append(append(t.joined, '\n'), line...)
		if bytes.Count(line, []byte(`"`))%2 == 1 {
			return t.splitter.split(t.joined)
		}
	}
	return nil, errOpenQuote
}

// repeatsHeader spots the header of a file that was appended to this one.
func (t *table) repeatsHeader(fields [][]byte) bool {
	return slices.EqualFunc(fields, t.header, func(field []byte, name string) bool { return string(field) == name })
}

// noteComment counts a comment that would also be a good row.
func (t *table) noteComment(line []byte) {
	if t.couldBeData == nil || !startsWord(bytes.TrimSpace(line)[1:]) {
		return
	}
	if fields, _ := t.splitter.split(line); len(fields) > 1 && t.couldBeData(fields) {
		t.rowLikes++
		t.firstRowLike = cmp.Or(t.firstRowLike, t.reader.number)
	}
}

// warnings is complete once every row has been read.
func (t *table) warnings() []string {
	if t.rowLikes == 0 {
		return t.notes
	}
	return append(t.notes, fmt.Sprintf("comments that look like rows were skipped (%d, the first on line %d); "+
		"put quotes around a key that starts with # or %%", t.rowLikes, t.firstRowLike))
}

// field returns the field at a position, or nothing past the row's end.
func field(fields [][]byte, i int) []byte {
	if i < len(fields) {
		return fields[i]
	}
	return nil
}
