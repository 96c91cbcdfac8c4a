package leiden

import (
	"slices"

	"densejob/hypergraph"
	"densejob/internal/bigarray"
	"densejob/internal/parallel"
)

// A hyperedge links each member to all others if it has at most MostPartners of them. A
// larger one links each member to so many others, which keeps the arcs in proportion to the pins.
const MostPartners = 8

// Partners returns how many others a member of a hyperedge is linked to.
func Partners(size int) int { return min(size-1, MostPartners) }

// A Pairing says how the hyperedges of an index become links between two nodes.
type Pairing struct {
	// Weight gives the weight of each link that a hyperedge brings. A hyperedge of weight 0
	// brings none. If Weight is nil, every link weighs 1.
	Weight func(hypergraph.Edge) float32
	// Absent, if set, marks the nodes that get no links.
	Absent  []bool
	Workers int
}

// Pairs returns the graph of an index, without volumes. Links between the same two nodes are summed.
func Pairs(h *hypergraph.Index, p Pairing) *Graph {
	g := &Graph{Start: make([]int, h.Nodes()+1)}
	workers := max(1, p.Workers)
	if h.Pins() < manyArcs {
		workers = 1
	}
	if h.Rank() <= 2 {
		g.copyEdges(h, p, workers)
		return g
	}
	scratch := newSums(workers, h.Nodes())
	pieces := make([]Arcs, workers)
	bounds := shareNodes(h, workers)
	parallel.Each(workers, workers, func(worker int) {
		toward := &scratch[worker]
		var arcs Arcs
		for v := bounds[worker]; v < bounds[worker+1]; v++ {
			toward.addPartners(h, p, hypergraph.Node(v))
			to, weights := arcs.Room(len(toward.entries))
			count := 0
			for _, e := range toward.entries {
				if int(e.cluster) != v && (p.Absent == nil || !p.Absent[v] && !p.Absent[e.cluster]) {
					to[count], weights[count] = e.cluster, e.weight
					count++
				}
			}
			toward.reset()
			arcs.Keep(count)
			g.Start[v+1] = count
		}
		pieces[worker] = arcs
	})
	g.Assemble(pieces)
	return g
}

func shareNodes(h *hypergraph.Index, ranges int) []int {
	bounds := []int{0}
	pins := 0
	for v := 0; v < h.Nodes() && len(bounds) < ranges; v++ {
		pins += len(h.Incident(hypergraph.Node(v)))
		if pins*ranges >= len(bounds)*h.Pins() {
			bounds = append(bounds, v+1)
		}
	}
	for len(bounds) <= ranges {
		bounds = append(bounds, h.Nodes())
	}
	return bounds
}

func (g *Graph) copyEdges(h *hypergraph.Index, p Pairing, workers int) {
	for v := range h.Nodes() {
		g.Start[v+1] = g.Start[v] + len(h.Incident(hypergraph.Node(v)))
	}
	g.To = make([]int32, h.Pins())
	if p.Weight != nil {
		g.Weight = bigarray.Make[float32](h.Pins())
	}
	parallel.Ranges(workers, h.Nodes(), func(from, to int) {
		for v := from; v < to; v++ {
			for i, u := range h.Neighbors(hypergraph.Node(v)) {
				g.To[g.Start[v]+i] = int32(u)
			}
			for i, e := range h.Incident(hypergraph.Node(v)) {
				if p.Weight != nil {
					g.Weight[g.Start[v]+i] = p.Weight(e)
				}
			}
		}
	})
	if p.Absent != nil || slices.Contains(g.Weight, 0) {
		g.dropArcs(p.Absent)
	}
}

// dropArcs removes the arcs that weigh nothing or that touch an absent node.
func (g *Graph) dropArcs(absent []bool) {
	kept, arc := 0, 0
	for v := range g.Nodes() {
		for ; arc < g.Start[v+1]; arc++ {
			if g.WeightOf(arc) == 0 || absent != nil && (absent[v] || absent[g.To[arc]]) {
				continue
			}
			g.To[kept] = g.To[arc]
			if g.Weight != nil {
				g.Weight[kept] = g.Weight[arc]
			}
			kept++
		}
		g.Start[v+1] = kept
	}
	g.To = g.To[:kept]
	if g.Weight != nil {
		g.Weight = g.Weight[:kept]
	}
}

// addPartners adds the weight toward each partner of a node, and may add some toward the node itself.
func (s *sums) addPartners(h *hypergraph.Index, p Pairing, v hypergraph.Node) {
	for _, e := range h.Incident(v) {
		weight := float32(1)
		if p.Weight != nil {
			weight = p.Weight(e)
		}
		members := h.Members(e)
		switch {
		case weight == 0:
		case len(members) <= MostPartners+1:
			for _, u := range members {
				s.add(int32(u), weight)
			}
		default:
			position, _ := slices.BinarySearch(members, v)
			for _, stride := range Strides(len(members), uint64(members[0])<<32^uint64(members[len(members)/2])) {
				s.add(int32(members[(position+stride)%len(members)]), weight)
				s.add(int32(members[(position+len(members)-stride)%len(members)]), weight)
			}
		}
	}
}

// Strides returns the distances at which the members of a large hyperedge are linked, as if
// they stood in a circle. The distances are distinct, and spread over all that are possible.
func Strides(size int, seed uint64) (strides [MostPartners / 2]int) {
	const golden = 0x9e3779b97f4a7c15 // Multiplying by 2⁶⁴ over the golden ratio scatters the bits.
	possible := (size - 1) / 2
	for i := range strides {
		seed = (seed ^ seed>>29 + 1) * golden
		first, end := i*possible/len(strides), (i+1)*possible/len(strides)
		strides[i] = 1 + first + int(seed>>32*uint64(end-first)>>32)
	}
	return strides
}
