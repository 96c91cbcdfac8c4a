// Package loader reads a graph or hypergraph from Neo4j or from a file into an
// index.
//
// A key is the text that names a node. Every source passes through the same
// input rules, and nodes are numbered in the order of their keys, shorter keys
// first. So the same data gives the same index from any source, in any row order.
//
// The package only reads. An error names the record at fault and the remedy.
package loader

import "densejob/internal/ingest"

// Rules says how to treat duplicates, missing and invalid weights, large
// hyperedges and an empty input, and sets the memory limit. The zero value sums
// duplicates, refuses the rest and has no limits.
type Rules = ingest.Rules

// Graph is a loaded input: its Index, the counts of Skipped records, Warnings
// for the user, and the methods Key and Find between nodes and their keys.
type Graph = ingest.Graph
