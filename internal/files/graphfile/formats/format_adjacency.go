package formats

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/files/graphfile/table"
)

// An adjacency matrix has a row and a column for each node, and weights in its
// cells. It is not read, and every other reader would take the weights for nodes.

const adviceOnMatrices = "write a row of source,target,weight for each positive cell, in pandas with " +
	"df.stack().loc[lambda w: w > 0].rename_axis(['source', 'target']).rename('weight').to_csv('edges.csv'), " +
	"and read that with --duplicates max if the matrix is symmetric"

// isAdjacency leaves alone what can also be read as pairs or has been declared
// baskets. Those readers give adjacencyWarning.
func isAdjacency(in *input) bool {
	if len(in.Columns) > 0 || in.Format == source.Baskets || !looksLikeAdjacency(in) {
		return false
	}
	rows := in.table().Rows
	return table.Widest(rows) > 3 || in.Format == "" && (table.HeadsNumbers(rows) || checkPlainlyEdges(rows, table.Widest(rows)) != nil)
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
	rows, width := t.Rows, table.Widest(t.Rows)
	if len(rows) < 3 || width < 3 {
		return false
	}
	below := rows[1:]
	found := isSquare(rows, 0, width, t.Whole, false) || isSquare(rows, 1, width-1, t.Whole, false) ||
		isSquare(below, 0, width, t.Whole, false) || isSquare(below, 1, width-1, t.Whole, namedAlike(rows[0], below))
	if !found || isKONECT(in) {
		return false
	}
	t.TakeHeader(in.Source)
	return !table.HasKeyNames(t.Header)
}

// namedAlike reports whether each row starts with a different one of the columns'
// names. Row numbers do not count, since any data frame may have them.
func namedAlike(header table.Row, rows []table.Row) bool {
	return !table.CountsUp(rows) && table.DistinctFirstFields(rows) &&
		table.All(rows, func(r table.Row) bool { return r.Fields[0] != "" && slices.Contains(header.Fields, r.Fields[0]) }) &&
		(header.Fields[0] == "" || !header.Numeric())
}

// isSquare reports whether the rows, past their first skip fields, are a matrix of n
// nodes, or its start if they are not the whole file. Being square is not enough: four
// edges with four columns are square too.
func isSquare(rows []table.Row, skip, n int, whole, named bool) bool {
	if len(rows) > n || whole && len(rows) < n {
		return false
	}
	cell := func(i, j int) string { return rows[i].Field(skip + j) }
	symmetric, emptyDiagonal, zeros := true, true, 0
	for i, r := range rows {
		if slices.ContainsFunc(r.Fields[skip:], func(f string) bool { return scan.IsText(f) && !isZeroCell(f) && !strings.EqualFold(f, "true") }) {
			return false
		}
		emptyDiagonal = emptyDiagonal && isZeroCell(cell(i, i))
		for j := range i {
			symmetric = symmetric && cell(i, j) == cell(j, i)
		}
		for _, f := range r.Fields[skip:] {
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
