package bound

import (
	"context"
	"math"
	"slices"

	"densejob/core/internal/model"
	"densejob/core/internal/work"
)

const (
	// shortestCycle is the length up to which the first clustering contracts cycles. Each
	// further one doubles it.
	shortestCycle = 4
	// Give up if one cluster alone reaches this share of the bound, since connectors cannot then lower it.
	maxClusterShare = 0.99
	// passCost is the work for each pin of clustering, and again of sorting the shares out.
	passCost = 32
)

// ChargeConnectors lowers the prover's bound, and thins its survivors, where the most
// loaded nodes lie far apart. A sum of the k largest loads gives all k places to those
// nodes, while a connected set must spend some on the paths between them.
//
// It contracts short cycles into clusters, bounds what any j nodes of each can earn, and
// finds the best tree of clusters (see clusterGraph). Every clustering gives a true bound.
func (p *Prover) ChargeConnectors(ctx context.Context, units int64) {
	in, meter := p.in, work.NewMeter(ctx, units)
	if in.Linking == model.Unconnected || p.balanced.slots < 2 {
		return
	}
	var last []int32
	for longest := shortestCycle; longest < 2*max(in.K, shortestCycle); longest *= 2 {
		// A clustering is of no use unless work is left after it and after reading the shares.
		if meter.Spend(passCost * (in.Pins() + in.Nodes())); meter.Empty() || meter.Left() <= int64(passCost*p.balanced.size()) {
			return
		}
		labels := in.Clusters(longest)
		if slices.Equal(labels, last) {
			continue
		}
		last = labels
		g := newClusterGraph(in, labels)
		if !g.fits() {
			continue
		}
		if p.balanced.fixed+p.setProfiles(g, &meter) >= maxClusterShare*p.Bound() { // larger clusters would do no better
			return
		}
		best := g.bestTrees(&meter)
		if best == nil {
			return
		}
		if p.through == nil {
			p.through = slices.Repeat([]float64{math.Inf(1)}, in.Nodes())
		}
		for v, c := range g.clusterOf {
			p.through[v] = min(p.through[v], p.balanced.fixed+best[c])
		}
	}
}

// connectedSum returns the bound from ChargeConnectors, or +Inf if there is none.
func (p *Prover) connectedSum() float64 {
	if len(p.through) == 0 {
		return math.Inf(1)
	}
	sum := slices.Max(p.through)
	for _, v := range p.in.Required {
		sum = min(sum, p.through[v])
	}
	return max(0, sum)
}

// setProfiles bounds what j nodes of each cluster earn, and returns the largest such bound.
//
// A node keeps its share of every term that leaves its cluster. Of the pairs inside, it
// earns from at most j−1, whether they are split evenly or as balanced.
func (p *Prover) setProfiles(g *clusterGraph, meter *work.Meter) (largest float64) {
	r, n := p.balanced, p.in.Nodes()
	own, balanced, even := make([]float64, n), make([][]float64, n), make([][]float64, n)
	for v, node := range r.nodes {
		own[node] = r.base[v]
	}
	for _, t := range r.terms {
		inside := t.isPair() && g.clusterOf[r.nodes[r.pins[t.start]]] == g.clusterOf[r.nodes[r.pins[t.start+1]]]
		for pin := t.start; pin < t.end; pin++ {
			if node := r.nodes[r.pins[pin]]; inside {
				balanced[node], even[node] = append(balanced[node], r.shares[pin]), append(even[node], t.weight/2)
			} else {
				own[node] += r.shares[pin]
			}
		}
	}
	meter.Spend(passCost * r.size())
	for c, members := range g.members {
		size := min(len(members), p.in.K)
		g.profiles[c] = profile(members, own, balanced, size, meter)
		for j, sum := range profile(members, own, even, size, meter) {
			g.profiles[c][j] = min(g.profiles[c][j], sum)
		}
		largest = max(largest, g.profiles[c][size])
	}
	return largest
}

// profile returns, for each j up to size, the sum of the j largest loads that count only a
// member's j−1 largest shares. It sorts the shares. If the work runs out, the sums are +Inf.
func profile(members []int32, own []float64, shares [][]float64, size int, meter *work.Meter) series {
	sums, loads, numbers := slices.Repeat(series{math.Inf(1)}, size+1), make([]float64, len(members)), make([]float64, len(members))
	for i, v := range members {
		slices.Sort(shares[v])
		loads[i] = own[v]
	}
	for j := 1; j <= size && !meter.Empty(); j++ {
		copy(numbers, loads)
		sums[j], _ = Largest(numbers, j)
		for i, v := range members {
			if j <= len(shares[v]) {
				loads[i] += shares[v][len(shares[v])-j]
			}
		}
		meter.Spend(8 * len(members))
	}
	sums[0] = math.Inf(-1) // a cluster on a tree has a member
	return sums
}
