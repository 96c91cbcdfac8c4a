package solver

import (
	"context"
	"slices"

	"densejob/core/internal/chance"
	"densejob/core/internal/model"
	"densejob/core/internal/seed"
	"densejob/core/internal/work"
)

// keptBySplit is the part of a set's evidence that its parts must have between them
// to replace it. Two true groups have more than all of it. The parts of one group lose
// the links that are cut, which is over a fifth even in a thin random block.
const keptBySplit = 0.8

// split returns the parts into which a set falls, or nothing if it is one group.
// Surprise rises when two like groups are joined by a single link, so no climb
// separates them.
func (r *surpriseRanker) split(ctx context.Context, whole candidate) (best []candidate) {
	tally := chance.Count(r.score.Links, whole.Members)
	lift, needed := tally.Lift(r.score.Total), keptBySplit*r.score.Evidence(tally)
	if tally.Size < 2*r.p.MinSize || needed <= 0 {
		return nil
	}
	if r.clusterer == nil {
		r.clusterer = seed.NewClusterer(r.score)
	}
	// Parts have a few times the lift of the whole, and hold together down to a fraction.
	sweep := seed.Sweep{From: 4 * lift, To: lift / 8, Step: 2, Rounds: 2, Most: tally.Size, Seed: r.Seed}
	meter := work.NewUnlimited(ctx, pollEvery)
	r.clusterer.Run(whole.Members, sweep, &meter, func(clusters []seed.Cluster) {
		if clusters = slices.DeleteFunc(clusters, func(c seed.Cluster) bool { return c.Size < r.p.MinSize }); len(clusters) < 2 {
			return
		}
		evidence := 0.0
		for _, c := range clusters {
			evidence += max(0, r.score.Evidence(chance.Count(r.score.Links, c.Members)))
		}
		if evidence > needed {
			best, needed = r.parts(whole, clusters), evidence
		}
	})
	if len(r.p.Required) > 0 { // the whole stands unless one part can take its place
		return r.climbAll(ctx, slices.DeleteFunc(best, func(part candidate) bool {
			return slices.ContainsFunc(r.p.Required, func(v model.Node) bool { return !slices.Contains(part.Members, v) })
		}))
	}
	return best
}

// parts makes candidates of the clusters of a set. Each may grow by a quarter, and stays
// smaller than the whole. With more room the parts of a long chain would grow back along
// it and split again without end.
func (r *surpriseRanker) parts(whole candidate, clusters []seed.Cluster) (parts []candidate) {
	var members []model.Node
	for _, c := range clusters {
		members = append(members, c.Members...)
	}
	slices.Sort(members)
	for _, c := range clusters {
		part := r.candidate(c.Members, whole.source)
		part.origin = origin{min(c.Size+c.Size/4+1, len(whole.Members)-1), members}
		parts = append(parts, part)
	}
	return parts
}
