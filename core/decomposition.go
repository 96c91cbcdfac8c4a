package core

import (
	"context"
	"fmt"

	"densejob/core/internal/paper"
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
	terms := make([]paper.Constituent, len(d))
	for i, term := range d {
		terms[i] = term
	}
	answer, value, err := paper.SolveDecomposition(ctx, terms, opts.constraints(), paper.Algorithm(opts.Algorithm))
	if err != nil {
		return Selection{}, false, err
	}
	best = Selection{answer.Members, value}
	if best.Members == nil || c.ExactSize && len(best.Members) < c.K {
		return Selection{}, false, fmt.Errorf("%w: found no set of exactly %d nodes with connectivity %s; lower K or drop ExactSize",
			ErrInfeasible, c.K, opts.Connectivity)
	}
	return best, answer.RatioApplies, nil
}
