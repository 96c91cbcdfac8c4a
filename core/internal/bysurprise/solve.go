// Package bysurprise finds the most surprising communities.
//
// Unlike the value, surprise does not grow with the set, so there is no bound to close.
// Instead the solver gathers candidates of all sizes from the whole index, climbs from
// each to a peak, and takes the best peaks that the constraints allow.
package bysurprise

import (
	"cmp"
	"context"
	"slices"

	"densejob/core/internal/byvalue"
	"densejob/core/internal/chance"
	"densejob/core/internal/model"
	"densejob/core/internal/paper"
	"densejob/core/internal/ranking"
	"densejob/core/internal/seed"
)

type solver struct {
	*ranking.Ranker // on the index in links, under the pairs reward

	asked *model.Problem // the caller's problem, whose reward gives a community its value
	score *chance.Score
	test  *chance.Test

	pool      pool
	climbers  chan *climber // one for each worker
	clusterer *seed.Clusterer
	// heaviest finds a set that joins the required nodes. It is nil if there are none.
	heaviest func(context.Context) ([]model.Node, paper.Algorithm)
}

// Solve returns the most surprising communities of p, which it does not change. The
// reward of p gives them their value, and has no say in the choice. If ctx ends, it
// returns those that it has, as cut short. An error is a fault in the solver.
func Solve(ctx context.Context, p *model.Problem, s ranking.Settings) (ranking.Result, error) {
	r := newSolver(p, s)
	// The candidates can run out while the remaining nodes still hold groups.
	for first := true; !r.Full() && (first || !r.Exhausted(ctx)); first = false {
		before := len(r.Communities)
		r.gather(ctx)
		if err := r.takePeaks(ctx); err != nil {
			return ranking.Result{}, err
		}
		if len(r.Communities) == before {
			break
		}
	}
	// A set that climbs again after losing members can overtake an earlier one.
	slices.SortStableFunc(r.Communities, func(a, b ranking.Community) int { return cmp.Compare(b.Surprise, a.Surprise) })
	return r.Result, nil
}

// takePeaks takes communities from the pool until it is empty or the list is full.
func (r *solver) takePeaks(ctx context.Context) error {
	for !r.Full() {
		peak, ok := r.nextPeak(ctx, len(r.Communities) == 0 && !r.SignificantOnly)
		if !ok {
			break
		}
		c := r.describe(peak)
		if r.SignificantOnly && !c.Significant {
			continue // its members stay free for a set that passes
		}
		if err := r.Take(c, len(r.Communities)); err != nil || r.Exhausted(ctx) {
			return err
		}
	}
	return nil
}

// describe counts a candidate anew from the index, and tests it against chance.
func (r *solver) describe(c candidate) ranking.Community {
	return ranking.Community{
		Members: c.Members, Recount: r.asked.Recount(c.Members), Algorithm: c.source,
		Surprise: r.score.Surprise(chance.Count(r.score.Links, c.Members)), Significant: r.test.Significant(c.Members),
	}
}

func newSolver(p *model.Problem, s ranking.Settings) *solver {
	score := chance.NewScore(p.H)
	inLinks := *p
	inLinks.H, inLinks.Reward = score.Links, model.NewReward("pairs", 0)
	if inLinks.MinSize = max(p.MinSize, 2); p.MinSize == 0 && len(p.Required) == 0 {
		inLinks.MinSize = min(p.K, 3) // unasked, one edge is no group
	}
	r := &solver{Ranker: ranking.New(&inLinks, s), asked: p, score: score, test: chance.NewTest(p.H, score), climbers: make(chan *climber, s.Workers)}
	if len(p.Required) > 0 {
		r.heaviest = byvalue.Heaviest(r.Ranker)
	}
	for range s.Workers {
		r.climbers <- &climber{score: score}
	}
	return r
}

func (r *solver) withdrawn(v model.Node) bool { return !r.Problem.Available(v) }

// nextPeak returns the best candidate that is a peak among the nodes now left and does
// not fall apart. A candidate is brought up to date only when it reaches the top, so a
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
		c, ok := r.pool.pop()
		switch {
		case !ok:
			return c, false
		case slices.ContainsFunc(c.Members, r.withdrawn):
			rest := r.candidate(slices.DeleteFunc(slices.Clone(c.Members), r.withdrawn), c.source)
			if rest.origin = c.origin; len(rest.Members) > 1 {
				r.pool.push(rest)
			}
		case !c.Feasible || !r.Problem.Allows(c.Members):
			r.pool.push(r.climbAll(climbCtx, []candidate{c})...)
		case c.Surprise <= 0 && len(r.Problem.Required) == 0:
		default:
			parts := r.split(climbCtx, c)
			if len(parts) == 0 {
				return c, true
			}
			r.pool.push(parts...)
		}
	}
}
