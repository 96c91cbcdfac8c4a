package scan

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strconv"

	"densejob/hypergraph"
	"densejob/internal/graphdb"
	"densejob/internal/ingest"
)

const (
	// mostNames bounds the names that are read for hyperedge nodes with equal members.
	mostNames = 16
	// longestName keeps a property that holds a whole document out of the result.
	longestName = 200
)

// A HyperedgeName is loader.HyperedgeName, which describes the fields.
type HyperedgeName struct {
	Name, Kind string
	Weight     float64
}

// A lookup finds the names of some hyperedges of a loaded graph. The index does not
// say where a hyperedge came from, so a record is recognised by its members. It is
// sought from the least popular of them.
type lookup struct {
	*Graph
	edges []hypergraph.Edge
	names map[hypergraph.Edge][]HyperedgeName
}

// HyperedgeNames returns the names of those hyperedges that have any and are
// still as they were loaded.
func (g *Graph) HyperedgeNames(ctx context.Context, edges []hypergraph.Edge) (map[hypergraph.Edge][]HyperedgeName, error) {
	if len(edges) == 0 {
		return nil, nil
	}
	l := &lookup{Graph: g, edges: slices.Compact(slices.Sorted(slices.Values(edges)))}
	err := g.selection.kind.name(ctx, l)
	return l.names, err
}

// inSession runs work with an empty result, also when it is repeated.
func (l *lookup) inSession(ctx context.Context, work func(*session) error) error {
	return l.selection.inSession(ctx, l.refs.partition, func(s *session) error {
		l.names = map[hypergraph.Edge][]HyperedgeName{}
		return work(s)
	})
}

// add takes a record with the members of e, unless the input rules had left it out.
func (l *lookup) add(e hypergraph.Edge, name, kind string, w ingest.Weight) {
	if weight, kept := ingest.KeptWeight(l.rules, len(l.Index.Members(e)), w); kept && name != "" {
		l.names[e] = append(l.names[e], HyperedgeName{Name: name, Kind: kind, Weight: weight})
	}
}

// leastPopular returns up to n members of e, those in the fewest hyperedges first.
func (l *lookup) leastPopular(e hypergraph.Edge, n int) []hypergraph.Node {
	members := slices.SortedStableFunc(slices.Values(l.Index.Members(e)), func(u, v hypergraph.Node) int {
		return cmp.Compare(len(l.Index.Incident(u)), len(l.Index.Incident(v)))
	})
	return members[:min(n, len(members))]
}

// locate returns the ids of the n least popular members of each hyperedge, but for those that are gone.
func (l *lookup) locate(s *session, n int) (map[hypergraph.Node]int64, error) {
	wanted := map[hypergraph.Node]bool{}
	for _, e := range l.edges {
		for _, v := range l.leastPopular(e, n) {
			wanted[v] = true
		}
	}
	ids := map[hypergraph.Node]int64{}
	for nodes := range slices.Chunk(slices.Sorted(maps.Keys(wanted)), s.batches.links) {
		refs := make([]graphdb.NodeRef, len(nodes))
		for i, v := range nodes {
			refs[i] = l.Ref(v)
		}
		located, err := l.selection.naming.Locate(s.tx, refs)
		if err != nil {
			return nil, err
		}
		if err := s.tx.Each("UNWIND range(0, size($ids) - 1) AS i WITH i, $ids[i] AS id WHERE id <> '' "+
			"MATCH (n) WHERE elementId(n) = id RETURN i, id(n)", graphdb.Params{"ids": located}, func(row graphdb.Row) error {
			ids[nodes[row.At(0).Int()]] = row.At(1).Int()
			return nil
		}); err != nil {
			return nil, err
		}
	}
	return ids, nil
}

// nameText returns Cypher for a value as a name, or for null if it cannot be one.
func nameText(value string) string {
	return "left(toStringOrNull(" + value + "), " + strconv.Itoa(longestName) + ")"
}
