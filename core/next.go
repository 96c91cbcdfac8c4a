package core

import (
	"context"
	"maps"
	"slices"
	"time"

	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// answer is a set on its way to becoming a community.
type answer struct {
	instance.Answer
	algorithm    Algorithm
	ratioApplies bool
	bound        float64 // from Best only
}

// next returns the best set that it finds for the given rank.
func (r *ranker) next(ctx context.Context, rank int) answer {
	if r.opts.Algorithm != Best {
		a, _ := r.paper(ctx, r.p, r.opts.Algorithm)
		r.cutShort = r.cutShort || ctx.Err() != nil
		return a
	}
	a, surveyed := r.best(ctx, rank)
	if surveyed || a.Value > 0 || r.extractor.Precision().Meets(0, a.bound) {
		return a
	}
	// What is left may lie where the old survey does not look.
	if r.opts.MaxOverlap == 0 {
		r.survey = nil
		a, _ = r.best(ctx, rank)
		return a
	}
	apart := *r.p
	apart.Unavailable = slices.Clone(apart.Unavailable)
	withdraw(&apart, slices.Collect(maps.Keys(r.rules.Holders)))
	a, _ = r.paper(ctx, &apart, Paper)
	return r.improve(ctx, rank, a)
}

// paper also returns the peeling order, if the algorithm made one.
func (r *ranker) paper(ctx context.Context, p *model.Problem, alg Algorithm) (answer, []hypergraph.Node) {
	found := runPaper(ctx, p, alg)
	if !r.rules.Allow(found.members) {
		return answer{}, found.order
	}
	set := instance.Answer{Members: found.members, Value: p.Recount(found.members).Value}
	return answer{Answer: set, algorithm: found.algorithm, ratioApplies: found.ratioApplies}, found.order
}

// ranksAhead is the most ranks for which time is held back. Top may be far more
// than there are communities.
const ranksAhead = 32

// rankDeadline gives a rank a fair part of the time that is left, so that a time
// limit costs each community some quality and not the later ones their place.
func (r *ranker) rankDeadline(ctx context.Context, rank int) (context.Context, context.CancelFunc) {
	deadline, limited := ctx.Deadline()
	if r.opts.TimeLimit == 0 || !limited || len(r.rules.Required) > 0 && r.opts.MaxOverlap == 0 {
		return ctx, func() {}
	}
	shares := 0.0
	for later := rank; later <= min(r.opts.Top, rank+ranksAhead); later++ {
		shares += rankShare(later)
	}
	return context.WithTimeout(ctx, time.Duration(float64(time.Until(deadline))*rankShare(rank)/shares))
}
