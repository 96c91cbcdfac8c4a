package seed

import (
	"context"
	"slices"

	"densejob/core/internal/bound"
	"densejob/core/internal/model"
	"densejob/internal/bigarray"
	"densejob/internal/limits"
	"densejob/internal/parallel"
)

const (
	// balancingPasses is small because each reads the whole index. The proofs
	// refine the loads on the instance.
	balancingPasses = 6
	// leastLoad, relative to the largest, keeps a price finite where a load is 0.
	leastLoad = 1e-12
)

// split divides every reward without any memory per pin: a hyperedge pays its
// members in proportion to their prices. An unavailable node has no price.
type split struct {
	p      *model.Problem
	k      int
	prices []float64
	table  *bound.Table
	// outdated marks the nodes of a graph that have lost a neighbour since their load
	// was counted. It is nil until a node has gone.
	outdated []bool
}

func evenSplit(p *model.Problem) *split {
	s := &split{p: p, k: p.K, prices: bigarray.Make[float64](p.H.Nodes())}
	for v := range s.prices {
		if p.Available(model.Node(v)) {
			s.prices[v] = 1
		}
	}
	return s
}

// balance levels the loads by dividing each price by its node's load, pass after
// pass, and returns the last loads. The update is multiplicative, as in matrix scaling.
func (s *split) balance(ctx context.Context, workers int) []float64 {
	loads := bigarray.Make[float64](len(s.prices))
	for i := 0; i < balancingPasses && ctx.Err() == nil; i++ {
		s.addUp(loads)
		top := slices.Max(loads)
		for v, load := range loads {
			if top > 0 {
				s.prices[v] *= top / max(load, top*leastLoad)
			}
		}
	}
	return s.fill(loads, workers)
}

// fill sets the loads, capped in a graph, and returns them.
func (s *split) fill(loads []float64, workers int) []float64 {
	if s.p.H.Rank() > 2 {
		s.addUp(loads)
		return loads
	}
	parallel.Ranges(workers, len(loads), func(from, to int) {
		var shares []float64
		for v := from; v < to; v++ {
			loads[v], shares = s.graphLoad(model.Node(v), shares)
		}
	})
	return loads
}

// addUp sets the loads without a cap. It goes by hyperedge, which reads the weights in order.
func (s *split) addUp(loads []float64) {
	h := s.p.H
	for v := range loads {
		loads[v] = h.NodeWeight(model.Node(v))
	}
	if h.Rank() <= 2 {
		s.addEdges(loads)
		return
	}
	for e := range uint32(h.Edges()) {
		if pay, total := s.divide(e); pay > 0 {
			for _, v := range h.Members(e) {
				loads[v] += float64(pay * (s.prices[v] / total))
			}
		}
	}
}

func (s *split) addEdges(loads []float64) {
	h, prices := s.p.H, s.prices
	alone, together := s.p.Reward.OnEdge()
	for e := range uint32(h.Edges()) {
		ends, w := h.Members(e), h.Weight(e)
		u, v := ends[0], ends[1]
		partU, partV := alone, alone
		if total := prices[u] + prices[v]; prices[u] > 0 && prices[v] > 0 {
			partU, partV = alone+float64(together*(prices[u]/total)), alone+float64(together*(prices[v]/total))
		}
		loads[u] += float64(w * partU)
		loads[v] += float64(w * partV)
	}
	for v, price := range prices {
		if price == 0 {
			loads[v] = 0
		}
	}
}

// graphLoad returns a node's load in a graph, and the scratch space. It counts
// only the k−1 largest shares, since a member has no more companions.
func (s *split) graphLoad(v model.Node, shares []float64) (float64, []float64) {
	h, price := s.p.H, s.prices[v]
	if price == 0 {
		return 0, shares
	}
	edges, total, sum := h.Incident(v), 0.0, 0.0
	shares = shares[:0]
	for i, u := range h.Neighbors(v) {
		w := h.Weight(edges[i])
		if total += w; s.prices[u] > 0 {
			share := float64(w * (price / (price + s.prices[u])))
			shares, sum = append(shares, share), sum+share
		}
	}
	if s.k == 1 {
		sum = 0
	} else if len(shares) >= s.k {
		sum, _ = bound.Largest(shares, s.k-1)
	}
	alone, together := s.p.Reward.OnEdge()
	return h.NodeWeight(v) + float64(total*alone) + float64(sum*together), shares
}

// divide says that a hyperedge pays each member pay·price/total.
func (s *split) divide(e uint32) (pay, total float64) {
	members, present := s.p.H.Members(e), 0
	for _, v := range members {
		if total += s.prices[v]; s.prices[v] > 0 {
			present++
		}
	}
	most := min(present, s.k)
	if !s.p.Reward.AllOrNothing() { // prices are even, and a convex reward lies below its chord
		total = float64(most)
	}
	return s.p.H.Weight(e) * s.p.Reward.Part(most, len(members)), total
}

// revise recounts the leading loads without the nodes that have gone, as far as
// the given number of pins goes. The other loads stay too high, which is safe.
func (s *split) revise(gone []model.Node, pins int) {
	h := s.p.H
	if s.outdated == nil && h.Rank() <= 2 {
		s.outdated = make([]bool, h.Nodes())
	}
	for _, v := range gone {
		if s.prices[v] = 0; s.outdated != nil {
			for _, u := range h.Neighbors(v) {
				s.outdated[u] = true
			}
		}
	}
	var shares []float64
	s.table.Revise(func(node int32, load float64) (lowered float64, more bool) {
		v := model.Node(node)
		if s.prices[v] == 0 {
			return 0, true
		}
		pins -= limits.PinsPerNode + len(h.Incident(v))
		if h.Rank() <= 2 {
			if s.outdated[v] {
				load, shares = s.graphLoad(v, shares)
				s.outdated[v] = false
			}
			return load, pins > 0
		}
		load = h.NodeWeight(v)
		for _, e := range h.Incident(v) {
			pins -= len(h.Members(e))
			if pay, total := s.divide(e); pay > 0 {
				load += float64(pay * (s.prices[v] / total))
			}
		}
		return load, pins > 0
	})
}
