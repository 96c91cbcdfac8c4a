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
	// Likenesses says in what it resembles the known cases, where that raises its risk. Each is a phrase
	// with numbers, such as "a group of 8 members (median: 7 for cases, 23 for all)".
	Likenesses []string
}

const (
	mostLikenesses = 2
	// leastLikeness is the least that a feature must add to the logarithm of the odds: a tenth more.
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
	if g := m.group(v); g != nil {
		e.KnownFellows = int(g.cases.without(noFolds))
	}
	x := m.featuresOf(v, noFolds)
	gain := func(i int) float64 { return m.Weights[i].Value * x[i] }
	var raising []int
	for i, f := range &features {
		if f.fact != nil && gain(i) >= leastLikeness {
			raising = append(raising, i)
		}
	}
	slices.SortStableFunc(raising, func(a, b int) int { return cmp.Compare(gain(b), gain(a)) })
	for _, i := range raising {
		if phrase, isLike := m.likeness(features[i].fact, m.medians[i], v); isLike && len(e.Likenesses) < mostLikenesses {
			e.Likenesses = append(e.Likenesses, phrase)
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
					_, isSeen := before[v]
					if isSeen || links == mostLinks-1 && m.label[v] != isCase {
						continue
					}
					before[v] = u
					next = append(next, v)
					if m.label[v] == isCase {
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
