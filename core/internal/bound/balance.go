package bound

import (
	"cmp"
	"slices"

	"densejob/core/internal/work"
)

// splitter improves and evaluates the splits of relaxations. It holds the
// scratch space of one task.
type splitter struct {
	meter *work.Meter
	// loads is the result of the last evaluation, and last the least load
	// among those that made up its sum.
	loads []float64
	last  float64

	numbers []float64
	order   []int32
	caps
}

// balance lets each term in turn shift its shares toward its least loaded
// members. That is coordinate descent on the sum of the squared loads, whose
// minimum makes the sum of the j largest loads least for every j at once
// (Danisch, Chan and Sozio, 2017).
func (s *splitter) balance(r *relaxation, sweeps int) {
	s.loads = r.plainLoads(s.loads)
	for ; sweeps > 0 && !s.meter.Empty(); sweeps-- {
		spent := r.size()
		for _, t := range r.terms {
			switch size := int(t.end - t.start); {
			case t.curve != allOrNothing:
				s.balanceCurved(r, t)
				spent += 32 * size
			case size > 2:
				s.waterFill(r, t)
				spent += 12 * size
			default:
				u, v := r.pins[t.start], r.pins[t.start+1]
				lu, lv := s.loads[u]-r.shares[t.start], s.loads[v]-r.shares[t.start+1]
				share := (t.weight + lv - lu) / 2
				if share < 0 {
					share = 0
				} else if share > t.weight {
					share = t.weight
				}
				r.shares[t.start], r.shares[t.start+1] = share, t.weight-share
				s.loads[u], s.loads[v] = lu+share, lv+(t.weight-share)
				spent += 4
			}
		}
		s.meter.Spend(spent)
	}
}

// waterFill splits a term by water-filling: it finds the level L at which
// Σ max(0, L − load) is the weight, where each load leaves out this term, and
// gives each member what it lacks of L.
func (s *splitter) waterFill(r *relaxation, t term) {
	members, shares := r.pins[t.start:t.end], r.shares[t.start:t.end]
	sum, lowest := t.weight, s.loads[members[0]]
	for i, v := range members {
		s.loads[v] -= shares[i]
		sum += s.loads[v]
		lowest = min(lowest, s.loads[v])
	}
	level := min(sum/float64(len(members)), lowest+t.weight)
	for below := 0; ; { // Newton's method: each round drops the members above the level
		count := 0
		sum = t.weight
		for _, v := range members {
			if s.loads[v] < level {
				count++
				sum += s.loads[v]
			}
		}
		if count == 0 || below > 0 && count >= below {
			break
		}
		below, level = count, sum/float64(count)
	}
	sum = 0
	for i, v := range members {
		shares[i] = max(0, level-s.loads[v])
		sum += shares[i]
	}
	r.normalize(t, sum)
	for i, v := range members {
		s.loads[v] += shares[i]
	}
}

// normalize scales shares with the given sum to the term's weight. It undoes
// the cancellation that a small weight suffers beside large loads.
func (r *relaxation) normalize(t term, sum float64) {
	const allCancelled = 0x1p-20 // shares that sum to less of the weight are mostly error
	if sum <= t.weight*allCancelled {
		r.splitEvenly(t)
		return
	}
	for p, scale := t.start, t.weight/sum; p < t.end; p++ {
		r.shares[p] *= scale
	}
}

// balanceCurved is a Frank–Wolfe step. It moves a curved term's shares toward the
// split that gives the curve's largest steps to the least loaded members, as far
// as that lowers the squared loads. A blend of valid splits is valid.
func (s *splitter) balanceCurved(r *relaxation, t term) {
	s.order = s.order[:0]
	for p := t.start; p < t.end; p++ {
		s.order = append(s.order, p)
	}
	slices.SortFunc(s.order, func(p, q int32) int {
		return cmp.Or(cmp.Compare(s.loads[r.pins[q]], s.loads[r.pins[p]]), int(p-q))
	})
	s.numbers = s.numbers[:0]
	var slope, length float64
	for i, p := range s.order {
		j := int32(min(i+1, r.slots))
		step := r.pay(t, j) - r.pay(t, j-1)
		s.numbers = append(s.numbers, step)
		change := step - r.shares[p]
		slope += float64(change * s.loads[r.pins[p]])
		length += float64(change * change)
	}
	if slope >= 0 || length == 0 {
		return
	}
	blend := min(1, -slope/length)
	for i, p := range s.order {
		share := float64((1-blend)*r.shares[p]) + float64(blend*s.numbers[i])
		s.loads[r.pins[p]] += share - r.shares[p]
		r.shares[p] = share
	}
}

// sum returns the bound that the current loads give.
func (s *splitter) sum(r *relaxation) float64 {
	if r.slots == 0 || len(r.nodes) == 0 {
		return r.fixed
	}
	s.numbers = append(s.numbers[:0], s.loads...)
	s.meter.Spend(6 * len(s.loads))
	sum, last := Largest(s.numbers, min(r.slots, len(s.numbers)))
	s.last = last
	return r.fixed + sum
}
