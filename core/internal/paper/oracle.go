package paper

import (
	"context"
	"math"
	"slices"

	"densejob/core/internal/marginal"
	"densejob/hypergraph"
)

// Oracle is a function that is known only by its values, as core.Oracle describes
// it. Its methods need k, r and Nodes of at least 1.
type Oracle struct {
	Nodes int
	Value func(set []hypergraph.Node) float64
}

// Selection is an ascending set and its value.
type Selection struct {
	Members []hypergraph.Node
	Value   float64
}

// Peel is Algorithm 1.
func (o Oracle) Peel(ctx context.Context, k int) (Selection, error) {
	return o.choose(ctx, k, func(c oracleCall) []hypergraph.Node {
		q := c.f.Shrink(marginal.Ground(c.nodes))
		peelOff(c.f, q, len(c.nodes)-k, func(hypergraph.Node, float64) {})
		return slices.DeleteFunc(slices.Clone(c.nodes), func(v hypergraph.Node) bool { return !c.f.Has(v) })
	})
}

// PeelNonMonotone is Algorithm 1′.
func (o Oracle) PeelNonMonotone(ctx context.Context, k int) (Selection, error) {
	peeled, err := o.Peel(ctx, k)
	if err != nil {
		return Selection{}, err
	}
	empty := Selection{Value: o.Value(nil)}
	if err := checkValue("f", nil, empty.Value); err != nil {
		return Selection{}, err
	}
	if empty.Value > peeled.Value {
		return empty, nil
	}
	return peeled, nil
}

// BatchGreedy is Algorithm 2 with batches of r nodes.
func (o Oracle) BatchGreedy(ctx context.Context, r, k int) (Selection, error) {
	return o.choose(ctx, k, func(c oracleCall) []hypergraph.Node {
		return augment(c.f.Grow(marginal.Ground(c.nodes)), k, func(room int) []hypergraph.Node {
			if room < r {
				return nil
			}
			return c.bestSubset(r)
		})
	})
}

// Greedy is the algorithm of Appendix A.
func (o Oracle) Greedy(ctx context.Context, k int) (Selection, error) {
	return o.choose(ctx, k, func(c oracleCall) []hypergraph.Node {
		return augment(c.f.Grow(marginal.Ground(c.nodes)), k, singlesOnly)
	})
}

// An oracleCall presents an oracle as a function with a single constituent that
// holds every node, so that the index's algorithms serve it too.
type oracleCall struct {
	f     *marginal.Function
	nodes []hypergraph.Node
	value func(set []hypergraph.Node) float64
}

// choose runs an algorithm, which may assume that k is below the number of nodes.
func (o Oracle) choose(ctx context.Context, k int, algorithm func(oracleCall) []hypergraph.Node) (Selection, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	c := oracleCall{nodes: make([]hypergraph.Node, o.Nodes), value: guarded(ctx, stop, "f", o.Value)}
	for v := range c.nodes {
		c.nodes[v] = hypergraph.Node(v)
	}
	members := c.nodes
	if k < o.Nodes {
		b := hypergraph.NewBuilder()
		if err := b.Add(c.nodes, 1); err != nil {
			return Selection{}, err
		}
		h, err := b.Build(hypergraph.BuildOptions{})
		if err != nil {
			return Selection{}, err
		}
		var set []hypergraph.Node
		c.f = marginal.NewCustom(ctx, h, func(_ hypergraph.Edge, in []bool) float64 {
			set = appendPresent(set[:0], c.nodes, in)
			return c.value(set)
		})
		members = algorithm(c)
		slices.Sort(members)
	}
	chosen := Selection{members, c.value(members)}
	if err := context.Cause(ctx); err != nil {
		return Selection{}, err
	}
	return chosen, nil
}

// bestSubset returns the r nodes outside the current set that add most to it; of
// equals, the first in lexicographic order.
func (c oracleCall) bestSubset(r int) (best []hypergraph.Node) {
	outside := slices.DeleteFunc(slices.Clone(c.nodes), c.f.Has)
	inside := slices.DeleteFunc(slices.Clone(c.nodes), func(v hypergraph.Node) bool { return !c.f.Has(v) })
	bestValue := math.Inf(-1)
	var union []hypergraph.Node
	var extend func(batch, rest []hypergraph.Node)
	extend = func(batch, rest []hypergraph.Node) {
		if len(batch) < r {
			for i := 0; i <= len(rest)-(r-len(batch)) && !c.f.Halted(); i++ {
				extend(append(batch, rest[i]), rest[i+1:])
			}
			return
		}
		union = append(append(union[:0], inside...), batch...)
		slices.Sort(union)
		if value := c.value(union); value > bestValue {
			best, bestValue = slices.Clone(batch), value
		}
	}
	extend(make([]hypergraph.Node, 0, r), outside)
	return best
}

// appendPresent appends those of members that are in; all of them if in is nil.
func appendPresent(set, members []hypergraph.Node, in []bool) []hypergraph.Node {
	for _, v := range members {
		if in == nil || in[v] {
			set = append(set, v)
		}
	}
	return set
}
