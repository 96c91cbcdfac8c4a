package loader

import (
	"context"

	"densejob/database"
	"densejob/hypergraph"
	"densejob/internal/ingest"
	"densejob/loader/internal/scan"
)

// Neo4jSource selects a graph or hypergraph in a database: relationships,
// hyperedge nodes or the rows of a query, and optionally one partition.
type Neo4jSource = scan.Source

// Neo4jGraph is a [Graph] whose nodes can be found again in the database, through
// the methods Ref and DisplayNames.
type Neo4jGraph struct {
	*Graph
	nodes scan.Graph
}

// Ref returns what it takes to find a node of the index again.
func (g *Neo4jGraph) Ref(v hypergraph.Node) database.NodeRef { return g.nodes.Ref(v) }

// DisplayNames returns each node's value of a property, or its key if it has none or is gone.
func (g *Neo4jGraph) DisplayNames(ctx context.Context, db *database.DB, property string, nodes []hypergraph.Node) ([]string, error) {
	return g.nodes.DisplayNames(ctx, db, property, nodes)
}

// Neo4j reads a source. After a transient failure it starts over.
//
// The read is no snapshot. What stays unchanged while it lasts is read exactly
// once. What is created, changed or deleted meanwhile is read at most once, and
// may be caught half changed.
func Neo4j(ctx context.Context, db *database.DB, source Neo4jSource, rules Rules) (*Neo4jGraph, error) {
	g, err := scan.Load(ctx, db, source, ingest.Rules(rules))
	if err != nil {
		return nil, err
	}
	return &Neo4jGraph{Graph: newGraph(g.Graph), nodes: *g}, nil
}

// Partitions returns, in order, the names of the source's partitions that have a
// hyperedge inside. A node without the property lies in no partition.
func Partitions(ctx context.Context, db *database.DB, source Neo4jSource) ([]string, error) {
	return scan.Partitions(ctx, db, source)
}

// Measure counts a source without loading it. It returns the size of each
// partition by name, or, if the source has none, one size under the name "".
func Measure(ctx context.Context, db *database.DB, source Neo4jSource) (map[string]Size, error) {
	counted, err := scan.Measure(ctx, db, source)
	if err != nil {
		return nil, err
	}
	sizes := make(map[string]Size, len(counted))
	for name, size := range counted {
		sizes[name] = Size(size)
	}
	return sizes, nil
}
