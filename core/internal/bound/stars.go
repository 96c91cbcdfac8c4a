package bound

import (
	"math"
	"slices"

	"densejob/core/internal/model"
	"densejob/core/internal/work"
)

const (
	// The first step moves a coefficient by about firstStep of its size. The steps then
	// shrink to nothing. Parts and thresholds move at their own pace, relative to that.
	firstStep, partPace, thresholdPace = 0.1, 2, 1.2
	// The first step lowers the loads within firstWidth of the k-th largest. That band
	// narrows with the steps.
	firstWidth = 0.25
)

// stars is a semidefinite bound for a sparse core that is too large for admm.
//
// For each node take a linear form in the memberships of its star: the node and its
// neighbors. Adding the squares of these forms lowers no set's value. If the center's
// coefficient is negative and the others positive, the square takes weight off the
// star's edges and puts it on the pairs of its leaves. Where few leaves share a second
// center those pairs are many and light, and a member earns from only slots−1 of them.
//
// The capped loads of the new weights give the bound. It is true for any coefficients,
// so gradient descent may choose them.
type stars struct {
	*coreGraph
	meter    *work.Meter
	stepCost int

	// Star v has the entries from start[v] up to start[v+1], and v is the first.
	start  []int32
	member []int32
	mirror []int32 // the entry of the center in the member's own star

	coefficients variables // by entry
	parts        variables // by entry: how much of an edge's excess the center takes; the lower end's counts
	// A node is charged its threshold for each companion. In return, a pair counts only
	// by its excess over the thresholds of its two ends. That caps the loads.
	thresholds variables

	loads, likely []float64 // by node; likely says how nearly its load is among the largest
	row           []float64 // scratch, by node
	near          []int32
	seen          model.Marks
}

func newStars(c *coreGraph, meter *work.Meter) *stars {
	n := len(c.base)
	s := &stars{
		coreGraph: c, meter: meter, start: make([]int32, n+1), seen: model.NewMarks(n),
		loads: make([]float64, n), likely: make([]float64, n), row: make([]float64, n),
	}
	for v, arcs := range c.arcs {
		s.start[v+1] = s.start[v] + 1 + int32(len(arcs))
		s.stepCost += starCost(len(arcs))
	}
	entries := int(s.start[n])
	s.member, s.mirror = make([]int32, entries), make([]int32, entries)
	s.coefficients, s.parts, s.thresholds = newVariables(entries), newVariables(entries), newVariables(n)
	filled := slices.Clone(s.start) // the last entry of each star whose mirror is known
	for v, arcs := range c.arcs {
		// On a regular graph without short cycles the best coefficients cancel each edge
		// and have the ratio spread. The descent starts from half of those squares.
		center, mean, spread := s.start[v], 0.0, math.Sqrt(float64(len(arcs)+c.slots))
		s.member[center], s.mirror[center] = int32(v), center
		for i, arc := range arcs {
			e := center + 1 + int32(i)
			filled[arc.to]++
			s.member[e], s.mirror[e] = arc.to, filled[arc.to]
			s.coefficients.set(e, math.Sqrt(arc.half/spread)/2, 1)
			s.parts.set(e, 0.5, partPace)
			mean += arc.half / float64(len(arcs))
		}
		s.coefficients.set(center, -math.Sqrt(mean*spread)/2, 1)
		s.thresholds.set(int32(v), mean/spread/8, thresholdPace)
	}
	return s
}

// starCost returns the work of one step for a node of the given degree.
func starCost(degree int) int { return 24 * (degree + 1) * (degree + 8) }

