// Package byvalue finds the most valuable communities. For each rank it takes the
// paper's answer and the survey's starts, alternates search and proof within a
// budget, and trims the result if asked to.
package byvalue

import (
	"context"
	"fmt"
	"math"

	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/core/internal/paper"
	"densejob/core/internal/ranking"
	"densejob/core/internal/seed"
	"densejob/hypergraph"
)

// A solver holds what the work on one rank leaves to the next.
type solver struct {
	*ranking.Ranker
	extractor *instance.Extractor
	precision model.Precision

	survey    *seed.Survey
	credit    int64               // the work granted since the survey was made
	taken     []hypergraph.Node   // withdrawn, but still counted in the survey's loads
	runnersUp [][]hypergraph.Node // the last rank's good sets
	remains   []answer            // of the caller's starts; nil until givenStarts is called

	boundsOnly bool // the communities are already chosen
}

func newSolver(r *ranking.Ranker) *solver {
	x := instance.NewExtractor(r.Problem)
	return &solver{Ranker: r, extractor: x, precision: x.Precision()}
}

// Solve returns the best communities of p, which it does not change. If ctx ends,
// it returns those that it has, as cut short. An error is a fault in the solver.
func Solve(ctx context.Context, p *model.Problem, s ranking.Settings) (ranking.Result, error) {
	r := newSolver(ranking.New(p, s))
	for !r.Full() && (r.Rank() == 1 || !r.Exhausted(ctx)) {
		a := r.next(ctx, r.Rank())
		if a.Value <= 0 {
			break
		}
		if s.Trim && s.Algorithm == ranking.Best {
			a = r.bestOfTrimmedSize(ctx, a)
		}
		c, err := r.finish(a)
		if err != nil {
			return ranking.Result{}, err
		}
		if r.Rank() == 1 {
			r.RatioApplies = !s.Trim && (a.ratioApplies || r.Algorithm == ranking.Best && r.precision.Meets(c.Value, c.UpperBound))
		}
		if err := r.Take(r.place(c)); err != nil {
			return ranking.Result{}, err
		}
		r.forget(c.Members)
	}
	if r.Full() && !r.OnlyOne() {
		r.More = r.valueRemains()
		if err := r.follow(ctx); err != nil {
			return ranking.Result{}, err
		}
	}
	if s.Trim && s.Algorithm == ranking.Best {
		r.CutShort = boundTrimmed(ctx, p, s, r.Communities) || r.CutShort
	}
	return r.Result, nil
}

// Heaviest returns a function that seeks the most valuable set that r could take next,
// and names the step that found it. It serves a score that needs some set that joins
// the required nodes, and so does not follow the nodes that r withdraws.
func Heaviest(r *ranking.Ranker) func(context.Context) ([]model.Node, paper.Algorithm) {
	s := newSolver(r)
	return func(ctx context.Context) ([]model.Node, paper.Algorithm) {
		a := s.next(ctx, r.Rank())
		return a.Members, a.algorithm
	}
}

// forget notes that the survey must drop the members of a community that was taken.
func (r *solver) forget(members []hypergraph.Node) {
	if r.Problem.MaxOverlap == 0 {
		r.taken = append(r.taken, members...)
	}
}

// recountSlack is the relative error that a long run of moves may leave in a value.
const recountSlack = 1e-6

// finish trims or tidies an answer, and checks its value against a recount.
func (r *solver) finish(a answer) (ranking.Community, error) {
	c := ranking.Community{Algorithm: a.algorithm, UpperBound: a.bound}
	if c.Members = a.Members; !r.Trim || r.Algorithm != ranking.Best {
		c.Members, c.DenserPart = r.shape(a.Members)
	}
	c.Recount = r.Problem.Recount(c.Members)
	if !r.Trim && math.Abs(c.Value-a.Value) > float64(recountSlack*a.Value)+1e-300 || r.Algorithm == ranking.Best && c.Value > c.UpperBound {
		return c, fmt.Errorf("internal error: %s reported %v with bound %v, but the recount gives %v; please report this",
			a.algorithm, a.Value, a.bound, c.Value)
	}
	return c, nil
}

// place returns a community with its final bound, and its index in the order of value.
//
// A late find may beat an earlier one. It meets the constraints of that rank
// too, so it takes over that rank's bound. Those that it displaces keep theirs,
// since one more community above them only narrows their choice.
func (r *solver) place(c ranking.Community) (ranking.Community, int) {
	ranked := r.Communities
	at := len(ranked)
	for at > 0 && ranked[at-1].Value < c.Value {
		at--
	}
	switch {
	case r.Trim && r.Algorithm == ranking.Best && at < len(ranked): // its bound is for its size, and lacked the members of those that it displaces
		c.UpperBound = math.Inf(1)
	case at < len(ranked):
		c.UpperBound = ranked[at].UpperBound
	case at > 0 && !r.Trim:
		c.UpperBound = min(c.UpperBound, ranked[at-1].UpperBound)
	}
	c.Optimal = r.Algorithm == ranking.Best && r.precision.Meets(c.Value, c.UpperBound)
	return c, at
}
