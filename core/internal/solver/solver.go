// Package solver finds one community after another. For each rank it takes the
// paper's answer and the survey's starts, alternates search and proof within a
// budget, trims the result if asked to, and verifies it.
package solver

import (
	"context"
	"fmt"
	"math"
	"slices"

	"densejob/connectivity"
	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/core/internal/paper"
	"densejob/core/internal/seed"
	"densejob/core/internal/steiner"
	"densejob/hypergraph"
)

// Best is the algorithm that follows the paper's with search and proof.
const Best paper.Algorithm = "best"

// Settings says how to solve a problem. The fields mean what they do in core.Options.
type Settings struct {
	Top       int
	Algorithm paper.Algorithm
	Trim      bool
	Budget    Budget
	Seed      uint64
	Workers   int
	ShareTime bool // divide the time up to the context's deadline among the ranks
	Progress  func(found int)

	SignificantOnly bool
}

// Community is described at core.Community. Only Best sets UpperBound and Optimal.
type Community struct {
	Members []hypergraph.Node
	model.Recount
	Algorithm  paper.Algorithm
	UpperBound float64
	Optimal    bool
	DenserPart int

	// Only SolveSurprise sets these.
	Surprise    float64
	Significant bool
}

// Result is described at core.Result.
type Result struct {
	Communities            []Community
	CutShort, RatioApplies bool
	Joining                steiner.Tree // of the required nodes, if there are any
}

// ranker finds one community after another. Its problem tightens as each is taken.
type ranker struct {
	Settings
	p         *model.Problem
	extractor *instance.Extractor
	precision model.Precision
	walker    *connectivity.Walker

	joining   steiner.Tree // of the required nodes, once a rank has been sought
	survey    *seed.Survey
	credit    int64               // the work granted since the survey was made
	taken     []hypergraph.Node   // withdrawn, but still counted in the survey's loads
	runnersUp [][]hypergraph.Node // the last rank's good sets

	boundsOnly bool // the communities are already chosen
	cutShort   bool
}

func newRanker(p *model.Problem, s Settings) *ranker {
	x := instance.NewExtractor(p)
	return &ranker{Settings: s, p: p.OnFreshNodes(), extractor: x, precision: x.Precision(), walker: connectivity.NewWalker(p.H, nil)}
}

// Solve returns the best communities of p, which it does not change. If ctx ends,
// it returns those that it has, as cut short. An error is a fault in the solver.
func Solve(ctx context.Context, p *model.Problem, s Settings) (Result, error) {
	var result Result
	r := newRanker(p, s)
	for len(result.Communities) < s.Top {
		found := len(result.Communities)
		if found > 0 && r.exhausted(ctx) {
			break
		}
		a := r.next(ctx, found+1)
		if a.Value <= 0 {
			break
		}
		c, err := r.finish(a)
		if err != nil {
			return Result{}, err
		}
		if found == 0 {
			result.RatioApplies = !s.Trim && (a.ratioApplies || r.Algorithm == Best && r.precision.Meets(c.Value, c.UpperBound))
		}
		result.Communities = r.insert(result.Communities, c)
		r.take(c.Members)
		if s.Progress != nil {
			s.Progress(found + 1)
		}
	}
	result.CutShort, result.Joining = r.cutShort, r.joining
	if s.Trim && s.Algorithm == Best {
		result.CutShort = boundTrimmed(ctx, p, s, result.Communities) || result.CutShort
	}
	return result, nil
}

// exhausted reports whether there is no point in seeking another community.
func (r *ranker) exhausted(ctx context.Context) bool {
	if len(r.p.Required) > 0 && r.p.MaxOverlap == 0 {
		return true
	}
	r.cutShort = r.cutShort || ctx.Err() != nil
	return ctx.Err() != nil
}

func (r *ranker) take(members []hypergraph.Node) {
	if r.p.Take(members); r.p.MaxOverlap == 0 {
		r.taken = members
	}
}

// recountSlack is the relative error that a long run of moves may leave in a value.
const recountSlack = 1e-6

// finish trims or tidies an answer, recounts it, and checks every constraint.
func (r *ranker) finish(a answer) (Community, error) {
	c := Community{Algorithm: a.algorithm, UpperBound: a.bound}
	c.Members, c.DenserPart = r.shape(a.Members)
	c.Recount = r.p.Recount(c.Members)
	size := len(c.Members)
	if len(slices.Compact(slices.Sorted(slices.Values(c.Members)))) < size || !r.p.Allows(c.Members) || !r.p.Linked(r.walker, c.Members) {
		return c, fmt.Errorf("internal error: %s returned %d nodes that break the constraints; please report this", a.algorithm, size)
	}
	if !r.Trim && math.Abs(c.Value-a.Value) > float64(recountSlack*a.Value)+1e-300 || r.Algorithm == Best && c.Value > c.UpperBound {
		return c, fmt.Errorf("internal error: %s reported %v with bound %v, but the recount gives %v; please report this",
			a.algorithm, a.Value, a.bound, c.Value)
	}
	return c, nil
}

// insert keeps the communities ranked by value, and their bounds true.
//
// A late find may beat an earlier one. It meets the constraints of that rank
// too, so it takes over that rank's bound. Those that it displaces keep theirs,
// since one more community above them only narrows their choice.
func (r *ranker) insert(ranked []Community, c Community) []Community {
	at := len(ranked)
	for at > 0 && ranked[at-1].Value < c.Value {
		at--
	}
	if at < len(ranked) {
		c.UpperBound = ranked[at].UpperBound
	} else if at > 0 {
		c.UpperBound = min(c.UpperBound, ranked[at-1].UpperBound)
	}
	c.Optimal = r.Algorithm == Best && r.precision.Meets(c.Value, c.UpperBound)
	return slices.Insert(ranked, at, c)
}
