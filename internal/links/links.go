// Package links holds what the solver and the description of a finding both need to
// know of a set's hyperedges: which they are, and what each counts for.
package links

import (
	"iter"
	"slices"

	"densejob/hypergraph"
)

// most is the most that one hyperedge counts for. Beyond eight members an identifier
// is a workplace or a public network rather than a secret, so further members dilute
// it instead of adding to it.
const most = 7

// Whole returns what a whole hyperedge counts for: the edges that it takes to connect
// its members, up to seven. Its pairs share that equally.
func Whole(size int) float64 { return float64(min(size-1, most)) }

// PairShare returns the part of a hyperedge's pairs that some of its members form.
func PairShare(inside, size int) float64 {
	return float64(inside) * float64(inside-1) / (float64(size) * float64(size-1))
}

// Inside returns what a hyperedge counts for in a set that holds some of its members.
func Inside(inside, size int) float64 { return float64(Whole(size) * PairShare(inside, size)) }

// A Pin is a member's place in a hyperedge.
type Pin uint64

// Member returns the member's position in the set.
func (p Pin) Member() int { return int(uint32(p)) }

// Touched yields, in ascending order, each hyperedge that meets a set of distinct nodes,
// with the set's pins in it. It takes O(d log d) time for the d pins of the set, whatever
// the size of the hyperedges.
func Touched(h *hypergraph.Index, set []hypergraph.Node) iter.Seq2[hypergraph.Edge, []Pin] {
	return func(yield func(hypergraph.Edge, []Pin) bool) {
		count := 0
		for _, v := range set {
			count += len(h.Incident(v))
		}
		pins := make([]Pin, 0, count)
		for position, v := range set {
			for _, e := range h.Incident(v) {
				pins = append(pins, Pin(e)<<32|Pin(position))
			}
		}
		slices.Sort(pins)
		for len(pins) > 0 {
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
