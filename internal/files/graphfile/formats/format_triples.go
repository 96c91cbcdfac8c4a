package formats

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/files/graphfile/table"
)

// A triple is an edge and its weight in brackets, as Python prints ('a', 'b', 1.5) or
// as JSON writes ["a", "b", 1.5]. It looks like a list of three members.

func isTriples(in *input) bool {
	if !in.FormatIs("", source.Edges, source.Bipartite) || len(in.Columns) > 0 {
		return false
	}
	t, holdLists := findLists(in)
	if len(holdLists) != 1 || mayHoldOtherKeys(t.Heading(), holdLists[0]) || table.BesideList(t.Heading(), holdLists[0]).Weight >= 0 {
		return false
	}
	possibly, plainly := endInWeights(t.Rows, holdLists[0])
	return plainly || possibly && in.Format != ""
}

// endInWeights reports whether all lists of a column are two items and a number, and
// whether that number is plainly no key: it has a fraction, follows words, or repeats an item.
func endInWeights(rows []table.Row, column int) (possibly, plainly bool) {
	afterWords := 0
	for _, r := range rows {
		cell, err := new(scan.ListReader).Read([]byte(r.Field(column)))
		items := scan.AsStrings(cell)
		if err != nil || len(items) != 3 || !scan.IsNumber(items[2]) {
			return false, false
		}
		if !scan.IsNumber(items[0]) || !scan.IsNumber(items[1]) {
			afterWords++
		}
		plainly = plainly || scan.Fraction.MatchString(items[2]) || slices.Contains(items[:2], items[2])
	}
	return len(rows) > 0, plainly || len(rows) > 0 && afterWords == len(rows)
}

func readTriples(in *input) error {
	t, holdLists := findLists(in)
	pairs, err := newPairWriter(in.out, table.Pairing{Shape: cmp.Or(in.Format, source.Edges)})
	if err != nil {
		return err
	}
	var list scan.ListReader
	numbers := scan.NumberReader{Mark: '.', TrustPoint: true}
	t.Width = t.Heading().Width
	err = t.Each(func(fields [][]byte) error {
		cell := scan.Field(fields, holdLists[0])
		items, err := list.Read(cell)
		if err != nil || len(items) != 3 {
			return fmt.Errorf("%.60q is not (source, target, weight) like the first rows; correct it, or give --format lists if all items are members", cell)
		}
		w, err := numbers.Weight(items[2])
		if err != nil {
			return err
		}
		return pairs.add(t.Reader.Number, items[0], items[1], w)
	})
	return pairs.finish(err, t.Warnings()...)
}

// doubtTriples refuses, or warns of, lists that were not said to be lists and may be triples.
func doubtTriples(in *input, t *table.Table, column int) error {
	possibly, plainly := endInWeights(t.Rows, column)
	switch h := t.Heading(); {
	case in.Format != "":
	case plainly:
		return errors.New("each list seems to be (source, target, weight); export those as three columns, " +
			"or give --format lists if the number is a member too")
	case possibly && !table.NamesMembers(h.Name(column)) && !mayHoldOtherKeys(h, column):
		t.Notes = append(t.Notes, "each list of three numbers was read as three members; "+
			"--format lists confirms that, and --format edges takes the last as a weight")
	}
	return nil
}
