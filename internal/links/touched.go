package links

import (
	"iter"
	"math/bits"
	"slices"
	"sync"

	"densejob/hypergraph"
)

// A Pin is a member's place in a hyperedge.
type Pin uint64

// Member returns the member's position in the set.
func (p Pin) Member() int { return int(uint32(p)) }

// Touched yields, in ascending order, each hyperedge that meets a set of distinct nodes,
// with the set's pins in it, which are valid only until the loop ends. It takes O(d log d)
// time at most for the d pins of the set, whatever the size of the hyperedges.
func Touched(h *hypergraph.Index, set []hypergraph.Node) iter.Seq2[hypergraph.Edge, []Pin] {
	return func(yield func(hypergraph.Edge, []Pin) bool) {
		s := sorters.Get().(*sorter)
		defer sorters.Put(s)
		s.pins = s.pins[:0]
		for position, v := range set {
			for _, e := range h.Incident(v) {
				s.pins = append(s.pins, Pin(e)<<32|Pin(position))
			}
		}
		s.sort(h.Edges())
		for pins := s.pins; len(pins) > 0; {
			j := 1
			for j < len(pins) && pins[j]>>32 == pins[0]>>32 {
				j++
			}
			if !yield(hypergraph.Edge(pins[0]>>32), pins[:j]) {
				return
			}
			pins = pins[j:]
		}
	}
}

// A sorter is the scratch space of one loop over Touched.
type sorter struct{ pins, spare []Pin }

var sorters = sync.Pool{New: func() any { return new(sorter) }}

// fewPins is the number below which comparing is faster than a radix sort.
const fewPins = 96

// sort orders the pins by hyperedge. Those of one hyperedge stay in the order of their members.
func (s *sorter) sort(edges int) {
	if len(s.pins) < fewPins {
		slices.Sort(s.pins)
		return
	}
	s.spare = slices.Grow(s.spare[:0], len(s.pins))[:len(s.pins)]
	for shift := 32; shift < 32+bits.Len(uint(edges)); shift += 8 {
		var next [256]uint32
		for _, p := range s.pins {
			next[uint8(p>>shift)]++
		}
		start := uint32(0)
		for digit, count := range next {
			next[digit], start = start, start+count
		}
		for _, p := range s.pins {
			s.spare[next[uint8(p>>shift)]] = p
			next[uint8(p>>shift)]++
		}
		s.pins, s.spare = s.spare, s.pins
	}
}
