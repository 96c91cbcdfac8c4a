package bound

import (
	"slices"

	"densejob/core/internal/instance"
)

// relaxation is what remains of an instance once some nodes are fixed in or out,
// with a split of every reward. Its free nodes are numbered from 0.
//
// The split is valid: for every choice of at most slots members of a term, their
// shares add up to at least what the term then pays.
type relaxation struct {
	curves []float64
	fixed  float64 // the value of the nodes fixed in
	slots  int     // how many more may join

	nodes []int32   // each free node's number in the instance
	base  []float64 // what it would add to the nodes fixed in

	terms  []term
	pins   []int32
	shares []float64 // by pin
}

// term is a pair or a group with at least two free members.
type term struct {
	weight     float64
	start, end int32
	// curve is allOrNothing, or else j more members pay
	// weight·(curves[curve+j] − curves[curve]).
	curve int32
}

const allOrNothing = -1

// What a subproblem decides about a free node of its parent.
const (
	undecided int8 = iota
	fixedIn
	fixedOut
)

// relax returns the instance with its required nodes fixed in and every reward split
// evenly. Given room, it prefers the graph of addPairs, unless that charges some node
// more than the mean of the given value.
func relax(in *instance.Instance, room int, value float64) *relaxation {
	r := &relaxation{
		curves: in.Curves, slots: in.K, nodes: make([]int32, in.Nodes()), base: slices.Clone(in.Base),
		terms: make([]term, 0, in.Pairs()+len(in.Groups)), pins: make([]int32, 0, in.Pins()),
	}
	if room == 0 {
		r.addTerms(in)
	} else if r.addPairs(in, room) > value/float64(in.K) {
		return relax(in, 0, value)
	}
	for v := range r.nodes {
		r.nodes[v] = int32(v)
	}
	r.shares = make([]float64, len(r.pins))
	for _, t := range r.terms {
		r.splitEvenly(t)
	}
	fixings := make([]int8, in.Nodes())
	for _, v := range in.Required {
		fixings[v] = fixedIn
	}
	r.restrict(r, fixings, make([]int32, in.Nodes()))
	return r
}

// addTerms adds the instance's pairs and groups as they are.
func (r *relaxation) addTerms(in *instance.Instance) {
	for v := range int32(in.Nodes()) {
		to, weights := in.Arcs(v)
		for a, u := range to {
			if v < u {
				r.addTerm(weights[a], allOrNothing, v, u)
			}
		}
	}
	for i := range in.Groups {
		if g := &in.Groups[i]; in.Pay(g, g.Size()-1) == 0 {
			r.addTerm(in.Pay(g, g.Size()), allOrNothing, in.Members(g)...)
		} else {
			r.addTerm(g.Weight, g.Curve, in.Members(g)...)
		}
	}
}

func (r *relaxation) addTerm(weight float64, curve int32, members ...int32) {
	if start := int32(len(r.pins)); weight > 0 {
		r.pins = append(r.pins, members...)
		r.terms = append(r.terms, term{weight, start, int32(len(r.pins)), curve})
	}
}

// pay returns what a curved term pays for j more members.
func (r *relaxation) pay(t term, j int32) float64 {
	return float64(t.weight * (r.curves[t.curve+j] - r.curves[t.curve]))
}

// splitEvenly is valid for a curve because a convex curve lies below its chord.
func (r *relaxation) splitEvenly(t term) {
	share := t.weight / float64(t.end-t.start)
	if t.curve != allOrNothing {
		most := min(t.end-t.start, int32(r.slots))
		share = r.pay(t, most) / float64(most)
	}
	for p := t.start; p < t.end; p++ {
		r.shares[p] = share
	}
}

// restrict makes r the parent with the fixings applied, and keeps as much of its
// split as it can. The two may be the same. The numbers are scratch space.
func (r *relaxation) restrict(parent *relaxation, fixings []int8, numbers []int32) {
	old := *parent
	r.curves, r.fixed, r.slots = old.curves, old.fixed, old.slots
	r.nodes, r.base = slices.Grow(r.nodes[:0], len(old.nodes)), slices.Grow(r.base[:0], len(old.nodes))
	r.pins, r.shares = slices.Grow(r.pins[:0], len(old.pins)), slices.Grow(r.shares[:0], len(old.pins))
	r.terms = slices.Grow(r.terms[:0], len(old.terms))
	for v, fixing := range fixings {
		switch fixing {
		case fixedIn:
			r.fixed += old.base[v]
			r.slots--
		case undecided:
			numbers[v] = int32(len(r.nodes))
			r.nodes, r.base = append(r.nodes, old.nodes[v]), append(r.base, old.base[v])
		}
	}
	for _, t := range old.terms {
		start, joined, left, released := int32(len(r.pins)), int32(0), false, 0.0
		for p := t.start; p < t.end; p++ {
			switch v := old.pins[p]; fixings[v] {
			case undecided:
				r.pins, r.shares = append(r.pins, numbers[v]), append(r.shares, old.shares[p])
			case fixedIn:
				joined++
				released += old.shares[p]
			default:
				left = true
			}
		}
		t.start, t.end = start, int32(len(r.pins))
		if t.curve == allOrNothing && !left && r.keepWhole(t, released) || t.curve != allOrNothing && r.keepCurved(t, joined) {
			continue
		}
		r.pins, r.shares = r.pins[:start], r.shares[:start]
	}
}

// keepWhole adds a term that has lost no member, or folds it into the fixed
// value or a base, and reports whether its pins are still needed.
func (r *relaxation) keepWhole(t term, released float64) bool {
	switch free := t.end - t.start; {
	case free == 0:
		r.fixed += t.weight
	case free == 1:
		r.base[r.pins[t.start]] += t.weight
	case int(free) <= r.slots:
		for p := t.start; p < t.end && released > 0; p++ {
			r.shares[p] += released / float64(free)
		}
		r.terms = append(r.terms, t)
		return true
	}
	return false
}

// keepCurved does the same for a curved term.
func (r *relaxation) keepCurved(t term, joined int32) bool {
	r.fixed += r.pay(t, joined)
	t.curve += joined
	free := t.end - t.start
	if free == 0 {
		return false
	}
	if free <= 2 || r.slots < 2 { // a base for each, and perhaps a pair
		first := r.pay(t, 1)
		for _, v := range r.pins[t.start:t.end] {
			r.base[v] += first
		}
		if free == 1 || r.slots < 2 {
			return false
		}
		t.weight, t.curve = max(0, r.pay(t, 2)-2*first), allOrNothing
	}
	r.splitEvenly(t)
	r.terms = append(r.terms, t)
	return true
}

// size is the work of one pass.
func (r *relaxation) size() int { return 32 + len(r.pins) + len(r.nodes) }

// plainLoads sets each load to the base plus all shares.
func (r *relaxation) plainLoads(loads []float64) []float64 {
	loads = append(loads[:0], r.base...)
	for p, v := range r.pins {
		loads[v] += r.shares[p]
	}
	return loads
}
