package formats

import (
	"cmp"
	"fmt"
	"slices"

	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/files/graphfile/table"
	"densejob/internal/ingest"
)

// isBaskets takes a table in which each row is all the members of one hyperedge.
func isBaskets(in *input) bool {
	if in.Format != "" || len(in.Columns) > 0 {
		return in.Format == source.Baskets
	}
	t := in.table()
	t.DropNumberedHeader(nil)
	return t.IsBasketTable() || plainlyBaskets(t.Rows, t.Splitter.Separator)
}

// plainlyBaskets reports whether the rows are lists of words of several lengths.
// Lists of numbers could as well be adjacency lists or edges with attributes.
func plainlyBaskets(rows []table.Row, separator byte) bool {
	widths := map[int]bool{}
	for _, r := range rows {
		widths[len(r.Fields)] = true
	}
	withNumbers := table.Count(rows, func(r table.Row) bool { return slices.ContainsFunc(r.Fields, scan.IsNumber) })
	commonest := 0
	for width := range widths {
		commonest = max(commonest, table.Count(rows, func(r table.Row) bool { return len(r.Fields) == width }))
	}
	return len(widths) >= 3 && 10*withNumbers < len(rows) && 4*commonest <= 3*len(rows) &&
		table.FindNamedHeader(rows, nil, separator) < 0
}

func readBaskets(in *input) error {
	t := in.table()
	c, err := t.ChooseBasket(in.Source)
	if err != nil {
		return err
	}
	t.Width = len(t.Header)
	t.CouldBeData = func([][]byte) bool { return true }
	if err := in.out.Begin(Contents{Hyperedges: true}); err != nil {
		return err
	}
	firstRow := newFirstRowCheck(t)
	numbers := t.Numbers(in.Source, c.Weight)
	var keys [][]byte
	err = t.Each(func(fields [][]byte) (err error) {
		w := ingest.Number(1)
		if c.Weight >= 0 {
			w, err = numbers.Weight(scan.Field(fields, c.Weight))
		}
		if err == nil {
			keys, err = appendMembers(keys[:0], fields, t.Header, c)
		}
		if err != nil {
			return err
		}
		nodes, err := in.out.Hyperedge(nil, keys, w)
		firstRow.see(nodes)
		return err
	})
	if err != nil {
		return err
	}
	if in.Format == "" {
		in.out.Warn("each row was read as one hyperedge; --format baskets confirms that")
	}
	warnAll(in.out, t.Warnings()...)
	warnAll(in.out, firstRow.warning(), otherSyntaxWarning(in, t.Rows, firstRow.rows))
	return nil
}

// appendMembers appends the keys in a row. Below a header, a word such as NA fills an empty cell.
func appendMembers(keys, fields [][]byte, header []string, c table.BasketColumns) ([][]byte, error) {
	for i, cell := range fields {
		if len(cell) == 0 || !c.Holds(i) || header != nil && ingest.IsPlaceholder(string(cell)) {
			continue
		}
		if !c.OneHot {
			keys = append(keys, cell)
			continue
		}
		present, ok := table.Flag(string(cell))
		if !ok {
			return nil, fmt.Errorf("%.40q in the column %.60q is neither yes nor no; write 1 or 0", cell, header[i])
		}
		if present {
			keys = append(keys, []byte(header[i]))
		}
	}
	return keys, nil
}

// otherSyntaxWarning says so if the baskets are probably the lines of another format.
func otherSyntaxWarning(in *input, sample []table.Row, rows int) string {
	const advice = "; its counts, weights or keywords were read as nodes"
	if size, ok := hmetisSizeOf(sample); ok && uint64(rows) == size.lines() {
		return "the first line counts the others, as in an hMETIS file" + advice + ", so give --format hmetis if it is one"
	}
	if hasDIMACSProblem(in.sample()) {
		return "this looks like a DIMACS file" + advice + ", so leave --format out if it is one"
	}
	if f := otherTextByContents(in.head()); f != nil {
		return "this looks like " + f.name + advice + ", so " + f.advice
	}
	if warning := cmp.Or(adjacencyWarning(in), joinedWarning(in)); warning != "" {
		return warning
	}
	return piecesWarning(sample, func(r table.Row) []string { return r.Fields },
		"lists and the edge lists of networkx are read without --format, and other syntax has to be converted to CSV")
}
