package fraud

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"densejob/core"
	"densejob/hypergraph"
)

// averagePrecision rates a ranking of the labelled accounts that are not known. Tied
// accounts share their fraud evenly, and those that the graph lacks come last.
func (c *testCase) averagePrecision(rating func(node) float64, known []node) float64 {
	tied := map[float64]tie{}
	for key, isFraud := range c.isFraud {
		place := math.Inf(-1)
		if v, found := c.graph.Find(key); found {
			if _, isKnown := slices.BinarySearch(known, v); isKnown {
				continue
			}
			place = rating(v)
		}
		t := tied[place]
		if t.accounts++; isFraud {
			t.fraud++
		}
		tied[place] = t
	}
	var ranking []tie
	for _, place := range slices.Backward(slices.Sorted(maps.Keys(tied))) {
		ranking = append(ranking, tied[place])
	}
	return precisionOf(ranking)
}

// A tie is the accounts that share a place.
type tie struct{ accounts, fraud int }

func precisionOf(ranking []tie) float64 {
	var seen, hits, sum float64
	for _, t := range ranking {
		share := float64(t.fraud) / float64(t.accounts)
		for range t.accounts {
			seen, hits = seen+1, hits+share
			sum += share * hits / seen
		}
	}
	return sum / hits
}

// byCommunity rates a node by the rank of its community, among the first that a run would list.
func (c *testCase) byCommunity(groups []core.Community, merit func(core.Community) float64) func(node) float64 {
	groups = slices.Clone(groups)
	slices.SortStableFunc(groups, func(a, b core.Community) int { return cmp.Compare(merit(b), merit(a)) })
	rating := map[node]float64{}
	for rank, g := range groups[:min(len(groups), c.top)] {
		for _, v := range g.Members {
			rating[v] = float64(c.top - rank)
		}
	}
	return func(v node) float64 { return rating[v] }
}

// pageRank is personalised PageRank with GDS's damping, without weights. A walk goes
// to any of a node's hyperedges, and from there to any other member.
func pageRank(h *hypergraph.Index, sources []node) []float64 {
	const damping, iterations = 0.85, 40
	rank := make([]float64, h.Nodes())
	for range iterations {
		next := make([]float64, h.Nodes())
		for _, v := range sources {
			next[v] = 1 - damping
		}
		for e := range hypergraph.Edge(h.Edges()) {
			members, entering := h.Members(e), 0.0
			for _, v := range members {
				entering += rank[v] / float64(len(h.Incident(v)))
			}
			for _, v := range members {
				next[v] += damping * (entering - rank[v]/float64(len(h.Incident(v)))) / float64(len(members)-1)
			}
		}
		rank = next
	}
	return rank
}
