package graphfile

import (
	"cmp"
	"regexp"
	"slices"

	"densejob/internal/ingest"
)

// isBaskets takes a table in which each row is all the members of one hyperedge.
func isBaskets(in *input) bool {
	if in.Format != "" || len(in.Columns) > 0 {
		return in.Format == baskets
	}
	t := in.table()
	t.dropNumberedHeader(nil)
	return plainlyBaskets(t.rows, t.splitter.separator)
}

// plainlyBaskets reports whether the rows are lists of words of several lengths.
// Lists of numbers could as well be adjacency lists or edges with attributes.
func plainlyBaskets(rows []row, separator byte) bool {
	widths := map[int]bool{}
	for _, r := range rows {
		widths[len(r.fields)] = true
	}
	withNumbers := count(rows, func(r row) bool { return slices.ContainsFunc(r.fields, isNumber) })
	commonest := 0
	for width := range widths {
		commonest = max(commonest, count(rows, func(r row) bool { return len(r.fields) == width }))
	}
	return len(widths) >= 3 && 10*withNumbers < len(rows) && 4*commonest <= 3*len(rows) &&
		findNamedHeader(rows, nil, separator) < 0
}

// couldBeBaskets reports whether the rows could be sets of keys. They are rather
// measurements if most of them repeat a number or hold a fraction.
func couldBeBaskets(rows []row) bool {
	return 2*count(rows, func(r row) bool { return repeatsNumber(r) || slices.ContainsFunc(r.fields, fraction.MatchString) }) <= len(rows)
}

var fraction = regexp.MustCompile(`^-?\d*\.\d*[1-9]\d*([eE][-+]?\d+)?$`)

func repeatsNumber(r row) bool {
	numbers := slices.DeleteFunc(slices.Clone(r.fields), func(f string) bool { return !isNumber(f) })
	slices.Sort(numbers)
	return len(slices.Compact(numbers)) < len(numbers)
}

func readBaskets(in *input) error {
	t := in.table()
	t.dropNumberedHeader(nil)
	t.couldBeData = func([][]byte) bool { return true }
	if err := in.out.begin(Contents{Hyperedges: true}); err != nil {
		return err
	}
	firstRow := newFirstRowCheck(t)
	err := t.each(func(fields [][]byte) error {
		keys := slices.DeleteFunc(fields, func(key []byte) bool { return len(key) == 0 })
		nodes, err := in.out.hyperedge(nil, keys, ingest.Number(1))
		firstRow.see(nodes)
		return err
	})
	if err != nil {
		return err
	}
	if in.Format == "" {
		in.out.warn("the rows differ in length, so each was read as one hyperedge; --format baskets confirms that")
	}
	warnAll(in.out, t.warnings()...)
	warnAll(in.out, firstRow.warning(), otherSyntaxWarning(in, t.rows, firstRow.rows))
	return nil
}

// otherSyntaxWarning says so if the baskets are probably the lines of another format.
func otherSyntaxWarning(in *input, sample []row, rows int) string {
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
	return piecesWarning(sample, func(r row) []string { return r.fields },
		"lists and the edge lists of networkx are read without --format, and other syntax has to be converted to CSV")
}
