package marginal

import (
	"slices"

	"densejob/hypergraph"
)

// Push adds nodes to the current set, which must lack them, and returns the
// value gained. No Queue may be open.
func (f *Function) Push(nodes ...hypergraph.Node) (gain float64) {
	for _, v := range nodes {
		gain += f.pushGain(v)
		f.flip(v, f.h.Incident(v))
		f.stack = append(f.stack, v)
	}
	return gain
}

// Pop undoes the pushing of the last n nodes.
func (f *Function) Pop(n int) {
	for _, v := range f.stack[len(f.stack)-n:] {
		f.flip(v, f.h.Incident(v))
	}
	f.stack = f.stack[:len(f.stack)-n]
}

// Pushed returns a view of the pushed nodes.
func (f *Function) Pushed() []hypergraph.Node { return f.stack }

// Gain returns the value that Push would gain; for an empty current set, f(nodes).
func (f *Function) Gain(nodes []hypergraph.Node) float64 {
	defer f.Pop(len(nodes))
	return f.Push(nodes...)
}

// pushGain is gain, except that a graph's hub looks the few pushed nodes up in
// its list instead of walking it.
func (f *Function) pushGain(v node) float64 {
	const searchCost = 16
	incident := f.h.Incident(v)
	if !f.graph || len(incident) <= searchCost*len(f.stack) {
		return f.gain(v)
	}
	weight := 0.0
	for _, u := range f.stack {
		if i, ok := slices.BinarySearch(f.h.Neighbors(v), u); ok {
			weight += f.h.Weight(incident[i])
		}
	}
	f.Spend(1 + searchCost*len(f.stack))
	return f.single(v) + float64(f.pairSynergy*weight)
}

// gain returns the marginal value of v in f.
func (f *Function) gain(v node) float64 {
	incident := f.h.Incident(v)
	f.Spend(1)
	if !f.graph {
		return f.h.NodeWeight(v) + f.marginal(v, incident)
	}
	weight := 0.0
	for i, u := range f.h.Neighbors(v) {
		if f.in[u] {
			weight += f.h.Weight(incident[i])
		}
	}
	f.Spend(len(incident))
	return f.single(v) + float64(f.pairSynergy*weight)
}

// single returns f({v}) in a graph.
func (f *Function) single(v node) float64 {
	if f.alone == nil {
		return f.h.NodeWeight(v)
	}
	return f.alone[v]
}

// Adjacent calls visit for the nodes outside the set that v, its newest member,
// has made adjacent to it through a hyperedge that links accepts. It may also
// name nodes that were adjacent before.
func (f *Function) Adjacent(v hypergraph.Node, links func(hypergraph.Edge) bool, visit func(hypergraph.Node)) {
	f.Spend(len(f.h.Incident(v)))
	if f.graph {
		for _, u := range f.h.Neighbors(v) {
			if !f.in[u] {
				visit(u)
			}
		}
		return
	}
	for _, e := range f.h.Incident(v) {
		if f.count[e] > 1 || !links(e) {
			continue
		}
		f.Spend(len(f.h.Members(e)))
		for _, u := range f.h.Members(e) {
			if u != v {
				visit(u)
			}
		}
	}
}
