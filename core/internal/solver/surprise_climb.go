package solver

import (
	"context"
	"slices"

	"densejob/core/internal/chance"
	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/core/internal/search"
	"densejob/core/internal/seed"
	"densejob/core/internal/work"
)

const (
	// A climb sees the set and as many outside nodes again, but at least leastNear.
	leastNear = 32
	// mostViews bounds how often a climb looks around anew. A set can double each time.
	mostViews = 12
)

// A climber is the scratch space of one worker, made when it is first used.
type climber struct {
	score        *chance.Score
	extractor    *instance.Extractor
	surroundings *seed.Surroundings
}

// climb goes from any set to a peak, on one small instance after another. It adds
// no node of the ascending list to avoid.
func (c *climber) climb(ctx context.Context, p *model.Problem, start, avoid []model.Node) search.Peak {
	if c.extractor == nil {
		c.extractor, c.surroundings = instance.NewExtractor(p), seed.NewSurroundings(c.score)
	}
	may := func(v model.Node) bool {
		_, avoided := slices.BinarySearch(avoid, v)
		return p.Available(v) && !avoided
	}
	set := slices.DeleteFunc(slices.Concat(start, p.Required), func(v model.Node) bool { return !p.Available(v) })
	slices.Sort(set)
	peak := search.Peak{Members: slices.Compact(set)}
	for view := 0; view < mostViews && len(peak.Members) > 0; view++ {
		from := peak.Members
		near := c.surroundings.Of(from, max(leastNear, len(from), p.MinSize), may)
		peak = search.Climb(ctx, c.extractor.Extract(p, append(near, from...)), c.score, from)
		if slices.Equal(peak.Members, from) || ctx.Err() != nil {
			break
		}
	}
	return peak
}

// climbAll climbs from the candidates side by side, and returns the feasible peaks.
func (r *surpriseRanker) climbAll(ctx context.Context, p *model.Problem, starts []candidate, avoid ...model.Node) []candidate {
	peaks := slices.Clone(starts)
	work.Each(r.Workers, len(starts), func(i int) {
		c := <-r.climbers
		if peaks[i].Feasible = false; ctx.Err() == nil {
			peaks[i].Peak = c.climb(ctx, p, starts[i].Members, avoid)
		}
		r.climbers <- c
	})
	return slices.DeleteFunc(peaks, func(c candidate) bool { return !c.Feasible })
}

// keptBySplit is the part of a set's evidence that its parts must have between them
// to replace it. Parts of two true groups have more than all of it. Parts of one lose
// the links that are cut, which is over a fifth even in a thin random block.
const keptBySplit = 0.8

// split returns the peaks of the parts into which a set falls, or nothing if it is one
// group. Surprise rises when two like groups are joined by a single link, so no climb
// separates them.
func (r *surpriseRanker) split(ctx context.Context, whole candidate) []candidate {
	tally := chance.Count(r.score.Links, whole.Members)
	lift, needed := tally.Lift(r.score.Total), keptBySplit*r.score.Evidence(tally)
	if tally.Size < 2*r.p.MinSize || needed <= 0 {
		return nil
	}
	if r.clusterer == nil {
		r.clusterer = seed.NewClusterer(r.score)
	}
	var best []candidate
	meter := work.NewUnlimited(ctx, pollEvery)
	sweep := seed.Sweep{From: 4 * lift, To: lift / 8, Step: 2, Rounds: 2, Most: tally.Size, Seed: r.Seed}
	r.clusterer.Run(whole.Members, sweep, &meter, func(clusters []seed.Cluster) {
		var parts []candidate
		evidence := 0.0
		for _, c := range clusters {
			if c.Size >= r.p.MinSize {
				evidence += max(0, r.score.Evidence(chance.Count(r.score.Links, c.Members)))
				parts = append(parts, candidate{search.Peak{Members: slices.Clone(c.Members)}, whole.source})
			}
		}
		if len(parts) > 1 && evidence > needed {
			best, needed = parts, evidence
		}
	})
	// A part may not grow back into the others, and is smaller, so splitting ends.
	smaller := *r.p
	smaller.K = tally.Size - 1
	var peaks []candidate
	for _, part := range best {
		if !slices.ContainsFunc(r.p.Required, func(v model.Node) bool { return !slices.Contains(part.Members, v) }) {
			peaks = append(peaks, r.climbAll(ctx, &smaller, []candidate{part}, whole.Members...)...)
		}
	}
	return peaks
}
