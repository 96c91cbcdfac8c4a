package loader

import (
	"context"

	"densejob/internal/graphdb"
	"densejob/internal/memory"
	"densejob/loader/internal/scan"
)

// Neo4jSource selects a graph or hypergraph in a database: relationships,
// hyperedge nodes or the rows of a query, and optionally one partition.
type Neo4jSource = scan.Source

// Neo4jGraph is a [Graph] whose nodes can be found again in the database, through
// the methods Ref and DisplayNames.
type Neo4jGraph = scan.Graph

// Neo4j reads a source. After a transient failure it starts over.
//
// The read is no snapshot. What stays unchanged while it lasts is read exactly
// once. What is created, changed or deleted meanwhile is read at most once, and
// may be caught half changed.
func Neo4j(ctx context.Context, db *graphdb.DB, source Neo4jSource, rules Rules) (*Neo4jGraph, error) {
	return scan.Load(ctx, db, source, rules)
}

// Partitions returns, in order, the names of the source's partitions that have a
// hyperedge inside. A node without the property lies in no partition.
func Partitions(ctx context.Context, db *graphdb.DB, source Neo4jSource) ([]string, error) {
	return scan.Partitions(ctx, db, source)
}

// Measure counts a source without loading it. It returns the size of each
// partition by name, or, if the source has none, one size under the name "".
func Measure(ctx context.Context, db *graphdb.DB, source Neo4jSource) (map[string]memory.Size, error) {
	return scan.Measure(ctx, db, source)
}
