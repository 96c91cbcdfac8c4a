// Package connectivity answers how the nodes of a set hang together in a
// hypergraph.
//
// Two nodes are adjacent if a hyperedge holds both, even one that reaches
// outside the set. A set is connected if adjacency among its nodes joins them
// all, and tightly connected if the hyperedges wholly inside it do. Every set
// is given as distinct nodes. The package never changes the index.
package connectivity

import (
	"context"

	"densejob/hypergraph"
)

// A Walker searches sets of one index breadth first. A search takes time in
// proportion to the hyperedges that meet the set, so many small searches cost
// nothing in the size of the index. A Walker serves one goroutine at a time.
type Walker struct {
	h       *hypergraph.Index
	links   func(hypergraph.Edge) bool
	pending []bool // nodes of the set that the search has yet to reach
	crossed []bool // hyperedges that the search has used
	pins    int    // visited since the context was last consulted
}

// NewWalker returns a Walker for which only the hyperedges that links accepts
// make nodes adjacent. A nil links accepts all.
func NewWalker(h *hypergraph.Index, links func(hypergraph.Edge) bool) *Walker {
	w := &Walker{h: h, links: links, pending: make([]bool, h.Nodes())}
	if h.Rank() > 2 {
		w.crossed = make([]bool, h.Edges())
	}
	return w
}

// Components returns the maximal connected subsets of set, in the order in
// which set first names a node of each. The only error is the context's.
func (w *Walker) Components(ctx context.Context, set []hypergraph.Node) ([][]hypergraph.Node, error) {
	w.begin(set)
	defer w.end(set)
	var components [][]hypergraph.Node
	queue := make([]hypergraph.Node, 0, len(set))
	enqueue := func(v hypergraph.Node, _ hypergraph.Edge) {
		w.pending[v] = false
		queue = append(queue, v)
	}
	for _, root := range set {
		if !w.pending[root] {
			continue
		}
		first := len(queue)
		enqueue(root, 0)
		for i := first; i < len(queue) && len(queue) < len(set); i++ {
			if err := w.visit(ctx, queue[i], enqueue); err != nil {
				return nil, err
			}
		}
		components = append(components, queue[first:len(queue):len(queue)])
	}
	return components, nil
}

// TightComponents returns the maximal tightly connected subsets of set, in the
// order of Components. The only error is the context's.
func (w *Walker) TightComponents(ctx context.Context, set []hypergraph.Node) ([][]hypergraph.Node, error) {
	inSet := make(map[hypergraph.Node]bool, len(set))
	for _, v := range set {
		inSet[v] = true
	}
	tight := *w
	tight.links = func(e hypergraph.Edge) bool {
		for _, v := range w.h.Members(e) {
			if !inSet[v] {
				return false
			}
		}
		return w.accepts(e)
	}
	return tight.Components(ctx, set)
}

func (w *Walker) accepts(e hypergraph.Edge) bool { return w.links == nil || w.links(e) }

func (w *Walker) begin(set []hypergraph.Node) {
	for _, v := range set {
		w.pending[v] = true
	}
}

// end wipes what a search of set left behind.
func (w *Walker) end(set []hypergraph.Node) {
	for _, v := range set {
		w.pending[v] = false
	}
	if w.crossed == nil || 2*len(set) > w.h.Nodes() {
		clear(w.crossed)
		return
	}
	for _, v := range set {
		for _, e := range w.h.Incident(v) {
			w.crossed[e] = false
		}
	}
}

// visit calls reach, which must clear pending, for each pending neighbour of v.
func (w *Walker) visit(ctx context.Context, v hypergraph.Node, reach func(hypergraph.Node, hypergraph.Edge)) error {
	const pinsPerPoll = 1 << 16
	incident := w.h.Incident(v)
	if w.pins += len(incident); w.pins > pinsPerPoll {
		w.pins = 0
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	if w.crossed == nil {
		for i, u := range w.h.Neighbors(v) {
			if w.pending[u] && w.accepts(incident[i]) {
				reach(u, incident[i])
			}
		}
		return nil
	}
	for _, e := range incident {
		if w.crossed[e] {
			continue
		}
		w.crossed[e] = true
		if !w.accepts(e) {
			continue
		}
		for _, u := range w.h.Members(e) {
			if w.pending[u] {
				reach(u, e)
			}
		}
	}
	return nil
}
