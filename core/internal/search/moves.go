package search

import (
	"math"
	"slices"

	"densejob/core/internal/model"
)

const (
	// A cut node stays tabu for cutTenure swaps and a random number more, up to as
	// many again plus k/cutTenureScale: the test costs more in a larger set.
	cutTenure, cutTenureScale = 4, 8
	// groupNoise is the largest part of its gain that a group may lose by chance,
	// so that repeated calls choose differently among near equals.
	groupNoise = 0.25
	// recentMembers is how many of the latest members grow usually takes groups from.
	recentMembers = 8
	// Each tabu search draws its tenures up to these limits, as no one length suits
	// every input. A node stays in for less long, and for at most k/tabuPart swaps,
	// or too few members could leave.
	maxStayOut, maxStayIn, tabuPart = 24, 12, 4
)

// bestAddition returns the non-tabu node on the frontier of a set that gains most, or
// -1. Starting the scan anywhere breaks ties at random.
func (s *Searcher) bestAddition(set *Set) int32 {
	best, bestGain, gains := int32(-1), math.Inf(-1), set.Gain
	start := s.rng.IntN(len(set.Frontier) + 1)
	for _, part := range [2][]int32{set.Frontier[start:], set.Frontier[:start]} {
		for _, v := range part {
			if gain := gains[v]; gain > bestGain && !s.isTabu(v) && set.Admits(v) {
				best, bestGain = v, gain
			}
		}
	}
	s.Meter.Spend(40 + len(set.Frontier))
	return best
}

// weakest returns the non-tabu member whose leaving costs least, or -1.
func (s *Searcher) weakest() int32 {
	set := s.Set
	best, bestLoss := int32(-1), math.Inf(1)
	start := s.rng.IntN(len(set.Members) + 1)
	for _, part := range [2][]int32{set.Members[start:], set.Members[:start]} {
		for _, v := range part {
			if loss := set.Gain[v]; loss < bestLoss && !s.isTabu(v) && !s.Set.Requires(v) {
				best, bestLoss = v, loss
			}
		}
	}
	s.Meter.Spend(40 + 2*len(set.Members))
	return best
}

// DropWeakest removes and returns the weakest member that the set can lose and
// stay connected, or -1. A member found to hold the set together is tabu for
// a while, to spare the next test.
func (s *Searcher) DropWeakest() int32 {
	for !s.Meter.Overdrawn() {
		v := s.weakest()
		if v < 0 || s.dropUnlessCut(v) {
			return v
		}
		s.makeTabu(v, cutTenure+s.rng.IntN(cutTenure+s.in.K/cutTenureScale))
	}
	return -1
}

// groupsTried is how many incomplete groups of a member bestGroup considers. They
// are its heaviest, and a hub has too many to try them all.
const groupsTried = 12

// bestGroup returns the group touching a set whose completion gains most for each
// node that it adds, with that gain, or -1. Single nodes often gain nothing in a
// hypergraph. The gain leaves out other groups that the new nodes complete
// connected.
func (s *Searcher) bestGroup(set *Set, from []int32, room int) (best int32, bestRate float64) {
	best, bestRate = -1, -1
	for _, v := range from {
		tried := 0
		for _, i := range s.in.Incident(v) {
			s.Meter.Spend(3)
			missing := int(s.in.Groups[i].Size() - set.Count[i])
			if missing < 2 || missing > room {
				continue
			}
			if rate := s.completionGain(set, i) / float64(missing) * (1 - float64(s.rng.Float64()*groupNoise)); rate > bestRate {
				best, bestRate = i, rate
			}
			if tried++; tried == groupsTried {
				break
			}
		}
	}
	return best, bestRate
}

// completionGain is negative if the group cannot or need not be completed.
func (s *Searcher) completionGain(set *Set, i int32) float64 {
	in, g, count := s.in, &s.in.Groups[i], set.Count[i]
	if in.Linking == model.Tight && g.LinksAt > g.Size() || in.Linking != model.Tight && g.Weight == 0 {
		return math.Inf(-1)
	}
	s.Meter.Spend(12 + 2*int(g.Size()))
	gain, first := in.Pay(g, g.Size())-in.Pay(g, count), in.Pay(g, count+1)-in.Pay(g, count)
	for _, u := range in.Members(g) {
		if set.Has(u) {
			continue
		}
		if s.isTabu(u) || !set.Admits(u) {
			return math.Inf(-1)
		}
		gain += set.Gain[u] - first
	}
	return gain
}

