package bysurprise

import (
	"context"
	"slices"

	"densejob/core/internal/chance"
	"densejob/core/internal/model"
	"densejob/core/internal/seed"
)

// savedBySplit decides when parts replace a set. Cutting one even group at random loses
// the part of its log-likelihood ratio that the cut links bring: half for two halves, little for a sliver.
// The parts must save this much of that loss. Two true groups lose nothing, and the best
// cut of even a thin random block saves less. A set that fills k is likely a fragment of
// something larger, whose border is no sign of being one group, so half will do.
const savedBySplit = 0.6

// The parts of a thin group have a higher lift, which makes up for the links that are cut,
// although a random graph as thin can be cut as well. So a set of thinSize members or more must
// also fall apart with leastCleavage. That takes independent links, as only a graph has.
const thinSize, leastCleavage = 20, 0.6

// split returns the parts into which a set falls, or nothing if it is one group.
// Surprise rises when two like groups are joined by a single link, so no climb
// separates them.
func (r *solver) split(ctx context.Context, climber *climber, whole candidate) (best []candidate) {
	tally := r.score.Count(whole.Members)
	lift, ratio, toBeat := tally.Lift(r.score.Total), r.score.LogRatio(tally), 0.0
	if tally.Size < 2*r.Problem.MinSize || ratio <= 0 {
		return nil
	}
	toSave := savedBySplit
	if tally.Size == r.Problem.K {
		toSave /= 2
	}
	mayBeThin := tally.Size >= thinSize && tally.Size < r.Problem.K && r.Problem.H.Rank() <= 2
	// Parts have a few times the lift of the whole, and hold together down to a fraction.
	sweep := seed.Sweep{From: 4 * lift, To: lift / 8, Step: 2, Rounds: 2, Most: tally.Size, Seed: r.Seed}
	sweep.Run(ctx, seed.NetworkWithin(r.score, whole.Members), func(clusters []seed.Cluster) {
		if clusters = slices.DeleteFunc(clusters, func(c seed.Cluster) bool { return c.Size < r.Problem.MinSize }); len(clusters) < 2 {
			return
		}
		kept, keptAtRandom := 0.0, 0.0
		var parts []chance.Tally
		for _, c := range clusters {
			part := r.score.Count(c.Members)
			parts = append(parts, part)
			keptAtRandom += float64((part.Volume / tally.Volume) * (part.Volume / tally.Volume))
		}
		clusters = r.withSharedMembers(whole.Members, clusters)
		for i, part := range parts {
			if clusters[i].Size > part.Size {
				part = r.score.Count(clusters[i].Members)
			}
			kept += max(0, r.score.LogRatio(part)) / ratio
		}
		if kept > toBeat && kept-keptAtRandom > toSave*(1-keptAtRandom) && (!mayBeThin || tally.Cleavage(parts) > leastCleavage) {
			best, toBeat = r.parts(whole, clusters), kept
		}
	})
	if len(r.Problem.Required) > 0 { // the whole stands unless one part can take its place
		best = slices.DeleteFunc(best, func(part candidate) bool {
			return slices.ContainsFunc(r.Problem.Required, func(v model.Node) bool {
				return slices.Contains(part.origin.parts, v) && !slices.Contains(part.Members, v)
			})
		})
		for i := range best {
			best[i].Peak = climber.climb(ctx, r.Problem, best[i])
		}
		best = slices.DeleteFunc(best, func(part candidate) bool { return !part.Feasible })
	}
	// Any circle falls into arcs. If only the whole is beyond chance, it is the finding.
	passes := func(c candidate) bool { return r.test.Significant(c.Members) }
	if len(best) > 0 && blocksOf(r.score.Links, whole.Members).nearlyACircle() && passes(whole) && !slices.ContainsFunc(best, passes) {
		return nil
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
