package risk

import (
	"cmp"
	"slices"

	"densejob/hypergraph"
)

// An Explanation says why a node has its risk.
type Explanation struct {
	// Paths are shortest ways to the nearest known cases, one for each case. Each lists the
	// nodes after the one that is explained, and so ends with its case. All are equally long.
	Paths [][]hypergraph.Node
	// KnownFellows counts the known cases in the node's group.
	KnownFellows int
	// Likenesses are the traits that raise its risk most, as phrases such as "few links".
	Likenesses []string
}

const (
	mostLikenesses = 3
	// leastLikeness is the least that a trait must add to the logarithm of the odds: a tenth more.
	leastLikeness = 0.1
	// mostPins is how many pins the search for the nearest cases may look at.
	mostPins = 200_000
)

// Explain explains a node's risk.
func (m *Model) Explain(v hypergraph.Node) (e Explanation) {
	if !m.isRated(v) {
		return e
	}
	e.Paths = m.nearestCases(v)
	if g := m.groupOf[v]; g >= 0 {
		e.KnownFellows = int(m.groups[g].cases.without(noFolds))
	}
	t := m.traitsOf(v, noFolds)
	gain := func(i int) float64 { return m.Weights[i].Value * t[i] }
	var raising []int
	for i := ownLinks; i < intercept; i++ {
		if gain(i) >= leastLikeness && (i <= inGroup || m.groupOf[v] >= 0) {
			raising = append(raising, i)
		}
	}
	slices.SortStableFunc(raising, func(a, b int) int { return cmp.Compare(gain(b), gain(a)) })
	for _, i := range raising[:min(len(raising), mostLikenesses)] {
		if t[i] > 0 {
			e.Likenesses = append(e.Likenesses, traits[i].high)
		} else {
			e.Likenesses = append(e.Likenesses, traits[i].low)
		}
	}
	return e
}

// nearestCases searches breadth first, up to three links out. It takes the nodes with
// the fewest links first, since a path through a hub says least.
func (m *Model) nearestCases(from hypergraph.Node) (paths [][]hypergraph.Node) {
	const mostLinks = 3
	before, pins := map[hypergraph.Node]hypergraph.Node{from: from}, 0
	level := []hypergraph.Node{from}
	for links := 0; links < mostLinks && paths == nil && m.visits[from].without(noFolds) > 0; links++ {
		var next []hypergraph.Node
		for _, u := range level {
			for _, e := range m.h.Incident(u) {
				members := m.h.Members(e)
				if pins += len(members); pins > mostPins && links > 0 {
					return paths
				}
				for _, v := range members {
					if links == mostLinks-1 && m.label[v] != isCase {
						continue
					} else if _, seen := before[v]; seen {
						continue
					}
					if before[v], next = u, append(next, v); m.label[v] == isCase {
						paths = append(paths, pathTo(v, before))
					}
				}
			}
		}
		slices.SortStableFunc(next, func(u, v hypergraph.Node) int { return len(m.h.Incident(u)) - len(m.h.Incident(v)) })
		level = next
	}
	return paths
}

func pathTo(v hypergraph.Node, before map[hypergraph.Node]hypergraph.Node) (path []hypergraph.Node) {
	for ; before[v] != v; v = before[v] {
		path = append(path, v)
	}
	slices.Reverse(path)
	return path
}

// Riskiest returns the member of highest risk that is not a known case, if there is one.
func (m *Model) Riskiest(members []hypergraph.Node) (riskiest hypergraph.Node, found bool) {
	for _, v := range members {
		if m.isRated(v) && m.label[v] != isCase && (!found || m.risk[v] > m.risk[riskiest]) {
			riskiest, found = v, true
		}
	}
	return riskiest, found
}

// IsCase reports whether a node is a known case.
func (m *Model) IsCase(v hypergraph.Node) bool { return m.label[v] == isCase }
