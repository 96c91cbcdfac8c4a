package bysurprise

import (
	"context"
	"slices"

	"densejob/core/internal/model"
	"densejob/core/internal/ranking"
)

// Describe adds to some communities of p what a brief Solve has left out.
func Describe(ctx context.Context, p *model.Problem, s ranking.Settings, brief []ranking.Community) ranking.Result {
	r := newSolver(p, s)
	r.Communities = brief
	for i, c := range brief {
		brief[i].Surprise = r.score.Surprise(r.score.Count(c.Members))
	}
	r.describeAll(ctx)
	return r.Result
}

// describeAll counts each community anew from the index, tests it against chance, and
// finds its core and whether k cut it short.
func (r *solver) describeAll(ctx context.Context) {
	ctx = context.WithoutCancel(ctx) // these are facts about the communities, and no search for better ones
	unranked := *r.Problem
	unranked.Constraints = r.asked.Constraints
	unranked.MinSize = r.Problem.MinSize
	for _, list := range [][]ranking.Community{r.Communities, r.Beyond} {
		r.withClimbers(len(list), func(climber *climber, i int) {
			c := &list[i]
			c.Recount, c.Significant = r.asked.Recount(c.Members), r.test.Significant(c.Members)
			c.Core = coreOf(r.score.Links, c.Members)
			k := unranked.K
			c.AtLimit = len(c.Members) >= k-k/nearLimit && r.sizeUnder(ctx, climber, unranked, k+k/4+4, c.Members) > k
		})
	}
	if i := slices.IndexFunc(r.Communities, func(c ranking.Community) bool { return c.AtLimit }); i >= 0 {
		r.withClimbers(1, func(climber *climber, _ int) { // room to spare, since it may have grown only so far
			r.LargerK = 2 * max(unranked.K, r.sizeUnder(ctx, climber, unranked, 8*unranked.K, r.Communities[i].Members))
		})
	}
}

// A community within one part in nearLimit of k may have been stopped by it, since its
// next step can be a whole hyperedge.
const nearLimit = 10

// sizeUnder returns the size to which a set climbs under another k.
func (r *solver) sizeUnder(ctx context.Context, c *climber, roomier model.Problem, k int, set []model.Node) int {
	roomier.K = min(k, roomier.H.Nodes())
	return len(c.climb(ctx, &roomier, r.candidate(set, "")).Members)
}

// requiredApart reports whether a search that requires nothing puts the required nodes
// into more than one group. The candidates are those that hold any of them.
func (r *solver) requiredApart(ctx context.Context, candidates []candidate) bool {
	free, unbound := *r, r.Problem.OnFreshNodes()
	unbound.Required, unbound.MaxOverlap = nil, 0
	free.Ranker, free.pool = ranking.New(unbound, r.Settings), nil
	free.pool.push(candidates...)
	for groups := 0; groups < 2; {
		peak, ok := free.nextPeak(ctx, false)
		if !ok {
			return false
		}
		if slices.ContainsFunc(r.Problem.Required, func(v model.Node) bool { return slices.Contains(peak.Members, v) }) {
			groups++
		}
		free.Problem.Take(peak.Members)
	}
	return true
}
