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
	"sync/atomic"

	"densejob/core/internal/byvalue"
	"densejob/core/internal/chance"
	"densejob/core/internal/model"
	"densejob/core/internal/paper"
	"densejob/core/internal/ranking"
)

type solver struct {
	*ranking.Ranker // on the index in links, under the pairs reward

	asked *model.Problem // the caller's problem, whose reward gives a community its value
	score *chance.Score
	test  *chance.Test

	pool     pool
	climbers chan *climber // one for each worker
	dropped  *atomic.Bool  // a source has had more candidates than were kept
	inBatch  []bool        // by node; see nextBatch
	// heaviest finds a set that joins the required nodes. It is nil if there are none.
	heaviest func(context.Context) ([]model.Node, paper.Algorithm)
}

// Solve returns the most surprising communities of p, which it does not change. The
// reward of p gives them their value, and has no say in the choice. If ctx ends, it
// returns those that it has, as cut short. An error is a fault in the solver.
func Solve(ctx context.Context, p *model.Problem, s ranking.Settings) (ranking.Result, error) {
	top, progress := s.Top, s.Progress
	if s.Top = max(top, leastRanks); progress != nil {
		s.Progress = func(found int) { progress(min(found, top)) }
	}
	r := newSolver(p, s)
	// The candidates can run out while the remaining nodes still hold groups.
	for first := true; !r.Full() && (first || !r.Exhausted(ctx)); first = false {
		before := len(r.Communities)
		r.gather(ctx)
		if err := r.takePeaks(ctx); err != nil {
			return ranking.Result{}, err
		}
		if len(r.Communities) == before || len(r.Communities) >= leastRanks && !r.dropped.Swap(false) {
			break
		}
	}
	// A set that climbs again after losing members can overtake an earlier one.
	slices.SortStableFunc(r.Communities, func(a, b ranking.Community) int { return cmp.Compare(b.Surprise, a.Surprise) })
	if err := r.takeBeyond(ctx); err != nil {
		return ranking.Result{}, err
	}
	if r.CutToTop(top); !s.Brief {
		r.describeAll(ctx)
	}
	return r.Result, nil
}

// leastRanks is how many communities are sought even if fewer are wanted. Up to there
// the work is the same, so a shorter list is the start of a longer one.
const leastRanks = 100

// takePeaks takes communities from the pool until it is empty or the list is full.
func (r *solver) takePeaks(ctx context.Context) error {
	for !r.Full() {
		peak, ok := r.nextPeak(ctx, len(r.Communities) == 0 && !r.SignificantOnly)
		if !ok {
			break
		}
		c, wanted := r.community(peak)
		if !wanted {
			continue // its members stay free for a set that passes
		}
		if err := r.Take(c, len(r.Communities)); err != nil || r.Exhausted(ctx) {
			return err
		}
	}
	return nil
}

// community recounts a candidate's surprise, and reports whether it may be listed.
func (r *solver) community(c candidate) (_ ranking.Community, wanted bool) {
	return ranking.Community{Members: c.Members, Algorithm: c.source, Surprise: r.score.Surprise(r.score.Count(c.Members))},
		!r.SignificantOnly || r.test.Significant(c.Members) || r.Exempt != nil && r.Exempt(c.Members)
}

// takeBeyond takes the groups that the caller's starts lead to, once the list is full.
func (r *solver) takeBeyond(ctx context.Context) error {
	cutShort := r.CutShort
	r.More = r.Full() && len(r.pool) > 0 && !r.OnlyOne()
	r.pool = nil
	for r.pool.push(r.givenStarts()...); r.Full() && !r.Exhausted(ctx); {
		peak, ok := r.nextPeak(ctx, false)
		if !ok {
			break
		}
		if c, wanted := r.community(peak); wanted {
			if err := r.TakeBeyond(c); err != nil {
				return err
			}
		}
	}
	r.CutShort = cutShort // the list itself is whole
	return nil
}

func newSolver(p *model.Problem, s ranking.Settings) *solver {
	score := chance.NewScore(p.H, s.Workers)
	score.Widen(s.Background)
	inLinks := *p
	inLinks.H, inLinks.Reward = score.Links, model.NewReward("pairs", 0)
	if inLinks.MinSize = max(p.MinSize, 2); p.MinSize == 0 && len(p.Required) == 0 {
		inLinks.MinSize = min(p.K, 3) // unasked, one edge is no group
	}
	r := &solver{Ranker: ranking.New(&inLinks, s), asked: p, score: score, test: chance.NewTest(p.H, score), climbers: make(chan *climber, s.Workers)}
	r.dropped, r.inBatch = new(atomic.Bool), make([]bool, p.H.Nodes())
	if len(p.Required) > 0 {
		r.heaviest = byvalue.Heaviest(r.Ranker)
	}
	for range s.Workers {
		r.climbers <- &climber{score: score}
	}
	return r
}

func (r *solver) withdrawn(v model.Node) bool { return !r.Problem.Available(v) }
