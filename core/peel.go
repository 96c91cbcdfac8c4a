package core

import (
	"context"

	"densejob/core/internal/model"
	"densejob/core/internal/paper"
	"densejob/hypergraph"
)

// Peel returns every node of h in the order in which greedy peeling removes
// them: each time the node whose loss costs least under the Whole objective,
// and the lowest such node. The last k nodes are the answer for size k. They
// need not be connected.
//
// For rank r < k their value is within O((n/k)^(r−1)) of the best k-set's. Peel
// takes O(p log n) time for p pins. The only error is the context's.
//
// This is Algorithm 1 of Chen, Hu, Wang and Ye (arXiv:2510.19191), with marginal
// values kept in a queue instead of recomputed at each step.
func Peel(ctx context.Context, h *hypergraph.Index) ([]hypergraph.Node, error) {
	order := paper.PeelOrder(ctx, &model.Problem{H: h, Constraints: model.Constraints{K: h.Nodes()}})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return order, nil
}
