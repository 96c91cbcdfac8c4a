package graphfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"densejob/hypergraph"
	"densejob/internal/ingest"
)

// maxRowLines limits a row whose quoted fields hold line breaks, so that a stray
// quote is reported where it stands.
const maxRowLines = 1000

// tableReader reads the rows of a delimited file by its layout.
type tableReader struct {
	*layout
	lines    *lineReader
	c        *ingest.Collector
	splitter splitter
	numbers  numberReader
	doubts   doubts
	batch    batch
	members  []hypergraph.Node
	joined   []byte
}

func readTable(lines *lineReader, src Source, c *ingest.Collector) (shape string, err error) {
	l, rows, err := firstLayout(lines, src)
	if err != nil || l == nil {
		return cmp.Or(src.Format, edges), err
	}
	t := &tableReader{layout: l, lines: lines, c: c, splitter: splitter{separator: l.separator}, doubts: newDoubts(l, rows)}
	t.numbers = numberReader{mark: decimalMarks[src.Decimal], trustPoint: l.separator != ';'}
	if len(l.columns) == 3 {
		for _, r := range rows {
			t.numbers.learn([]byte(r.field(l.columns[2])))
		}
	}
	err = lines.each(t.readLine)
	if err = cmp.Or(t.flush(), err); err != nil { // a waiting row's fault is the earlier one
		return "", err
	}
	for _, note := range slices.Concat(l.notes, t.doubts.warnings()) {
		c.Warn(note)
	}
	return l.shape, nil
}

// firstLayout passes over samples that hold only comments.
func firstLayout(lines *lineReader, src Source) (*layout, []row, error) {
	for {
		s, err := takeSample(lines)
		if err != nil || len(lines.ahead) == 0 {
			return nil, nil, err
		}
		if l, rows, err := findLayout(s, src); l != nil || err != nil {
			return l, rows, err
		}
		lines.number, lines.ahead = lines.number+len(lines.ahead), nil
	}
}

func (t *tableReader) readLine(line []byte) error {
	if t.lines.number <= t.start {
		return nil
	}
	if t.tags.isComment(line) {
		t.noteComment(line)
		return nil
	}
	fields, err := t.splitter.split(line)
	if err != nil && errors.Is(err, errOpenQuote) {
		fields, err = t.splitJoined(line)
	} else if t.separator == '\t' && len(fields) < t.width {
		if numbers := bytes.Fields(line); len(numbers) == t.width && !slices.ContainsFunc(numbers, isNotNumber) {
			fields = numbers // a space has been typed for a tab
		}
	}
	switch {
	case err != nil || len(fields) == 0:
		return err
	case t.shape == baskets:
		return t.addBasket(fields)
	case t.repeatsHeader(fields):
		return nil
	}
	return t.addRow(fields)
}

// noteComment tells the doubts of a comment that would also be a good row.
func (t *tableReader) noteComment(line []byte) {
	if !startsWord(bytes.TrimSpace(line)[1:]) {
		return
	}
	fields, _ := t.splitter.split(line)
	if len(fields) < 2 || t.shape != baskets && len(fields) != t.width {
		return
	}
	if len(t.columns) < 3 || !isNotNumber(fields[t.columns[2]]) {
		t.doubts.rowLikeComment(t.lines.number)
	}
}

// splitJoined adds lines to a row until its quotes are closed.
func (t *tableReader) splitJoined(first []byte) ([][]byte, error) {
	t.joined = append(t.joined[:0], first...)
	for range maxRowLines - 1 {
		line, err := t.lines.next()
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
func (t *tableReader) repeatsHeader(fields [][]byte) bool {
	return slices.EqualFunc(fields, t.header, func(field []byte, name string) bool { return string(field) == name })
}

func (t *tableReader) addBasket(fields [][]byte) error {
	t.members = t.members[:0]
	for _, key := range fields {
		if len(key) == 0 {
			continue
		}
		v, _, err := t.c.Node(key)
		if err != nil {
			return err
		}
		t.members = append(t.members, v)
	}
	t.doubts.row(t.members)
	return t.c.Add(t.members, ingest.Number(1))
}

func (t *tableReader) addRow(fields [][]byte) error {
	if len(fields) > t.width {
		return fmt.Errorf("the row has %d fields where %d are expected; quote a field that holds the separator, "+
			"or give --columns or --format baskets if the file has no header", len(fields), t.width)
	}
	for _, i := range t.columns[:2] {
		if i >= len(fields) || len(fields[i]) == 0 {
			return fmt.Errorf("the row %.60q has no key in column %d; fill it in, or remove the row",
				bytes.Join(fields, []byte{t.separator}), i+1)
		}
	}
	w, err := t.weight(fields)
	if err != nil {
		return err
	}
	if t.batch.push(t.lines.number, fields[t.columns[0]], fields[t.columns[1]], w) {
		return t.flush()
	}
	return nil
}

func (t *tableReader) weight(fields [][]byte) (ingest.Weight, error) {
	switch {
	case len(t.columns) == 2:
		return ingest.Number(1), nil
	case t.columns[2] >= len(fields):
		return ingest.Weight{}, nil
	}
	return t.numbers.weight(fields[t.columns[2]])
}
