package bound

import "slices"

// rowProjector projects one node's row of the lifted matrix onto its linear
// constraints. It holds the scratch space of one task.
type rowProjector struct {
	companions int     // how many a member may have; at least 1
	weight     float64 // of the membership in the distance, against 1 for each other entry
	positive   []float64
}

// project finds the membership x and the entries z that are nearest to the given
// membership and row, with 0 ≤ zⱼ ≤ x ≤ 1 and Σz ≤ companions·x. They have the form
// zⱼ = min(x, max(0, rowⱼ − shift)).
//
// As in Michelot's projection onto a simplex, it solves for the entries that may
// be positive, drops those that come out below 0, and repeats. The shift only grows.
func (p *rowProjector) project(row []float64, membership float64) (x, shift float64) {
	p.positive = above(slices.Grow(p.positive[:0], len(row))[:len(row)], row, 0)
	top, topSum := p.positive[:min(p.companions, len(p.positive))], 0.0
	if len(top) > 0 {
		topSum, _ = Largest(p.positive, len(top))
	}
	if float64(p.weight*membership)+topSum <= 0 {
		return 0, 0
	}
	slices.Sort(top)
	for rest := p.positive[len(top):]; ; {
		sum := topSum
		for _, a := range rest {
			sum += a
		}
		x, shift = p.pool(top, membership, sum, len(top)+len(rest))
		before := len(rest)
		if rest = above(rest, rest, shift); len(rest) == before || len(rest) == 0 {
			return x, shift
		}
	}
}

// above copies the numbers that exceed a limit to the start of kept, and returns them.
func above(kept, numbers []float64, limit float64) []float64 {
	count := 0
	for _, a := range numbers {
		kept[count] = a
		if a > limit {
			count++
		}
	}
	return kept[:count]
}

// pool solves the projection without the constraint z ≥ 0, for count entries with
// the given sum. It ties the largest to x, one by one, while they would exceed it.
// Those are at the end of top.
func (p *rowProjector) pool(top []float64, membership, sum float64, count int) (x, shift float64) {
	pull, weight := float64(p.weight*membership), p.weight
	for tied := 0; ; tied++ {
		free, room := float64(count-tied), float64(p.companions-tied)
		x, shift = min(1, pull/weight), 0
		if free > 0 && sum > float64(room*x) {
			x = min(1, (float64(pull*free)+float64(room*sum))/(float64(weight*free)+float64(room*room)))
			shift = (sum - float64(room*x)) / free
		}
		if tied == len(top) || top[len(top)-1-tied]-shift <= x {
			return x, shift
		}
		largest := top[len(top)-1-tied]
		pull, weight, sum = pull+largest, weight+1, sum-largest
	}
}
