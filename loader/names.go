package loader

import (
	"context"
	"time"

	"densejob/hypergraph"
)

// A HyperedgeName says what one hyperedge of the input was called. The index keeps
// no names, and merges hyperedges with the same members, so one of its hyperedges
// may have several.
type HyperedgeName struct {
	Name   string
	Kind   string  // such as the label of a hyperedge node; may be empty
	Weight float64 // its own, before any merging
}

// HyperedgeNames asks the database what some hyperedges of the index are called.
// Hyperedge nodes are found from their members, and a query with a name column runs
// again. Relationships have no names, nor has a hyperedge that has changed since the load.
func (g *Neo4jGraph) HyperedgeNames(ctx context.Context, edges []hypergraph.Edge) (map[hypergraph.Edge][]HyperedgeName, error) {
	found, err := g.nodes.HyperedgeNames(ctx, edges)
	if err != nil {
		return nil, err
	}
	names := make(map[hypergraph.Edge][]HyperedgeName, len(found))
	for e, all := range found {
		for _, name := range all {
			names[e] = append(names[e], HyperedgeName(name))
		}
	}
	return names, nil
}

// A Record sums up what lies behind a hyperedge of the index: the relationships of one type
// in one direction, or all of its hyperedge nodes.
type Record struct {
	// Type is that of the relationships. It is empty for hyperedge nodes, which have no Sender and no Weight.
	Type   string
	Sender hypergraph.Node
	Count  int
	Weight float64
	// First and Last are zero unless the source has a TimeProperty.
	First, Last time.Time
}

// Records asks the database what lies behind some hyperedges of the index. Hyperedge nodes
// have records only if the source has a TimeProperty, and a query has none.
func (g *Neo4jGraph) Records(ctx context.Context, edges []hypergraph.Edge) (map[hypergraph.Edge][]Record, error) {
	found, err := g.nodes.Records(ctx, edges)
	records := make(map[hypergraph.Edge][]Record, len(found))
	for e, all := range found {
		for _, r := range all {
			records[e] = append(records[e], Record(r))
		}
	}
	return records, err
}
