package instance

import (
	"densejob/core/internal/model"
	"densejob/core/internal/work"
)

// Answer is a feasible set in the index's numbers, ascending, with its value.
// The zero Answer stands for none.
type Answer struct {
	Members []model.Node
	Value   float64
}

// Beats reports whether a is better than b by more than rounding error.
func (a Answer) Beats(b Answer) bool { return a.Value > b.Value*(1+1e-13) }

// Evaluator evaluates sets from scratch. It is not safe for concurrent use.
type Evaluator struct {
	in       *Instance
	position []int32 // in the set, plus 1
	count    []int32 // of a group's members in the set
	touched  []int32
	tracker  model.Tracker
}

// NewEvaluator returns an evaluator of the instance's sets.
func NewEvaluator(in *Instance) *Evaluator {
	return &Evaluator{in: in, position: make([]int32, in.Nodes()), count: make([]int32, len(in.Groups)), tracker: in.NewTracker()}
}

// Evaluate returns the value of a set of distinct nodes and whether it is feasible.
func (e *Evaluator) Evaluate(set []int32, meter *work.Meter) (value float64, feasible bool) {
	in := e.in
	trees, pieces := newForest(len(set)), len(set)
	join := func(a, b int32) {
		if pieces > 1 && trees.join(e.position[a]-1, e.position[b]-1) {
			pieces--
		}
	}
	e.touched = e.touched[:0]
	for i, v := range set {
		e.position[v] = int32(i) + 1
		e.tracker.Add(v)
		value += in.Base[v]
		to, weights := in.Arcs(v)
		for a, u := range to {
			if e.position[u] > 0 {
				value += weights[a]
				join(u, v)
			}
		}
		for _, g := range in.Incident(v) {
			if e.count[g]++; e.count[g] == 1 {
				e.touched = append(e.touched, g)
			}
		}
		meter.Spend(8 + 2*in.Degree(v))
	}
	for _, i := range e.touched {
		g, count := &in.Groups[i], e.count[i]
		e.count[i] = 0
		value += in.Pay(g, count)
		if pieces == 1 || count < g.LinksAt {
			continue
		}
		first := int32(-1)
		for _, u := range in.Members(g) {
			if e.position[u] > 0 && first < 0 {
				first = u
			} else if e.position[u] > 0 {
				join(first, u)
			}
		}
		meter.Spend(int(g.Size()))
	}
	feasible = pieces == 1 || in.Linking == model.Unconnected
	if feasible && in.Constrained() && e.tracker.SizeFits() {
		meter.Spend(64 * len(set))
	}
	feasible = feasible && e.tracker.Satisfied()
	for _, v := range set {
		e.position[v] = 0
		e.tracker.Remove(v)
	}
	return value, feasible
}
