package core

import (
	"context"
	"slices"

	"densejob/core/internal/marginal"
	"densejob/core/internal/model"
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
	order := peelOrder(ctx, &model.Problem{H: h, K: h.Nodes()})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return order, nil
}

// peelOrder lists the available nodes, first removed first. If ctx ends, those
// not yet removed follow in ascending order.
func peelOrder(ctx context.Context, p *model.Problem) []hypergraph.Node {
	return peelAll(marginal.New(ctx, p), availableNodes(p), nil)
}

// peelAll returns the peeling order of f on the given ascending nodes. Unless
// loss is nil it records there, by node, the value lost at each removal.
func peelAll(f *marginal.Function, nodes []hypergraph.Node, loss []float64) []hypergraph.Node {
	order := make([]hypergraph.Node, 0, len(nodes))
	q := f.Shrink(marginal.Ground(nodes))
	defer q.Close()
	peelOff(f, q, len(nodes), func(v hypergraph.Node, value float64) {
		order = append(order, v)
		if loss != nil {
			loss[v] = value
		}
	})
	for _, v := range nodes {
		if f.Has(v) {
			order = append(order, v)
		}
	}
	return order
}

// peelOff is Algorithm 1's loop: it removes count nodes, or fewer if f halts.
func peelOff(f *marginal.Function, q *marginal.Queue, count int, removed func(v hypergraph.Node, loss float64)) {
	for ; count > 0 && !f.Halted(); count-- {
		v, loss, ok := q.Next()
		if !ok {
			return
		}
		q.Move(v)
		removed(v, loss)
	}
}

// lastNodes returns a copy of the last k nodes of an order, or of all of it.
func lastNodes(order []hypergraph.Node, k int) []hypergraph.Node {
	return slices.Clone(order[max(0, len(order)-k):])
}

func availableNodes(p *model.Problem) []hypergraph.Node {
	nodes := make([]hypergraph.Node, 0, p.H.Nodes())
	for v := range hypergraph.Node(p.H.Nodes()) {
		if p.Available(v) {
			nodes = append(nodes, v)
		}
	}
	return nodes
}
