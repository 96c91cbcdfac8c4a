package core

import (
	"context"
	"fmt"

	"densejob/core/internal/paper"
	"densejob/hypergraph"
)

// ErrFunction marks a caller's set function that is not what an algorithm needs.
var ErrFunction = paper.ErrFunction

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
	return o.choose(k, func(p paper.Oracle) (paper.Selection, error) { return p.Peel(ctx, k) })
}

// PeelNonMonotone is Algorithm 1′: it returns Peel's set, or the empty set if
// that is worth more. It keeps Peel's guarantee among the sets of at most k
// nodes when f is not monotone.
func (o Oracle) PeelNonMonotone(ctx context.Context, k int) (Selection, error) {
	return o.choose(k, func(p paper.Oracle) (paper.Selection, error) { return p.PeelNonMonotone(ctx, k) })
}

// BatchGreedy is Algorithm 2: it adds the best r nodes while they fit, and then
// the best single ones. It is within O(k^(r−1)) of the optimum and takes
// O(k·n^r) values.
func (o Oracle) BatchGreedy(ctx context.Context, r, k int) (Selection, error) {
	if r < 1 {
		return Selection{}, fmt.Errorf("%w: the batch size r must be at least 1", ErrOptions)
	}
	return o.choose(k, func(p paper.Oracle) (paper.Selection, error) { return p.BatchGreedy(ctx, r, k) })
}

// Greedy is the algorithm of Appendix A: it adds the best single node k times,
// which takes O(kn) values. It has no guarantee and serves as a baseline.
func (o Oracle) Greedy(ctx context.Context, k int) (Selection, error) {
	return o.choose(k, func(p paper.Oracle) (paper.Selection, error) { return p.Greedy(ctx, k) })
}

// choose checks the arguments that every algorithm takes, and runs one.
func (o Oracle) choose(k int, algorithm func(paper.Oracle) (paper.Selection, error)) (Selection, error) {
	if k < 1 || o.Nodes < 1 || o.Value == nil {
		return Selection{}, fmt.Errorf("%w: k and Nodes must be at least 1, and Value must be set", ErrOptions)
	}
	chosen, err := algorithm(paper.Oracle(o))
	return Selection(chosen), err
}
