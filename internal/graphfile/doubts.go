package graphfile

import (
	"cmp"
	"fmt"
	"slices"

	"densejob/hypergraph"
)

// doubts watches all of a file's rows for signs that its sample misled.
type doubts struct {
	rows int

	// A first row of words, none of which comes again, may be a header.
	wordyLine  int
	firstNodes hypergraph.Node // the first row's nodes are those below this number
	recurs     bool

	// Columns that share no key may be groups and their members.
	assumed    bool
	watchSides bool
	sides      []uint8 // by node, the column in which it first stood
	sharedKey  bool

	// Comments that split like rows may be rows.
	comments, firstComment int
}

func newDoubts(l *layout, rows []row) doubts {
	d := doubts{assumed: l.assumed, watchSides: l.assumed || l.twoSpaces}
	if l.header == nil && len(rows) > 0 && !slices.ContainsFunc(rows[0].fields, isNumber) {
		d.wordyLine = rows[0].number
	}
	return d
}

// row takes the provisional numbers of a row's nodes, which count up from 0.
func (d *doubts) row(nodes []hypergraph.Node) {
	if d.rows++; d.rows == 1 {
		d.firstNodes = slices.Max(nodes) + 1
	} else if !d.recurs {
		d.recurs = slices.Min(nodes) < d.firstNodes
	}
	if !d.watchSides || d.sharedKey {
		return
	}
	for side, v := range nodes {
		if int(v) == len(d.sides) {
			d.sides = append(d.sides, uint8(side))
		}
		d.sharedKey = d.sharedKey || d.sides[v] != uint8(side)
	}
}

func (d *doubts) rowLikeComment(line int) {
	d.comments++
	d.firstComment = cmp.Or(d.firstComment, line)
}

func (d *doubts) warnings() []string {
	var warnings []string
	if d.wordyLine > 0 && d.rows > 1 && !d.recurs {
		warnings = append(warnings, fmt.Sprintf("line %d was read as data, but none of its keys comes again; "+
			"if it is a header, name its columns with --columns, or put # before it", d.wordyLine))
	}
	if d.assumed && d.rows > 1 && !d.sharedKey {
		warnings = append(warnings, "the rows were read as edges, but the two columns share no key; "+
			"give --format pins if the first column names groups, or --format edges to confirm")
	}
	if d.comments > 0 {
		warnings = append(warnings, fmt.Sprintf("comments that look like rows were skipped (%d, the first on line %d); "+
			"put quotes around a key that starts with # or %%", d.comments, d.firstComment))
	}
	return warnings
}
