package leiden

import (
	"slices"

	"densejob/hypergraph"
	"densejob/internal/bigarray"
)

// sums adds up the weights of some arcs by the cluster to which they lead. Each worker has its own.
type sums struct {
	place   []int32 // It holds each cluster's position in entries plus 1, or 0.
	entries []entry

	// These are scratch space.
	labels  []int32
	nodes   []hypergraph.Node
	weights []float32
	edges   []fetchedEdge

	_ [64]byte // It keeps another worker's sums off this cache line.
}

type entry struct {
	cluster int32
	weight  float32
}

func newSums(workers, clusters int) []sums {
	all := make([]sums, workers)
	for i := range all {
		all[i].place = bigarray.Make[int32](clusters)
	}
	return all
}

// addArcs adds all arcs of a node.
func (s *sums) addArcs(g *Graph, v int32, of []int32) {
	if g.View != nil {
		s.addViewed(g.View, hypergraph.Node(v), of)
		return
	}
	neighbors := g.Neighbors(v)
	s.labels = slices.Grow(s.labels[:0], len(neighbors))
	// A loop without a branch lets the processor fetch many labels at a time.
	labels := s.labels[:len(neighbors)]
	for i, u := range neighbors {
		labels[i] = of[u]
	}
	if g.Weight == nil {
		for _, c := range labels {
			s.add(c, 1)
		}
		return
	}
	for i, weight := range g.Weight[g.Start[v]:][:len(labels)] {
		s.add(labels[i], weight)
	}
}

func (s *sums) add(cluster int32, weight float32) {
	if at := s.place[cluster]; at > 0 {
		s.entries[at-1].weight += weight
		return
	}
	s.entries = append(s.entries, entry{cluster, weight})
	s.place[cluster] = int32(len(s.entries))
}

func (s *sums) of(cluster int32) float64 {
	if at := s.place[cluster]; at > 0 {
		return float64(s.entries[at-1].weight)
	}
	return 0
}

func (s *sums) reset() {
	for _, e := range s.entries {
		s.place[e.cluster] = 0
	}
	s.entries = s.entries[:0]
}
