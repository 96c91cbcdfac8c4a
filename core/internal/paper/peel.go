package paper

import (
	"context"
	"slices"

	"densejob/core/internal/marginal"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// PeelOrder is Algorithm 1, greedy peeling: it lists the available nodes as they
// go when the node of least marginal value is removed again and again. For k > r
// the last k are within O((n/k)^(r−1)) of the best k-set. If ctx ends, the nodes
// not yet removed follow in ascending order.
func PeelOrder(ctx context.Context, p *model.Problem) []hypergraph.Node {
	return peelAll(marginal.New(ctx, p), p.AvailableNodes(), nil)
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
