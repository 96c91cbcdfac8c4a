package risk

import (
	"context"

	"densejob/core/internal/elementary"
	"densejob/hypergraph"
	"densejob/internal/bigarray"
	"densejob/internal/parallel"
)

const (
	damping = 0.85 // PageRank's usual one
	// walkSteps is how far the walks go. The last two steps stand for all later ones,
	// two because a walk on a two-sided graph changes sides.
	walkSteps = 6
	// nearnessFloor, as a share of the mean, is the nearness below which far is just far.
	nearnessFloor = 0.2
)

// walk sets each node's visits by random walks from the cases of each fold. That is
// personalised PageRank. A walk picks one of its node's hyperedges and then another
// member of that, so a step costs one look at each pin. It prefers heavy links; see heftOf.
func (p *population) walk(ctx context.Context) error {
	h := p.h
	p.visits = bigarray.Make[byFold](h.Nodes())
	now, next := bigarray.Make[byFold](h.Nodes()), bigarray.Make[byFold](h.Nodes())
	heft := heftOf(h)
	perLink := make([]float32, h.Nodes()) // It is the share of a node's visits that takes a link of heft 1.
	for v := range perLink {
		total := float32(0)
		for _, e := range h.Incident(hypergraph.Node(v)) {
			total += heft.of(e)
		}
		perLink[v] = 1 / max(1, total)
	}
	for _, v := range p.cases {
		now[v][p.fold[v]] = perLink[v]
	}
	for step, weight := 1, 1.0; step <= walkSteps; step, weight = step+1, weight*damping {
		if err := ctx.Err(); err != nil {
			return err
		}
		spread(h, heft, now, next, p.workers)
		counted := float32(weight)
		if step >= walkSteps-1 {
			counted /= 1 - damping*damping
		}
		for v := range next {
			for fold, x := range next[v] {
				p.visits[v][fold] += float32(counted * x)
				now[v][fold] = x * perLink[v]
			}
		}
		clear(next)
	}
	var sums [folds]float64
	for _, v := range p.rated {
		for fold, x := range p.visits[v] {
			sums[fold] += float64(x)
		}
	}
	for fold, sum := range sums {
		p.meanNearness[fold] = float32(sum / float64(len(p.rated)))
	}
	return nil
}

// hefts says how much likelier than a usual hyperedge each is to be taken. It is nil if all are alike.
type hefts []float32

func (all hefts) of(e hypergraph.Edge) float32 {
	if all == nil {
		return 1
	}
	return all[e]
}

// heftOf counts each hyperedge up to the median weight as 1, and a heavier one by the logarithm
// of its weight, up to 5. Whoever took a large sum from a case is nearer to it than their own small customers are.
func heftOf(h *hypergraph.Index) hefts {
	const heaviest = 5
	if !h.Weighted() {
		return nil
	}
	all, median := make(hefts, h.Edges()), medianWeight(h)
	for e := range all {
		all[e] = 1
		if w := h.Weight(hypergraph.Edge(e)); w > median && median > 0 {
			all[e] = float32(min(heaviest, 1+elementary.Ln(w)-elementary.Ln(median)))
		}
	}
	return all
}

// spread adds to each node what the other members of its hyperedges send it.
func spread(h *hypergraph.Index, heft hefts, sent, received []byFold, workers int) {
	if h.Rank() <= 2 { // each node can fetch its own sum
		parallel.Ranges(workers, h.Nodes(), func(from, to int) {
			for v := from; v < to; v++ {
				sum := &received[v]
				incident := h.Incident(hypergraph.Node(v))
				for i, u := range h.Neighbors(hypergraph.Node(v)) {
					share := heft.of(incident[i])
					for fold, x := range &sent[u] {
						sum[fold] += float32(share * x)
					}
				}
			}
		})
		return
	}
	for e := range hypergraph.Edge(h.Edges()) {
		members := h.Members(e)
		var sum byFold
		for _, v := range members {
			for fold, x := range &sent[v] {
				sum[fold] += x
			}
		}
		if sum == (byFold{}) {
			continue
		}
		share := heft.of(e) / float32(len(members)-1)
		for _, v := range members {
			for fold, x := range &sent[v] {
				received[v][fold] += float32(share * (sum[fold] - x))
			}
		}
	}
}

// nearnessOf returns the logarithm of a node's visits over the mean, without the cases of some folds.
func (p *population) nearnessOf(v hypergraph.Node, left foldSet) float64 {
	relative := 0.0
	if mean := p.meanNearness.without(left); mean > 0 {
		relative = p.visits[v].without(left) / mean
	}
	return elementary.Ln(relative + nearnessFloor)
}
