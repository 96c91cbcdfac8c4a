// Package write changes a stored state into the one that a run wants. It writes only the
// difference: a member whose community, label and property stay the same is neither locked
// nor written.
//
// A [Writer] divides its work into steps of bounded size. Each step leaves every community
// consistent. The caller decides whether each step is a transaction of its own, or whether
// all share one. The writer keeps the state in memory up to date as steps succeed.
package write

import (
	"maps"
	"slices"
	"time"

	"densejob/internal/graphdb"
	"densejob/store/internal/stored"
)

// A Transact runs work in a transaction. It may call work several times. If each
// call commits by itself, two calls may run at once.
type Transact func(work func(*graphdb.Tx) error) error

// A Writer writes one run's result to one scope.
type Writer struct {
	State    *stored.State
	Transact Transact
	// InSteps says that each call of Transact commits by itself.
	InSteps bool
	RunID   string
	Now     time.Time // It is by the server's clock.
	// Property is the property in which members get their community's id, if any.
	Property string
	History  History

	Warnings []string

	stepSize int
	run      stored.Node
	ownIDs   map[string]bool              // The ids that this scope may have written to members.
	versions map[*stored.Community]string // The version of each community that this run has written.
	verified map[int64]bool               // The members without keys whose fingerprints were checked.
}

// History says which of the last run's communities are copied into the history.
type History int

// The kinds of history.
const (
	NoHistory History = iota
	ChangedOnly
	Everything
)

func (w *Writer) warn(warning string) {
	if !slices.Contains(w.Warnings, warning) {
		w.Warnings = append(w.Warnings, warning)
	}
}

// forNodes runs the rest of a statement for each node x that has one of the ids.
func forNodes(tx *graphdb.Tx, nodes []int64, rest string, others graphdb.Params) error {
	if len(nodes) == 0 {
		return nil
	}
	params := graphdb.Params{"nodes": nodes}
	maps.Copy(params, others)
	return tx.Exec(`UNWIND $nodes AS node MATCH (x) WHERE id(x) = node`+graphdb.Barrier("x")+rest, params)
}

// forRows runs the rest of a statement for each row, with the node x whose id is the row's first item.
func forRows(tx *graphdb.Tx, rows []graphdb.Tuple, rest string) error {
	if len(rows) == 0 {
		return nil
	}
	return tx.Exec(`UNWIND $rows AS row MATCH (x) WHERE id(x) = row[0]`+graphdb.Barrier("x, row")+rest, graphdb.Params{"rows": rows})
}

// Lock takes the write locks of nodes until the transaction ends. It takes them in a fixed
// order, so that jobs seldom deadlock. It changes no node.
//
// Cypher has no statement that only locks, but removing a label that a node does not have
// does just that. The server skips the step for a label that it has never seen, so the label
// is the lease's, which every writer has used. A node that has that label is passed over.
func Lock(tx *graphdb.Tx, nodes []int64) error {
	return forNodes(tx, slices.Compact(slices.Sorted(slices.Values(nodes))), `WHERE NOT x:DenseLease REMOVE x:DenseLease`, nil)
}
