package bysurprise

import (
	"context"
	"slices"

	"densejob/core/internal/chance"
	"densejob/core/internal/model"
	"densejob/core/internal/seed"
	"densejob/core/internal/work"
)

// savedBySplit decides when parts replace a set. Cutting one even group at random loses
// the part of its log-likelihood ratio that the cut links bring: half for two halves, little for a sliver.
// The parts must save this much of that loss. Two true groups lose nothing, and the best
// cut of even a thin random block saves less. A set that fills k is likely a fragment of
// something larger, whose border is no sign of being one group, so half will do.
const savedBySplit = 0.6

// split returns the parts into which a set falls, or nothing if it is one group.
// Surprise rises when two like groups are joined by a single link, so no climb
// separates them.
func (r *solver) split(ctx context.Context, whole candidate) (best []candidate) {
	tally := chance.Count(r.score.Links, whole.Members)
	lift, ratio, toBeat := tally.Lift(r.score.Total), r.score.Evidence(tally), 0.0
	if tally.Size < 2*r.Problem.MinSize || ratio <= 0 {
		return nil
	}
	toSave := savedBySplit
	if tally.Size == r.Problem.K {
		toSave /= 2
	}
	if r.clusterer == nil {
		r.clusterer = seed.NewClusterer(r.score)
	}
	// Parts have a few times the lift of the whole, and hold together down to a fraction.
	sweep := seed.Sweep{From: 4 * lift, To: lift / 8, Step: 2, Rounds: 2, Most: tally.Size, Seed: r.Seed}
	meter := work.NewUnlimited(ctx, pollEvery)
	r.clusterer.Run(whole.Members, sweep, &meter, func(clusters []seed.Cluster) {
		if clusters = slices.DeleteFunc(clusters, func(c seed.Cluster) bool { return c.Size < r.Problem.MinSize }); len(clusters) < 2 {
			return
		}
		kept, keptAtRandom := 0.0, 0.0
		for _, c := range clusters {
			part := chance.Count(r.score.Links, c.Members)
			kept += max(0, r.score.Evidence(part)) / ratio
			keptAtRandom += float64((part.Volume / tally.Volume) * (part.Volume / tally.Volume))
		}
		if kept > toBeat && kept-keptAtRandom > toSave*(1-keptAtRandom) {
			best, toBeat = r.parts(whole, clusters), kept
		}
	})
	if len(r.Problem.Required) > 0 { // the whole stands unless one part can take its place
		return r.climbAll(ctx, slices.DeleteFunc(best, func(part candidate) bool {
			return slices.ContainsFunc(r.Problem.Required, func(v model.Node) bool { return !slices.Contains(part.Members, v) })
		}))
	}
	return best
}

// parts makes candidates of the clusters of a set. Each may grow by a quarter, and stays
// smaller than the whole. With more room the parts of a long chain would grow back along
// it and split again without end.
func (r *solver) parts(whole candidate, clusters []seed.Cluster) (parts []candidate) {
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
