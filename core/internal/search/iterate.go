package search

import (
	"cmp"
	"slices"
)

const (
	// exploringPart is the part of a round, 1 in 4, that goes to new starts. They
	// find other basins, while most of the gain comes from iterating in a good one.
	exploringPart = 4
	// An iteration gives up after patience + 2k kicks without a new best set, since
	// a larger set has more places to kick.
	patience = 100
	// Each kick is followed by another with a chance of 1 in anotherKick, which
	// lets one cluster replace another in a single step.
	anotherKick = 3
	// maxDrift is how many tolerances the current set may fall below the best.
	maxDrift = 3
	// The swaps without improvement after which a tabu search ends: few for any
	// repaired set, and up to longTabu + k for one that may be accepted.
	shortTabu, longTabu = 2, 32
	// Two sets that share alikeTenths tenths of their nodes lie in one basin, so
	// only the better enters the elite.
	alikeTenths = 9
)

// run spends a part of the searcher's budget on new starts and the rest on the
// elite. It returns its best sets and how many of the starts it has tried.
func (s *Searcher) run(number int, starts [][]int32, elite []candidate, goal float64) (best []candidate, tried int) {
	reached := func() bool { return len(best) > 0 && s.in.Precision.Meets(best[0].value, goal) }
	keep := func(f candidate, ok bool) {
		if ok && (len(best) < eliteSize || f.value > best[eliteSize-1].value) {
			best = s.selectElite(append(best, f))
		}
	}
	exploreUntil := s.Meter.Left() * (exploringPart - 1) / exploringPart
	for first := true; first || s.Meter.Left() > exploreUntil && !s.Meter.Empty() && !reached(); first = false {
		if tried < len(starts) {
			s.Become(starts[tried])
			tried++
		} else {
			s.Become([]int32{s.farSeed()})
		}
		s.repair(0)
		keep(s.snapshot(0))
	}
	// Searcher 0 works on the best set, and the others on its rivals, which may
	// prove better once they have had the same care.
	for first := true; !s.Meter.Empty() && !reached(); first = false {
		pool := s.selectElite(slices.Concat(elite, best))
		switch {
		case len(pool) == 0:
			s.Become([]int32{s.farSeed()})
			s.repair(0)
			keep(s.snapshot(0))
		case first && number < 2:
			keep(s.iterate(pool[min(number, len(pool)-1)], pool, goal), true)
		default:
			keep(s.iterate(pool[s.logUniform(len(pool))-1], pool, goal), true)
		}
	}
	return best, tried
}

// iterate kicks and repairs a set until that stops paying. It accepts a loss up to
// a tolerance below one member's worth, as threshold accepting does (Dueck and
// Scheuer, 1990), and so crosses from one local optimum to the next.
func (s *Searcher) iterate(start candidate, elite []candidate, goal float64) candidate {
	best, current := start, start
	tolerance := float64(start.value / float64(len(start.members)) * s.rng.Float64())
	for idle := 0; idle < patience+2*s.in.K && !s.Meter.Empty() && !s.in.Precision.Meets(best.value, goal); idle++ {
		if s.Become(current.members); s.Meter.Empty() {
			break
		}
		s.ClearTabu()
		before := s.Meter.Left()
		s.perturb(elite)
		floor := max(current.value-float64(tolerance*s.rng.Float64()), best.value-float64(maxDrift*tolerance))
		s.repair(floor - tolerance - tolerance)
		if s.trees != nil {
			s.trees.credit += before - s.Meter.Left()
		}
		if next, ok := s.snapshot(floor); ok {
			if current = next; next.value > best.value*(1+MoveError) {
				idle = -1
			}
			if next.value >= best.value {
				best = next
			}
		}
	}
	return best
}

// repair turns any set into a connected one of at most k nodes, and improves it.
// Only a set that reaches the promising value gets a long tabu search.
func (s *Searcher) repair(promising float64) {
	const byGain, byLoad, ways = 1, 2, 3 // the third way down to k is shrink alone
	if way := s.rng.IntN(ways); way == byGain || way == byLoad {
		s.peel(way == byLoad)
	}
	s.reconnect(s.in.K)
	s.shrink()
	s.fill()
	s.ClearTabu()
	s.fill()
	if s.tabuSearch(shortTabu); s.Set.Value >= promising {
		s.tabuSearch(s.logUniform(longTabu + s.in.K))
	}
	s.dropSurplus()
}

// selectElite keeps the best sets, passing over any that is nearly a better one.
// Of two equal sets the later wins, which keeps a plateau from looking final.
func (s *Searcher) selectElite(sets []candidate) []candidate {
	slices.Reverse(sets)
	slices.SortStableFunc(sets, func(a, b candidate) int { return cmp.Compare(b.value, a.value) })
	var elite []candidate
	for _, f := range sets {
		s.seen.Clear()
		for _, v := range f.members {
			s.seen.Add(v)
		}
		s.Meter.Spend(len(f.members) * (1 + len(elite)))
		alike := func(better candidate) bool {
			shared := 0
			for _, v := range better.members {
				if s.seen.Has(v) {
					shared++
				}
			}
			return 10*shared >= alikeTenths*len(f.members)
		}
		if len(elite) < eliteSize && !slices.ContainsFunc(elite, alike) {
			elite = append(elite, f)
		}
	}
	return elite
}
