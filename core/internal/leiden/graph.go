// Package leiden is the clustering engine. It divides the nodes of a graph into clusters by
// the Leiden method (Traag, Waltman and van Eck, 2019), within a limit on their size and from any start.
//
// It maximises the weight inside the clusters, less a price for each pair of nodes inside. A
// pair's price is in proportion to the product of its nodes' volumes. If the volumes are the
// degrees, that is modularity at some resolution. If they are equal, it is the constant Potts model.
//
// No result depends on the number of workers.
package leiden

import (
	"slices"

	"densejob/internal/bigarray"
	"densejob/internal/parallel"
)

// A Graph lists each link twice, as an arc from either end. It has no loops.
type Graph struct {
	// The arcs of node v lie from Start[v] up to Start[v+1] in To and Weight.
	Start []int
	To    []int32
	// Weight may hold negative numbers. It is nil if every link weighs 1.
	Weight []float32
	Volume []float64
	// Size counts the original nodes for which each node stands. It is nil if each stands for one.
	Size []int32
	// View, if set, stands in place of Start, To and Weight.
	View *View
}

// Nodes returns the number of nodes.
func (g *Graph) Nodes() int {
	if g.View != nil {
		return g.View.Index.Nodes()
	}
	return len(g.Start) - 1
}

func (g *Graph) size(v int32) int32 {
	if g.Size == nil {
		return 1
	}
	return g.Size[v]
}

// Neighbors returns the nodes to which the arcs of v lead.
func (g *Graph) Neighbors(v int32) []int32 { return g.To[g.Start[v]:g.Start[v+1]] }

// WeightOf returns the weight of an arc.
func (g *Graph) WeightOf(arc int) float32 {
	if g.Weight == nil {
		return 1
	}
	return g.Weight[arc]
}

// Strengths returns the sum of the weights of each node's links.
func (g *Graph) Strengths() []float64 {
	strengths := make([]float64, g.Nodes())
	for v := range strengths {
		if g.Weight == nil {
			strengths[v] = float64(g.Start[v+1] - g.Start[v])
			continue
		}
		for _, w := range g.Weight[g.Start[v]:g.Start[v+1]] {
			strengths[v] += float64(w)
		}
	}
	return strengths
}

// A Partition gives each node a cluster. The clusters are numbered from 0, and none is empty.
type Partition struct {
	Of    []int32
	Count int
}

// Singletons returns the partition in which each of so many nodes is alone.
func Singletons(nodes int) Partition {
	p := Partition{bigarray.Make[int32](nodes), nodes}
	for v := range p.Of {
		p.Of[v] = int32(v)
	}
	return p
}

// Numbered turns labels below a bound into a partition. It renumbers them in place, in the
// order of their first nodes.
func Numbered(labels []int32, bound int) Partition {
	numbers := make([]int32, bound) // They count from 1, so that 0 means none.
	count := int32(0)
	for v, label := range labels {
		if numbers[label] == 0 {
			count++
			numbers[label] = count
		}
		labels[v] = numbers[label] - 1
	}
	return Partition{labels, int(count)}
}

// Then returns the partition of p's nodes that follows from a partition of p's clusters.
func (p Partition) Then(coarser Partition) Partition {
	of := bigarray.Make[int32](len(p.Of))
	for v, c := range p.Of {
		of[v] = coarser.Of[c]
	}
	return Partition{of, coarser.Count}
}

// Clusters returns the ascending members of each cluster.
func (p Partition) Clusters() [][]int32 {
	sizes := make([]int32, p.Count)
	for _, c := range p.Of {
		sizes[c]++
	}
	clusters := make([][]int32, p.Count)
	room := make([]int32, len(p.Of))
	for c, size := range sizes {
		clusters[c], room = room[:0:size], room[size:]
	}
	for v, c := range p.Of {
		clusters[c] = append(clusters[c], int32(v))
	}
	return clusters
}

// WeightsInside sums the weights of the links inside each cluster.
func (g *Graph) WeightsInside(p Partition) []float64 {
	sums := make([]float64, p.Count)
	for v, c := range p.Of {
		sum := float32(0)
		for arc := g.Start[v]; arc < g.Start[v+1]; arc++ {
			if p.Of[g.To[arc]] == c {
				sum += g.WeightOf(arc)
			}
		}
		sums[c] += float64(float64(sum) / 2)
	}
	return sums
}

// Components divides each cluster into the parts that links of positive weight connect.
func (g *Graph) Components(p Partition, workers int) Partition {
	const unreached = -1
	labels := slices.Repeat([]int32{unreached}, g.Nodes())
	clusters := p.Clusters()
	parallel.Ranges(g.useful(workers), len(clusters), func(from, to int) {
		var queue []int32
		for _, members := range clusters[from:to] {
			left := len(members)
			for _, root := range members {
				if labels[root] != unreached {
					continue
				}
				labels[root] = root
				queue = append(queue[:0], root)
				for i := 0; i < len(queue) && len(queue) < left; i++ {
					v := queue[i]
					for arc := g.Start[v]; arc < g.Start[v+1]; arc++ {
						if u := g.To[arc]; p.Of[u] == p.Of[root] && labels[u] == unreached && g.WeightOf(arc) > 0 {
							labels[u] = root
							queue = append(queue, u)
						}
					}
				}
				left -= len(queue)
			}
		}
	})
	return Numbered(labels, len(labels))
}

// manyArcs is the size from which a graph is worth several workers.
const manyArcs = 1 << 19

func (g *Graph) isLarge() bool {
	return len(g.To) >= manyArcs || g.View != nil && g.View.Index.Pins() >= manyArcs
}

// share cuts a list of items into ranges of about equal cost, and returns their bounds.
func share(ranges, items int, cost func(item int) int) []int {
	total := 0
	for i := 0; i < items && ranges > 1; i++ {
		total += cost(i)
	}
	bounds := []int{0}
	for i, sum := 0, 0; i < items && len(bounds) < ranges; i++ {
		sum += cost(i)
		if sum*ranges >= len(bounds)*total {
			bounds = append(bounds, i+1)
		}
	}
	for len(bounds) <= ranges {
		bounds = append(bounds, items)
	}
	return bounds
}

// useful returns how many of the workers the graph can keep busy.
func (g *Graph) useful(workers int) int {
	if !g.isLarge() {
		return 1
	}
	return max(1, workers)
}
