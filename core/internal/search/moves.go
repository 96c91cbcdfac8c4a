package search

import (
	"math"
	"slices"

	"densejob/core/internal/model"
)

// bestJoiner returns the unfrozen node on the frontier of s that gains most, or
// -1. Starting the scan anywhere breaks ties at random.
func (l *lane) bestJoiner(s *state) int32 {
	best, bestGain, gains := int32(-1), math.Inf(-1), s.gain
	start := l.rng.IntN(len(s.frontier) + 1)
	for _, part := range [2][]int32{s.frontier[start:], s.frontier[:start]} {
		for _, v := range part {
			if gain := gains[v]; gain > bestGain && !l.frozen(v) && s.Admits(v) {
				best, bestGain = v, gain
			}
		}
	}
	l.meter.Spend(40 + len(s.frontier))
	return best
}

// weakest returns the unfrozen member whose leaving costs least, or -1.
func (l *lane) weakest() int32 {
	s := l.set
	best, bestLoss := int32(-1), math.Inf(1)
	start := l.rng.IntN(len(s.members) + 1)
	for _, part := range [2][]int32{s.members[start:], s.members[:start]} {
		for _, v := range part {
			if loss := s.gain[v]; loss < bestLoss && !l.frozen(v) && !l.set.Requires(v) {
				best, bestLoss = v, loss
			}
		}
	}
	l.meter.Spend(40 + 2*len(s.members))
	return best
}

// dropWeakest removes and returns the weakest member that the set can lose and
// stay connected, or -1. A member found to hold the set together is frozen for
// a while, to spare the next test.
func (l *lane) dropWeakest() int32 {
	for !l.meter.Overdrawn() {
		v := l.weakest()
		if v < 0 || l.dropIfLoose(v) {
			return v
		}
		l.freeze(v, 4+l.rng.IntN(4+l.in.K/8))
	}
	return -1
}

// groupsTried is how many incomplete groups of a member bestGroup considers.
const groupsTried = 12

