package bysurprise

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

// climb goes from a candidate to a peak, on one small instance after another.
func (c *climber) climb(ctx context.Context, p *model.Problem, start candidate) search.Peak {
	if c.extractor == nil {
		c.extractor, c.surroundings = instance.NewExtractor(p), seed.NewSurroundings(c.score)
	}
	if start.origin.most > 0 {
		smaller := *p
		smaller.K, p = start.origin.most, &smaller
	}
	may := func(v model.Node) bool {
		_, inPart := slices.BinarySearch(start.origin.parts, v)
		return p.Available(v) && !inPart
	}
	set := slices.DeleteFunc(slices.Concat(start.Members, p.Required), func(v model.Node) bool { return !p.Available(v) })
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
func (r *solver) climbAll(ctx context.Context, starts []candidate) []candidate {
	peaks := slices.Clone(starts)
	work.Each(r.Workers, len(starts), func(i int) {
		c := <-r.climbers
		if peaks[i].Feasible = false; ctx.Err() == nil {
			peaks[i].Peak = c.climb(ctx, r.Problem, starts[i])
		}
		r.climbers <- c
	})
	return slices.DeleteFunc(peaks, func(c candidate) bool { return !c.Feasible })
}
