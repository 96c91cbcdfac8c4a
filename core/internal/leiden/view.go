package leiden

import (
	"slices"

	"densejob/hypergraph"
	"densejob/internal/parallel"
)

// A View reads the links of [Pairs] from the index each time, and so takes no memory of its own.
// A Graph with a View has no arcs. It supports only Move for one round, and Join.
type View struct {
	Index *hypergraph.Index
	// Ties gives a node's neighbours in a graph, and its weight toward each.
	Ties func(hypergraph.Node) ([]hypergraph.Node, []float32)
	// Weight gives the weight of each link that a hyperedge of a hypergraph brings.
	Weight func(hypergraph.Edge) float32
}

// addViewed is addArcs for a View.
func (s *sums) addViewed(view *View, v hypergraph.Node, of []int32) {
	var partners []hypergraph.Node
	var weights []float32
	if view.Index.Rank() <= 2 {
		partners, weights = view.Ties(v)
	} else {
		partners, weights = s.partners(view.Index, view.Weight, v)
	}
	s.labels = slices.Grow(s.labels[:0], len(partners))
	labels := s.labels[:len(partners)]
	for i, u := range partners {
		labels[i] = of[u]
	}
	for i, c := range labels {
		s.add(c, weights[i])
	}
}

// Join lets each cluster join the neighbouring one with which it gains most, unless that one has
// moved or another has joined it. It builds no smaller graph. It also returns the weight
// inside each cluster of p.
func (g *Graph) Join(p Partition, s Settings) (joined Partition, inside []float64) {
	members := p.Clusters()
	clusters := make([]cluster, p.Count)
	for v, c := range p.Of {
		clusters[c].volume += g.Volume[v]
		clusters[c].size += g.size(int32(v))
	}
	fit := func(a, b int32) bool { return int(clusters[a].size)+int(clusters[b].size) <= s.Limit }
	inside = make([]float64, p.Count)
	targets := Singletons(p.Count).Of
	scratch := newSums(g.useful(s.Workers), p.Count)
	bounds := share(len(scratch), len(members), func(c int) int { return len(members[c]) })
	parallel.Each(len(scratch), len(scratch), func(worker int) {
		toward := &scratch[worker]
		for c := int32(bounds[worker]); int(c) < bounds[worker+1]; c++ {
			if len(members[c]) < 2 { // A single node has just had its turn.
				continue
			}
			for _, v := range members[c] {
				toward.addArcs(g, v, p.Of)
			}
			inside[c] = toward.of(c) / 2
			price, bestGain := float64(s.Price*clusters[c].volume), 0.0
			for _, e := range toward.entries {
				if float64(e.weight) <= bestGain || e.cluster == c {
					continue
				}
				if gain := float64(e.weight) - float64(price*clusters[e.cluster].volume); gain > bestGain && fit(c, e.cluster) {
					targets[c], bestGain = e.cluster, gain
				}
			}
			toward.reset()
		}
	})
	labels := Singletons(p.Count).Of
	hasGrown := make([]bool, p.Count)
	for c, target := range targets {
		if int(target) != c && !hasGrown[c] && labels[target] == target && fit(int32(c), target) {
			labels[c] = target
			hasGrown[target] = true
			clusters[target].size += clusters[c].size
		}
	}
	return p.Then(Numbered(labels, p.Count)), inside
}
