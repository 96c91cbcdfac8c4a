package solver

import (
	"context"

	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/core/internal/paper"
	"densejob/core/internal/seed"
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
		a, _ := r.paper(ctx, r.p, r.Algorithm)
		r.cutShort = r.cutShort || ctx.Err() != nil
		return a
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
	a, _ = r.paper(ctx, r.p.OnFreshNodes(), paper.Combined)
	return r.improve(ctx, rank, a)
}

// paper also returns the peeling order, if the algorithm made one.
func (r *ranker) paper(ctx context.Context, p *model.Problem, alg paper.Algorithm) (answer, []hypergraph.Node) {
	found := paper.Solve(ctx, p, alg)
	if !r.p.Allows(found.Members) {
		return answer{}, found.Order
	}
	set := instance.Answer{Members: found.Members, Value: p.Recount(found.Members).Value}
	return answer{Answer: set, algorithm: found.Algorithm, ratioApplies: found.RatioApplies}, found.Order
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
		r.resurvey(ctx, func() (order []hypergraph.Node) {
			if a, order = r.paper(ctx, r.p, paper.Combined); order == nil {
				order = paper.PeelOrder(ctx, r.p)
			}
			return order
		})
	}
	return r.improve(ctx, rank, a), surveyed
}
