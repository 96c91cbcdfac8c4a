package leiden

import (
	"context"
	"slices"

	"densejob/internal/parallel"
)

// Improve makes one pass of the Leiden method from a start, which it changes. The nodes move,
// each cluster is refined into its well-knit parts, and the parts then move as the nodes of a
// smaller graph. No cluster of the start may exceed the limit. If ctx ends, the pass ends early.
func (g *Graph) Improve(ctx context.Context, start Partition, s Settings) Partition {
	p := g.Move(ctx, start, s)
	if p.Count == g.Nodes() || ctx.Err() != nil {
		return p
	}
	parts := g.refine(p, s)
	if parts.Count == g.Nodes() {
		parts = p
	}
	clusterOfPart := Partition{make([]int32, parts.Count), p.Count}
	for v, part := range parts.Of {
		clusterOfPart.Of[part] = p.Of[v]
	}
	s.Seed++
	return parts.Then(g.Contract(parts, s.Workers).Improve(ctx, clusterOfPart, s))
}

// Merge lets the clusters of a partition move as wholes, again and again, as the Louvain
// method does. It is quicker than Improve, but never divides a cluster.
func (g *Graph) Merge(ctx context.Context, p Partition, s Settings) Partition {
	if p.Count < g.Nodes() && ctx.Err() == nil {
		s.Seed++
		smaller := g.Contract(p, s.Workers)
		merged := smaller.Move(ctx, Singletons(p.Count), s)
		return p.Then(smaller.Merge(ctx, merged, s))
	}
	return p
}

// refine divides each cluster into parts. In turn, each node that is still alone joins the
// part of its own cluster where it gains most. So every part is connected.
func (g *Graph) refine(p Partition, s Settings) Partition {
	parts := Singletons(g.Nodes())
	volumes := slices.Clone(g.Volume)
	hasCompany := make([]bool, g.Nodes())
	order := g.order(s.Seed)
	scratch := newSums(g.useful(s.Workers), g.Nodes())
	// Clusters do not affect each other here, so each worker takes some of them.
	parallel.Each(len(scratch), len(scratch), func(worker int) {
		toward := &scratch[worker]
		for _, v := range order {
			own := p.Of[v]
			if len(scratch) > 1 && int(own)%len(scratch) != worker || hasCompany[v] {
				continue
			}
			for arc := g.Start[v]; arc < g.Start[v+1]; arc++ {
				if u := g.To[arc]; p.Of[u] == own {
					toward.add(parts.Of[u], g.WeightOf(arc))
				}
			}
			price := float64(s.Price * g.Volume[v])
			best, bestGain := v, 0.0
			for _, e := range toward.entries {
				if gain := float64(e.weight) - float64(price*volumes[e.cluster]); gain > bestGain {
					best, bestGain = e.cluster, gain
				}
			}
			toward.reset()
			if best != v {
				parts.Of[v] = best
				volumes[best] += g.Volume[v]
				hasCompany[v], hasCompany[best] = true, true
			}
		}
	})
	return Numbered(parts.Of, g.Nodes())
}

// Contract returns the graph that has a node for each cluster. It leaves out the links inside a cluster.
func (g *Graph) Contract(p Partition, workers int) *Graph {
	small := &Graph{Start: make([]int, p.Count+1), Volume: make([]float64, p.Count), Size: make([]int32, p.Count)}
	clusters := p.Clusters()
	scratch := newSums(g.useful(workers), p.Count)
	pieces := make([]arcList, len(scratch))
	bounds := share(len(scratch), len(clusters), func(c int) (arcs int) {
		for _, v := range clusters[c] {
			arcs += len(g.Neighbors(v))
		}
		return arcs
	})
	parallel.Each(len(scratch), len(scratch), func(worker int) {
		toward := &scratch[worker]
		var arcs arcList
		for c := bounds[worker]; c < bounds[worker+1]; c++ {
			for _, v := range clusters[c] {
				small.Volume[c] += g.Volume[v]
				small.Size[c] += g.size(v)
				toward.addArcs(g, v, p.Of)
			}
			to, weights := arcs.room(len(toward.entries))
			count := 0
			for _, e := range toward.entries {
				toward.place[e.cluster] = 0
				to[count], weights[count] = e.cluster, e.weight
				if int(e.cluster) != c {
					count++
				}
			}
			toward.entries = toward.entries[:0]
			arcs.keep(count)
			small.Start[c+1] = count
		}
		pieces[worker] = arcs
	})
	small.assemble(pieces)
	return small
}
