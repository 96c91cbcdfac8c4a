package bysurprise

import (
	"context"
	"slices"

	"densejob/core/internal/model"
)

// nextPeak returns the best candidate that is a peak among the nodes now left and does
// not fall apart. A candidate is brought up to date only when it nears the top, so a
// community costs what its surroundings do. If owed, the end of ctx does not stop it.
func (r *solver) nextPeak(ctx context.Context, owed bool) (candidate, bool) {
	for {
		climbCtx := ctx
		if ctx.Err() != nil {
			if r.CutShort = true; !owed {
				return candidate{}, false
			}
			climbCtx = context.WithoutCancel(ctx)
		}
		c, ok := r.popFresh()
		if !ok || r.ready(c) {
			return c, ok
		}
		batch := r.nextBatch(c)
		results := make([][]candidate, len(batch))
		r.withClimbers(len(batch), func(climber *climber, i int) { results[i] = r.advance(climbCtx, climber, batch[i]) })
		r.pool.push(slices.Concat(results...)...)
	}
}

func (r *solver) ready(c candidate) bool { return c.whole && r.Problem.Allows(c.Members) }

// popFresh returns the most promising candidate whose members are all left. What remains
// of the others goes back into the pool, unless it is a scrap far down the list, where
// the clusters of finer resolutions cover it.
func (r *solver) popFresh() (candidate, bool) {
	for {
		c, ok := r.pool.pop()
		if !ok || !slices.ContainsFunc(c.Members, r.withdrawn) {
			return c, ok
		}
		left := slices.DeleteFunc(slices.Clone(c.Members), r.withdrawn)
		if len(left) > 1 && (len(r.Communities) < leastRanks || 2*len(left) > len(c.Members) && len(left) >= r.Problem.MinSize) {
			rest := r.candidate(left, c.source)
			rest.origin = c.origin
			r.pool.push(rest)
		}
	}
}

// A batch holds one candidate for every ranksPerCandidate ranks that are taken, and from
// leastBatch to largestBatch. It must not depend on the workers, or the answer would.
const ranksPerCandidate, leastBatch, largestBatch = 8, 4, 256

// nextBatch returns the first candidate, and the next that share no member with it or
// each other and also need work. Overlapping ones mostly climb to the same peak.
func (r *solver) nextBatch(first candidate) (batch []candidate) {
	var waiting []candidate
	for c, ok := first, true; ok; c, ok = r.popFresh() {
		if r.ready(c) || slices.ContainsFunc(c.Members, func(v model.Node) bool { return r.inBatch[v] }) {
			waiting = append(waiting, c)
		} else {
			batch = append(batch, c)
		}
		for _, v := range c.Members {
			r.inBatch[v] = true
		}
		size := min(max(len(r.Communities)/ranksPerCandidate, leastBatch), largestBatch)
		if len(batch) >= size || len(waiting) >= 4*size {
			break
		}
	}
	for _, c := range slices.Concat(batch, waiting) {
		for _, v := range c.Members {
			r.inBatch[v] = false
		}
	}
	r.pool.push(waiting...)
	return batch
}

// advance takes a candidate one step toward being a community: it climbs, and a peak is
// then either found whole or split. Far down the list it is only cut into its connected pieces.
func (r *solver) advance(ctx context.Context, climber *climber, c candidate) (next []candidate) {
	switch explainedByChance := func() bool { return c.Surprise <= 0 && len(r.Problem.Required) == 0 }; {
	case len(r.Communities) >= r.Budget.ClimbedRanks:
		for _, piece := range r.Problem.Pieces(climber.walker(r.Problem), c.Members) {
			if c = r.candidate(piece, c.source); !explainedByChance() && r.Problem.Allows(piece) {
				c.Feasible, c.whole = true, true
				next = append(next, c)
			}
		}
	case !c.Feasible || !r.Problem.Allows(c.Members):
		if c.Peak, c.whole = climber.climb(ctx, r.Problem, c), false; c.Feasible && ctx.Err() == nil {
			next = append(next, c)
		}
	case !explainedByChance():
		if next = r.split(ctx, climber, c); len(next) == 0 {
			c.whole = true
			next = append(next, c)
		}
	}
	return next
}
