// Package search improves feasible sets by iterated local search.
//
// Tabu swaps polish a set. Kicks move what swaps cannot: they graft a cluster
// or part of another good set, complete a hyperedge, or uproot a cluster, and a
// repair then lays shortest paths and peels the set back to k. Several lanes do
// this side by side and pool their best sets between rounds.
package search

import (
	"cmp"
	"context"
	"slices"

	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/core/internal/work"
)

const (
	laneCount = 4 // fixed, so that the answer does not depend on the workers
	eliteSize = 12
)

// Search is the state of a search on one instance.
type Search struct {
	in     *instance.Instance
	lanes  []*lane
	starts [][]int32 // not yet tried
	elite  []found   // good and unlike each other, best first
}

// New prepares a search. The starts, in the index's numbers, may be any sets; the
// most promising should come first.
func New(in *instance.Instance, loads []float64, starts [][]model.Node, seed uint64) *Search {
	s, offersAt := &Search{in: in}, offerThresholds(in)
	for i := range uint64(laneCount) {
		s.lanes = append(s.lanes, newLane(in, offersAt, seed, i))
	}
	for _, start := range starts {
		if local := in.Local(start); len(local) > 0 {
			s.starts = append(s.starts, local)
		}
	}
	s.Guide(loads)
	return s
}

// Guide hands the search the loads of a split, which estimate what each node is
// worth in the best sets. The most loaded nodes become the next starts.
func (s *Search) Guide(loads []float64) {
	seeds, k := instance.Descending(loads), s.in.K
	for _, l := range s.lanes {
		l.loads, l.seeds = loads, seeds
		for _, v := range seeds[:min(len(seeds), 4*k)] {
			if s.in.Linking == model.Unconnected { // any node may join, so keep the best on offer
				l.set.link(v)
			}
		}
	}
	s.starts = slices.Insert(s.starts, min(2, len(s.starts)), seeds[:min(len(seeds), k)], seeds[:min(len(seeds), k+k/2)])
}

// Elite returns the best sets so far, best first.
func (s *Search) Elite() []instance.Answer {
	answers := make([]instance.Answer, len(s.elite))
	for i, f := range s.elite {
		answers[i] = f.answer(s.in)
	}
	return answers
}

// Round searches with the given work, and ends early on reaching the goal.
func (s *Search) Round(ctx context.Context, units int64, workers int, goal float64) {
	results := make([][]found, laneCount)
	tried := make([]int, laneCount)
	work.Each(workers, laneCount, func(i int) {
		var starts [][]int32
		for j := i; j < len(s.starts); j += laneCount {
			starts = append(starts, s.starts[j])
		}
		l := s.lanes[i]
		if i == 0 && len(s.elite) == 0 { // without any set, one lane tries whatever it owes
			l.meter = work.Meter{}
		}
		if l.meter.Refill(ctx, units/laneCount); l.meter.Left() > 0 || i == 0 && len(s.elite) == 0 {
			results[i], tried[i] = l.run(i, starts, s.elite, goal)
		}
	})
	var untried [][]int32
	for j, start := range s.starts {
		if j/laneCount >= tried[j%laneCount] {
			untried = append(untried, start)
		}
	}
	s.starts = untried
	s.elite = s.lanes[0].selectElite(append(s.elite, slices.Concat(results...)...))
}

// run spends a part of the lane's budget on new starts and the rest on the
// elite. It returns its best sets and how many of the starts it has tried.
func (l *lane) run(number int, starts [][]int32, elite []found, goal float64) (best []found, tried int) {
	reached := func() bool { return len(best) > 0 && l.in.Precision.Meets(best[0].value, goal) }
	keep := func(f found, ok bool) {
		if ok && (len(best) < eliteSize || f.value > best[eliteSize-1].value) {
			best = l.selectElite(append(best, f))
		}
	}
	exploreUntil := l.meter.Left() * 3 / 4
	for first := true; first || l.meter.Left() > exploreUntil && !l.meter.Empty() && !reached(); first = false {
		if tried < len(starts) {
			l.become(starts[tried])
			tried++
		} else {
			l.become([]int32{l.farSeed()})
		}
		l.repair(0)
		keep(l.capture(0))
	}
	// Lane 0 works on the best set, and the others on its rivals, which may
	// prove better once they have had the same care.
	for first := true; !l.meter.Empty() && !reached(); first = false {
		pool := l.selectElite(slices.Concat(elite, best))
		switch {
		case len(pool) == 0:
			l.become([]int32{l.farSeed()})
			l.repair(0)
			keep(l.capture(0))
		case first && number < 2:
			keep(l.iterate(pool[min(number, len(pool)-1)], pool, goal), true)
		default:
			keep(l.iterate(pool[l.upTo(len(pool))-1], pool, goal), true)
		}
	}
	return best, tried
}

// iterate kicks and repairs a set until that stops paying. It accepts a loss of
// a fraction of one member's worth, which lets it drift across shallow valleys.
func (l *lane) iterate(start found, elite []found, goal float64) found {
	best, current := start, start
	tolerance := float64(start.value / float64(len(start.members)) * l.rng.Float64())
	for idle := 0; idle < 100+2*l.in.K && !l.meter.Empty() && !l.in.Precision.Meets(best.value, goal); idle++ {
		if l.become(current.members); l.meter.Empty() {
			break
		}
		l.thaw()
		for l.kick(elite); l.rng.IntN(3) == 0; {
			l.kick(elite)
		}
		floor := max(current.value-float64(tolerance*l.rng.Float64()), best.value-float64(3*tolerance))
		l.repair(floor - tolerance - tolerance)
		if next, ok := l.capture(floor); ok {
			if current = next; next.value > best.value*(1+1e-12) {
				idle = -1
			}
			if next.value >= best.value {
				best = next
			}
		}
	}
	return best
}

// repair turns any set into a connected one of at most k nodes, and polishes it.
// Only a set that reaches the promising value gets a long polish.
func (l *lane) repair(promising float64) {
	if way := l.rng.IntN(3); way > 0 {
		l.peel(way == 2)
	}
	l.reconnect(l.in.K)
	l.shrink()
	l.fill()
	l.thaw()
	l.fill()
	if l.tabu(2); l.set.value >= promising {
		l.tabu(l.upTo(32 + l.in.K))
	}
	l.obeyQuotas()
}

// selectElite keeps the best sets, passing over any that is nearly a better one.
// Of two equal sets the later wins, which keeps a plateau from looking final.
func (l *lane) selectElite(sets []found) []found {
	slices.Reverse(sets)
	slices.SortStableFunc(sets, func(a, b found) int { return cmp.Compare(b.value, a.value) })
	var elite []found
	for _, f := range sets {
		l.seen.Clear()
		for _, v := range f.members {
			l.seen.Add(v)
		}
		l.meter.Spend(len(f.members) * (1 + len(elite)))
		alike := func(better found) bool {
			shared := 0
			for _, v := range better.members {
				if l.seen.Has(v) {
					shared++
				}
			}
			return 10*shared >= 9*len(f.members)
		}
		if len(elite) < eliteSize && !slices.ContainsFunc(elite, alike) {
			elite = append(elite, f)
		}
	}
	return elite
}
