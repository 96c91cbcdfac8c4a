package graphfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"densejob/internal/ingest"
)

// readPairs reads a table with a pair of keys, and perhaps a weight, on each row.
func readPairs(in *input) error {
	t := in.table()
	if len(t.rows) == 0 { // the lines that are there do not split, and the reader will say why
		t.width = 2
		return t.readPairs(in, newPairColumns(heading{}, in.Format, []int{0, 1}), nil)
	}
	t.takeHeader(in.Source)
	if warning := cmp.Or(adjacencyWarning(in), joinedWarning(in)); warning != "" {
		t.notes, t.misread = append(t.notes, warning), true
	}
	h := t.heading()
	if t.header != nil || len(in.Columns) > 0 {
		columns, err := choosePair(h, in.Source)
		if err != nil && len(in.Columns) == 0 {
			return withJoinedAdvice(in, err)
		} else if err != nil {
			return err
		}
		t.width = h.width
		return t.readPairs(in, columns, nil)
	}
	if in.Format == "" {
		if err := checkPlainlyEdges(t.rows, h.width); err != nil {
			return withJoinedAdvice(in, err)
		}
	}
	t.width = min(max(h.width, 2), 3)
	columns, counts := newPairColumns(h, in.Format, []int{0, 1, 2}[:t.width]), findCountLine(t.rows)
	if counts == nil || in.Format != "" || t.numbered {
		return t.readPairs(in, columns, nil)
	}
	if err := t.readPairs(in, columns, counts.see); err != nil {
		return err
	}
	warnAll(in.out, counts.warning())
	return nil
}

// checkPlainlyEdges accepts rows of two keys, with a third field only if that is a
// number that cannot be a key like the others.
func checkPlainlyEdges(rows []row, width int) error {
	choices := "give --format edges for source,target[,weight], or --format pins for hyperedge,node[,weight]"
	if couldBeBaskets(rows) {
		choices = "give --format edges for source,target[,weight], --format pins for hyperedge,node[,weight], " +
			"or --format baskets for one set of nodes a line"
	}
	if size, ok := hmetisSizeOf(rows); ok && (size.lines() == uint64(len(rows)) || len(rows) == sampleRows && size.lines() > sampleRows) {
		choices = "give --format hmetis if this is an hMETIS file, whose first line counts the others; otherwise " + choices
	} else if len(rows) > 2 && countsUp(rows) {
		choices = "give --columns 2,3[,4] if the first column only numbers the rows; otherwise " + choices
	}
	numbers := count(rows, func(r row) bool { return isNumber(r.field(2)) })
	switch {
	case width == 1:
		return errors.New("no line has two fields; separate them with commas, semicolons, tabs or spaces, or give --separator")
	case width == 2:
		return nil
	case width == 3 && all(rows, func(r row) bool { return !slices.ContainsFunc(r.fields, func(f string) bool { return !isWhole(f) }) }):
		return errors.New("there is no header, and three whole numbers can be a weighted edge or a set; " + choices)
	case width == 3 && 2*numbers > len(rows):
		return nil
	}
	return fmt.Errorf("there is no known header, and rows of up to %d fields can be read in several ways; %s; "+
		"--columns picks among extra columns; convert matrices, METIS files and adjacency lists to source,target rows", width, choices)
}

// readPairs reads the rows by their columns. If prepare is set, it sees each row
// first. It may change the fields, and reports whether the row is a pair.
func (t *table) readPairs(in *input, c pairColumns, prepare func(fields [][]byte) (bool, error)) error {
	c.assumed = c.assumed && !t.misread
	pairs, err := newPairWriter(in.out, c.pairing)
	if err != nil {
		return err
	}
	pairs.firstRow = newFirstRowCheck(t)
	t.couldBeData = func(fields [][]byte) bool {
		return len(fields) == t.width && (c.weight < 0 || !isNotNumber(fields[c.weight]))
	}
	numbers := t.numbers(in.Source, c.weight)
	err = t.each(func(fields [][]byte) (err error) {
		if prepare != nil {
			if isPair, err := prepare(fields); !isPair {
				return err
			}
		}
		for _, i := range [2]int{c.first, c.second} {
			if len(field(fields, i)) == 0 {
				return fmt.Errorf("the row %.60q has no key in column %d; fill it in, or remove the row",
					bytes.Join(fields, []byte{t.splitter.separator}), i+1)
			}
		}
		w := ingest.Number(1)
		if c.weight >= 0 {
			if w, err = numbers.weight(field(fields, c.weight)); err != nil {
				return err
			}
		}
		return pairs.add(t.reader.number, fields[c.first], fields[c.second], w)
	})
	pieces := piecesWarning(t.rows, func(r row) []string { return []string{r.field(c.first), r.field(c.second)} }, adviceOnLists)
	return pairs.finish(err, append(t.warnings(), c.note, pieces)...)
}
