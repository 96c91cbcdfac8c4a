package cluster

import (
	"context"
	"math"

	"densejob/core/internal/elementary"
	"densejob/core/internal/leiden"
)

const (
	// coarserLevels is the number of resolutions that are tried above the blocks.
	coarserLevels = 4
	// leastLevelGain is how many links a block must gain to leave the parent that it had.
	leastLevelGain = 1
)

// coarsen returns the levels above some blocks, each as a partition of the one below. They
// maximise modularity at resolutions that fall in equal ratios, and have no limit on their size.
// earlier holds the levels of an earlier result, as partitions of today's nodes.
func (n *network) coarsen(ctx context.Context, f fit, earlier []leiden.Partition, s leiden.Settings) (levels []leiden.Partition) {
	g := n.byWeight.Contract(f.blocks, n.workers)
	starts := make([]leiden.Partition, len(earlier))
	for i, level := range earlier {
		starts[i] = byMajority(f.blocks, level)
	}
	s.Limit = math.MaxInt32
	span := ln(max(1, f.resolution()) / coarsestResolution)
	for level := 1; level <= coarserLevels && len(g.To) > 0; level++ {
		s.Price = coarsestResolution * elementary.Exp(span*float64(coarserLevels-level)/coarserLevels) / (2 * n.count)
		s.Seed += seedsInAPass
		start := bestStart(g, starts, s.Price)
		s.LeastGain = 0
		if earlier != nil {
			s.LeastGain = leastLevelGain
		}
		p := g.Improve(ctx, start, s)
		if p.Count < g.Nodes() {
			p = g.Components(p, n.workers)
		}
		if p.Count == g.Nodes() {
			continue
		}
		levels = append(levels, p)
		g = g.Contract(p, n.workers)
		for i, start := range starts {
			starts[i] = byMajority(p, start)
		}
	}
	return levels
}

// byMajority puts each cluster of fine into the cluster of coarse that holds most of its nodes.
func byMajority(fine, coarse leiden.Partition) leiden.Partition {
	// This is the majority vote of Boyer and Moore. Without a majority, any cluster may win.
	winners, leads := make([]int32, fine.Count), make([]int32, fine.Count)
	for v, c := range fine.Of {
		switch {
		case leads[c] == 0:
			winners[c], leads[c] = coarse.Of[v], 1
		case winners[c] == coarse.Of[v]:
			leads[c]++
		default:
			leads[c]--
		}
	}
	return leiden.Numbered(winners, coarse.Count)
}

// bestStart returns a copy of the partition that is worth most at a price, or the single nodes if none is worth anything.
func bestStart(g *leiden.Graph, starts []leiden.Partition, price float64) leiden.Partition {
	best, bestWorth := leiden.Singletons(g.Nodes()), 0.0
	for _, p := range starts {
		worth := weightInside(g, p)
		volumes := make([]float64, p.Count)
		for v, c := range p.Of {
			worth -= float64(price * g.Volume[v] * volumes[c])
			volumes[c] += g.Volume[v]
		}
		if worth > bestWorth {
			best, bestWorth = clone(p), worth
		}
	}
	return best
}
