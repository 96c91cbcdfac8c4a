package bound

import "math"

const (
	// maxSpread is the largest term whose shares are capped; the cost is quadratic.
	maxSpread = 16
	// firstRate is the most that a share shrinks in the first step of a descent. It
	// is below 1 so that no share reaches 0, from where it could never grow.
	firstRate = 0.7
)

// caps is the scratch space for capped loads.
//
// A member has at most slots−1 companions, and its share of an all-or-nothing
// term counts only if all the term's other members are among them. So spread
// each share evenly over those members and count only the slots−1 companions
// that receive most. In a graph these are a node's slots−1 largest shares.
type caps struct {
	start      []int32 // of each node's entries in spreads
	spreads    []spread
	received   []float64 // by companion
	companions []int32
	counted    []float64 // by pin: the part of its share that its load counts
}

type spread struct{ pin, start, end int32 }

// index lists each node's pins in the terms that can be capped.
func (s *splitter) index(r *relaxation) {
	s.start = resize(s.start, len(r.nodes)+2)
	cappable := func(t term) bool { return t.curve == allOrNothing && t.end-t.start <= maxSpread }
	for _, t := range r.terms {
		for p := t.start; p < t.end && cappable(t); p++ {
			s.start[r.pins[p]+2]++
		}
	}
	for v := 2; v < len(s.start); v++ {
		s.start[v] += s.start[v-1]
	}
	if total := int(s.start[len(s.start)-1]); total > len(s.spreads) {
		s.spreads = make([]spread, total)
	}
	for _, t := range r.terms {
		for p := t.start; p < t.end && cappable(t); p++ {
			next := &s.start[r.pins[p]+1]
			s.spreads[*next] = spread{p, t.start, t.end}
			*next++
		}
	}
	s.received = resize(s.received, len(r.nodes))
	s.meter.Spend(4 * r.size())
}

// evaluate returns the bound from capped loads. It needs index(r). With slopes
// it also sets counted.
func (s *splitter) evaluate(r *relaxation, slopes bool) float64 {
	s.loads = append(s.loads[:0], r.base...)
	for _, t := range r.terms {
		for p := t.start; p < t.end && (t.curve != allOrNothing || t.end-t.start > maxSpread); p++ {
			s.loads[r.pins[p]] += r.shares[p]
		}
	}
	if slopes {
		s.counted = resize(s.counted, len(r.pins))
		for p := range s.counted {
			s.counted[p] = 1
		}
	}
	s.meter.Spend(3 * r.size())
	for v := range s.loads {
		s.loads[v] += s.capped(r, s.spreads[s.start[v]:s.start[v+1]], slopes)
	}
	return s.sum(r)
}

// capped returns the capped sum of one node's shares.
func (s *splitter) capped(r *relaxation, spreads []spread, slopes bool) float64 {
	total, pins := 0.0, 0
	for _, sp := range spreads {
		if r.shares[sp.pin] > 0 {
			total += r.shares[sp.pin]
			pins += int(sp.end-sp.start) - 1
		}
	}
	if pins == 0 || pins < r.slots {
		return total
	}
	s.meter.Spend(6*pins + 4*len(spreads))
	s.companions = s.companions[:0]
	for _, sp := range spreads {
		part := r.shares[sp.pin] / float64(sp.end-sp.start-1)
		for p := sp.start; p < sp.end && part > 0; p++ {
			if u := r.pins[p]; p != sp.pin {
				if s.received[u] == 0 {
					s.companions = append(s.companions, u)
				}
				s.received[u] += part
			}
		}
	}
	if len(s.companions) >= r.slots {
		s.numbers = s.numbers[:0]
		for _, u := range s.companions {
			s.numbers = append(s.numbers, s.received[u])
		}
		var least float64
		if total, least = Largest(s.numbers, r.slots-1); slopes {
			s.meter.Spend(3 * pins)
			s.setCounted(r, spreads, least)
		}
	}
	for _, u := range s.companions {
		s.received[u] = 0
	}
	return total
}

// setCounted records how much of each share went to the companions that count.
// Those that tie with the least of them divide the remaining places.
func (s *splitter) setCounted(r *relaxation, spreads []spread, least float64) {
	places, ties := r.slots-1, 0
	for _, x := range s.numbers {
		if x > least {
			places--
		} else if x == least {
			ties++
		}
	}
	for _, sp := range spreads {
		counted := 0.0
		for p := sp.start; p < sp.end; p++ {
			if x := s.received[r.pins[p]]; x > least {
				counted++
			} else if x == least {
				counted += float64(places) / float64(ties)
			}
		}
		s.counted[sp.pin] = counted / float64(sp.end-sp.start-1)
	}
}

// descend takes the given step of a subgradient descent on the capped bound: a
// share shrinks as far as it counts toward one of the largest loads, and its
// term's other shares grow. The updates are multiplicative, with the usual step
// length of 1/√step. It needs evaluate(r, true).
func (s *splitter) descend(r *relaxation, step int) {
	if s.last == 0 {
		return
	}
	rate := firstRate / math.Sqrt(float64(step+1))
	width := s.last * rate / 2
	for v, load := range s.loads { // reuse the loads as soft memberships
		s.loads[v] = min(1, max(0, 0.5+(load-s.last)/width))
	}
	for _, t := range r.terms {
		if t.curve != allOrNothing {
			continue
		}
		sum := 0.0
		for p := t.start; p < t.end; p++ {
			r.shares[p] = float64(r.shares[p] * (1 - float64(rate*s.loads[r.pins[p]]*s.counted[p])))
			sum += r.shares[p]
		}
		r.normalize(t, sum)
	}
	s.meter.Spend(5 * r.size())
}