// setRow lists the nodes within two steps of v, and sets row to the excess of each
// one's pair with v. It returns what the squares pay for v alone.
func (s *stars) setRow(v int32) (own float64) {
	coefficients, thresholds := s.coefficients.value, s.thresholds.value
	s.near = s.near[:0]
	s.seen.Clear()
	s.seen.Add(v)
	for e := s.start[v]; e < s.start[v+1]; e++ {
		center, mine := s.member[e], coefficients[s.mirror[e]]
		own += float64(mine * mine)
		first, end := s.start[center], s.start[center+1]
		for i, u := range s.member[first:end] {
			if s.seen.Add(u) {
				s.near, s.row[u] = append(s.near, u), -thresholds[u]-thresholds[v]
			}
			s.row[u] += float64(2 * mine * coefficients[int(first)+i])
		}
	}
	for _, arc := range s.arcs[v] {
		s.row[arc.to] += arc.half + arc.half
	}
	return own
}

// part returns how much of its edge's excess the center of an entry takes.
func (s *stars) part(e int32) float64 {
	if other := s.mirror[e]; other < e {
		return 1 - s.parts.value[other]
	}
	return s.parts.value[e]
}

// evaluate sets the loads and returns their bound.
func (s *stars) evaluate() float64 {
	largest := 1.0
	for v := range int32(len(s.loads)) {
		own, threshold := s.setRow(v), s.thresholds.value[v]
		load := s.base[v] + own + float64(float64(s.slots-1)*threshold)
		for i, u := range s.near { // the neighbors come first
			part := 0.5
			if i < len(s.arcs[v]) {
				part = s.part(s.start[v] + 1 + int32(i))
			}
			load += float64(part * max(0, s.row[u]))
		}
		s.loads[v], largest = load, max(largest, own, threshold, load)
	}
	sum := largestPositive(slices.Concat(s.loads, s.outside), s.slots)
	// An excess has at most n+3 terms, whose sizes sum to at most 5·largest, and a set has
	// fewer than slots²/2 pairs. The loads and their sum add only positive terms.
	sizes := float64(largest*float64(s.slots)*float64(s.slots)) + sum
	return sum + float64(sizes*float64(len(s.loads)+s.slots+16)*0x1p-50)
}

// setSlopes finds the gradient of the loads' sum, each weighted by likely.
func (s *stars) setSlopes() {
	coefficients := s.coefficients.value
	for v := range int32(len(s.loads)) {
		s.setRow(v)
		mine := s.likely[v]
		slope := float64(float64(s.slots-1) * mine)
		for i, u := range s.near {
			part, excess := 0.5, s.row[u]
			if e := s.start[v] + 1 + int32(i); i < len(s.arcs[v]) {
				part, s.parts.slope[e] = s.part(e), max(0, excess)*(mine-s.likely[u])
			}
			if s.row[u] = 0; excess > 0 { // from here on, row holds the slope by the excess
				s.row[u] = float64(part*mine) + float64((1-part)*s.likely[u])
			}
			slope -= s.row[u]
		}
		s.thresholds.slope[v], s.row[v] = slope, mine
		for e := s.start[v]; e < s.start[v+1]; e++ {
			first, end, sum := s.start[s.member[e]], s.start[s.member[e]+1], 0.0
			for i, u := range s.member[first:end] {
				sum += float64(s.row[u] * coefficients[int(first)+i])
			}
			s.coefficients.slope[s.mirror[e]] = 2 * sum
		}
	}
}

// run takes at most the given number of steps, and returns the least bound that it passes.
func (s *stars) run(cutoff float64, steps int) float64 {
	best := math.Inf(1)
	for step := 0; step < steps && best > cutoff && !s.meter.Empty(); step++ {
		if bound := math.Ldexp(s.evaluate(), s.exponent); bound < best {
			best = bound
		}
		left := 1 - float64(step)/float64(steps)
		_, last := Largest(slices.Clone(s.loads), min(s.slots, len(s.loads)))
		width := float64(last*firstWidth*left) + math.SmallestNonzeroFloat64
		for v, load := range s.loads {
			x := max(0, 1+min(1, (load-last)/width))
			s.likely[v] = x * x
		}
		s.setSlopes()
		rate := firstStep * left
		s.coefficients.descend(rate, math.Inf(-1), math.Inf(1))
		s.parts.descend(rate, 0, 1)
		s.thresholds.descend(rate, 0, math.Inf(1))
		s.meter.Spend(s.stepCost)
	}
	return best
}
