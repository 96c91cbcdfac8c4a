package paper

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"densejob/core/internal/marginal"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// Constituent is one term of a caller's decomposition, as core.Constituent
// describes it.
type Constituent = struct {
	Nodes []hypergraph.Node
	Value func(present []hypergraph.Node) float64
}

// SolveDecomposition runs alg on the sum of a caller's constituents, and returns
// the answer with its value. It fails with ErrFunction or the context's error.
func SolveDecomposition(ctx context.Context, d []Constituent, c model.Constraints, alg Algorithm) (Answer, float64, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	g, err := normalise(ctx, stop, d)
	if err != nil {
		return Answer{}, 0, err
	}
	c.K, c.Unavailable = min(c.K, g.h.Nodes()), g.unnamed
	answer := newRun(ctx, &model.Problem{H: g.h, Constraints: c}, marginal.NewCustom(ctx, g.h, g.constituent), alg).solve()
	value := g.original(answer.Members)
	return answer, value, context.Cause(ctx)
}

// normalised is a decomposition f rewritten, as in Appendix B, to
// g(S) = f(S) − f(∅) with constituents that are 0 on the empty set and monotone:
//
//	g_i(S) = f_i(S) − f_i(∅) − Σ_{j∈S} f_i(j|∅)
//
// What that takes from a node j, f(j|∅) in all, comes back as its node weight.
// The paper hands it to the first constituent that holds j, which is the same
// if each node has a constituent of its own that comes first.
type normalised struct {
	h       *hypergraph.Index
	unnamed []bool           // node numbers that no constituent holds
	terms   []normalisedTerm // in the caller's order
	byEdge  [][]*normalisedTerm
	present []hypergraph.Node // scratch
}

type normalisedTerm struct {
	Constituent           // guarded, with its nodes distinct and ascending
	empty       float64   // f_i(∅)
	singles     []float64 // f_i(j|∅) for each of Nodes
}

// normalise checks and rewrites d. A bad value, now or later, calls stop.
func normalise(ctx context.Context, stop context.CancelCauseFunc, d []Constituent) (*normalised, error) {
	highest, ok := highestNode(d)
	if !ok {
		return nil, fmt.Errorf("%w: no constituent names a node", ErrFunction)
	}
	g := &normalised{unnamed: slices.Repeat([]bool{true}, int(highest)+1)}
	for i, c := range d {
		name := fmt.Sprintf("f_%d", i)
		if c.Value == nil {
			return nil, fmt.Errorf("%w: %s has no Value", ErrFunction, name)
		}
		t := normalisedTerm{Constituent: Constituent{slices.Compact(slices.Sorted(slices.Values(c.Nodes))), guarded(ctx, stop, name, c.Value)}}
		t.empty = t.Value(nil)
		for _, v := range t.Nodes {
			t.singles = append(t.singles, t.Value([]hypergraph.Node{v})-t.empty)
			g.unnamed[v] = false
		}
		var err error
		if len(t.Nodes) <= checkedSize {
			err = checkSupermodular(name, t.Constituent)
		}
		if err = cmp.Or(context.Cause(ctx), err); err != nil {
			return nil, err
		}
		g.terms = append(g.terms, t)
	}
	weights, err := g.nodeWeights()
	if err != nil {
		return nil, err
	}
	return g, g.index(weights)
}

// nodeWeights returns f(j|∅) for each node j. A supermodular function is
// monotone exactly if none is negative.
func (g *normalised) nodeWeights() ([]float64, error) {
	weights, scale := make([]float64, len(g.unnamed)), make([]float64, len(g.unnamed))
	for _, t := range g.terms {
		for i, v := range t.Nodes {
			weights[v] += t.singles[i]
			scale[v] += t.empty
		}
	}
	for v, w := range weights {
		if w < -functionSlack*scale[v] {
			return nil, fmt.Errorf("%w: the sum is not monotone: the set [%d] is worth %v less than the empty set; use Oracle.PeelNonMonotone",
				ErrFunction, v, -w)
		}
		weights[v] = max(w, 0)
	}
	return weights, nil
}

// index builds a hyperedge for each distinct set of two or more nodes.
func (g *normalised) index(nodeWeights []float64) (err error) {
	var linking []*normalisedTerm
	b := hypergraph.NewBuilder()
	for i, t := range g.terms {
		if len(t.Nodes) < 2 {
			continue
		}
		if err := b.Add(t.Nodes, 1); err != nil {
			return err
		}
		linking = append(linking, &g.terms[i])
	}
	// The index numbers its hyperedges in this same order.
	slices.SortStableFunc(linking, func(a, b *normalisedTerm) int { return slices.Compare(a.Nodes, b.Nodes) })
	for i, t := range linking {
		if i == 0 || !slices.Equal(t.Nodes, linking[i-1].Nodes) {
			g.byEdge = append(g.byEdge, nil)
		}
		g.byEdge[len(g.byEdge)-1] = append(g.byEdge[len(g.byEdge)-1], t)
	}
	g.h, err = b.Build(hypergraph.BuildOptions{Nodes: len(nodeWeights), NodeWeights: nodeWeights})
	return err
}

// constituent is the sum of the g_i on hyperedge e, as a marginal.Constituent.
func (g *normalised) constituent(e hypergraph.Edge, in []bool) (value float64) {
	g.present = appendPresent(g.present[:0], g.h.Members(e), in)
	if len(g.present) < 2 {
		return 0
	}
	for _, t := range g.byEdge[e] {
		value += t.Value(g.present) - t.empty
		for i, v := range t.Nodes {
			if in == nil || in[v] {
				value -= t.singles[i]
			}
		}
	}
	return value
}

// original returns the caller's value of an ascending set.
func (g *normalised) original(set []hypergraph.Node) (value float64) {
	in := make([]bool, g.h.Nodes())
	for _, v := range set {
		in[v] = true
	}
	for _, t := range g.terms {
		value += t.Value(appendPresent(nil, t.Nodes, in))
	}
	return value
}

func highestNode(d []Constituent) (highest hypergraph.Node, ok bool) {
	for _, c := range d {
		if len(c.Nodes) > 0 {
			highest, ok = max(highest, slices.Max(c.Nodes)), true
		}
	}
	return highest, ok
}
