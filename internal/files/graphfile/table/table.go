// Package table works out how a table is laid out, and reads its rows.
//
// From a sample, the first lines of a file, it finds the separator, any titles and
// the header. From the header and --columns it picks the columns to read: a pair of
// keys, or a list of a hyperedge's members, and perhaps a weight. That choice needs
// only a [Heading], so it serves tables that are not text as well.
//
// The package opens no file and does not decide which format a file has.
package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/ingest"
)

// maxRowLines limits a row whose quoted fields hold line breaks, so that a stray
// quote is reported where it stands.
const maxRowLines = 1000

// Table is delimited text: rows of fields, perhaps below titles and a header.
type Table struct {
	*scan.Sample
	Reader   *scan.LineReader
	Splitter scan.Splitter

	Rows     []Row    // the sample's rows of data
	start    int      // the number of the last line above them
	Header   []string // nil if the file has none
	Numbered bool     // a header that only numbers the columns has been dropped
	rowNames bool     // each row starts with a field that has no heading, and is dropped
	Width    int      // the most fields that a row may have, or 0 for any number
	Notes    []string
	Misread  bool // a note says what the table really is, so advice on its keys would mislead

	// CouldBeData, if set, tells whether a comment with these fields would be a good row.
	CouldBeData            func(fields [][]byte) bool
	rowLikes, firstRowLike int
	joined                 []byte
}

// New cuts a sample into rows. The header is still among them until it is taken, as by
// [Table.TakeHeader].
func New(reader *scan.LineReader, s *scan.Sample, split scan.Splitter) *Table {
	return &Table{Sample: s, Reader: reader, Splitter: split, Rows: SplitRows(s.Lines, split), start: s.Start}
}

// Heading describes the columns, for the choice among them.
func (t *Table) Heading() Heading {
	h := Heading{Names: t.Header, Width: len(t.Header), Sample: t.Rows}
	h.Numeric = func(i int) bool { return numericColumn(t.Rows, i) }
	if t.Header == nil {
		h.Width = Widest(t.Rows)
	}
	return h
}

// Numbers returns a reader for the weights in a column, or in none if that is -1.
func (t *Table) Numbers(src source.Source, column int) *scan.NumberReader {
	n := &scan.NumberReader{Mark: source.DecimalMarks[src.Decimal], TrustPoint: t.Splitter.Separator != ';'}
	if column >= 0 {
		for _, r := range t.Rows {
			n.Learn([]byte(r.Field(column)))
		}
		isWord := func(r Row) bool { return scan.IsText(r.Field(column)) && !ingest.IsPlaceholder(r.Field(column)) }
		n.Textual = len(t.Rows) >= enoughRows && All(t.Rows, isWord)
	}
	return n
}

// Each calls visit with the fields of every row of data. There is at least one,
// and they are valid during the call.
func (t *Table) Each(visit func(fields [][]byte) error) error {
	t.Reader.Headed = t.Header != nil || t.Numbered
	return t.Reader.Each(func(line []byte) error {
		if t.Reader.Number <= t.start {
			return nil
		}
		if t.Tags.IsComment(line) {
			t.noteComment(line)
			return nil
		}
		fields, err := t.Splitter.Split(line)
		if err != nil && errors.Is(err, scan.ErrOpenQuote) {
			fields, err = t.splitJoined(line)
		} else if t.Splitter.Separator == '\t' && len(fields) < t.Width {
			if numbers := bytes.Fields(line); len(numbers) == t.Width && !slices.ContainsFunc(numbers, scan.IsNotNumber) {
				fields = numbers // a space has been typed for a tab
			}
		}
		if err != nil || len(fields) == 0 || t.repeatsHeader(fields) {
			return err
		}
		if t.rowNames && len(fields) > 1 {
			fields = fields[1:]
		}
		if len(fields) > t.Width && t.Width > 0 {
			return t.tooWide(len(fields))
		}
		return visit(fields)
	})
}

func (t *Table) tooWide(fields int) error {
	advice := "give --columns to pick among the fields"
	if t.Header != nil {
		advice = "give every column a heading"
	} else if CouldBeBaskets(t.Rows) {
		advice += ", or --format baskets if each row is a set of nodes"
	}
	return fmt.Errorf("the row has %d fields where %d are expected; quote a field that holds the separator, or %s",
		fields, t.Width, advice)
}

// splitJoined adds lines to a row until its quotes are closed.
func (t *Table) splitJoined(first []byte) ([][]byte, error) {
	t.joined = append(t.joined[:0], first...)
	for range maxRowLines - 1 {
		line, err := t.Reader.Next()
		if errors.Is(err, io.EOF) || len(t.joined)+len(line) >= scan.MaxLineBytes {
			break
		}
		if err != nil {
			return nil, err
		}
		t.joined = append(append(t.joined, '\n'), line...)
		if bytes.Count(line, []byte(`"`))%2 == 1 {
			return t.Splitter.Split(t.joined)
		}
	}
	return nil, scan.ErrOpenQuote
}

// repeatsHeader spots the header of a file that was appended to this one.
func (t *Table) repeatsHeader(fields [][]byte) bool {
	return slices.EqualFunc(fields, t.Header, func(field []byte, name string) bool { return string(field) == name })
}

// noteComment counts a comment that would also be a good row.
func (t *Table) noteComment(line []byte) {
	if t.CouldBeData == nil || !scan.StartsWord(bytes.TrimSpace(line)[1:]) {
		return
	}
	if fields, _ := t.Splitter.Split(line); len(fields) > 1 && t.CouldBeData(fields) {
		t.rowLikes++
		t.firstRowLike = cmp.Or(t.firstRowLike, t.Reader.Number)
	}
}

// Warnings returns what the user should know of how the table was read. It is complete
// once every row has been read.
func (t *Table) Warnings() []string {
	if t.rowLikes == 0 {
		return t.Notes
	}
	return append(t.Notes, fmt.Sprintf("comments that look like rows were skipped (%d, the first on line %d); "+
		"put quotes around a key that starts with # or %%", t.rowLikes, t.firstRowLike))
}
