package chance

import (
	"iter"
	"slices"

	"densejob/hypergraph"
)

// A Tally is all that the lift and the surprise need to know about a set.
type Tally struct {
	// Inside is the weight within the set. A hyperedge counts by the share of its
	// pairs that the set holds.
	Inside float64
	Volume float64 // the sum of the members' strengths
	Size   int
}

// Count tallies a set of distinct nodes from the index.
func Count(h *hypergraph.Index, set []hypergraph.Node) Tally {
	t := Tally{Size: len(set)}
	if h.Rank() <= 2 { // spares sorting the pins
		set = slices.Sorted(slices.Values(set))
		for i, v := range set {
			edges := h.Incident(v)
			for j, u := range h.Neighbors(v) {
				w := h.Weight(edges[j])
				if t.Volume += w; u < v {
					if _, inside := slices.BinarySearch(set[:i], u); inside {
						t.Inside += w
					}
				}
			}
		}
		return t
	}
	for e, j := range Touched(h, set) {
		w, size := h.Weight(e), len(h.Members(e))
		t.Inside += float64(w * pairShare(j, size))
		t.Volume += float64(float64(j) * pinStrength(w, size))
	}
	return t
}

// pinStrength is what a hyperedge adds to the strength of each member: the weight
// of the member's pairs. In a graph, strength is the weighted degree.
func pinStrength(weight float64, size int) float64 { return 2 * weight / float64(size) }

// Touched yields, in ascending order, each hyperedge that meets a set of distinct
// nodes, and how many of its members the set holds.
func Touched(h *hypergraph.Index, set []hypergraph.Node) iter.Seq2[hypergraph.Edge, int] {
	return func(yield func(hypergraph.Edge, int) bool) {
		var pins []hypergraph.Edge
		for _, v := range set {
			pins = append(pins, h.Incident(v)...)
		}
		slices.Sort(pins)
		for len(pins) > 0 {
			j := 1
			for j < len(pins) && pins[j] == pins[0] {
				j++
			}
			if !yield(pins[0], j) {
				return
			}
			pins = pins[j:]
		}
	}
}

// TotalWeight returns the weight of all hyperedges.
func TotalWeight(h *hypergraph.Index) (total float64) {
	for e := range hypergraph.Edge(h.Edges()) {
		total += h.Weight(e)
	}
	return total
}

// Lift returns the weight inside the set over the weight that chance would put
// there, in an index of the given total weight. It is 0 for a set without weight.
func (t Tally) Lift(total float64) float64 {
	if t.Inside <= 0 || t.Volume <= 0 {
		return 0
	}
	// Chance gives Volume²/(4·total). Dividing first keeps extreme weights in range.
	return min(4*(t.Inside/t.Volume)*(total/t.Volume), maxLift)
}

// maxLift keeps a lift finite when weights span hundreds of orders of magnitude.
const maxLift = 1e300
