package byvalue

import (
	"context"
	"slices"

	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/core/internal/paper"
	"densejob/core/internal/ranking"
	"densejob/core/internal/seed"
	"densejob/core/internal/steiner"
	"densejob/hypergraph"
)

// answer is a set on its way to becoming a community.
type answer struct {
	instance.Answer
	algorithm    paper.Algorithm
	ratioApplies bool
	bound        float64 // from Best only
}

// next returns the best set that it finds for the given rank.
func (r *solver) next(ctx context.Context, rank int) answer {
	if r.Algorithm != ranking.Best {
		a := r.paperAlone(ctx)
		r.CutShort = r.CutShort || ctx.Err() != nil
		return a
	}
	if !r.mayJoin(ctx) {
		return answer{}
	}
	a, surveyed := r.best(ctx, rank)
	if surveyed || a.Value > 0 || r.precision.Meets(0, a.bound) {
		return a
	}
	// What is left may lie where the old survey does not look.
	if r.Problem.MaxOverlap == 0 {
		r.survey = nil
		a, _ = r.best(ctx, rank)
		return a
	}
	fresh := r.Problem.OnFreshNodes()
	return r.improve(ctx, rank, r.padded(ctx, fresh, paper.Solve(ctx, fresh, paper.Combined)))
}

// mayJoin reports whether a set of k nodes may be able to hold the required ones.
func (r *solver) mayJoin(ctx context.Context) bool {
	if len(r.Problem.Required) == 0 {
		return true
	}
	if r.Joining.Least == 0 {
		r.Joining = steiner.Join(ctx, r.Problem)
	}
	return r.Joining.Members != nil && r.Joining.Least <= r.Problem.K
}

// maxPassedOver bounds the passes over the index that paperAlone spends on one rank.
const maxPassedOver = 64

// paperAlone returns the answer of one of the paper's algorithms. They know no
// least size, so it withdraws any answer that cannot be padded to it, and asks again.
func (r *solver) paperAlone(ctx context.Context) answer {
	for range maxPassedOver {
		found := paper.Solve(ctx, r.Problem, r.Algorithm)
		if a := r.padded(ctx, r.Problem, found); a.Members != nil || r.Problem.Recount(found.Members).Value <= 0 || ctx.Err() != nil {
			return a
		}
		r.Problem.Withdraw(found.Members)
		for _, component := range r.Problem.Components() {
			if len(component) < r.Problem.MinSize {
				r.Problem.Withdraw(component)
			}
		}
	}
	return answer{}
}

// padded grows the paper's answer to p to the least size, and returns it if it then
// meets the constraints of the rank.
func (r *solver) padded(ctx context.Context, p *model.Problem, found paper.Answer) answer {
	set := found.Members
	for _, size := range []int{p.MinSize, p.K} { // a hyperedge may need more room
		if len(set) > 0 && len(found.Members) < p.MinSize {
			found.Members = paper.Grow(ctx, p, set, size)
		}
	}
	if !r.Problem.Allows(found.Members) {
		return answer{}
	}
	slices.Sort(found.Members)
	return answer{
		Answer:    instance.Answer{Members: found.Members, Value: p.Recount(found.Members).Value},
		algorithm: found.Algorithm, ratioApplies: found.RatioApplies,
	}
}

// surveyDue reports whether the ranks since the last survey have paid for another.
func (r *solver) surveyDue() bool {
	return r.Problem.MaxOverlap == 0 && r.credit >= surveyCost*int64(r.Problem.H.Pins()+r.Problem.H.Nodes())
}

func (r *solver) resurvey(ctx context.Context, peel func() []hypergraph.Node) {
	r.survey, r.credit, r.taken = nil, 0, nil // lets the old one be collected first
	r.survey = seed.New(ctx, r.Problem, peel, r.Workers)
}

// best improves on the paper's answer and bounds the optimum.
func (r *solver) best(ctx context.Context, rank int) (a answer, surveyed bool) {
	if surveyed = r.survey == nil || r.surveyDue(); surveyed {
		r.resurvey(ctx, func() []hypergraph.Node {
			found := paper.Solve(ctx, r.Problem, paper.Combined)
			if a = r.padded(ctx, r.Problem, found); found.Order == nil {
				return paper.PeelOrder(ctx, r.Problem)
			}
			return found.Order
		})
	}
	return r.improve(ctx, rank, a), surveyed
}