// grow adds the best node or group that fits in the room, and reports whether
// there was one.
func (s *Searcher) grow(set *Set, room int) bool {
	v := s.bestAddition(set)
	if len(s.in.Groups) > 0 && room > 1 {
		// The latest members have the groups that no earlier call has seen.
		from := set.Members
		if v >= 0 && len(from) > recentMembers && s.rng.IntN(rarely) > 0 {
			from = from[len(from)-recentMembers:]
		}
		if i, rate := s.bestGroup(set, from, room); i >= 0 && (v < 0 || rate > set.Gain[v]) {
			size := len(set.Members)
			for _, u := range s.in.Members(&s.in.Groups[i]) {
				if !set.Has(u) && set.Admits(u) {
					set.Add(u)
				}
			}
			return len(set.Members) > size
		}
	}
	if v >= 0 {
		set.Add(v)
	}
	return v >= 0
}

// fill grows the set greedily up to k.
func (s *Searcher) fill() {
	for grew := true; grew && s.Set.Room() > 0 && !s.Meter.Overdrawn(); {
		grew = s.grow(s.Set, s.Set.Room())
	}
}

// shrink peels the set down to k and keeps it connected if it can.
func (s *Searcher) shrink() {
	for cleared := false; s.Set.Room() < 0 && !s.Meter.Overdrawn(); s.clock++ {
		switch {
		case s.DropWeakest() >= 0:
			cleared = false
		case !cleared:
			s.ClearTabu()
			cleared = true
		default: // under tight linking every member may be needed by another
			v := s.weakest()
			if s.ClearTabu(); v < 0 {
				v = s.weakest()
			}
			s.Set.Remove(v)
			s.reconnect(0)
		}
	}
}

// peel cuts the set down to k and ignores connectivity, so that a whole cluster
// can leave together with the path that led to it.
//
// The first member to leave a cluster or a hyperedge costs far more than those
// that follow. Peeling by load sees through that, since a load is the fair part.
func (s *Searcher) peel(byLoad bool) {
	for s.Set.Room() < 0 && !s.Meter.Overdrawn() {
		v := s.weakest()
		if v < 0 {
			return
		}
		if byLoad {
			if u := s.leastLoaded(); u >= 0 && s.loads[u] < s.Set.Gain[v] {
				v = u
			}
		}
		s.Set.Remove(v)
	}
}

// leastLoaded returns the least loaded of a few non-tabu members, or -1.
func (s *Searcher) leastLoaded() int32 {
	members, best := s.Set.Members, int32(-1)
	tries := 1 + s.logUniform(len(members))
	for range tries {
		if v := members[s.rng.IntN(len(members))]; !s.isTabu(v) && !s.Set.Requires(v) && (best < 0 || s.loads[v] < s.loads[best]) {
			best = v
		}
	}
	s.Meter.Spend(6 * tries)
	return best
}

// dropSurplus drops the weakest members over a quota. A quota may shrink with the
// set, so one that stayed below k can exceed it.
func (s *Searcher) dropSurplus() {
	for set := s.Set; set.HasQuotas() && set.Room() > 0; {
		worst := int32(-1)
		for _, v := range set.Members {
			if !s.Set.Requires(v) && (worst < 0 || set.Gain[v] < set.Gain[worst]) && set.Surplus(v) {
				worst = v
			}
		}
		if worst < 0 {
			return
		}
		set.Remove(worst)
		s.reconnect(0)
	}
}

// tabuSearch swaps nodes until the given number of swaps brings no improvement, and
// leaves the best set that it saw. Each swap is the best addition followed by
// the best removal, or the reverse. Both nodes are then tabu for some swaps.
func (s *Searcher) tabuSearch(idleSwaps int) {
	set := s.Set
	best, bestValue := slices.Clone(set.Members), set.Value
	stayOut, stayIn := 2+s.logUniform(maxStayOut), 1+s.logUniform(min(maxStayIn, s.in.K/tabuPart))
	drop := func() bool {
		v := s.DropWeakest()
		if v >= 0 {
			s.makeTabu(v, 2+stayOut/2+s.rng.IntN(stayOut))
		}
		return v >= 0
	}
	for idle := 0; idle < idleSwaps && !s.Meter.Empty(); idle++ {
		s.clock++
		if set.Room() == 0 && len(set.Members) > 1 && s.rng.IntN(2) == 0 {
			drop()
		}
		v := s.bestAddition(set)
		if v < 0 {
			break
		}
		set.Add(v)
		s.makeTabu(v, 1+s.rng.IntN(stayIn))
		if set.Room() < 0 && !drop() {
			set.Remove(v)
		}
		if set.Value > bestValue*(1+MoveError) && len(set.Members) >= s.in.LeastSize {
			best, bestValue, idle = append(best[:0], set.Members...), set.Value, -1
		}
	}
	s.Become(best)
}
