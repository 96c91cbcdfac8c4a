package marginal

import (
	"densejob/hypergraph"
	"densejob/internal/bigarray"
)

// Ceilings bounds what a node's constituents can be worth.
type Ceilings struct {
	f     *Function
	loads []load // nil in an unweighted graph, where degrees say as much
}

// A load is the sum and the maximum of the full values of a node's constituents.
type load struct{ sum, heaviest float64 }

// Ceilings computes the bounds in one pass over the pins. They mean nothing if
// f has halted.
func (f *Function) Ceilings() Ceilings {
	if f.graph && !f.h.Weighted() {
		return Ceilings{f: f}
	}
	loads := bigarray.Make[load](f.h.Nodes())
	for e := edge(0); int(e) < f.h.Edges() && !f.Halted(); e++ {
		full := f.h.Weight(e)
		if !f.graph {
			full = f.Full(e)
		}
		for _, v := range f.h.Members(e) {
			loads[v] = load{loads[v].sum + full, max(loads[v].heaviest, full)}
		}
		f.Spend(1)
	}
	return Ceilings{f, loads}
}

// Node returns a limit on the value of v's weight and constituents in any set
// of the given size that holds v.
func (c Ceilings) Node(v hypergraph.Node, size int) float64 {
	l := load{float64(len(c.f.h.Incident(v))), 1}
	if c.loads != nil {
		l = c.loads[v]
	}
	limit := c.f.h.NodeWeight(v) + l.sum
	if c.f.graph {
		limit = min(limit, c.f.single(v)+float64(float64(size-1)*l.heaviest))
	}
	return limit
}

// Set returns a limit on the value of a set. A hyperedge with two members in it
// is counted at both, and one with a single member pays at most half, or nothing
// if it is a normalised custom constituent; so the nodes' limits are halved.
func (c Ceilings) Set(nodes []hypergraph.Node) (limit float64) {
	for _, v := range nodes {
		limit += float64(c.Node(v, len(nodes))/2) + float64(c.f.single(v)/2)
	}
	return limit
}
