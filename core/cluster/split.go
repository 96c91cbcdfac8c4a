package cluster

import (
	"context"
	"math"
	"slices"

	"densejob/core/internal/leiden"
	"densejob/internal/parallel"
)

// mostSplits is how often a part may be split again.
const mostSplits = 3

// split divides each block that is plainly several dense groups. One rate for all blocks cannot
// see that, since a single stray link between two small groups is already more than chance gives.
// If there is an earlier result, a block stays divided as it was unless another way is clearly better.
func (n *network) split(ctx context.Context, blocks leiden.Partition, earlier []leiden.Partition, seed uint64) leiden.Partition {
	labels := make([]int32, len(blocks.Of))
	clusters := blocks.Clusters()
	position := positions(clusters, len(labels))
	parallel.Ranges(n.workers, len(clusters), func(from, to int) {
		var scratch []float32
		for _, members := range clusters[from:to] {
			scratch = slices.Grow(scratch, len(members))
			parts := leiden.Partition{Of: make([]int32, len(members)), Count: 1}
			if ctx.Err() == nil && len(members) > 2 && !isEvenlyLinked(n.byWeight, blocks, members, position, scratch[:len(members)]) {
				g := inside(n.byWeight, blocks, members, position)
				parts = denseParts(ctx, g, seed, mostSplits)
				if earlier != nil {
					parts = steadier(g, earlierParts(g, members, earlier[0]), parts)
				}
			}
			for i, v := range members {
				labels[v] = members[parts.Of[i]] // Any member will do as a label that no other block has.
			}
		}
	})
	return leiden.Numbered(labels, len(labels))
}

// positions returns each node's position among the members of its cluster.
func positions(clusters [][]int32, nodes int) []int32 {
	position := make([]int32, nodes)
	for _, members := range clusters {
		for i, v := range members {
			position[v] = int32(i)
		}
	}
	return position
}

// inside returns the graph of one cluster, in which all volumes are 1.
func inside(g *leiden.Graph, p leiden.Partition, members, position []int32) *leiden.Graph {
	arcs := 0
	for _, v := range members {
		arcs += min(len(g.Neighbors(v)), len(members))
	}
	sub := &leiden.Graph{
		Start: make([]int, len(members)+1), To: make([]int32, 0, arcs), Weight: make([]float32, 0, arcs), Volume: slices.Repeat([]float64{1}, len(members)),
	}
	for i, v := range members {
		for arc := g.Start[v]; arc < g.Start[v+1]; arc++ {
			if u := g.To[arc]; p.Of[u] == p.Of[v] {
				sub.To = append(sub.To, position[u])
				sub.Weight = append(sub.Weight, g.WeightOf(arc))
			}
		}
		sub.Start[i+1] = len(sub.To)
	}
	return sub
}

// denseParts returns the dense groups that a connected graph consists of, or else the graph as one.
// It proposes parts by the constant Potts model at the graph's own density.
func denseParts(ctx context.Context, g *leiden.Graph, seed uint64, depth int) leiden.Partition {
	whole := leiden.Partition{Of: make([]int32, g.Nodes()), Count: 1}
	if depth == 0 || g.Nodes() < 3 {
		return whole
	}
	s := leiden.Settings{Price: weightInside(g, whole) / pairsOf(g.Nodes()), Limit: g.Nodes(), Seed: seed}
	parts := g.Components(g.Improve(ctx, leiden.Singletons(g.Nodes()), s), 1)
	if parts.Count == 1 || !explainsPairs(g, parts) {
		return whole
	}
	clusters := parts.Clusters()
	position := positions(clusters, g.Nodes())
	labels := whole.Of
	for _, members := range clusters {
		finer := denseParts(ctx, inside(g, parts, members, position), seed, depth-1)
		for i, v := range members {
			labels[v] = members[finer.Of[i]]
		}
	}
	return leiden.Numbered(labels, len(labels))
}

