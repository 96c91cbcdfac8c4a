package cluster

import (
	"densejob/core/internal/leiden"
	"densejob/hypergraph"
	"densejob/internal/parallel"
)

// modularities returns the modularity of each level in the index's own weights, at resolution 1.
// A hyperedge of weight w and size s links each of its pairs with w/(s−1). levels holds the
// partition of the nodes, and then that of the clusters of each level.
func modularities(h *hypergraph.Index, absent []bool, levels []leiden.Partition, workers int) []float64 {
	var halves [2]tally // They are always two, so the rounding does not depend on the workers.
	parallel.Each(workers, len(halves), func(i int) {
		t := tally{levels: levels, joined: make([]float64, len(levels)), volumes: make([]float64, levels[0].Count), fellows: make([]int32, levels[0].Count)}
		for e := hypergraph.Edge(i * h.Edges() / 2); e < hypergraph.Edge((i+1)*h.Edges()/2); e++ {
			if members := h.Members(e); len(members) == 2 && absent == nil {
				t.addEdge(members[0], members[1], h.Weight(e))
			} else {
				t.addHyperedge(members, absent, h.Weight(e))
			}
		}
		halves[i] = t
	})
	volumes, total := halves[0].volumes, 0.0
	for c := range volumes {
		volumes[c] += halves[1].volumes[c]
		total += volumes[c]
	}
	all := make([]float64, len(levels))
	inside := 0.0
	for level := 0; level < len(levels) && total > 0; level++ {
		if level > 0 {
			coarser := make([]float64, levels[level].Count)
			for c, volume := range volumes {
				coarser[levels[level].Of[c]] += volume
			}
			volumes = coarser
		}
		inside += halves[0].joined[level] + halves[1].joined[level]
		all[level] = 2 * inside / total
		for _, volume := range volumes {
			all[level] -= float64((volume / total) * (volume / total))
		}
	}
	return all
}

// A tally sums the weights of some hyperedges.
type tally struct {
	levels  []leiden.Partition
	joined  []float64 // It holds, for each level, the weight of the pairs that it is the first to join.
	volumes []float64 // It holds the volume of each cluster of the finest level.

	labels, fellows []int32 // They are scratch space.
}

func (t *tally) addEdge(u, v hypergraph.Node, weight float64) {
	a, b := t.levels[0].Of[u], t.levels[0].Of[v]
	t.volumes[a] += weight
	t.volumes[b] += weight
	for level := range t.levels {
		if level > 0 {
			a, b = t.levels[level].Of[a], t.levels[level].Of[b]
		}
		if a == b {
			t.joined[level] += weight
			return
		}
	}
}

func (t *tally) addHyperedge(members []hypergraph.Node, absent []bool, weight float64) {
	labels := t.labels[:0]
	for _, v := range members {
		if absent == nil || !absent[v] {
			labels = append(labels, t.levels[0].Of[v])
		}
	}
	t.labels = labels
	size := len(labels)
	if size < 2 {
		return
	}
	for _, c := range labels {
		t.volumes[c] += weight
	}
	for level, before := 0, 0; level < len(t.levels) && before < size*(size-1)/2; level++ {
		pairs := 0
		for i := range labels {
			if level > 0 {
				labels[i] = t.levels[level].Of[labels[i]]
			}
			pairs += int(t.fellows[labels[i]])
			t.fellows[labels[i]]++
		}
		for _, c := range labels {
			t.fellows[c] = 0
		}
		t.joined[level] += weight * float64(pairs-before) / float64(size-1)
		before = pairs
	}
}
