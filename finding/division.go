package finding

import (
	"slices"

	"densejob/core"
	"densejob/hypergraph"
	"densejob/loader"
)

// DescribeAll is [Describe] for the disjoint communities of [core.Measure], which may hold
// every node. Only the first inFull get their links, since those take time and memory.
func DescribeAll(g *loader.Graph, communities []core.Community, inFull int) []Finding {
	inFull = min(inFull, len(communities))
	findings := append(make([]Finding, 0, len(communities)), Describe(g, core.Surprise, communities[:inFull])...)
	for i := range findings {
		findings[i].Core = nil
	}
	shared := sharedInside(g.Index, communities)
	for _, c := range communities[inFull:] {
		findings = append(findings, Finding{
			Rank: len(findings) + 1, Size: len(c.Members), Value: c.Value, Density: c.Value / float64(len(c.Members)),
			Algorithm: string(c.Algorithm), Lift: c.Lift, Members: keys(g, c.Members), Nodes: c.Members,
			Verdict: &Verdict{Surprise: c.Surprise, Significant: c.Significant, AtLimit: c.AtLimit},
		})
	}
	for i := range findings {
		f := &findings[i]
		f.Shared = make([]float64, f.Size)
		for m, v := range f.Nodes {
			f.Shared[m] = shared[v]
		}
	}
	return findings
}

// sharedInside returns the weight that each node shares with the others of its community. See sharedWeights.
func sharedInside(h *hypergraph.Index, communities []core.Community) []float64 {
	setOf := slices.Repeat([]int32{-1}, h.Nodes())
	for i, c := range communities {
		for _, v := range c.Members {
			setOf[v] = int32(i) //nolint:gosec // There are no more communities than nodes.
		}
	}
	shared := make([]float64, h.Nodes())
	fellows := make([]int32, len(communities))
	for e := range hypergraph.Edge(h.Edges()) { //nolint:gosec // An index numbers its hyperedges in 32 bits.
		members := h.Members(e)
		for _, v := range members {
			if set := setOf[v]; set >= 0 {
				fellows[set]++
			}
		}
		for _, v := range members {
			if set := setOf[v]; set >= 0 && fellows[set] > 1 {
				shared[v] += h.Weight(e) * float64(fellows[set]-1) / float64(len(members)-1)
			}
		}
		for _, v := range members {
			if set := setOf[v]; set >= 0 {
				fellows[set] = 0
			}
		}
	}
	return shared
}
