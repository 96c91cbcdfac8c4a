// Package hypergraph holds a weighted hypergraph as an immutable index in
// compressed sparse row form, in both directions.
//
// A hyperedge is a weighted set of at least two nodes. A pin is one node's
// membership in one hyperedge. The rank is the size of the largest hyperedge;
// a graph has rank 2. Nodes and hyperedges are numbered from 0.
//
// An index takes at most 16 bytes a pin and 12 a node. It is safe for
// concurrent use. The slices that it returns are views and must not be changed.
package hypergraph

import "fmt"

// Node is a node's number.
type Node = uint32

// Edge is a hyperedge's number. Hyperedges are numbered in the lexicographic
// order of their members.
type Edge = uint32

// Index is a hypergraph that a Builder has finished.
type Index struct {
	members     []Node
	memberStart []uint32 // nil in a graph, where hyperedge e starts at 2e
	weights     weightList
	repeats     []uint8 // the further copies of each hyperedge; nil if none was summed
	// furtherRepeats holds the copies that repeats has no room for.
	furtherRepeats map[Edge]int

	incident      []Edge
	incidentStart []uint32
	neighbors     []Node // parallel to incident; graphs only
	nodeWeights   []float64

	edges, rank, merged int
}

// Nodes returns the number of nodes.
func (h *Index) Nodes() int { return len(h.incidentStart) - 1 }

// Edges returns the number of hyperedges.
func (h *Index) Edges() int { return h.edges }

// Pins returns the sum of the hyperedges' sizes.
func (h *Index) Pins() int { return len(h.members) }

// Rank returns the size of the largest hyperedge, or 0 if there is none.
func (h *Index) Rank() int { return h.rank }

// Merged returns how many added hyperedges were folded into an equal one.
func (h *Index) Merged() int { return h.merged }

// Records is Copies without a limit.
func (h *Index) Records(e Edge) int { return h.Copies(e) + h.furtherRepeats[e] }

// Copies returns how many added hyperedges were summed into e, up to 256.
func (h *Index) Copies(e Edge) int {
	if h.repeats == nil {
		return 1
	}
	return 1 + int(h.repeats[e])
}

// Members returns the nodes of e in ascending order.
func (h *Index) Members(e Edge) []Node {
	if h.memberStart == nil {
		return h.members[2*e : 2*e+2]
	}
	return h.members[h.memberStart[e]:h.memberStart[e+1]]
}

// Incident returns the hyperedges that hold v, in ascending order.
func (h *Index) Incident(v Node) []Edge {
	return h.incident[h.incidentStart[v]:h.incidentStart[v+1]]
}

// Neighbors returns the other end of each edge in Incident(v), in the same
// order, which is ascending. It panics if the rank is above 2.
func (h *Index) Neighbors(v Node) []Node {
	if h.rank > 2 {
		panic("hypergraph: Neighbors needs a graph; use Incident and Members")
	}
	return h.neighbors[h.incidentStart[v]:h.incidentStart[v+1]]
}

// Weighted reports whether some hyperedge has a weight other than 1.
func (h *Index) Weighted() bool { return h.weights.precision() != unit }

// Weight returns the weight of e.
func (h *Index) Weight(e Edge) float64 { return h.weights.at(e) }

// NodeWeight returns the value that v has on its own.
func (h *Index) NodeWeight(v Node) float64 {
	if h.nodeWeights == nil {
		return 0
	}
	return h.nodeWeights[v]
}

// WithWeights returns an index of the same nodes and hyperedges in which
// hyperedge e weighs weights[e]. It keeps the slice and shares all else with h.
// Weights that a Builder would refuse give an ErrWeight.
func (h *Index) WithWeights(weights []float64) (*Index, error) {
	if len(weights) != h.edges {
		return nil, fmt.Errorf("%w: %d weights for %d hyperedges", ErrWeight, len(weights), h.edges)
	}
	for _, w := range weights {
		if err := checkWeight(w); err != nil {
			return nil, err
		}
	}
	other := *h
	other.weights = weightList{wide: weights}
	if err := other.checkWeights(); err != nil {
		return nil, err
	}
	return &other, nil
}
