package chance

import (
	"slices"

	"densejob/hypergraph"
	"densejob/internal/links"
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
	for e, pins := range links.Touched(h, set) {
		t.Add(h.Weight(e), len(pins), len(h.Members(e)))
	}
	return t
}

// Add counts a hyperedge of some weight and size that has so many members inside the set.
func (t *Tally) Add(weight float64, inside, size int) {
	if inside > 1 {
		t.Inside += float64(weight * links.PairShare(inside, size))
	}
	t.Volume += float64(float64(inside) * pinStrength(weight, size))
}

// Count is the function Count on the score's Links. In a graph it reads only the weights
// inside the set, since the strengths give the volume.
func (s *Score) Count(set []hypergraph.Node) Tally {
	h, t := s.Links, Tally{Size: len(set)}
	if h.Rank() > 2 {
		return Count(h, set)
	} else if !slices.IsSorted(set) {
		set = slices.Sorted(slices.Values(set))
	}
	for i, v := range set {
		t.Volume += s.Strength[v]
		for j, u := range h.Neighbors(v) {
			if u > v {
				break
			} else if _, inside := slices.BinarySearch(set[:i], u); inside {
				t.Inside += h.Weight(h.Incident(v)[j])
			}
		}
	}
	return t
}

// pinStrength is what a hyperedge adds to the strength of each member: the weight
// of the member's pairs. In a graph, strength is the weighted degree.
func pinStrength(weight float64, size int) float64 { return 2 * weight / float64(size) }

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

// Cleavage says how clearly a set falls into some disjoint parts: the log-likelihood
// ratio of the links inside it, over what it takes to name each member's part. It is
// about 0.4 for the best cut of a random graph with four links a member, near 1 for a
// tree, and several for cliques.
func (t Tally) Cleavage(parts []Tally) float64 {
	cut, cutByChance, rest, n := t.Inside, t.Inside, float64(t.Size), float64(t.Size)
	var ratio, naming float64
	for _, part := range parts {
		expected := float64(t.Inside * (part.Volume / t.Volume) * (part.Volume / t.Volume))
		ratio, naming = ratio+surplus(part.Inside, expected), naming+surplus(float64(part.Size), n)
		cut, cutByChance, rest = cut-part.Inside, cutByChance-expected, rest-float64(part.Size)
	}
	return (ratio + surplus(cut, cutByChance)) / -(naming + surplus(rest, n))
}
