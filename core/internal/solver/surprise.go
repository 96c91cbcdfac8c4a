package solver

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"densejob/core/internal/chance"
	"densejob/core/internal/model"
	"densejob/core/internal/seed"
)

// surpriseRanker finds the most surprising communities. Unlike the value, surprise
// does not grow with the set, so there is no bound to close. Instead it gathers
// candidates of all sizes from the whole index, climbs from each to a peak, and takes
// the best peaks that the constraints allow.
type surpriseRanker struct {
	*ranker // on the index in links, under the pairs reward
	score   *chance.Score
	test    *chance.Test

	pool      pool
	climbers  chan *climber // one for each worker
	clusterer *seed.Clusterer
}

// SolveSurprise returns the most surprising communities of p, which it does not
// change. The reward of p gives them their value, and has no say in the choice. If
// ctx ends, it returns those that it has, as cut short. An error is a fault in the solver.
func SolveSurprise(ctx context.Context, p *model.Problem, s Settings) (Result, error) {
	r := newSurpriseRanker(p, s)
	var result Result
	for first := true; len(result.Communities) < s.Top && (first || !r.exhausted(ctx)); first = false {
		// The candidates can run out while the remaining nodes still hold groups.
		before := len(result.Communities)
		r.gather(ctx, before+1)
		for len(result.Communities) < s.Top {
			c, ok := r.nextPeak(ctx, len(result.Communities) == 0 && !s.SignificantOnly)
			if !ok {
				break
			}
			if !r.p.Allows(c.Members) || !r.p.Linked(r.walker, c.Members) {
				return Result{}, fmt.Errorf("internal error: the climb returned %d nodes that break the constraints; please report this", len(c.Members))
			}
			significant := r.test.Significant(c.Members)
			if s.SignificantOnly && !significant {
				continue // its members stay free for a set that passes
			}
			r.take(c.Members)
			result.Communities = append(result.Communities, Community{
				Members: c.Members, Recount: p.Recount(c.Members), Algorithm: c.source,
				Surprise: r.score.Surprise(chance.Count(r.score.Links, c.Members)), Significant: significant,
			})
			if s.Progress != nil {
				s.Progress(len(result.Communities))
			}
			if r.exhausted(ctx) {
				break
			}
		}
		if len(result.Communities) == before {
			break
		}
	}
	// A set that climbs again after losing members can overtake an earlier one.
	slices.SortStableFunc(result.Communities, func(a, b Community) int { return cmp.Compare(b.Surprise, a.Surprise) })
	result.CutShort, result.Joining = r.cutShort, r.joining
	return result, nil
}

func newSurpriseRanker(p *model.Problem, s Settings) *surpriseRanker {
	score := chance.NewScore(p.H)
	inLinks := *p
	inLinks.H, inLinks.Reward = score.Links, model.NewReward("pairs", 0)
	if inLinks.MinSize = max(p.MinSize, 2); p.MinSize == 0 && len(p.Required) == 0 {
		inLinks.MinSize = min(p.K, 3) // unasked, one edge is no group
	}
	r := &surpriseRanker{ranker: newRanker(&inLinks, s), score: score, test: chance.NewTest(p.H, score), climbers: make(chan *climber, s.Workers)}
	for range s.Workers {
		r.climbers <- &climber{score: score}
	}
	return r
}

func (r *surpriseRanker) withdrawn(v model.Node) bool { return !r.p.Available(v) }

// nextPeak returns the best candidate that is a peak among the nodes now left and does
// not fall apart. A candidate is brought up to date only when it reaches the top, so a
// community costs what its surroundings do. If owed, the end of ctx does not stop it.
func (r *surpriseRanker) nextPeak(ctx context.Context, owed bool) (candidate, bool) {
	for {
		climbCtx := ctx
		if ctx.Err() != nil {
			if r.cutShort = true; !owed {
				return candidate{}, false
			}
			climbCtx = context.WithoutCancel(ctx)
		}
		c, ok := r.pool.pop()
		switch {
		case !ok:
			return c, false
		case slices.ContainsFunc(c.Members, r.withdrawn):
			rest := r.candidate(slices.DeleteFunc(slices.Clone(c.Members), r.withdrawn), c.source)
			if rest.origin = c.origin; len(rest.Members) > 1 {
				r.pool.push(rest)
			}
		case !c.Feasible || !r.p.Allows(c.Members):
			r.pool.push(r.climbAll(climbCtx, []candidate{c})...)
		case c.Surprise <= 0 && len(r.p.Required) == 0:
		default:
			parts := r.split(climbCtx, c)
			if len(parts) == 0 {
				return c, true
			}
			r.pool.push(parts...)
		}
	}
}