// bestGroup returns the group touching s whose completion gains most for each
// node that it adds, with that gain, or -1. Single nodes often gain nothing in a
// hypergraph. The gain leaves out other groups that the new nodes complete
// together, and is blurred so that repeated calls explore.
func (l *lane) bestGroup(s *state, from []int32, room int) (best int32, bestRate float64) {
	best, bestRate = -1, -1
	for _, v := range from {
		tried := 0
		for _, i := range l.in.Incident(v) {
			l.meter.Spend(3)
			missing := int(l.in.Groups[i].Size() - s.count[i])
			if missing < 2 || missing > room {
				continue
			}
			if rate := l.completionGain(s, i) / float64(missing) * (1 - float64(l.rng.Float64()/4)); rate > bestRate {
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
func (l *lane) completionGain(s *state, i int32) float64 {
	in, g, count := l.in, &l.in.Groups[i], s.count[i]
	if in.Linking == model.Tight && g.LinksAt > g.Size() || in.Linking != model.Tight && g.Weight == 0 {
		return math.Inf(-1)
	}
	l.meter.Spend(12 + 2*int(g.Size()))
	gain, first := in.Pay(g, g.Size())-in.Pay(g, count), in.Pay(g, count+1)-in.Pay(g, count)
	for _, u := range in.Members(g) {
		if s.has(u) {
			continue
		}
		if l.frozen(u) || !s.Admits(u) {
			return math.Inf(-1)
		}
		gain += s.gain[u] - first
	}
	return gain
}

// grow adds the best node or group that fits in the room, and reports whether
// there was one.
func (l *lane) grow(s *state, room int) bool {
	v := l.bestJoiner(s)
	if len(l.in.Groups) > 0 && room > 1 {
		// The latest members have the groups that no earlier call has seen.
		from := s.members
		if v >= 0 && len(from) > 8 && l.rng.IntN(4) > 0 {
			from = from[len(from)-8:]
		}
		if i, rate := l.bestGroup(s, from, room); i >= 0 && (v < 0 || rate > s.gain[v]) {
			size := len(s.members)
			for _, u := range l.in.Members(&l.in.Groups[i]) {
				if !s.has(u) && s.Admits(u) {
					s.add(u)
				}
			}
			return len(s.members) > size
		}
	}
	if v >= 0 {
		s.add(v)
	}
	return v >= 0
}

// fill grows the set greedily up to k.
func (l *lane) fill() {
	for grew := true; grew && l.set.Room() > 0 && !l.meter.Overdrawn(); {
		grew = l.grow(l.set, l.set.Room())
	}
}

// shrink peels the set down to k and keeps it connected if it can.
func (l *lane) shrink() {
	for thawed := false; l.set.Room() < 0 && !l.meter.Overdrawn(); l.clock++ {
		switch {
		case l.dropWeakest() >= 0:
			thawed = false
		case !thawed:
			l.thaw()
			thawed = true
		default: // under tight linking every member may be needed by another
			v := l.weakest()
			if l.thaw(); v < 0 {
				v = l.weakest()
			}
			l.set.remove(v)
			l.reconnect(0)
		}
	}
}

// peel cuts the set down to k and ignores connectivity, so that a whole cluster
// can leave together with the path that led to it.
//
// The first member to leave a cluster or a hyperedge costs far more than those
// that follow. Peeling by load sees through that, since a load is the fair part.
func (l *lane) peel(byLoad bool) {
	for l.set.Room() < 0 && !l.meter.Overdrawn() {
		v := l.weakest()
		if v < 0 {
			return
		}
		if byLoad {
			if u := l.leastLoaded(); u >= 0 && l.loads[u] < l.set.gain[v] {
				v = u
			}
		}
		l.set.remove(v)
	}
}

// leastLoaded returns the least loaded of a few unfrozen members, or -1.
func (l *lane) leastLoaded() int32 {
	members, best := l.set.members, int32(-1)
	tries := 1 + l.upTo(len(members))
	for range tries {
		if v := members[l.rng.IntN(len(members))]; !l.frozen(v) && !l.set.Requires(v) && (best < 0 || l.loads[v] < l.loads[best]) {
			best = v
		}
	}
	l.meter.Spend(6 * tries)
	return best
}

// obeyQuotas drops shared members from a set that stayed too small for them.
func (l *lane) obeyQuotas() {
	for s := l.set; s.HasQuotas() && s.Room() > 0; {
		worst := int32(-1)
		for _, v := range s.members {
			if !l.set.Requires(v) && (worst < 0 || s.gain[v] < s.gain[worst]) && s.Surplus(v) {
				worst = v
			}
		}
		if worst < 0 {
			return
		}
		s.remove(worst)
		l.reconnect(0)
	}
}

// tabu swaps nodes until the given number of swaps brings no improvement, and
// leaves the best set that it saw. Each swap is the best addition followed by
// the best removal, or the reverse. Both nodes are then frozen for some swaps.
func (l *lane) tabu(patience int) {
	s := l.set
	best, bestValue := slices.Clone(s.members), s.value
	stayOut, stayIn := 2+l.upTo(24), 1+l.upTo(min(12, l.in.K/4))
	drop := func() bool {
		v := l.dropWeakest()
		if v >= 0 {
			l.freeze(v, 2+stayOut/2+l.rng.IntN(stayOut))
		}
		return v >= 0
	}
	for idle := 0; idle < patience && !l.meter.Empty(); idle++ {
		l.clock++
		if s.Room() == 0 && len(s.members) > 1 && l.rng.IntN(2) == 0 {
			drop()
		}
		v := l.bestJoiner(s)
		if v < 0 {
			break
		}
		s.add(v)
		l.freeze(v, 1+l.rng.IntN(stayIn))
		if s.Room() < 0 && !drop() {
			s.remove(v)
		}
		if s.value > bestValue*(1+1e-12) && (s.Room() == 0 || !l.in.ExactSize) {
			best, bestValue, idle = append(best[:0], s.members...), s.value, -1
		}
	}
	l.become(best)
}
