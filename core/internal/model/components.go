package model

import (
	"context"

	"densejob/connectivity"
	"densejob/hypergraph"
)

// AvailableNodes returns the available nodes, ascending.
func (p *Problem) AvailableNodes() []Node {
	nodes := make([]Node, 0, p.H.Nodes())
	for v := range Node(p.H.Nodes()) {
		if p.Available(v) {
			nodes = append(nodes, v)
		}
	}
	return nodes
}

// Links reports whether a hyperedge can link members of a feasible set.
func (p *Problem) Links(e hypergraph.Edge) bool { return p.Linking != Tight || p.Fits(p.H.Members(e)) }

// Components divides the available nodes so that a feasible set lies within one
// part. Each part starts with its least node.
func (p *Problem) Components() [][]Node {
	nodes := p.AvailableNodes()
	if p.Linking == Unconnected && len(nodes) > 0 {
		return [][]Node{nodes}
	}
	components, _ := connectivity.NewWalker(p.H, p.Links).Components(context.Background(), nodes) // never cancelled
	return components
}

// Linked reports whether a set of distinct nodes is connected as Linking demands.
// The walker must be of p.H and accept every hyperedge.
func (p *Problem) Linked(w *connectivity.Walker, set []Node) bool { return len(p.Pieces(w, set)) <= 1 }

// Pieces divides a set of distinct nodes into the largest parts that are Linked.
func (p *Problem) Pieces(w *connectivity.Walker, set []Node) [][]Node {
	if p.Linking == Unconnected {
		return [][]Node{set}
	}
	split := w.Components
	if p.Linking == Tight {
		split = w.TightComponents
	}
	components, _ := split(context.Background(), set) // never cancelled
	return components
}
