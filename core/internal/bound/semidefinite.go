package bound

import (
	"context"
	"math"
	"sort"

	"densejob/core/internal/instance"
	"densejob/core/internal/work"
	"densejob/internal/limits"
)

const (
	// A useful run of admm costs workPerEntry for each entry of the lifted matrix: some
	// 60 steps, at a middling rank.
	workPerEntry = 2500
	// The stars need leastSteps to be of use, and gain little after mostSteps.
	leastSteps, mostSteps = 50, 200
	// The memory for each entry of admm's matrices, and for each entry of a star.
	bytesPerEntry, bytesPerStarEntry = 16, 120
	// Skip the bound unless it could close at least this share of the gap.
	minGapShare = 0.25
	// leastCore is the size below which a smaller core saves nothing.
	leastCore = 128
)

// Semidefinite tries to lower a bound, given the value of the best known set. It adds
// to the value a quadratic form that is never negative, chosen so that the sum has
// lower loads. That succeeds where much of a graph is about as dense as its best k
// nodes, which is where every split fails.
//
// Both methods work on a core: the nodes whose loads are above the value's mean. If
// those are too many for the doubly non-negative relaxation (see admm), the weaker
// and cheaper stars go first.
func (p *Prover) Semidefinite(ctx context.Context, value, bound float64, units int64, workers int) float64 {
	r := p.balanced
	if r.slots < 2 || len(r.nodes) <= r.slots || units == 0 {
		return bound
	}
	t := &coreTask{relaxation: r, in: p.in, meter: work.NewMeter(ctx, units), value: value, bound: bound}
	s := splitter{meter: &t.meter}
	s.index(r)
	s.evaluate(r, false)
	t.loads, t.order = s.loads, instance.Descending(s.loads)
	wanted := sort.Search(len(t.order), func(i int) bool { return t.loads[t.order[i]] <= (value-r.fixed)/float64(r.slots) })
	if wanted > t.denseSize() {
		t.runStars(wanted)
	}
	t.runADMM(max(wanted, 2*r.slots, leastCore), workers)
	return t.bound
}

// coreTask lowers a bound on cores of one relaxation.
type coreTask struct {
	*relaxation
	in    *instance.Instance
	loads []float64
	order []int32 // by descending load

	meter        work.Meter
	value, bound float64
}

// core returns the core of the given size, or nil if it cannot lower the bound much.
func (t *coreTask) core(size int) *coreGraph {
	if size < 2 || t.meter.Empty() || t.in.Precision.Meets(t.value, t.bound) {
		return nil
	}
	c := newCoreGraph(t.relaxation, t.loads, t.order, size)
	if t.meter.Spend(8 * t.size()); t.fixed+c.floor() > t.bound-float64(minGapShare*(t.bound-t.value)) {
		return nil
	}
	return c
}

// cutoff returns the bound on a core that would prove the value optimal.
func (t *coreTask) cutoff() float64 { return t.in.Precision.Cutoff(t.value) - t.fixed }

func (t *coreTask) lower(coreBound float64) {
	t.bound = min(t.bound, t.in.Precision.Bound(t.fixed+coreBound))
}

// denseSize returns the largest core that admm can afford.
func (t *coreTask) denseSize() int {
	entries := min(max(0, t.meter.Left())/workPerEntry, limits.SemidefiniteBytes/bytesPerEntry)
	return min(int(math.Sqrt(float64(entries))), len(t.order))
}

// runADMM doubles the core for as long as the relaxation's optimum draws on other nodes.
func (t *coreTask) runADMM(wanted, workers int) {
	for size := 0; size < t.denseSize(); wanted = 2 * size {
		size = min(wanted, t.denseSize())
		if c := t.core(size); c != nil {
			a := newADMM(c, &t.meter, workers)
			if t.lower(a.run(t.cutoff())); a.fill() > float64(t.slots)-0.5 {
				return
			}
		}
	}
}

// runStars takes as many of the wanted nodes as it can afford.
func (t *coreTask) runStars(wanted int) {
	place, degrees := make([]int, len(t.order)), make([]int32, wanted)
	for i, v := range t.order {
		place[v] = i
	}
	units := t.meter.Left()
	size := sort.Search(wanted, func(last int) bool {
		clear(degrees)
		for _, term := range t.terms {
			if u, v := place[t.pins[term.start]], place[t.pins[term.start+1]]; term.isPair() && max(u, v) <= last {
				degrees[u]++
				degrees[v]++
			}
		}
		t.meter.Spend(t.size())
		cost, entries := 0, 0
		for _, degree := range degrees[:last+1] {
			cost, entries = cost+starCost(int(degree)), entries+1+int(degree)
		}
		return int64(cost) > units/leastSteps || entries > limits.SemidefiniteBytes/bytesPerStarEntry
	})
	if c := t.core(size); c != nil {
		s := newStars(c, &t.meter)
		t.lower(s.run(t.cutoff(), int(min(mostSteps, t.meter.Left()/int64(s.stepCost)))))
	}
}
