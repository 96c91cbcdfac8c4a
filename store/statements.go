package store

import (
	"maps"
	"slices"

	"densejob/internal/graphdb"
)

// rowsInAStatement bounds the nodes or memberships that one statement changes.
// The server holds a statement's rows in the transaction's memory until it ends.
const rowsInAStatement = 2000

// column returns the first column of a query's rows as text.
func column(tx *graphdb.Tx, query string, params graphdb.Params) ([]string, error) {
	values := []string{}
	err := tx.Each(query, params, func(row graphdb.Row) error {
		values = append(values, row.At(0).String())
		return nil
	})
	return values, err
}

// forNodes runs the rest of a statement for each node x that has one of the element ids.
func forNodes(tx *graphdb.Tx, nodes []string, rest string, others graphdb.Params) error {
	params := graphdb.Params{}
	maps.Copy(params, others)
	for params["nodes"] = range slices.Chunk(nodes, rowsInAStatement) {
		if err := tx.Exec(`MATCH (x) WHERE elementId(x) IN $nodes`+graphdb.Barrier("x")+rest, params); err != nil {
			return err
		}
	}
	return nil
}

// lock takes the write locks of nodes until the transaction ends, in a fixed
// order so that jobs seldom deadlock. It changes no node.
//
// Cypher has no statement that only locks, but removing a label that a node does
// not have does just that. The server skips the step for a label that it has never
// seen, so the label is the lease's, which every writer has used. A node that has
// that label is passed over.
func lock(tx *graphdb.Tx, nodes []string) error {
	for batch := range slices.Chunk(slices.Compact(slices.Sorted(slices.Values(nodes))), rowsInAStatement) {
		if err := tx.Exec(`UNWIND $nodes AS node MATCH (n) WHERE elementId(n) = node AND NOT n:DenseLease
			REMOVE n:DenseLease`, graphdb.Params{"nodes": batch}); err != nil {
			return err
		}
	}
	return nil
}
