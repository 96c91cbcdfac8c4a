// Package loader reads a graph or hypergraph from Neo4j or from a file into an
// index.
//
// A key is the text that names a node. Every source passes through the same
// input rules, and nodes are numbered in the order of their keys, shorter keys
// first. So the same data gives the same index from any source, in any row order.
//
// The package only reads. An error names the record at fault and the remedy.
package loader

import (
	"strings"

	"densejob/hypergraph"
	"densejob/internal/ingest"
	"densejob/internal/memory"
)

// Rules says how to treat irregular records. The zero value sums duplicates and
// refuses missing weights, invalid weights and an empty input.
type Rules struct {
	// KeepMax gives equal member sets their largest weight, not the sum.
	KeepMax bool
	// DefaultWeight, if set, stands in for a hyperedge's missing weight.
	DefaultWeight *float64
	// SkipInvalid skips and counts a record with an invalid weight.
	SkipInvalid bool
	// MaxHyperedgeSize, if positive, skips and counts hyperedges with more members.
	MaxHyperedgeSize int
	// AllowEmpty accepts an input without hyperedges.
	AllowEmpty bool
	// SkipZero skips and counts hyperedges of weight 0, which otherwise connect their
	// members. Set it for the score surprise, to which any link is evidence.
	SkipZero bool
	// Excluded, if set, tells the keys that the user has excluded, which need no warning.
	Excluded func(key string) bool
	// KeepUnlinked keeps the nodes that are in no hyperedge, as nodes of the index
	// without any. It does not make an input without hyperedges acceptable.
	// For a database, set it in the [Neo4jSource], where it also applies to partitions.
	KeepUnlinked bool
	// MaxMemory, if positive, refuses an input once a run on what has been read
	// is predicted to need more bytes.
	MaxMemory int64
	// Work says what that run does, such as its Score.
	Work Work
	// BySurprise makes that prediction for the score surprise, and not for value.
	//
	// Deprecated: use Work.
	BySurprise bool
	// Progress, if set, is called many times a second during a long load with
	// the work done and its total, which is 0 when unknown. The unit is bytes for
	// a file and pins for a database.
	Progress func(done, total int64)
}

// Work holds the settings of a run that change its memory. The zero value is a run by value.
type Work = memory.Work

// Graph is a loaded input: its index, and the keys of the index's nodes.
type Graph struct {
	Index *hypergraph.Index
	// Skipped counts the records that were left out, by reason. It is never nil.
	Skipped map[string]int
	// Warnings says what the input's owner should know about how it was read.
	Warnings []string
	// Columns says which columns of a file were read, if its header left a choice.
	Columns string

	keys *ingest.Graph
	side string // in a file with two kinds of node, how the keys of the second start
}

func newGraph(g *ingest.Graph) *Graph {
	return &Graph{Index: g.Index, Skipped: g.Skipped, Warnings: g.Warnings, keys: g}
}

// Nodes returns the number of nodes in the index.
func (g *Graph) Nodes() int { return g.Index.Nodes() }

// Key returns the key of a node of the index.
func (g *Graph) Key(v hypergraph.Node) string { return g.keys.Key(v) }

// Find returns the node of the index that has this key.
func (g *Graph) Find(key string) (hypergraph.Node, bool) { return g.keys.Find(key) }

// Classes tells the two kinds of node of a bipartite file apart, as 0 and 1. It returns
// nil for any other file.
func (g *Graph) Classes() (classes []uint8) {
	for v := 0; v < g.Index.Nodes() && g.side != ""; v++ {
		if classes = append(classes, 0); strings.HasPrefix(g.Key(hypergraph.Node(v)), g.side) {
			classes[v] = 1
		}
	}
	return classes
}

// Size is how large an input is, before equal hyperedges are merged.
type Size struct {
	Nodes, Hyperedges, Pins int64
	KeyBytes                int64 // the length of all node keys together
}

// Peak predicts the most resident memory, in bytes, that loading and solving take.
func (s Size) Peak() int64 { return memory.Size(s).Peak() }
