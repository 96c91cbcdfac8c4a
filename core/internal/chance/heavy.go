package chance

import (
	"math"
	"slices"

	"densejob/hypergraph"
	"densejob/internal/links"
)

// A ladder counts only the heaviest links of the input, at each of a few thresholds.
// Damping hides a few huge weights, yet it is no coincidence if the six heaviest
// links of all join the same six accounts.
type ladder struct {
	heaviness func(hypergraph.Edge) float64
	rungs     []rung // from the fewest links
}

// A rung is the links of at least some grade.
type rung struct {
	deal
	grade int
}

// gradeOf orders non-negative numbers, with two grades for each doubling.
func gradeOf(x float64) int { return int(math.Float64bits(x) >> 51 & 0xfff) }

// The last rung holds at most one link in heavyPart.
const heavyPart = 8

func newLadder(h *hypergraph.Index, pins float64, heaviness func(hypergraph.Edge) float64) ladder {
	var sizes [1 << 12]*sizeCount
	for e := range hypergraph.Edge(h.Edges()) {
		grade := gradeOf(heaviness(e))
		if sizes[grade] == nil {
			sizes[grade] = new(sizeCount)
		}
		sizes[grade].add(len(h.Members(e)), 1)
	}
	l := ladder{heaviness: heaviness}
	var above sizeCount
	count := 0.0
	for grade, counted := range slices.Backward(sizes[:]) {
		if counted == nil {
			continue
		}
		for i, n := range counted {
			above[i], count = above[i]+n, count+n
		}
		if heavyPart*count > float64(h.Edges()) {
			break
		}
		l.rungs = append(l.rungs, rung{deal{above.appendClasses(nil, 1), pins}, grade})
	}
	return l
}

// standsOut is how many times heavier than the members' links to others a link must be.
const standsOut = 2

// passes reports whether chance fails to explain the heavy links inside a set on some rung.
//
// Some accounts simply move large sums, and then all their links are heavy. So a link
// counts only if it stands out from those that leave the set. The heaviest of those, one
// for every two members, are overlooked, since a ring's money must enter and leave it.
func (l ladder) passes(touched []touch, o outcome, needed float64) bool {
	var leaving []float64
	for _, t := range touched {
		if t.inside < t.size && l.rungs != nil {
			leaving = append(leaving, l.heaviness(t.edge))
		}
	}
	least := 0.0
	if slices.Sort(leaving); len(leaving) > o.n/2 {
		least = standsOut * leaving[len(leaving)-1-o.n/2]
	}
	for _, r := range l.rungs {
		before := o.inside
		o.inside = 0
		for _, t := range touched {
			if w := l.heaviness(t.edge); t.inside > 1 && w >= least && gradeOf(w) >= r.grade {
				o.inside += links.Inside(t.inside, t.size)
			}
		}
		if own := needed + ln(float64(len(l.rungs))); o.inside > before && r.rarity(o, own) > own {
			return true
		}
	}
	return false
}
