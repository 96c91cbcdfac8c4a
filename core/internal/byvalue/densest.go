package byvalue

import (
	"context"
	"slices"

	"densejob/core/internal/bound"
	"densejob/core/internal/instance"
	"densejob/core/internal/search"
)

const (
	trimUnits = 1 << 28 // the work for trimming one set
	// Greedy++ converges slowly on near ties, so it gets many peelings if they are
	// cheap: maxPeelings, within peelingsUnits for all after the first.
	maxPeelings   = 200
	peelingsUnits = 1 << 23
	// A peeling step takes one in peelBatch of a large set, to stay near linear.
	peelBatch = 128
)

// A trimmer looks for a feasible part of an instance whose nodes are one feasible set.
type trimmer struct {
	*search.Searcher
	in    *instance.Instance
	best  []int32
	value float64
}

func newTrimmer(in *instance.Instance) *trimmer {
	t := &trimmer{Searcher: search.NewSearcher(context.Background(), in, trimUnits), in: in, best: instance.Descending(in.Base)}
	for _, v := range t.best {
		t.Set.Add(v)
	}
	t.value, _ = t.evaluate(t.best)
	t.Set.Value = t.value
	return t
}

func (t *trimmer) evaluate(set []int32) (float64, bool) { return t.Evaluator.Evaluate(set, &t.Meter) }

func (t *trimmer) answer() instance.Answer {
	return instance.Answer{Members: t.in.Global(t.best), Value: t.value}
}

// withoutIdlers drops the members that add no value and that no constraint
// needs. By supermodularity they add none to any subset either.
func withoutIdlers(in *instance.Instance) instance.Answer {
	t := newTrimmer(in)
	idle := func(v int32) bool { return t.Set.Gain[v] <= 0 && !t.Set.Requires(v) }
	try := func(drop func(int32) bool) bool {
		rest := slices.DeleteFunc(slices.Clone(t.best), drop)
		value, feasible := t.evaluate(rest)
		if feasible = feasible && value >= t.value*(1-1e-13); feasible {
			t.best, t.value = rest, value
		}
		return feasible
	}
	for dropped := !try(idle); dropped; {
		dropped = false
		for _, v := range slices.Backward(t.best) {
			if idle(v) && !t.Meter.Empty() && try(func(u int32) bool { return u == v }) {
				dropped = true
			}
		}
	}
	return t.answer()
}

// densestPart returns the densest feasible part that it finds with at least
// minSize members, and at least two; of equally dense ones, the smallest.
//
// It peels once, or if thorough many times, each time counting against a node
// what it was charged before. That is Greedy++ (Boob and others, 2020), which
// converges on the densest subset (Chekuri, Quanrud and Torres, 2022), whose
// components are no less dense. Where the size or the required nodes rule that
// subset out, a peeling that keeps the set connected supplies the candidates.
func densestPart(in *instance.Instance, minSize int, thorough bool) instance.Answer {
	t := newTrimmer(in)
	all, s := t.best, t.Set
	minSize = max(minSize, 2)
	denser := func(value float64, size int) bool {
		a, b := value*float64(len(t.best)), t.value*float64(size)
		return size >= minSize && (a > b*(1+search.MoveError) || a >= b*(1-search.MoveError) && size < len(t.best))
	}
	offer := func(set []int32) {
		if value, feasible := t.evaluate(set); feasible && denser(value, len(set)) {
			t.best, t.value = slices.Clone(set), value
		}
	}

	charged, stopAt := make([]float64, in.Nodes()), t.Meter.Left()-peelingsUnits
	for i := 0; i == 0 || thorough && i < maxPeelings && t.Meter.Left() > stopAt; i++ {
		t.Become(all)
		t.Become(t.densestStage(charged, minSize))
		offer(s.Members)
		for _, p := range t.Components() {
			offer(p.Members)
		}
	}
	if thorough {
		for t.Become(all); len(s.Members) > minSize && !t.Meter.Empty(); t.ClearTabu() {
			if t.DropWeakest() < 0 {
				break
			}
			if denser(s.Value, len(s.Members)) {
				offer(s.Members)
			}
		}
	}
	return t.answer()
}

// densestStage peels the set by marginal value plus earlier charges, and returns
// the densest stage with at least minSize members.
func (t *trimmer) densestStage(charged []float64, minSize int) []int32 {
	s := t.Set
	var order []int32
	var costs []float64
	kept, bestDensity := 0, 0.0
	for !t.Meter.Empty() {
		if density := s.Value / float64(len(s.Members)); len(s.Members) >= minSize && density >= bestDensity {
			kept, bestDensity = len(order), density
		}
		costs = costs[:0]
		for _, v := range s.Members {
			if !s.Requires(v) {
				costs = append(costs, -charged[v]-s.Gain[v])
			}
		}
		if len(costs) == 0 {
			break
		}
		batch := 1 + len(costs)/peelBatch
		_, least := bound.Largest(costs, batch)
		t.Meter.Spend(6 * len(s.Members))
		for _, v := range slices.Backward(s.Members) {
			if batch > 0 && !s.Requires(v) && charged[v]+s.Gain[v] <= -least {
				batch--
				charged[v] += s.Gain[v]
				s.Remove(v)
				order = append(order, v)
			}
		}
	}
	return append(order[kept:], s.Members...)
}
