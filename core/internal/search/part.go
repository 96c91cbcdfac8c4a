package search

import (
	"context"
	"slices"

	"densejob/core/internal/bound"
	"densejob/core/internal/instance"
	"densejob/core/internal/work"
)

// The functions of this file take an instance whose nodes are one feasible set,
// and return a feasible part of it.

const (
	partUnits     = 1 << 28
	partPeelings  = 200
	peelingsUnits = 1 << 23 // for all peelings after the first
	// A peeling step takes one in peelBatch of a large set, to stay near linear.
	peelBatch = 128
)

// wholeLane returns a lane whose set is the whole instance.
func wholeLane(in *instance.Instance) (*lane, found) {
	all := instance.Descending(in.Base)
	l := newLane(in, offerThresholds(in), 0, 0)
	l.meter = work.NewMeter(context.Background(), partUnits)
	for _, v := range all {
		l.set.add(v)
	}
	whole, _ := l.capture(0)
	return l, whole
}

func (f found) answer(in *instance.Instance) instance.Answer {
	return instance.Answer{Members: in.Global(f.members), Value: f.value}
}

// WithoutIdlers drops the members that add no value and that no constraint
// needs. By supermodularity they add none to any subset either.
func WithoutIdlers(in *instance.Instance) instance.Answer {
	l, best := wholeLane(in)
	idle := func(v int32) bool { return l.set.gain[v] <= 0 && !l.set.Requires(v) }
	try := func(drop func(int32) bool) bool {
		rest := slices.DeleteFunc(slices.Clone(best.members), drop)
		value, feasible := l.evaluator.Evaluate(rest, &l.meter)
		if feasible = feasible && value >= best.value*(1-1e-13); feasible {
			best = found{rest, value}
		}
		return feasible
	}
	for dropped := !try(idle); dropped; {
		dropped = false
		for _, v := range slices.Backward(best.members) {
			if idle(v) && !l.meter.Empty() && try(func(u int32) bool { return u == v }) {
				dropped = true
			}
		}
	}
	return best.answer(in)
}

// DensestPart returns the densest feasible part that it finds with at least
// minSize members, and at least two; of equally dense ones, the smallest.
//
// It peels once, or if thorough many times, each time counting against a node
// what it was charged before. That converges on the densest subset (Chekuri,
// Quanrud and Torres), whose pieces are no less dense. Where the size or the
// required nodes rule that subset out, a peeling that keeps the set connected
// supplies the candidates.
func DensestPart(in *instance.Instance, minSize int, thorough bool) instance.Answer {
	l, best := wholeLane(in)
	all, s := best.members, l.set
	minSize = max(minSize, 2)
	denser := func(value float64, size int) bool {
		a, b := value*float64(len(best.members)), best.value*float64(size)
		return size >= minSize && (a > b*(1+1e-12) || a >= b*(1-1e-12) && size < len(best.members))
	}
	offer := func(set []int32) {
		if value, feasible := l.evaluator.Evaluate(set, &l.meter); feasible && denser(value, len(set)) {
			best = found{slices.Clone(set), value}
		}
	}

	charged, stopAt := make([]float64, in.Nodes()), l.meter.Left()-peelingsUnits
	for i := 0; i == 0 || thorough && i < partPeelings && l.meter.Left() > stopAt; i++ {
		l.become(all)
		l.become(l.densestStage(charged, minSize))
		offer(s.members)
		for _, p := range l.pieces() {
			offer(p.members)
		}
	}
	if thorough {
		for l.become(all); len(s.members) > minSize && !l.meter.Empty(); l.thaw() {
			if l.dropWeakest() < 0 {
				break
			}
			if denser(s.value, len(s.members)) {
				offer(s.members)
			}
		}
	}
	return best.answer(in)
}

// densestStage peels the set by marginal value plus earlier charges, and returns
// the densest stage with at least minSize members.
func (l *lane) densestStage(charged []float64, minSize int) []int32 {
	s := l.set
	var order []int32
	var costs []float64
	kept, bestDensity := 0, 0.0
	for !l.meter.Empty() {
		if density := s.value / float64(len(s.members)); len(s.members) >= minSize && density >= bestDensity {
			kept, bestDensity = len(order), density
		}
		costs = costs[:0]
		for _, v := range s.members {
			if !l.set.Requires(v) {
				costs = append(costs, -charged[v]-s.gain[v])
			}
		}
		if len(costs) == 0 {
			break
		}
		batch := 1 + len(costs)/peelBatch
		_, least := bound.Largest(costs, batch)
		l.meter.Spend(6 * len(s.members))
		for _, v := range slices.Backward(s.members) {
			if batch > 0 && !l.set.Requires(v) && charged[v]+s.gain[v] <= -least {
				batch--
				charged[v] += s.gain[v]
				s.remove(v)
				order = append(order, v)
			}
		}
	}
	return append(order[kept:], s.members...)
}
