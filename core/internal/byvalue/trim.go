package byvalue

import (
	"context"
	"math"

	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/core/internal/paper"
	"densejob/core/internal/ranking"
	"densejob/hypergraph"
)

// muchDenser is how many times as much value per pair of members a denser part
// must have to be pointed out. Value per member alone would miss two like rings
// that a path joins.
const muchDenser = 1.5

// leastPart is the fewest members of such a part; a heavy pair is no finding.
const leastPart = 3

// shape gives a set its final members: its densest part under Trim and otherwise
// all of it, less those that neither add value nor connect others. It also
// returns the size of a much denser part, or 0.
func (r *solver) shape(set []hypergraph.Node) (members []hypergraph.Node, denserPart int) {
	if r.Problem.ExactSize {
		return set, 0
	}
	in := r.extractor.Extract(r.Problem, set)
	if r.Trim {
		part := densestPart(in, r.Problem.MinSize, true)
		return withoutIdlers(r.extractor.Extract(r.Problem, part.Members)).Members, 0
	}
	whole, part := withoutIdlers(in), densestPart(in, leastPart, false)
	density := func(a instance.Answer) float64 { return a.Value / float64(len(a.Members)) }
	perPair := func(a instance.Answer) float64 { return density(a) / float64(len(a.Members)-1) }
	if density(part) > density(whole) && perPair(part) >= muchDenser*perPair(whole) {
		denserPart = len(part.Members)
	}
	return whole.Members, denserPart
}

// bestOfTrimmedSize trims a set, and seeks a better one of that size, until there is none.
// The answer's bound is for its size.
func (r *solver) bestOfTrimmedSize(ctx context.Context, a answer) answer {
	k, runnersUp, credit := r.Problem.K, r.runnersUp, r.credit
	defer func() { r.Problem.K, r.runnersUp, r.credit, r.boundsOnly = k, runnersUp, credit, false }()
	for {
		members, _ := r.shape(a.Members)
		if a.Members, a.Value = members, r.Problem.Recount(members).Value; len(members) == r.Problem.K {
			return a
		}
		r.Problem.K, r.boundsOnly = len(members), true // a survey serves every smaller k
		bound := a.bound
		a = r.improve(ctx, r.Rank(), a)
		a.bound = min(a.bound, bound)
	}
}

// boundTrimmed bounds anew each trimmed community that was put above an earlier one,
// against the sets of at most its own size. It reports whether the time limit cut it short.
func boundTrimmed(ctx context.Context, p *model.Problem, s ranking.Settings, ranked []ranking.Community) bool {
	largest := 1
	for _, c := range ranked {
		largest = max(largest, len(c.Members))
	}
	s.Top, s.Starts = len(ranked), nil
	r := newSolver(ranking.New(p, s))
	r.boundsOnly = true
	for i := range ranked {
		c := &ranked[i]
		if math.IsInf(c.UpperBound, 1) {
			if r.survey == nil || r.surveyDue() && ctx.Err() == nil {
				r.Problem.K = largest
				r.resurvey(ctx, func() []hypergraph.Node { return paper.PeelOrder(ctx, r.Problem) })
			}
			r.Problem.K = len(c.Members)
			c.UpperBound = r.improve(ctx, i+1, answer{Answer: instance.Answer{Members: c.Members, Value: c.Value}}).bound
			c.Optimal = r.precision.Meets(c.Value, c.UpperBound)
		}
		r.Problem.Take(c.Members)
		r.forget(c.Members)
	}
	return r.CutShort
}
