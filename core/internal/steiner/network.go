package steiner

import (
	"math"

	"densejob/core/internal/model"
	"densejob/core/internal/work"
	"densejob/hypergraph"
)

const (
	unreached = math.MaxInt32
	barred    = -1 // no path improves on it, so none passes
)

// network finds shortest paths in the index. A path's length is the number of
// nodes that it brings in, but for those that are free.
type network struct {
	p     *model.Problem
	meter work.Meter

	tight bool // whether a path brings in every member of its hyperedges
	free  []bool

	distance []int32
	from     []model.Node      // the node before, on a shortest path
	via      []hypergraph.Edge // and the hyperedge between the two
	crossed  model.Marks       // hyperedges; only if there are any of three or more
	buckets  [][]model.Node    // the queue, by distance
}

func newNetwork(p *model.Problem) *network {
	nodes := p.H.Nodes()
	n := &network{
		p: p, free: make([]bool, nodes),
		distance: make([]int32, nodes), from: make([]model.Node, nodes), via: make([]hypergraph.Edge, nodes),
	}
	if p.H.Rank() > 2 {
		n.crossed = model.NewMarks(p.H.Edges())
	}
	return n
}

// forget makes every available node unreached.
func (n *network) forget() {
	for v := range n.distance {
		if n.distance[v] = unreached; !n.p.Available(model.Node(v)) {
			n.distance[v] = barred
		}
	}
	n.meter.Spend(len(n.distance))
}

// enqueue gives a node a distance, which spread passes on.
func (n *network) enqueue(v model.Node, distance int32) {
	for int(distance) >= len(n.buckets) {
		n.buckets = append(n.buckets, nil)
	}
	n.distance[v], n.buckets[distance] = distance, append(n.buckets[distance], v)
}

// spread lowers every distance that a path from a queued node can lower. It is
// Dijkstra's algorithm with Dial's buckets.
func (n *network) spread() {
	n.crossed.Clear()
	for d := 0; d < len(n.buckets); d++ {
		for i := 0; i < len(n.buckets[d]); i++ {
			if v := n.buckets[d][i]; int(n.distance[v]) == d {
				n.leave(v)
			}
		}
		n.buckets[d] = n.buckets[d][:0]
	}
	n.meter.Spend(len(n.buckets))
}

// leave extends the shortest path to v by each hyperedge.
func (n *network) leave(v model.Node) {
	h := n.p.H
	edges := h.Incident(v)
	n.meter.Spend(nodeCost + 2*len(edges))
	reach := func(u model.Node, e hypergraph.Edge, length int32) {
		if d := n.distance[v] + length; d < n.distance[u] {
			n.from[u], n.via[u] = v, e
			n.enqueue(u, d)
		}
	}
	if h.Rank() <= 2 {
		for i, u := range h.Neighbors(v) {
			reach(u, edges[i], n.cost(u))
		}
		return
	}
	for _, e := range edges {
		if !n.crossed.Add(int32(e)) || !n.links(e) {
			continue
		}
		members, all := h.Members(e), -n.cost(v)
		n.meter.Spend(2 * len(members))
		for _, u := range members {
			all += n.cost(u)
		}
		for _, u := range members {
			if n.tight {
				reach(u, e, all)
			} else {
				reach(u, e, n.cost(u))
			}
		}
	}
}

// nodeCost is the work of passing a node through the queue.
const nodeCost = 8

func (n *network) cost(v model.Node) int32 {
	if n.free[v] {
		return 0
	}
	return 1
}

// links reports whether a hyperedge could link members if k were large enough.
func (n *network) links(e hypergraph.Edge) bool {
	if n.p.Linking == model.Tight && n.p.Unavailable != nil {
		for _, v := range n.p.H.Members(e) {
			if !n.p.Available(v) {
				return false
			}
		}
	}
	return true
}

// needsWholeHyperedges reports whether linking asks for more than a path's nodes.
func (n *network) needsWholeHyperedges() bool { return n.p.Linking == model.Tight && n.p.H.Rank() > 2 }
