package cluster

import (
	"slices"

	"densejob/core/internal/leiden"
)

// asPartition numbers the communities of a start from 0, and makes each unplaced node a community of its own.
func asPartition(of []int32) leiden.Partition {
	p := leiden.Partition{Of: make([]int32, len(of))}
	numbers := map[int32]int32{}
	for v, c := range of {
		number, isKnown := numbers[c]
		if !isKnown || c == None {
			number = int32(p.Count)
			numbers[c] = number
			p.Count++
		}
		p.Of[v] = number
	}
	return p
}

// fitEarlier fits the blocks of an earlier result. They are its finest level, unless some
// were split. They are then its second level, which is within the limit and saves more.
func (n *network) fitEarlier(earlier []leiden.Partition, limit int) fit {
	f := n.fit(n.byCount.Components(dissolveLarge(earlier[0], limit), n.workers))
	if len(earlier) > 1 && dissolveLarge(earlier[1], limit).Count == earlier[1].Count {
		if unsplit := n.fit(n.byCount.Components(earlier[1], n.workers)); unsplit.saved > f.saved {
			return unsplit
		}
	}
	return f
}

// dissolveLarge returns a partition in which the members of each cluster above the limit are alone.
func dissolveLarge(p leiden.Partition, limit int) leiden.Partition {
	sizes := make([]int, p.Count)
	for _, c := range p.Of {
		sizes[c]++
	}
	labels := make([]int32, len(p.Of))
	bound := int32(p.Count)
	for v, c := range p.Of {
		labels[v] = c
		if sizes[c] > limit {
			labels[v] = bound
			bound++
		}
	}
	return leiden.Numbered(labels, int(bound))
}

// keep returns the earlier levels, each as a partition of the one below, with every community divided into its connected parts.
func (n *network) keep(earlier []leiden.Partition, limit int) []leiden.Partition {
	nodes := n.byCount.Components(dissolveLarge(earlier[0], limit), n.workers)
	levels := []leiden.Partition{nodes}
	g := n.byCount
	for _, level := range earlier[1:] {
		g = g.Contract(levels[len(levels)-1], n.workers)
		p := g.Components(byMajority(nodes, level), n.workers)
		levels = append(levels, p)
		nodes = nodes.Then(p)
	}
	return levels
}

// earlierParts returns the connected pieces of the earlier communities within a block, whose graph is g.
func earlierParts(g *leiden.Graph, members []int32, earlier leiden.Partition) leiden.Partition {
	of := make([]int32, len(members))
	for i, v := range members {
		of[i] = earlier.Of[v]
	}
	return g.Components(asPartition(of), 1)
}

// clearSurplus is how much more of the variance a new division of a block must explain to replace the earlier one.
const clearSurplus = 0.2

// steadier returns the earlier parts of a block, unless the fresh ones are clearly better.
// Many divisions are about equally good, so one new link would otherwise change many ids.
func steadier(g *leiden.Graph, earlier, fresh leiden.Partition) leiden.Partition {
	earlier = placeLoneNodes(g, earlier, fresh)
	ofEarlier, areApart := rateParts(g, earlier)
	ofFresh, _ := rateParts(g, fresh)
	haveGrownTogether := !areApart && fresh.Count == 1
	if haveGrownTogether || ofFresh > ofEarlier+clearSurplus {
		return fresh
	}
	return earlier
}

// placeLoneNodes moves each node that is alone in the earlier parts, such as a newcomer,
// to its closest neighbour within its fresh part.
func placeLoneNodes(g *leiden.Graph, earlier, fresh leiden.Partition) leiden.Partition {
	labels := slices.Clone(earlier.Of)
	for _, members := range earlier.Clusters() {
		if len(members) > 1 {
			continue
		}
		v, heaviest := members[0], float32(0)
		for arc := g.Start[v]; arc < g.Start[v+1]; arc++ {
			if u := g.To[arc]; fresh.Of[u] == fresh.Of[v] && g.WeightOf(arc) > heaviest {
				labels[v], heaviest = labels[u], g.WeightOf(arc)
			}
		}
	}
	return g.Components(leiden.Numbered(labels, earlier.Count), 1)
}
