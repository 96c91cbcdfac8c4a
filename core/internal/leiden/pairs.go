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
	bounds := share(workers, h.Nodes(), func(v int) int { return len(h.Incident(hypergraph.Node(v))) })
	parallel.Each(workers, workers, func(worker int) {
		toward := &scratch[worker]
		var arcs arcList
		for v := bounds[worker]; v < bounds[worker+1]; v++ {
			partners, shares := toward.partners(h, p.Weight, hypergraph.Node(v))
			for i, u := range partners {
				toward.add(int32(u), shares[i])
			}
			to, weights := arcs.room(len(toward.entries))
			count := 0
			for _, e := range toward.entries {
				if p.Absent == nil || !p.Absent[v] && !p.Absent[e.cluster] {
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

type fetchedEdge struct {
	members []hypergraph.Node
	weight  float32
	ends    hypergraph.Node // It is read only to bring the members into the processor's cache.
}

// partners lists the links of a node of a hypergraph. The lists are valid until the next call.
func (s *sums) partners(h *hypergraph.Index, weightOf func(hypergraph.Edge) float32, v hypergraph.Node) ([]hypergraph.Node, []float32) {
	// Short loops without a branch let the processor fetch many hyperedges at a time.
	incident := h.Incident(v)
	s.edges = slices.Grow(s.edges[:0], len(incident))[:len(incident)]
	for i, e := range incident {
		s.edges[i].members, s.edges[i].weight = h.Members(e), 1
	}
	for i := range s.edges {
		members := s.edges[i].members
		s.edges[i].ends = members[0] + members[len(members)-1]
	}
	for i := 0; i < len(incident) && weightOf != nil; i++ {
		s.edges[i].weight = weightOf(incident[i])
	}
	nodes, weights := s.nodes[:0], s.weights[:0]
	for _, e := range s.edges {
		size := len(e.members)
		switch {
		case e.weight == 0:
		case size <= mostPartners+1:
			for _, u := range e.members {
				if u != v {
					nodes = append(nodes, u)
				}
			}
		default:
			position, _ := slices.BinarySearch(e.members, v)
			for _, stride := range strides(size, uint64(e.members[0])<<32^uint64(e.members[size/2])) {
				nodes = append(nodes, e.members[(position+stride)%size], e.members[(position+size-stride)%size])
			}
		}
		for len(weights) < len(nodes) {
			weights = append(weights, e.weight)
		}
	}
	s.nodes, s.weights = nodes, weights
	return nodes, weights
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
