package bysurprise

import (
	"context"
	"slices"

	"densejob/connectivity"
	"densejob/core/internal/chance"
	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/core/internal/search"
	"densejob/core/internal/seed"
	"densejob/internal/parallel"
)

const (
	// A climb sees the set and as many outside nodes again, but at least leastNear.
	leastNear = 32
	// mostViews bounds how often a climb looks around anew. A set can double each time.
	mostViews = 12
	// A tabu search sees the nodes within wideSteps of its set: at each step as many
	// again, but at least leastWide.
	wideSteps, leastWide = 3, 300
)

// A climber is the scratch space of one worker, made when it is first used.
type climber struct {
	score        *chance.Score
	extractor    *instance.Extractor
	surroundings *seed.Surroundings
	pieces       *connectivity.Walker
}

func (c *climber) walker(p *model.Problem) *connectivity.Walker {
	if c.pieces == nil {
		c.pieces = connectivity.NewWalker(p.H, nil)
	}
	return c.pieces
}

func (c *climber) prepare(p *model.Problem) {
	if c.extractor == nil {
		c.extractor, c.surroundings = instance.NewExtractor(p), seed.NewSurroundings(c.score)
	}
}

// climb goes from a candidate to a peak, on one small instance after another.
func (c *climber) climb(ctx context.Context, p *model.Problem, start candidate) search.Peak {
	c.prepare(p)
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

// wander goes from a peak to one that is at least as good, among many more nodes than a climb sees.
func (c *climber) wander(ctx context.Context, p *model.Problem, from candidate, units int64, seed uint64) search.Peak {
	c.prepare(p)
	for range mostViews {
		view := from.Members
		for range wideSteps {
			view = append(c.surroundings.Of(view, max(leastWide, len(view)), p.Available), view...)
		}
		peak := search.Wander(ctx, c.extractor.Extract(p, view), c.score, from.Members, units, seed)
		if !peak.Feasible || peak.Surprise <= from.Surprise+1e-9 {
			break
		}
		from.Peak, units = peak, units/2
	}
	return c.climb(ctx, p, from)
}

// wanderFromBest returns what tabu search makes of the best peaks that differ.
func (r *solver) wanderFromBest(ctx context.Context, peaks []candidate) []candidate {
	var starts []candidate
	seen := map[model.Node]bool{}
	for _, peak := range slices.Backward(slices.SortedFunc(slices.Values(peaks), byPromise)) {
		fresh := slices.DeleteFunc(slices.Clone(peak.Members), func(v model.Node) bool { return seen[v] })
		if len(starts) < r.Budget.Wanders && 2*len(fresh) > len(peak.Members) {
			starts = append(starts, peak)
			for _, v := range fresh {
				seen[v] = true
			}
		}
	}
	found := slices.Clone(starts)
	r.withClimbers(len(starts), func(c *climber, i int) {
		if peak := c.wander(ctx, r.Problem, starts[i], r.Budget.Search/int64(16*r.Budget.Wanders), r.Seed); peak.Surprise > starts[i].Surprise+1e-9 {
			found[i].Peak, found[i].source = peak, byTabuSearch
		}
	})
	return found
}

// withClimbers does tasks side by side, each with a climber to itself.
func (r *solver) withClimbers(tasks int, do func(c *climber, task int)) {
	parallel.Each(r.Workers, tasks, func(i int) {
		c := <-r.climbers
		do(c, i)
		r.climbers <- c
	})
}

// climbAll climbs from the candidates side by side, and returns the feasible peaks.
func (r *solver) climbAll(ctx context.Context, starts []candidate) []candidate {
	peaks := slices.Clone(starts)
	r.withClimbers(len(starts), func(c *climber, i int) {
		if peaks[i].Feasible = false; ctx.Err() == nil {
			peaks[i].Peak = c.climb(ctx, r.Problem, starts[i])
		}
	})
	return slices.DeleteFunc(peaks, func(c candidate) bool { return !c.Feasible })
}
