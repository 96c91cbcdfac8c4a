package loader

import (
	"context"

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
