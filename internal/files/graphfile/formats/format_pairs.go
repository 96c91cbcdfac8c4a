package formats

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/table"
	"densejob/internal/ingest"
)

// readPairs reads a table with a pair of keys, and perhaps a weight, on each row.
func readPairs(in *input) error {
	t := in.table()
	if len(t.Rows) == 0 { // the lines that are there do not split, and the reader will say why
		t.Width = 2
		return readPairRows(in, t, table.NewPairColumns(table.Heading{}, in.Format, []int{0, 1}), nil)
	}
	t.TakeHeader(in.Source)
	if warning := cmp.Or(adjacencyWarning(in), joinedWarning(in)); warning != "" {
		t.Notes, t.Misread = append(t.Notes, warning), true
	}
	h := t.Heading()
	if t.Header != nil || len(in.Columns) > 0 {
		columns, err := table.ChoosePair(h, in.Source)
		if err != nil && len(in.Columns) == 0 {
			return withJoinedAdvice(in, err)
		} else if err != nil {
			return err
		}
		t.Width = h.Width
		return readPairRows(in, t, columns, nil)
	}
	if in.Format == "" {
		if err := checkPlainlyEdges(t.Rows, h.Width); err != nil {
			return withJoinedAdvice(in, err)
		}
	}
	t.Width = min(max(h.Width, 2), 3)
	columns, counts := table.NewPairColumns(h, in.Format, []int{0, 1, 2}[:t.Width]), findCountLine(t.Rows)
	if counts == nil || in.Format != "" || t.Numbered {
		return readPairRows(in, t, columns, nil)
	}
	if err := readPairRows(in, t, columns, counts.see); err != nil {
		return err
	}
	warnAll(in.out, counts.warning())
	return nil
}

// checkPlainlyEdges accepts rows of two keys, with a third field only if that is a
// number that cannot be a key like the others.
func checkPlainlyEdges(rows []table.Row, width int) error {
	choices := "give --format edges for source,target[,weight], or --format pins for hyperedge,node[,weight]"
	if table.CouldBeBaskets(rows) {
		choices = "give --format edges for source,target[,weight], --format pins for hyperedge,node[,weight], " +
			"or --format baskets for one set of nodes a line"
	}
	if size, ok := hmetisSizeOf(rows); ok && (size.lines() == uint64(len(rows)) || len(rows) == scan.SampleRows && size.lines() > scan.SampleRows) {
		choices = "give --format hmetis if this is an hMETIS file, whose first line counts the others; otherwise " + choices
	} else if len(rows) > 2 && table.CountsUp(rows) {
		choices = "give --columns 2,3[,4] if the first column only numbers the rows; otherwise " + choices
	}
	numbers := table.Count(rows, func(r table.Row) bool { return scan.IsNumber(r.Field(2)) })
	switch {
	case width == 1:
		return errors.New("no line has two fields; separate them with commas, semicolons, tabs or spaces, or give --separator")
	case width == 2:
		return nil
	case width == 3 && table.All(rows, func(r table.Row) bool {
		return !slices.ContainsFunc(r.Fields, func(f string) bool { return !scan.IsWhole(f) })
	}):
		return errors.New("there is no header, and three whole numbers can be a weighted edge or a set; " + choices)
	case width == 3 && 2*numbers > len(rows):
		return nil
	}
	return fmt.Errorf("there is no known header, and rows of up to %d fields can be read in several ways; %s; "+
		"--columns picks among extra columns; convert matrices, METIS files and adjacency lists to source,target rows", width, choices)
}

// readPairRows reads the rows by their columns. If prepare is set, it sees each row
// first. It may change the fields, and reports whether the row is a pair.
func readPairRows(in *input, t *table.Table, c table.PairColumns, prepare func(fields [][]byte) (bool, error)) error {
	c.Assumed = c.Assumed && !t.Misread
	pairs, err := newPairWriter(in.out, c.Pairing)
	if err != nil {
		return err
	}
	pairs.firstRow = newFirstRowCheck(t)
	t.CouldBeData = func(fields [][]byte) bool {
		return len(fields) == t.Width && (c.Weight < 0 || !scan.IsNotNumber(fields[c.Weight]))
	}
	numbers := t.Numbers(in.Source, c.Weight)
	err = t.Each(func(fields [][]byte) (err error) {
		if prepare != nil {
			if isPair, err := prepare(fields); !isPair {
				return err
			}
		}
		for _, i := range [2]int{c.First, c.Second} {
			if len(scan.Field(fields, i)) == 0 {
				return fmt.Errorf("the row %.60q has no key in column %d; fill it in, or remove the row",
					bytes.Join(fields, []byte{t.Splitter.Separator}), i+1)
			}
		}
		w := ingest.Number(1)
		if c.Weight >= 0 {
			if w, err = numbers.Weight(scan.Field(fields, c.Weight)); err != nil {
				return err
			}
		}
		return pairs.add(t.Reader.Number, fields[c.First], fields[c.Second], w)
	})
	pieces := piecesWarning(t.Rows, func(r table.Row) []string { return []string{r.Field(c.First), r.Field(c.Second)} }, adviceOnLists)
	return pairs.finish(err, slices.Concat(t.Warnings(), c.Notes, []string{pieces})...)
}
