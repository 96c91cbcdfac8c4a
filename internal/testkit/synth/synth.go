// Package synth generates seeded graphs and hypergraphs for benchmarks.
//
// Degrees follow a power law with exponent 8/3. Half of the hyperedges stay in
// a block of nearby nodes, which gives the loose clusters that Louvain and
// Leiden look for. A few much denser communities are planted on top.
package synth

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"densejob/hypergraph"
)

const (
	blockSize = 256

	// PlantedSize is the number of members of a planted community.
	PlantedSize = 40
	// plantedHyperedges is the number of hyperedges drawn inside each.
	plantedHyperedges = 1500
	mostPlanted       = 20
)

// Spec describes one data set. Equal specs give equal data.
type Spec struct {
	Nodes      int // at least 1,000
	Hyperedges int // as drawn; a few have equal members and will be merged
	Rank       int // sizes are uniform from 2 to Rank, which is at most PlantedSize
	Weighted   bool
	Seed       uint64
}

// Graph returns the spec of a weighted graph with ten edges to a node.
func Graph(edges int) Spec {
	return Spec{Nodes: max(1000, edges/10), Hyperedges: edges, Rank: 2, Weighted: true, Seed: 1}
}

// Hypergraph returns the spec of a weighted hypergraph of rank 8 with about the
// given number of pins, twenty to a node.
func Hypergraph(pins int) Spec {
	return Spec{Nodes: max(1000, pins/20), Hyperedges: pins / 5, Rank: 8, Weighted: true, Seed: 1}
}

// Planted returns the members of the planted communities, which are disjoint
// and take at most a tenth of the hyperedges.
func (s Spec) Planted() [][]hypergraph.Node {
	count := min(mostPlanted, s.Hyperedges/10/plantedHyperedges, s.Nodes/2/PlantedSize)
	groups := make([][]hypergraph.Node, count)
	for i := range count * PlantedSize {
		groups[i%count] = append(groups[i%count], s.scatter(s.Nodes-1-i))
	}
	return groups
}

// scatter permutes the nodes, so that a node's number says nothing of its degree.
func (s Spec) scatter(position int) hypergraph.Node {
	const prime = 2654435761 // above any number of nodes, so coprime to it
	return hypergraph.Node(uint64(position) * prime % uint64(s.Nodes))
}

// All yields each hyperedge's distinct members and its weight, a multiple of a
// quarter from 0.25 to 10, or 1 if the spec is not weighted. The slice is reused.
func (s Spec) All() iter.Seq2[[]hypergraph.Node, float64] {
	return func(yield func([]hypergraph.Node, float64) bool) {
		random := rand.New(rand.NewPCG(s.Seed, 0))
		planted := s.Planted()
		var members []hypergraph.Node
		for e := range s.Hyperedges {
			var group []hypergraph.Node
			if e/plantedHyperedges < len(planted) {
				group = planted[e/plantedHyperedges]
			}
			members = s.draw(random, members[:0], group)
			weight := float64(1+random.IntN(40)) / 4
			if !s.Weighted {
				weight = 1
			}
			if !yield(members, weight) {
				return
			}
		}
	}
}

// draw appends one hyperedge's members, all from the group if there is one.
func (s Spec) draw(random *rand.Rand, members, group []hypergraph.Node) []hypergraph.Node {
	local := random.IntN(2) == 0
	for size := 2 + random.IntN(s.Rank-1); len(members) < size; {
		var v hypergraph.Node
		switch {
		case group != nil:
			v = group[random.IntN(len(group))]
		case local && len(members) > 0:
			v = hypergraph.Node((int(members[0])/blockSize*blockSize + random.IntN(blockSize)) % s.Nodes)
		default:
			u := random.Float64()
			v = s.scatter(int(u * u * math.Sqrt(u) * float64(s.Nodes)))
		}
		if !slices.Contains(members, v) {
			members = append(members, v)
		}
	}
	return members
}

// Index builds the data set in memory.
func (s Spec) Index() (*hypergraph.Index, error) {
	builder := hypergraph.NewBuilder()
	for members, weight := range s.All() {
		if err := builder.Add(members, weight); err != nil {
			return nil, err
		}
	}
	return builder.Build(hypergraph.BuildOptions{Nodes: s.Nodes})
}
