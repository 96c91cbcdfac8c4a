package core

import (
	"context"
	"fmt"
	"slices"

	"densejob/core/internal/marginal"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// Constituent is one term (V_i, f_i) of a Decomposition.
type Constituent struct {
	// Nodes is V_i. Nodes that share a constituent are adjacent.
	Nodes []hypergraph.Node
	// Value is f_i, which must be non-negative and supermodular. It gets those of
	// Nodes that are in the set, ascending, and must not change or keep them.
	Value func(present []hypergraph.Node) float64
}

// Decomposition is the function f(S) = Σ f_i(S ∩ V_i) on the nodes that its
// constituents name. The sum must be monotone; a single term need not be.
// Memory grows with the highest node number, so number the nodes from 0.
type Decomposition []Constituent

// Constraints says which sets Decomposition.Solve may choose, and how. The
// fields mean what they do in Options.
type Constraints struct {
	K            int
	Connectivity Connectivity
	ExactSize    bool
	Algorithm    Algorithm // "" and Best mean Paper
}

// Solve runs the paper's algorithms on d. ratioApplies reports whether the
// paper's approximation ratio holds for this run: O(n^((r−1)/2)) for Paper, where
// r is the size of the largest constituent.
//
// Each constituent of at most 12 nodes is first checked on all its subsets. One
// that is negative or not supermodular is refused with an ErrFunction that shows
// the sets that prove it, and so is a sum that is not monotone. The other errors
// are ErrOptions, ErrInfeasible and the context's.
func (d Decomposition) Solve(ctx context.Context, c Constraints) (best Selection, ratioApplies bool, err error) {
	opts := Options{K: c.K, Connectivity: c.Connectivity, ExactSize: c.ExactSize, Algorithm: c.Algorithm}.withDefaults()
	if err := opts.Validate(); err != nil {
		return Selection{}, false, err
	}
	if opts.Algorithm == Best {
		opts.Algorithm = Paper
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	g, err := normalise(ctx, stop, d)
	if err != nil {
		return Selection{}, false, err
	}
	p := &model.Problem{H: g.h, Linking: opts.Connectivity.linking(), K: min(c.K, g.h.Nodes()), ExactSize: c.ExactSize, Unavailable: g.unnamed}
	answer := newPaperRun(ctx, p, marginal.NewCustom(ctx, g.h, g.constituent), opts.Algorithm).solve()
	best = Selection{answer.members, g.original(answer.members)}
	if err := context.Cause(ctx); err != nil {
		return Selection{}, false, err
	}
	if best.Members == nil || c.ExactSize && len(best.Members) < c.K {
		return Selection{}, false, fmt.Errorf("%w: found no set of exactly %d nodes with connectivity %s; lower K or drop ExactSize",
			ErrInfeasible, c.K, opts.Connectivity)
	}
	return best, answer.ratioApplies, nil
}

// checkedSize is the largest constituent whose every subset is checked.
const checkedSize = 12

// functionSlack is the relative error that a caller's arithmetic may make.
const functionSlack = 1e-12

// checkSupermodular tests f(A+u) + f(A+v) ≤ f(A+u+v) + f(A) for every A, u and
// v, which implies the inequality for all pairs of sets.
func checkSupermodular(name string, c Constituent) error {
	subset := func(mask int) (set []hypergraph.Node) {
		for i, v := range c.Nodes {
			if mask>>i&1 == 1 {
				set = append(set, v)
			}
		}
		return set
	}
	values := make([]float64, 1<<len(c.Nodes))
	for mask := range values {
		values[mask] = c.Value(subset(mask))
	}
	for base := range values {
		for u := 1; u < len(values); u <<= 1 {
			for v := u << 1; v < len(values); v <<= 1 {
				apart, together := values[base|u]+values[base|v], values[base|u|v]+values[base]
				if base&(u|v) == 0 && apart*(1-functionSlack) > together {
					return fmt.Errorf("%w: %s is not supermodular: the sets %v and %v are worth %v together, but their union %v and intersection %v only %v",
						ErrFunction, name, subset(base|u), subset(base|v), apart, subset(base|u|v), subset(base), together)
				}
			}
		}
	}
	return nil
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

func highestNode(d Decomposition) (highest hypergraph.Node, ok bool) {
	for _, c := range d {
		if len(c.Nodes) > 0 {
			highest, ok = max(highest, slices.Max(c.Nodes)), true
		}
	}
	return highest, ok
}
