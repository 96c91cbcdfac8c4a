package leiden

import (
	"slices"

	"densejob/hypergraph"
	"densejob/internal/bigarray"
	"densejob/internal/links"
	"densejob/internal/parallel"
)

// A hyperedge links each member to all others if it has at most mostPartners of them. A
// larger one links each member to so many others, which keeps the arcs in proportion to the pins.
const mostPartners = 8

// Partners returns how many others a member of a hyperedge is linked to.
func Partners(size int) int { return min(size-1, mostPartners) }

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
	pieces := make([]arcList, workers)
	bounds := shareNodes(h, workers)
	parallel.Each(workers, workers, func(worker int) {
		toward := &scratch[worker]
		var arcs arcList
		for v := bounds[worker]; v < bounds[worker+1]; v++ {
			toward.addPartners(h, p, hypergraph.Node(v))
			to, weights := arcs.room(len(toward.entries))
			count := 0
			for _, e := range toward.entries {
				if int(e.cluster) != v && (p.Absent == nil || !p.Absent[v] && !p.Absent[e.cluster]) {
					to[count], weights[count] = e.cluster, e.weight
					count++
				}
			}
			toward.reset()
			arcs.keep(count)
			g.Start[v+1] = count
		}
		pieces[worker] = arcs
	})
	g.assemble(pieces)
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
		case len(members) <= mostPartners+1:
			for _, u := range members {
				s.add(int32(u), weight)
			}
		default:
			position, _ := slices.BinarySearch(members, v)
			for _, stride := range strides(len(members), uint64(members[0])<<32^uint64(members[len(members)/2])) {
				s.add(int32(members[(position+stride)%len(members)]), weight)
				s.add(int32(members[(position+len(members)-stride)%len(members)]), weight)
			}
		}
	}
}

// strides returns the distances at which the members of a large hyperedge are linked, as if
// they stood in a circle. The distances are distinct, and spread over all that are possible.
func strides(size int, seed uint64) (all [mostPartners / 2]int) {
	const golden = 0x9e3779b97f4a7c15 // Multiplying by 2⁶⁴ over the golden ratio scatters the bits.
	possible := (size - 1) / 2
	for i := range all {
		seed = (seed ^ seed>>29 + 1) * golden
		first, end := i*possible/len(all), (i+1)*possible/len(all)
		all[i] = 1 + first + int(seed>>32*uint64(end-first)>>32)
	}
	return all
}

// Within returns the graph of some ascending nodes alone, without volumes. Its nodes are their
// positions. Each pair inside a hyperedge gets its share of the hyperedge's weight. The time that
// it takes does not depend on the size of the index.
func Within(h *hypergraph.Index, set []hypergraph.Node) *Graph {
	type link struct {
		a, b   int32
		weight float32
	}
	var all []link
	for e, pins := range links.Touched(h, set) {
		weight := h.Weight(e) * links.PairShare(2, len(h.Members(e)))
		add := func(i, j int) {
			all = append(all, link{int32(pins[i].Member()), int32(pins[j].Member()), float32(weight)})
		}
		if len(pins) <= mostPartners+1 {
			for i := range pins {
				for j := range i {
					add(i, j)
				}
			}
			continue
		}
		weight *= float64(len(pins)-1) / mostPartners
		for _, stride := range strides(len(pins), uint64(e)) {
			for i := range pins {
				add(i, (i+stride)%len(pins))
			}
		}
	}
	g := &Graph{Start: make([]int, len(set)+1), To: make([]int32, 2*len(all)), Weight: make([]float32, 2*len(all))}
	for _, l := range all {
		g.Start[l.a]++
		g.Start[l.b]++
	}
	for v := range set {
		g.Start[v+1] += g.Start[v]
	}
	for _, l := range all { // Each node's arcs are filled in from their end.
		g.Start[l.a]--
		g.To[g.Start[l.a]], g.Weight[g.Start[l.a]] = l.b, l.weight
		g.Start[l.b]--
		g.To[g.Start[l.b]], g.Weight[g.Start[l.b]] = l.a, l.weight
	}
	return g
}

// CountArcs returns how many arcs the graph of an index has at most.
func CountArcs(h *hypergraph.Index) (arcs int64) {
	for e := range hypergraph.Edge(h.Edges()) {
		size := len(h.Members(e))
		arcs += int64(size * Partners(size))
	}
	return arcs
}
