package core

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"densejob/core/internal/marginal"
	"densejob/hypergraph"
)

// ErrFunction marks a caller's set function that is not what an algorithm needs.
var ErrFunction = errors.New("unusable set function")

// Selection is a set chosen for a caller's own function, and its value there.
type Selection struct {
	Members []hypergraph.Node // ascending
	Value   float64
}

// Oracle is a non-negative supermodular function f on the nodes 0 to Nodes−1 that
// is known only by its values. Nothing checks that it is supermodular.
//
// Its methods choose k nodes, or all if there are fewer, with no regard to
// connectivity. Their guarantees hold if f is monotone and a sum of supermodular
// functions of at most r < k nodes each. They fail with ErrOptions, with
// ErrFunction for a value that is negative or not finite, or with the context's
// error.
type Oracle struct {
	Nodes int
	// Value returns f(set). The set ascends and must not be changed or kept.
	Value func(set []hypergraph.Node) float64
}

// Peel is Algorithm 1: it removes the node of least marginal value until k are
// left. It is within O((n/k)^(r−1)) of the optimum and takes O(n²) values.
func (o Oracle) Peel(ctx context.Context, k int) (Selection, error) {
	return o.choose(ctx, k, func(c oracleCall) []hypergraph.Node {
		q := c.f.Shrink(marginal.Ground(c.nodes))
		peelOff(c.f, q, len(c.nodes)-k, func(hypergraph.Node, float64) {})
		return slices.DeleteFunc(slices.Clone(c.nodes), func(v hypergraph.Node) bool { return !c.f.Has(v) })
	})
}

// PeelNonMonotone is Algorithm 1′: it returns Peel's set, or the empty set if
// that is worth more. It keeps Peel's guarantee among the sets of at most k
// nodes when f is not monotone.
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

// BatchGreedy is Algorithm 2: it adds the best r nodes while they fit, and then
// the best single ones. It is within O(k^(r−1)) of the optimum and takes
// O(k·n^r) values.
func (o Oracle) BatchGreedy(ctx context.Context, r, k int) (Selection, error) {
	if r < 1 {
		return Selection{}, fmt.Errorf("%w: the batch size r must be at least 1", ErrOptions)
	}
	return o.choose(ctx, k, func(c oracleCall) []hypergraph.Node {
		return augment(c.f.Grow(marginal.Ground(c.nodes)), k, func(room int) []hypergraph.Node {
			if room < r {
				return nil
			}
			return c.bestSubset(r)
		})
	})
}

// Greedy is the algorithm of Appendix A: it adds the best single node k times,
// which takes O(kn) values. It has no guarantee and serves as a baseline.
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
	if k < 1 || o.Nodes < 1 || o.Value == nil {
		return Selection{}, fmt.Errorf("%w: k and Nodes must be at least 1, and Value must be set", ErrOptions)
	}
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

// guarded wraps a caller's function so that a bad value stops the context, and
// so that it is not called again once the context has ended.
func guarded(ctx context.Context, stop context.CancelCauseFunc, name string, f func([]hypergraph.Node) float64) func([]hypergraph.Node) float64 {
	return func(set []hypergraph.Node) float64 {
		if ctx.Err() != nil {
			return 0
		}
		value := f(set)
		if err := checkValue(name, set, value); err != nil {
			stop(err)
			return 0
		}
		return value
	}
}

// largestValue leaves room to add up values without overflow.
const largestValue = 1e290

func checkValue(name string, set []hypergraph.Node, value float64) error {
	if value >= 0 && value <= largestValue {
		return nil
	}
	return fmt.Errorf("%w: %s(%v) = %v, but every value must be a number from 0 to %v", ErrFunction, name, set, value, largestValue)
}
