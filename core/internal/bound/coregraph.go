package bound

import (
	"cmp"
	"math"
	"slices"
)

// coreGraph is a relaxation cut down to a weighted graph on its most loaded nodes.
// Every other node is charged its load, and every other term goes to the bases as
// its shares. So no set is worth more than its value in the core plus the loads of
// its other members.
type coreGraph struct {
	slots   int
	base    []float64
	arcs    [][]arc   // by node, to ascending and distinct nodes; a pair has one at either end
	outside []float64 // the largest loads of the other nodes, descending; at most slots
	// The numbers above are in units of 2^exponent, which makes them all less than 1.
	exponent int
}

type arc struct {
	to   int32
	half float64 // of the pair's weight
}

// newCoreGraph takes the first size nodes of an order by descending load.
func newCoreGraph(r *relaxation, loads []float64, order []int32, size int) *coreGraph {
	c := &coreGraph{slots: r.slots, base: make([]float64, size), arcs: make([][]arc, size)}
	numbers := slices.Repeat([]int32{-1}, len(order))
	for i, v := range order[:size] {
		numbers[v], c.base[i] = int32(i), r.base[v]
	}
	for _, v := range order[size:min(len(order), size+r.slots)] {
		c.outside = append(c.outside, loads[v])
	}
	largest := c.rent()
	for _, t := range r.terms {
		if u, v := numbers[r.pins[t.start]], numbers[r.pins[t.start+1]]; t.isPair() && u >= 0 && v >= 0 {
			c.arcs[u], c.arcs[v] = append(c.arcs[u], arc{v, t.weight}), append(c.arcs[v], arc{u, t.weight})
			continue
		}
		for p := t.start; p < t.end; p++ {
			if i := numbers[r.pins[p]]; i >= 0 {
				c.base[i] += r.shares[p]
			}
		}
	}
	for i := range c.arcs {
		c.arcs[i] = mergeArcs(c.arcs[i])
		for _, arc := range c.arcs[i] {
			largest = max(largest, arc.half)
		}
	}
	_, c.exponent = math.Frexp(max(largest, slices.Max(c.base)))
	for i, arcs := range c.arcs {
		c.base[i] = math.Ldexp(c.base[i], -c.exponent)
		for j := range arcs {
			arcs[j].half = math.Ldexp(arcs[j].half, -c.exponent-1)
		}
	}
	for i, load := range c.outside {
		c.outside[i] = math.Ldexp(load, -c.exponent)
	}
	return c
}

// mergeArcs sorts arcs, and adds up those that lead to one node.
func mergeArcs(arcs []arc) []arc {
	slices.SortStableFunc(arcs, func(a, b arc) int { return cmp.Compare(a.to, b.to) })
	merged := arcs[:0]
	for _, a := range arcs {
		if last := len(merged) - 1; last >= 0 && merged[last].to == a.to {
			merged[last].half += a.half
		} else {
			merged = append(merged, a)
		}
	}
	return merged
}

func (t term) isPair() bool { return t.curve == allOrNothing && t.end-t.start == 2 }

// rent returns the most that a place in the set can earn outside the core.
func (c *coreGraph) rent() float64 {
	if len(c.outside) == 0 {
		return 0
	}
	return c.outside[0]
}

// floor returns what the bases and the outside loads alone allow. No bound from
// this core is lower.
func (c *coreGraph) floor() float64 {
	return math.Ldexp(largestPositive(slices.Concat(c.base, c.outside), c.slots), c.exponent)
}
