package cluster

import (
	"context"
	"math"
	"slices"

	"densejob/core/internal/leiden"
)

// The sweep halves the resolution from the first of these down to the second. The refits
// reach finer ones by themselves.
const finestResolution, coarsestResolution = 16, 0.5

// seedsInAPass keeps the seeds of two passes apart, each of which uses one for every contraction.
const seedsInAPass = 64

// sweep maximises modularity at falling resolutions, each going on from the last, for as long
// as the fit improves. It returns the fit that saves most.
func (n *network) sweep(ctx context.Context, s leiden.Settings) fit {
	g := n.byWeight
	var best fit
	p := leiden.Singletons(g.Nodes())
	for resolution := float64(finestResolution); resolution >= coarsestResolution; resolution /= 2 {
		s.Price = resolution / (2 * n.count)
		s.Seed += seedsInAPass
		p = g.Merge(ctx, g.Move(ctx, clone(p), s), s)
		f := n.fit(p)
		// Blocks that are hardly more than single nodes say nothing about the rate inside.
		isBestUsable := best.linkedBlocks > 0 && 2*best.linkedBlocks <= n.linkedNodes
		if isBestUsable && f.saved <= best.saved {
			break
		}
		best = f
	}
	return best
}

func clone(p leiden.Partition) leiden.Partition {
	return leiden.Partition{Of: slices.Clone(p.Of), Count: p.Count}
}

// settledFit is the change in the nats saved, for each link, below which another refit would change nothing.
const settledFit = 1e-3

// refit moves the nodes to where the model expects them and fits the model again, for up to
// some rounds. A node must gain leastGain nats to move. The blocks are connected afterwards.
func (n *network) refit(ctx context.Context, f fit, s leiden.Settings, rounds int, leastGain float64) fit {
	var weights []float32
	for round := 0; round < rounds && f.explainsLinks(); round++ {
		g, unit := n.inNats(f, &weights)
		s.Price, s.LeastGain = f.price*unit, leastGain*unit
		s.Seed += seedsInAPass
		before := f.saved
		f = n.fit(g.Components(g.Improve(ctx, clone(f.blocks), s), n.workers))
		if math.Abs(f.saved-before) < settledFit*n.count {
			break
		}
	}
	return f
}
