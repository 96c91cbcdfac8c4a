package graphfile

import (
	"errors"
	"slices"
	"strconv"
	"strings"
)

// An adjacency matrix has a row and a column for each node, and weights in its
// cells. It is not read, and every other reader would take the weights for nodes.

const adviceOnMatrices = "write a row of source,target,weight for each positive cell, in pandas with " +
	"df.stack().loc[lambda w: w > 0].rename_axis(['source', 'target']).rename('weight').to_csv('edges.csv'), " +
	"and read that with --duplicates max if the matrix is symmetric"

// isAdjacency leaves alone what can also be read as pairs or has been declared
// baskets. Those readers give adjacencyWarning.
func isAdjacency(in *input) bool {
	if len(in.Columns) > 0 || in.Format == baskets || !looksLikeAdjacency(in) {
		return false
	}
	rows := in.table().rows
	return widest(rows) > 3 || in.Format == "" && (headsNumbers(rows) || checkPlainlyEdges(rows, widest(rows)) != nil)
}

func refuseAdjacency(*input) error {
	return errors.New("this is an adjacency matrix, which is not supported; " + adviceOnMatrices)
}

func adjacencyWarning(in *input) string {
	if !looksLikeAdjacency(in) {
		return ""
	}
	return "this looks like an adjacency matrix, whose cells were read as nodes; if it is one, " + adviceOnMatrices
}

// looksLikeAdjacency tries the table with and without names above and beside its cells.
func looksLikeAdjacency(in *input) bool {
	t := in.table()
	rows, width := t.rows, widest(t.rows)
	if len(rows) < 3 || width < 3 {
		return false
	}
	below := rows[1:]
	found := isSquare(rows, 0, width, t.whole, false) || isSquare(rows, 1, width-1, t.whole, false) ||
		isSquare(below, 0, width, t.whole, false) || isSquare(below, 1, width-1, t.whole, namedAlike(rows[0], below))
	if !found || isKONECT(in) {
		return false
	}
	t.takeHeader(in.Source)
	return len(matchKeyNames(t.header)) == 0
}

// namedAlike reports whether each row starts with a different one of the columns'
// names. Row numbers do not count, since any data frame may have them.
func namedAlike(header row, rows []row) bool {
	return !countsUp(rows) && distinctFirstFields(rows) &&
		all(rows, func(r row) bool { return r.fields[0] != "" && slices.Contains(header.fields, r.fields[0]) }) &&
		(header.fields[0] == "" || !header.numeric())
}

// isSquare reports whether the rows, past their first skip fields, are a matrix of n
// nodes, or its start if they are not the whole file. Being square is not enough: four
// edges with four columns are square too.
func isSquare(rows []row, skip, n int, whole, named bool) bool {
	if len(rows) > n || whole && len(rows) < n {
		return false
	}
	cell := func(i, j int) string { return rows[i].field(skip + j) }
	symmetric, emptyDiagonal, zeros := true, true, 0
	for i, r := range rows {
		if slices.ContainsFunc(r.fields[skip:], func(f string) bool { return isText(f) && !isZeroCell(f) && !strings.EqualFold(f, "true") }) {
			return false
		}
		emptyDiagonal = emptyDiagonal && isZeroCell(cell(i, i))
		for j := range i {
			symmetric = symmetric && cell(i, j) == cell(j, i)
		}
		for _, f := range r.fields[skip:] {
			if isZeroCell(f) {
				zeros++
			}
		}
	}
	if named || n <= 3 {
		return named || n == 3 && symmetric && emptyDiagonal
	}
	return symmetric || emptyDiagonal && zeros >= len(rows) || 3*zeros >= len(rows)*n
}

// isZeroCell reports whether a cell says that two nodes are not linked.
func isZeroCell(cell string) bool {
	x, err := strconv.ParseFloat(cell, 64)
	return err == nil && x == 0 || cell == "" || cell == "NA" || strings.EqualFold(cell, "false")
}
