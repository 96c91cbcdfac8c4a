package solver

import (
	"context"
	"slices"

	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/core/internal/paper"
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
func (r *ranker) next(ctx context.Context, rank int) answer {
	if r.Algorithm != Best {
		a := r.paperAlone(ctx)
		r.cutShort = r.cutShort || ctx.Err() != nil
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
	if r.p.MaxOverlap == 0 {
		r.survey = nil
		a, _ = r.best(ctx, rank)
		return a
	}
	fresh := r.p.OnFreshNodes()
	return r.improve(ctx, rank, r.padded(ctx, fresh, paper.Solve(ctx, fresh, paper.Combined)))
}

// mayJoin reports whether a set of k nodes may be able to hold the required ones.
func (r *ranker) mayJoin(ctx context.Context) bool {
	if len(r.p.Required) == 0 {
		return true
	}
	if r.joining.Least == 0 {
		r.joining = steiner.Join(ctx, r.p)
	}
	return r.joining.Members != nil && r.joining.Least <= r.p.K
}

// maxPassedOver bounds the passes over the index that paperAlone spends on one rank.
const maxPassedOver = 64

// paperAlone returns the answer of one of the paper's algorithms. They know no
// least size, so it withdraws any answer that cannot be padded to it, and asks again.
func (r *ranker) paperAlone(ctx context.Context) answer {
	for range maxPassedOver {
		found := paper.Solve(ctx, r.p, r.Algorithm)
		if a := r.padded(ctx, r.p, found); a.Members != nil || r.p.Recount(found.Members).Value <= 0 || ctx.Err() != nil {
			return a
		}
		r.p.Withdraw(found.Members)
		for _, component := range r.p.Components() {
			if len(component) < r.p.MinSize {
				r.p.Withdraw(component)
			}
		}
	}
	return answer{}
}

// padded grows the paper's answer to p to the least size, and returns it if it then
// meets the constraints of the rank.
func (r *ranker) padded(ctx context.Context, p *model.Problem, found paper.Answer) answer {
	set := found.Members
	for _, size := range []int{p.MinSize, p.K} { // a hyperedge may need more room
		if len(set) > 0 && len(found.Members) < p.MinSize {
			found.Members = paper.Grow(ctx, p, set, size)
		}
	}
	if !r.p.Allows(found.Members) {
		return answer{}
	}
	slices.Sort(found.Members)
	return answer{
		Answer:    instance.Answer{Members: found.Members, Value: p.Recount(found.Members).Value},
		algorithm: found.Algorithm, ratioApplies: found.RatioApplies,
	}
}

// surveyDue reports whether the ranks since the last survey have paid for another.
func (r *ranker) surveyDue() bool {
	return r.p.MaxOverlap == 0 && r.credit >= surveyCost*int64(r.p.H.Pins()+r.p.H.Nodes())
}

func (r *ranker) resurvey(ctx context.Context, peel func() []hypergraph.Node) {
	r.survey, r.credit, r.taken = nil, 0, nil // lets the old one be collected first
	r.survey = seed.New(ctx, r.p, peel, r.Workers)
}

// best improves on the paper's answer and bounds the optimum.
func (r *ranker) best(ctx context.Context, rank int) (a answer, surveyed bool) {
	if surveyed = r.survey == nil || r.surveyDue(); surveyed {
		r.resurvey(ctx, func() []hypergraph.Node {
			found := paper.Solve(ctx, r.p, paper.Combined)
			if a = r.padded(ctx, r.p, found); found.Order == nil {
				return paper.PeelOrder(ctx, r.p)
			}
			return found.Order
		})
	}
	return r.improve(ctx, rank, a), surveyed
}
