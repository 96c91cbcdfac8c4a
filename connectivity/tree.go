package connectivity

import (
	"context"

	"densejob/hypergraph"
)

// A Tree is a rooted spanning tree whose vertices, called parts, each stand for
// one or more nodes. Parts are numbered in breadth-first order from the root, 0.
type Tree struct {
	nodes      []hypergraph.Node
	start      []uint32 // of each part in nodes
	firstChild []uint32
	link       []hypergraph.Edge
}

// Len returns the number of parts.
func (t *Tree) Len() int { return len(t.link) }

// Part returns the nodes that part i stands for.
func (t *Tree) Part(i int) []hypergraph.Node {
	return t.nodes[t.start[i]:t.start[i+1]:t.start[i+1]]
}

// Children returns the range of the parts that are children of part i, from
// first up to but not including end.
func (t *Tree) Children(i int) (first, end int) {
	return int(t.firstChild[i]), int(t.firstChild[i+1])
}

// Link returns a hyperedge that meets both part i, for i > 0, and its parent.
func (t *Tree) Link(i int) hypergraph.Edge { return t.link[i] }

// SpanningTree returns a breadth-first tree of the component of set that holds
// set[0], rooted there. Each of groups, which are disjoint subsets of set, is
// shrunk to one part; any other node is a part of its own. The set must not be
// empty. The only error is the context's.
func (w *Walker) SpanningTree(ctx context.Context, set []hypergraph.Node, groups [][]hypergraph.Node) (*Tree, error) {
	w.begin(set)
	defer w.end(set)
	groupOf := map[hypergraph.Node]uint32{}
	for g, group := range groups {
		for _, v := range group {
			groupOf[v] = uint32(g)
		}
	}
	t := &Tree{
		nodes:      make([]hypergraph.Node, 0, len(set)),
		start:      make([]uint32, 1, len(set)+1),
		firstChild: make([]uint32, 0, len(set)+1),
		link:       make([]hypergraph.Edge, 0, len(set)),
	}
	addPart := func(v hypergraph.Node, link hypergraph.Edge) {
		part := []hypergraph.Node{v}
		if g, ok := groupOf[v]; ok {
			part = groups[g]
		}
		for _, u := range part {
			w.pending[u] = false
		}
		t.nodes = append(t.nodes, part...)
		t.start = append(t.start, uint32(len(t.nodes)))
		t.link = append(t.link, link)
	}
	addPart(set[0], 0)
	for i := 0; i < t.Len(); i++ {
		t.firstChild = append(t.firstChild, uint32(t.Len()))
		for _, v := range t.Part(i) {
			if err := w.visit(ctx, v, addPart); err != nil {
				return nil, err
			}
		}
	}
	t.firstChild = append(t.firstChild, uint32(t.Len()))
	return t, nil
}
