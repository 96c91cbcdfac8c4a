package chance

import (
	"cmp"
	"maps"
	"math"
	"math/bits"
	"slices"

	"densejob/hypergraph"
)

// falseAlarms bounds the probability that chance yields even one significant set.
const falseAlarms = 0.01

// A Test decides whether chance explains a set, however the set was found.
//
// A Chernoff bound limits the probability that one given set holds so many links
// by chance. The union bound then divides falseAlarms among all sets that a search
// could have returned: 1/(n(n−1)) of it goes to size n, and is shared equally by the
// sets of that size. The test counts links with and without their weights, and gives
// each half, since weights that are mere noise would hide a group.
type Test struct {
	score           *Score
	plain, weighted []class

	// repeats is the input if its weights only count merged hyperedges, and else nil.
	repeats   *hypergraph.Index
	plainPins float64 // with those of the repeats
}

// times returns how many hyperedges of the input the plain count takes e for. Several
// identifiers of the very same clients are separate coincidences. Several edges between
// two nodes are one acquaintance.
func (t *Test) times(e hypergraph.Edge) float64 {
	if t.repeats == nil || len(t.repeats.Members(e)) == 2 {
		return 1
	}
	return t.repeats.Weight(e)
}

// onlyRepeats reports whether h is what merging hyperedges of weight 1 gives.
func onlyRepeats(h *hypergraph.Index) bool {
	for e := range hypergraph.Edge(h.Edges()) {
		if w := h.Weight(e); w < 1 || w != math.Floor(w) {
			return false
		}
	}
	return TotalWeight(h) == float64(h.Edges()+h.Merged())
}

// A class stands for hyperedges of about one size and weight. Its fields are
// rounded in the direction that makes chance look stronger.
type class struct {
	size       int     // at least that of each hyperedge
	pairWeight float64 // at least what one pair of each counts for
	count      float64
}

// NewTest reads an index, and the Score that was made of it, in a few passes.
func NewTest(input *hypergraph.Index, s *Score) *Test {
	t := &Test{score: s}
	if input.Rank() > 2 && onlyRepeats(input) {
		t.repeats = input
	}
	type kind struct{ size, steps int }
	plain, weighted := map[kind]float64{}, map[kind]float64{}
	h := s.Links
	for e := range hypergraph.Edge(h.Edges()) {
		size := len(h.Members(e))
		k := kind{roundDown(size), int(math.Ceil(h.Weight(e) / links(size) * weightSteps))}
		weighted[k]++
		plain[kind{k.size, min(k.steps, 1) * weightSteps}] += t.times(e)
		t.plainPins += float64(t.times(e) * float64(size))
	}
	classes := func(counts map[kind]float64) (all []class) {
		order := func(a, b kind) int { return cmp.Or(a.size-b.size, a.steps-b.steps) }
		for _, k := range slices.SortedFunc(maps.Keys(counts), order) {
			pairWeight := float64(k.steps) / weightSteps * links(k.size) * pairShare(2, k.size)
			all = append(all, class{k.size + sizeStep(k.size) - 1, pairWeight, counts[k]})
		}
		return all
	}
	t.plain, t.weighted = classes(plain), classes(weighted)
	return t
}

// weightSteps is the number of classes for each unit of damped weight.
const weightSteps = 8

// sizeStep is the range of sizes in one class: 1 below 16, then eight classes for
// each doubling.
func sizeStep(size int) int  { return 1 << max(0, bits.Len(uint(size))-4) }
func roundDown(size int) int { return size - size%sizeStep(size) }

// Significant reports whether chance fails to explain a set of distinct nodes.
func (t *Test) Significant(set []hypergraph.Node) bool {
	if len(set) < 2 {
		return false
	}
	h := t.score.Links
	var pins, plainPins, plain, weighted float64
	for e, j := range Touched(h, set) {
		pins, plainPins = pins+float64(j), plainPins+float64(t.times(e)*float64(j))
		if size := len(h.Members(e)); h.Weight(e) > 0 {
			plain += float64(t.times(e) * links(size) * pairShare(j, size))
			weighted += float64(h.Weight(e) * pairShare(j, size))
		}
	}
	n := float64(len(set))
	needed := ln(2 / falseAlarms * n * (n - 1))
	for i := 0.0; i < n; i++ { // ln of the number of sets of this size
		needed += ln(max(1, t.score.nodes-i) / (n - i))
	}
	return rarity(t.plain, plain, plainPins/t.plainPins, len(set)) > needed ||
		rarity(t.weighted, weighted, pins/float64(h.Pins()), len(set)) > needed
}

// rarity returns −ln of a bound on the probability that a given set of n nodes, which
// has the given share of all pins, holds at least the observed weight by chance.
//
// Any tilt θ ≥ 0 gives such a bound, θ·observed − ln E[exp(θ·weight)]. The pins of
// a random deal are negatively associated (Joag-Dev and Proschan, 1983), so that
// expectation is at most the product of those of the single hyperedges.
func rarity(classes []class, observed, share float64, n int) float64 {
	at := func(tilt float64) float64 {
		bound := float64(tilt * observed)
		for _, c := range classes {
			bound -= float64(c.count * ln(c.moment(tilt, share, n)))
		}
		return bound
	}
	// The bound is concave in the tilt: double it while that helps, then close in.
	tilt, best := 1.0/1024, 0.0
	for factor := 2.0; factor > 1.01; factor = math.Sqrt(factor) {
		for _, step := range [2]float64{factor, 1 / factor} {
			for next := at(tilt * step); next > best && tilt < 1024; next = at(tilt * step) {
				tilt, best = tilt*step, next
			}
		}
	}
	return best
}

// hugeMoment stands for a moment too large to be of use.
const hugeMoment = 1e300

// moment bounds E[exp(tilt·weight inside)] for one hyperedge. At least j of its
// members fall into the set with a probability of at most C(size, j)·share^j.
func (c class) moment(tilt, share float64, n int) float64 {
	last := min(c.size, n)
	tilted := func(j int) float64 { return exp(tilt * c.pairWeight * float64(j*(j-1)/2)) }
	most := tilted(last)
	if most > hugeMoment {
		return hugeMoment
	}
	moment, tail, before := 1.0, float64(c.size)*share, 1.0
	for j := 2; j <= last; j++ {
		tail = tail * share * float64(c.size-j+1) / float64(j)
		if rest := float64(tail * (most - before)); rest < negligible*negligible {
			return moment + rest
		}
		now := tilted(j)
		moment += float64(min(1, tail) * (now - before))
		before = now
	}
	return moment
}
