package survey

import (
	"context"
	"slices"

	"densejob/core/internal/bound"
	"densejob/core/internal/model"
	"densejob/core/internal/work"
)

const (
	balancingPasses = 6
	stripes         = 32 // the tasks of one pass over a graph
)

// splits returns the loads of the even split and of a balanced one.
//
// To need no memory per pin, a split is given by a price for each node: a
// hyperedge divides its weight in proportion to its members' prices. Dividing
// each price by its load, pass after pass, levels the loads.
func splits(ctx context.Context, p *model.Problem, workers int) [][]float64 {
	prices := make([]float64, p.H.Nodes())
	for v := range prices {
		if p.Available(model.Node(v)) {
			prices[v] = 1
		}
	}
	pass := func(capped bool) []float64 {
		loads := make([]float64, len(prices))
		for v := range loads {
			loads[v] = p.H.NodeWeight(model.Node(v))
		}
		if p.H.Rank() > 2 {
			addHyperedgeShares(p, prices, loads)
			return loads
		}
		work.Each(workers, stripes, func(i int) {
			addEdgeShares(p, prices, loads, len(loads)*i/stripes, len(loads)*(i+1)/stripes, capped)
		})
		return loads
	}
	even := pass(true)
	if p.H.Rank() > 2 && p.Reward.Shape != model.Whole { // prices play no part
		return [][]float64{even}
	}
	loads := even
	if p.H.Rank() <= 2 {
		loads = pass(false)
	}
	for i := 1; i <= balancingPasses && ctx.Err() == nil; i++ {
		top := slices.Max(loads)
		for v, load := range loads {
			if prices[v] > 0 && top > 0 {
				prices[v] *= top / max(load, top*1e-12)
			}
		}
		loads = pass(i == balancingPasses)
	}
	return [][]float64{even, loads}
}

// addEdgeShares loads a range of a graph's nodes. A capped node counts only its
// k−1 largest shares, since it has no more companions than that.
func addEdgeShares(p *model.Problem, prices, loads []float64, from, to int, capped bool) {
	alone := p.Reward.Part(1, 2)
	together := max(0, 1-2*alone)
	var shares []float64
	for v := model.Node(from); v < model.Node(to); v++ {
		price, edges := prices[v], p.H.Incident(v)
		if price == 0 {
			continue
		}
		total, sum := 0.0, 0.0
		shares = shares[:0]
		for i, u := range p.H.Neighbors(v) {
			w := p.H.Weight(edges[i])
			if total += w; prices[u] > 0 {
				share := float64(w * (price / (price + prices[u])))
				shares, sum = append(shares, share), sum+share
			}
		}
		if p.K == 1 {
			sum = 0
		} else if capped && len(shares) >= p.K {
			sum, _ = bound.Largest(shares, p.K-1)
		}
		loads[v] += float64(total*alone) + float64(sum*together)
	}
}

func addHyperedgeShares(p *model.Problem, prices, loads []float64) {
	for e := range uint32(p.H.Edges()) {
		members, sum, present := p.H.Members(e), 0.0, 0
		for _, v := range members {
			if sum += prices[v]; prices[v] > 0 {
				present++
			}
		}
		most := min(present, p.K)
		pay := float64(p.H.Weight(e) * p.Reward.Part(most, len(members)))
		if pay == 0 {
			continue
		}
		if p.Reward.Shape != model.Whole { // a convex reward lies below its chord
			sum = float64(most)
		}
		for _, v := range members {
			loads[v] += float64(pay * (prices[v] / sum))
		}
	}
}
