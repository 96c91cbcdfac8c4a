package graphfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// A triple is an edge and its weight in brackets, as Python prints ('a', 'b', 1.5) or
// as JSON writes ["a", "b", 1.5]. It looks like a list of three members.

func isTriples(in *input) bool {
	if !in.formatIs("", edges, bipartite) || len(in.Columns) > 0 {
		return false
	}
	t, holdLists := findLists(in)
	if len(holdLists) != 1 || mayHoldOtherKeys(t.heading(), holdLists[0]) || besideList(t.heading(), holdLists[0]).weight >= 0 {
		return false
	}
	possibly, plainly := endInWeights(t.rows, holdLists[0])
	return plainly || possibly && in.Format != ""
}

// endInWeights reports whether all lists of a column are two items and a number, and
// whether that number is plainly no key: it has a fraction, follows words, or repeats an item.
func endInWeights(rows []row, column int) (possibly, plainly bool) {
	afterWords := 0
	for _, r := range rows {
		cell, err := new(listReader).read([]byte(r.field(column)))
		items := asStrings(cell)
		if err != nil || len(items) != 3 || !isNumber(items[2]) {
			return false, false
		}
		if !isNumber(items[0]) || !isNumber(items[1]) {
			afterWords++
		}
		plainly = plainly || fraction.MatchString(items[2]) || slices.Contains(items[:2], items[2])
	}
	return len(rows) > 0, plainly || len(rows) > 0 && afterWords == len(rows)
}

func readTriples(in *input) error {
	t, holdLists := findLists(in)
	pairs, err := newPairWriter(in.out, pairing{shape: cmp.Or(in.Format, edges)})
	if err != nil {
		return err
	}
	var list listReader
	numbers := numberReader{mark: '.', trustPoint: true}
	t.width = t.heading().width
	err = t.each(func(fields [][]byte) error {
		cell := field(fields, holdLists[0])
		items, err := list.read(cell)
		if err != nil || len(items) != 3 {
			return fmt.Errorf("%.60q is not (source, target, weight) like the first rows; correct it, or give --format lists if all items are members", cell)
		}
		w, err := numbers.weight(items[2])
		if err != nil {
			return err
		}
		return pairs.add(t.reader.number, items[0], items[1], w)
	})
	return pairs.finish(err, t.warnings()...)
}

// doubtTriples refuses, or warns of, lists that were not said to be lists and may be triples.
func doubtTriples(in *input, t *table, column int) error {
	possibly, plainly := endInWeights(t.rows, column)
	switch h := t.heading(); {
	case in.Format != "":
	case plainly:
		return errors.New("each list seems to be (source, target, weight); export those as three columns, " +
			"or give --format lists if the number is a member too")
	case possibly && !namesMembers(h.name(column)) && !mayHoldOtherKeys(h, column):
		t.notes = append(t.notes, "each list of three numbers was read as three members; "+
			"--format lists confirms that, and --format edges takes the last as a weight")
	}
	return nil
}
