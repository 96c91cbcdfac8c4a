// Package marginal is the one notion of objective that the paper's algorithms
// are written against: a decomposable supermodular function with marginal values.
//
// The function is f(S) = Σ f_e(S ∩ V_e) over the hyperedges e of an index, plus
// the weights of the nodes in S. A constituent f_e is a reward that counts the
// members present, or a caller's own code. The marginal value of v is
// f(S+v) − f(S−v), and the synergy of u and v is how much the presence of one
// adds to the marginal value of the other; supermodularity keeps it at least 0.
//
// A Function holds one current set, and a Queue keeps nodes ordered by marginal
// value while that set shrinks or grows. Neither is safe for concurrent use.
package marginal

import (
	"context"

	"densejob/core/internal/model"
	"densejob/core/internal/work"
	"densejob/hypergraph"
	"densejob/internal/bigarray"
)

type (
	node = hypergraph.Node
	edge = hypergraph.Edge
)

// Constituent returns f_e of those members of e for which in is true, or of all
// of them if in is nil.
type Constituent func(e hypergraph.Edge, in []bool) float64

// A Function is an objective together with a current set, at first empty.
type Function struct {
	h       *hypergraph.Index
	reward  model.Reward
	largest int         // a larger hyperedge is worth nothing
	parts   [][]float64 // the reward by size and members present, filled on demand
	custom  Constituent // replaces the reward if not nil

	// graph selects the paths that read Neighbors and need no counts. There an
	// edge's two ends have a synergy of pairSynergy times its weight.
	graph       bool
	pairSynergy float64
	alone       []float64 // f({v}) in a graph; nil where that is the node's weight

	in    []bool
	stack []node   // the nodes that Push added
	count []uint32 // members of each hyperedge in the set
	slot  []int32  // each node's position in the open Queue, or -1

	work.Meter // counts about one unit for each pin visited
}

// pollEvery is the work between two looks at the context. A caller's own code
// may be slow, so a custom function looks every time.
const pollEvery = 1 << 16

// New returns the objective of p. Under an all-or-nothing reward a hyperedge of
// more than p.K members is worth nothing, which changes no feasible set's value.
func New(ctx context.Context, p *model.Problem) *Function {
	h := p.H
	f := &Function{
		h: h, reward: p.Reward, largest: h.Rank(), parts: make([][]float64, max(h.Rank(), 2)+1),
		graph: h.Rank() <= 2, in: make([]bool, h.Nodes()), Meter: work.NewUnlimited(ctx, pollEvery),
	}
	if p.Reward.AllOrNothing() {
		f.largest = min(f.largest, max(p.K, 2))
	}
	if !f.graph {
		f.count = bigarray.Make[uint32](h.Edges())
		return f
	}
	var alone float64
	if alone, f.pairSynergy = p.Reward.OnEdge(); alone > 0 {
		f.alone = make([]float64, h.Nodes())
		for v := range f.alone {
			f.alone[v] = h.NodeWeight(node(v))
		}
		for e := range edge(h.Edges()) {
			for _, v := range h.Members(e) {
				f.alone[v] += float64(alone * h.Weight(e))
			}
		}
	}
	return f
}

// NewCustom returns the objective whose constituents custom computes.
func NewCustom(ctx context.Context, h *hypergraph.Index, custom Constituent) *Function {
	return &Function{
		h: h, largest: h.Rank(), custom: custom, in: make([]bool, h.Nodes()),
		count: bigarray.Make[uint32](h.Edges()), Meter: work.NewUnlimited(ctx, 0),
	}
}

// Halted reports whether the context has been seen to end. Once true it stays true.
func (f *Function) Halted() bool { return f.Empty() }

// Has reports whether v is in the current set.
func (f *Function) Has(v hypergraph.Node) bool { return f.in[v] }

// Missing returns how many members of e the current set lacks.
func (f *Function) Missing(e hypergraph.Edge) int {
	members := f.h.Members(e)
	if !f.graph {
		return len(members) - int(f.count[e])
	}
	missing := 0
	for _, v := range members {
		if !f.in[v] {
			missing++
		}
	}
	return missing
}

// Full returns the value of e with all of its members.
func (f *Function) Full(e hypergraph.Edge) float64 {
	switch {
	case f.custom != nil:
		return f.custom(e, nil)
	case len(f.h.Members(e)) > f.largest:
		return 0
	}
	return f.h.Weight(e)
}

// Remainder returns what e would gain from all the members that it lacks.
func (f *Function) Remainder(e hypergraph.Edge) float64 {
	return f.Full(e) - f.term(e, len(f.h.Members(e))-f.Missing(e))
}

// row returns the part of its weight that e pays for each number of members.
func (f *Function) row(e edge) []float64 {
	size := len(f.h.Members(e))
	if f.parts[size] == nil {
		f.fillRow(size)
	}
	return f.parts[size]
}

func (f *Function) fillRow(size int) {
	f.parts[size] = make([]float64, size+1)
	for j := 1; j <= size && size <= f.largest; j++ {
		f.parts[size][j] = f.reward.Part(j, size)
	}
}

// term returns f_e of the current set, which holds j of its members.
func (f *Function) term(e edge, j int) float64 {
	if f.custom != nil {
		return f.custom(e, f.in)
	}
	return float64(f.h.Weight(e) * f.row(e)[j])
}

// step returns the marginal value in f_e of its member v, given that the set
// holds so many of the others.
func (f *Function) step(e edge, others int, v node) float64 {
	if f.custom == nil {
		row := f.row(e)
		return float64(f.h.Weight(e) * (row[others+1] - row[others]))
	}
	return f.customStep(e, v, f.custom(e, f.in))
}

// customStep is step for a custom constituent whose current value is known.
func (f *Function) customStep(e edge, v node, current float64) float64 {
	f.in[v] = !f.in[v]
	flipped := f.custom(e, f.in)
	f.in[v] = !f.in[v]
	if f.in[v] {
		return current - flipped
	}
	return flipped - current
}

// marginal returns the marginal value of v in the given constituents.
func (f *Function) marginal(v node, edges []edge) (sum float64) {
	self := uint32(0)
	if f.in[v] {
		self = 1
	}
	for _, e := range edges {
		sum += f.step(e, int(f.count[e]-self), v)
	}
	f.Spend(len(edges))
	return sum
}

// flip moves v into or out of the set, counting it in the given hyperedges.
func (f *Function) flip(v node, edges []edge) {
	f.in[v] = !f.in[v]
	if f.graph {
		return
	}
	change := ^uint32(0) // −1
	if f.in[v] {
		change = 1
	}
	for _, e := range edges {
		f.count[e] += change
	}
}
