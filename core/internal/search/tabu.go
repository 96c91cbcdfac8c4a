package search

import (
	"context"
	"math"
	"slices"

	"densejob/core/internal/chance"
	"densejob/core/internal/instance"
	"densejob/core/internal/model"
)

// A node that has moved stays put for leastTenure moves, and for up to as many again.
// A search gives up after mostIdle moves without a new best.
const leastTenure, mostIdle = 7, 1000

// Wander is like Climb, but first looks for a better place to climb from, by tabu search
// (Glover, 1989): it makes the best addition or removal even at a loss, and lets no node
// move back for a while. It does so for the sets of any size, and then for those of at
// least twice and four times the start's, since a small knot of a thin group is a
// peak from which every single step leads down.
func Wander(ctx context.Context, in *instance.Instance, score *chance.Score, start []model.Node, units int64, seed uint64) Peak {
	c := newClimber(ctx, in, score, start, units)
	c.source.Seed(seed, uint64(start[0]))
	best := Peak{Surprise: math.Inf(-1)}
	for _, least := range []int{in.LeastSize, 2 * len(start), 4 * len(start)} {
		c.Meter.Refill(ctx, units/3)
		c.ClearTabu()
		if peak := Climb(ctx, in, score, in.Global(c.tabuSearch(min(least, in.K-1)))); peak.Feasible && peak.Surprise > best.Surprise {
			best = peak
		}
	}
	return best
}

// tabuSearch returns the best set of the least size or more that it meets.
func (c *climber) tabuSearch(least int) []int32 {
	set := c.Set
	free := func(v int32) bool { return !c.isTabu(v) && !set.Requires(v) && (set.Has(v) || set.Admits(v)) }
	best, record := slices.Clone(set.Members), math.Inf(-1)
	for idle := 0; idle < mostIdle && !c.Meter.Empty(); idle++ {
		v, surprise := int32(-1), math.Inf(-1)
		if set.Room() > 0 {
			v, surprise = c.bestMove(set.Frontier, +1, surprise, free)
		}
		if len(set.Members) > least {
			if u, without := c.bestMove(set.Members, -1, surprise, free); u >= 0 {
				v, surprise = u, without
			}
		}
		if c.clock++; v < 0 {
			continue
		} else if set.Has(v) {
			set.Remove(v)
		} else {
			set.Add(v)
		}
		c.makeTabu(v, leastTenure+c.rng.IntN(leastTenure))
		if surprise > record+leastClimb && len(set.Members) >= least {
			best, record, idle = append(best[:0], set.Members...), surprise, 0
		}
	}
	return best
}
