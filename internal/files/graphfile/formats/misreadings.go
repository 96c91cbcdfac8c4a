package formats

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"densejob/hypergraph"
	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/table"
)

// The checks in this file look for signs that a file has been misread. Each gives
// a warning, or "" if it has seen none.

// firstRowCheck notices a first row of words none of which comes again. That may
// be a header.
type firstRowCheck struct {
	line       int // 0 if the first row is beyond doubt
	rows       int
	firstNodes hypergraph.Node // the first row's nodes are those below this number
	recurs     bool
}

func newFirstRowCheck(t *table.Table) firstRowCheck {
	if !t.Misread && t.Header == nil && !t.Numbered && len(t.Rows) > 0 && !slices.ContainsFunc(t.Rows[0].Fields, scan.IsNumber) {
		return firstRowCheck{line: t.Rows[0].Number}
	}
	return firstRowCheck{}
}

func (c *firstRowCheck) see(nodes []hypergraph.Node) {
	switch c.rows++; {
	case c.line == 0 || c.recurs || len(nodes) == 0:
	case c.rows == 1:
		c.firstNodes = slices.Max(nodes) + 1
	default:
		c.recurs = slices.Min(nodes) < c.firstNodes
	}
}

func (c *firstRowCheck) warning() string {
	if c.line == 0 || c.rows < 2 || c.recurs {
		return ""
	}
	return fmt.Sprintf("line %d was read as data, but none of its keys comes again; "+
		"if it is a header, name its columns with --columns, or put # before it", c.line)
}

// columnCheck notices whether the two columns of an edge list share a key.
type columnCheck struct {
	firstColumn []uint8 // by node, the column in which it first stood
	shareKey    bool
}

func (c *columnCheck) see(nodes []hypergraph.Node) {
	if c.shareKey {
		return
	}
	for column, v := range nodes {
		if int(v) == len(c.firstColumn) {
			c.firstColumn = append(c.firstColumn, uint8(column))
		}
		c.shareKey = c.shareKey || c.firstColumn[v] != uint8(column)
	}
}

// warning is for columns that were only assumed to be edges. Those that the user
// chose from a wider table are often two kinds of id, each counted from 1.
func (c *columnCheck) warning(chosen bool) string {
	switch {
	case !c.shareKey:
		return "the rows were read as edges, but the two columns share no key; give --format pins if the first column " +
			"names groups, --format bipartite if they are two kinds of node, or --format edges to confirm"
	case chosen:
		return "the two columns were read as one kind of node, so a key that is in both is one node; " +
			"give --format bipartite if they are two kinds, or --format edges to confirm"
	}
	return ""
}

// syntaxPiece matches what is left of a dictionary, a tag or an arrow that was cut
// at its spaces.
var syntaxPiece = regexp.MustCompile(`^(['"].*['"]:.*|\{\}|<[?/]?[a-zA-Z][^>]*|</\w+>|->|--|\w+=".*)$`)

const adviceOnLists = "give --format lists if each list is a whole hyperedge, or else write one row for each pair of keys"

// piecesWarning looks in the sample's keys for the brackets and marks of a syntax
// that was not understood. A few stray brackets are usual in names, so it takes a
// tenth of the rows.
func piecesWarning(rows []table.Row, keys func(table.Row) []string, advice string) string {
	isPiece := func(key string) bool {
		return unbalanced(key) || syntaxPiece.MatchString(key) || strings.HasPrefix(key, "[") && scan.ListLength(key) > 1
	}
	hasPiece := func(r table.Row) bool { return slices.ContainsFunc(keys(r), isPiece) }
	if n := table.Count(rows, hasPiece); n == 0 || 10*n < len(rows) {
		return ""
	}
	first := rows[slices.IndexFunc(rows, hasPiece)]
	return fmt.Sprintf("keys such as %.40q on line %d look like pieces of a list or of another syntax; %s",
		keys(first)[slices.IndexFunc(keys(first), isPiece)], first.Number, advice)
}

// unbalanced reports whether text opens more brackets than it closes, or fewer.
func unbalanced(text string) bool {
	opened := strings.Count(text, "[") + strings.Count(text, "{") + strings.Count(text, "(")
	return opened != strings.Count(text, "]")+strings.Count(text, "}")+strings.Count(text, ")")
}