// thickDegree is the mean degree from which the parts of a graph could be cliques. A thinner
// graph has too few links for that, so less is demanded of its parts, in proportion.
const thickDegree = 5

// leastHeld is the share of a thin graph's weight that its parts must keep inside, so that only
// stray links are cut. Any piece of a road network could otherwise be split into pairs.
const leastHeld = 2.0 / 3

// explainsPairs reports whether the parts explain enough of the weights to stand as groups.
func explainsPairs(g *leiden.Graph, parts leiden.Partition) bool {
	surplus, areApart := rateParts(g, parts)
	return areApart && surplus > 0
}

// rateParts returns the share of the variance of all pairs' weights that the parts explain, less the half
// that is demanded. They are apart if the density between them is less than half of that inside.
func rateParts(g *leiden.Graph, parts leiden.Partition) (surplus float64, areApart bool) {
	if parts.Count == 1 {
		return 0, true
	}
	var weight, squares, pairsInside float64
	for _, w := range g.Weight {
		weight += float64(float64(w) / 2)
		squares += float64(float64(w) * float64(w) / 2)
	}
	for _, members := range parts.Clusters() {
		pairsInside += pairsOf(len(members))
	}
	pairs, held := pairsOf(g.Nodes()), weightInside(g, parts)
	cutsTooMuch := len(g.To) < thickDegree*g.Nodes() && held <= leastHeld*weight
	densityInside := held / max(pairsInside, 1)
	densityBetween := (weight - held) / max(pairs-pairsInside, 1)
	ofTheMean := weight * weight / pairs
	explained := float64(held*densityInside) + float64((weight-held)*densityBetween) - ofTheMean
	const rounding = 1e-6
	share := float64(min(1, float64(len(g.To))/float64(thickDegree*g.Nodes()))/2) + rounding
	surplus = explained/max(squares-ofTheMean, rounding*squares) - share
	return surplus, 2*densityBetween < densityInside && !cutsTooMuch
}

// weightInside sums the weights of the links inside the clusters.
func weightInside(g *leiden.Graph, p leiden.Partition) (weight float64) {
	for _, own := range g.WeightsInside(p) {
		weight += own
	}
	return weight
}

func pairsOf(nodes int) float64 { return float64(float64(nodes) * float64(nodes-1) / 2) }

const (
	// A block of more than twice sampledMembers is first judged by so many of them.
	sampledMembers = 16
	// leastLikeness is that in groups which hold half of the weight at half of the full density.
	leastLikeness = 0.25
)

// isEvenlyLinked tells from a sample that a large block has no dense parts, which spares the
// search for them. Members of a dense part are alike: they share much of their weight inside
// the block with each other and with common neighbours. toward is scratch space of zeros, by position.
func isEvenlyLinked(g *leiden.Graph, p leiden.Partition, members, position []int32, toward []float32) bool {
	if len(members) <= 2*sampledMembers {
		return false
	}
	eachLink := func(v int32, visit func(u int32, weight float32)) {
		for arc := g.Start[v]; arc < g.Start[v+1]; arc++ {
			if u := g.To[arc]; p.Of[u] == p.Of[v] {
				visit(u, g.WeightOf(arc))
			}
		}
	}
	var common, possible float32
	links := 0
	for i := range sampledMembers {
		v := members[i*len(members)/sampledMembers]
		closest, own := v, float32(0)
		eachLink(v, func(u int32, weight float32) {
			toward[position[u]] = weight
			own += float32(weight * weight)
			links++
			if weight > toward[position[closest]] {
				closest = u
			}
		})
		toward[position[v]] = toward[position[closest]]
		theirs := float32(0)
		eachLink(closest, func(u int32, weight float32) {
			common += float32(weight * toward[position[u]])
			theirs += float32(weight * weight)
		})
		possible += float32(math.Sqrt(float64(own * theirs)))
		clear(toward[:len(members)])
	}
	return links >= thickDegree*sampledMembers && common < leastLikeness*possible
}
