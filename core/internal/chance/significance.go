package chance

import (
	"math"

	"densejob/hypergraph"
	"densejob/internal/links"
)

// falseAlarms bounds the probability that chance yields even one significant set.
const falseAlarms = 0.01

// A Test decides whether chance explains a set, however the set was found.
//
// A Chernoff bound limits the probability that one given set holds so many links
// by chance. The union bound then divides falseAlarms among all sets that a search
// could have returned: 1/(n(n−1)) of it goes to size n, and namingCost says how
// the sets of that size share it.
//
// There are four counts, and any may pass. The plain links get half of falseAlarms, the
// weighted ones a quarter, and the heaviest and the most repeated an eighth each. The
// first and the last ignore the weights, so amounts cannot hide what those two show.
// A Test is safe for concurrent use.
type Test struct {
	score           *Score
	plain, weighted deal
	heavy, repeated ladder

	mostDegree, degrees float64 // a node's degree counts up to the first, and all sum to the second
}

// weightSteps is the number of classes for each unit of damped weight.
const weightSteps = 8

// NewTest reads an index, and the Score that was made of it, in a few passes.
func NewTest(input *hypergraph.Index, s *Score) *Test {
	pins := float64(input.Pins()) + s.unshared
	t := &Test{score: s, plain: deal{pins: s.unshared}, weighted: deal{pins: pins}}
	t.mostDegree, t.degrees = math.Ceil(2*pins/max(1, s.nodes)), s.unshared
	for v := range hypergraph.Node(input.Nodes()) {
		t.degrees += t.degree(v)
	}
	var plain sizeCount
	var weighted []sizeCount // by steps of weight
	for e := range hypergraph.Edge(input.Edges()) {
		size := len(input.Members(e))
		steps := int(math.Ceil(s.Links.Weight(e) / links.Whole(size) * weightSteps))
		for len(weighted) <= steps {
			weighted = append(weighted, sizeCount{})
		}
		weighted[steps].add(size, 1)
		plain.add(size, float64(min(steps, 1))*t.times(e))
		t.plain.pins += float64(t.times(e) * float64(size))
	}
	t.plain.classes = plain.appendClasses(nil, 1)
	if !input.Weighted() {
		return t
	}
	for steps := range weighted {
		t.weighted.classes = weighted[steps].appendClasses(t.weighted.classes, float64(steps)/weightSteps)
	}
	t.heavy = newLadder(input, pins, input.Weight)
	if input.Merged() > 0 {
		t.repeated = newLadder(input, pins, func(e hypergraph.Edge) float64 { return float64(input.Copies(e)) })
	}
	return t
}

// times returns how many hyperedges of the input the plain count takes e for. Several
// identifiers of the very same clients are separate coincidences. Several edges between
// two nodes are one acquaintance.
func (t *Test) times(e hypergraph.Edge) float64 {
	if len(t.score.Links.Members(e)) == 2 {
		return 1
	}
	return float64(t.score.Links.Copies(e))
}

func (t *Test) degree(v hypergraph.Node) float64 {
	return min(float64(len(t.score.Links.Incident(v))), t.mostDegree)
}

// namingCost returns −ln of a set's share among the sets of its size. One half is shared
// equally. The other goes by the product of the members' degrees, up to twice the mean
// each, since nodes with one or two links can form no dense group and need little of it.
// Chance keeps the degrees, so the shares are fixed before the deal.
func (t *Test) namingCost(set []hypergraph.Node) float64 {
	var equally, byDegree float64
	for i, v := range set {
		equally += ln(max(1, t.score.nodes-float64(i)) / float64(i+1))
		byDegree += ln(t.degrees / max(t.degree(v), negligible) / float64(i+1))
	}
	return min(equally, byDegree) + math.Ln2
}

// A touch is a hyperedge that meets a set.
type touch struct {
	edge         hypergraph.Edge
	inside, size int
}

// A Holding is what a set holds of the hyperedges that meet it.
type Holding struct {
	weighted               Tally
	pins                   float64
	plainPins, plainInside float64
}

// Tally returns the tally in the score's Links of a set of that size.
func (s Holding) Tally(size int) Tally { return Tally{s.weighted.Inside, s.weighted.Volume, size} }

// Add counts a hyperedge that has so many members inside a set.
func (t *Test) Add(s *Holding, e hypergraph.Edge, inside int) {
	size, weight, times := len(t.score.Links.Members(e)), t.score.Links.Weight(e), t.times(e)
	s.pins += float64(inside)
	s.plainPins += float64(times * float64(inside))
	s.weighted.Add(weight, inside, size)
	if weight > 0 && inside > 1 {
		s.plainInside += float64(times * links.Inside(inside, size))
	}
}

// Significant reports whether chance fails to explain a set of distinct nodes.
func (t *Test) Significant(set []hypergraph.Node) bool {
	var holding Holding
	for e, pins := range links.Touched(t.score.Links, set) {
		t.Add(&holding, e, len(pins))
	}
	return t.Passes(set, holding)
}

// Passes is Significant for a set whose hyperedges have been counted.
func (t *Test) Passes(set []hypergraph.Node, holding Holding) bool {
	if len(set) < 2 {
		return false
	}
	h, n, volume := t.score.Links, float64(len(set)), holding.weighted.Volume
	plain := outcome{len(set), holding.plainPins, holding.plainInside}
	all := outcome{len(set), holding.pins, holding.weighted.Inside}
	needed := ln(n*(n-1)/falseAlarms) + t.namingCost(set)
	if t.plain.rarity(plain, needed+ln(2)) > needed+ln(2) {
		return true
	}
	if t.weighted.classes == nil || (Tally{Inside: all.inside, Volume: volume}).Lift(t.score.Total) <= 1 {
		return false
	}
	// Nodes whose links are all heavy get heavy links among themselves too. So they count
	// as having the pins that their strength would give them, which only adds caution.
	weighted := all
	weighted.pins = max(all.pins, math.Ceil(t.weighted.pins*volume/(2*t.score.Total)-negligible))
	if t.weighted.rarity(weighted, needed+ln(4)) > needed+ln(4) {
		return true
	}
	touched := make([]touch, 0, int(all.pins))
	for e, pins := range links.Touched(h, set) {
		if h.Weight(e) > 0 {
			touched = append(touched, touch{e, len(pins), len(h.Members(e))})
		}
	}
	all.inside = 0
	return t.heavy.passes(touched, all, needed+ln(8)) || t.repeated.passes(touched, all, needed+ln(8))
}
