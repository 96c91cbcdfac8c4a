package seed

import (
	"cmp"
	"slices"

	"densejob/core/internal/bound"
	"densejob/core/internal/model"
	"densejob/internal/limits"
)

const (
	// outsidePins is how many pins that leave a region weigh as much as one inside.
	outsidePins = 8
	// leastStarts is how many starts a region holds however large they are.
	leastStarts = 6
)

// grower is the scratch space of Region.
type grower struct {
	nodes    []model.Node
	size     int
	held     model.Marks
	near     model.Marks
	affinity []float64 // of a near node to the region
	fringe   []model.Node
	touched  []bool // by hyperedge
}

// Region returns the part of a large index where the best sets most likely lie,
// of about the given size. It holds the first set of nodes whatever their size,
// then the starts, the last nodes to be peeled, and the outside nodes most
// strongly tied to all those, which serve as connectors.
func (s *Survey) Region(first []model.Node, starts [][]model.Node, size int) []model.Node {
	g, h := &s.grower, s.p.H
	if g.affinity == nil {
		*g = grower{held: model.NewMarks(h.Nodes()), near: model.NewMarks(h.Nodes()), affinity: make([]float64, h.Nodes())}
		if h.Rank() > 2 {
			g.touched = make([]bool, h.Edges())
		}
	}
	g.held.Clear()
	g.near.Clear()
	g.nodes, g.fringe = nil, g.fringe[:0]
	s.take(first)
	g.size = 0
	if s.tree != nil {
		s.widen(size / 4)
	}
	for i, start := range starts {
		if i < leastStarts || g.size < size/2 {
			s.take(start)
		}
	}
	for s.spent < len(s.order) && !s.p.Fresh(s.order[len(s.order)-1-s.spent]) {
		s.spent++
	}
	limit := max(g.size, size/2) + size/4
	for i, count := len(s.order)-1-s.spent, 0; i >= 0 && (g.size < limit || count < s.p.K); i-- {
		if s.p.Fresh(s.order[i]) {
			count++
			s.take(s.order[i : i+1])
		}
	}
	s.widen(limit + size/4)
	for _, v := range g.nodes {
		for _, e := range h.Incident(v) {
			if g.touched != nil {
				g.touched[e] = false
			}
		}
	}
	return g.nodes
}

// widen takes the fringe, strongest ties first, until the region has the size.
func (s *Survey) widen(size int) {
	for g := &s.grower; g.size < size && len(g.fringe) > 0; {
		for _, v := range g.strongest(1 + (size-g.size)/limits.PinsPerNode) {
			if g.size < size {
				s.take([]model.Node{v})
			}
		}
	}
}

// strongest removes up to count nodes from the fringe, by descending affinity.
func (g *grower) strongest(count int) (nodes []model.Node) {
	affinities := make([]float64, len(g.fringe))
	for i, v := range g.fringe {
		affinities[i] = g.affinity[v]
	}
	_, least := bound.Largest(affinities, min(count, len(affinities)))
	g.fringe = slices.DeleteFunc(g.fringe, func(v model.Node) bool {
		chosen := g.affinity[v] > least || g.affinity[v] == least && len(nodes) < count
		if chosen {
			nodes = append(nodes, v)
		}
		return chosen
	})
	slices.SortStableFunc(nodes, func(a, b model.Node) int { return cmp.Compare(g.affinity[b], g.affinity[a]) })
	return nodes
}

// take adds nodes with their paths to the required ones.
func (s *Survey) take(nodes []model.Node) {
	g := &s.grower
	for pending := slices.Clone(nodes); len(pending) > 0; {
		v := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if !s.p.Available(v) || !s.tree.reaches(v) || !g.held.Add(int32(v)) {
			continue
		}
		g.nodes = append(g.nodes, v)
		pending = append(pending, s.tree.step(v)...)
		s.tie(v)
	}
}

// tie adds v's pins to the region's size and its neighbors to the fringe.
func (s *Survey) tie(v model.Node) {
	g, h := &s.grower, s.p.H
	edges := h.Incident(v)
	g.size += limits.PinsPerNode + len(edges)/outsidePins
	attract := func(u model.Node, strength float64) {
		if g.near.Add(int32(u)) {
			g.fringe, g.affinity[u] = append(g.fringe, u), 0
		}
		g.affinity[u] += strength
	}
	if g.touched == nil {
		for i, u := range h.Neighbors(v) {
			if g.held.Has(int32(u)) {
				g.size += 2
			} else {
				attract(u, h.Weight(edges[i]))
			}
		}
		return
	}
	for _, e := range edges {
		if g.size++; !g.touched[e] {
			g.touched[e] = true
			members := h.Members(e)
			for _, u := range members {
				attract(u, h.Weight(e)/float64(len(members)))
			}
		}
	}
}
