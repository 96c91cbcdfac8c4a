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
	// They are read once and not copied.
	outsidePins = 8
	// leastStarts is how many starts a region holds however large they are, so
	// that a large k still leaves the search a choice.
	leastStarts = 6
)

// regionBuilder is the scratch space of Region.
type regionBuilder struct {
	nodes    []model.Node
	size     int
	held     model.Marks
	near     model.Marks
	affinity []float64 // of a near node to the region
	frontier []model.Node
	touched  []bool // by hyperedge
}

// Region returns the part of a large index where the best sets most likely lie,
// of about the given size. It holds the first set of nodes whatever their size,
// then the starts, the last nodes to be peeled, and the outside nodes most
// strongly tied to all those, which serve as connectors.
//
// In quarters of the size, the starts get two, of which the surroundings of any
// required nodes take the first. The peeling order and the connectors get one each.
func (s *Survey) Region(first []model.Node, starts [][]model.Node, size int) []model.Node {
	b, h := &s.region, s.p.H
	if b.affinity == nil {
		*b = regionBuilder{held: model.NewMarks(h.Nodes()), near: model.NewMarks(h.Nodes()), affinity: make([]float64, h.Nodes())}
		if h.Rank() > 2 {
			b.touched = make([]bool, h.Edges())
		}
	}
	b.held.Clear()
	b.near.Clear()
	b.nodes, b.frontier = nil, b.frontier[:0]
	s.take(first)
	b.size = 0
	if s.tree != nil {
		s.widen(size / 4)
	}
	for i, start := range starts {
		if i < leastStarts || b.size < size/2 {
			s.take(start)
		}
	}
	for s.stale < len(s.order) && !s.p.Fresh(s.order[len(s.order)-1-s.stale]) {
		s.stale++
	}
	limit := max(b.size, size/2) + size/4
	for i, count := len(s.order)-1-s.stale, 0; i >= 0 && (b.size < limit || count < s.p.K); i-- {
		if s.p.Fresh(s.order[i]) {
			count++
			s.take(s.order[i : i+1])
		}
	}
	s.widen(limit + size/4)
	for _, v := range b.nodes {
		for _, e := range h.Incident(v) {
			if b.touched != nil {
				b.touched[e] = false
			}
		}
	}
	return b.nodes
}

// widen takes the frontier, strongest ties first, until the region has the size.
func (s *Survey) widen(size int) {
	for b := &s.region; b.size < size && len(b.frontier) > 0; {
		for _, v := range b.strongest(1 + (size-b.size)/limits.PinsPerNode) {
			if b.size < size {
				s.take([]model.Node{v})
			}
		}
	}
}

// strongest removes up to count nodes from the frontier, by descending affinity.
func (b *regionBuilder) strongest(count int) (nodes []model.Node) {
	affinities := make([]float64, len(b.frontier))
	for i, v := range b.frontier {
		affinities[i] = b.affinity[v]
	}
	_, least := bound.Largest(affinities, min(count, len(affinities)))
	b.frontier = slices.DeleteFunc(b.frontier, func(v model.Node) bool {
		chosen := b.affinity[v] > least || b.affinity[v] == least && len(nodes) < count
		if chosen {
			nodes = append(nodes, v)
		}
		return chosen
	})
	slices.SortStableFunc(nodes, func(u, v model.Node) int { return cmp.Compare(b.affinity[v], b.affinity[u]) })
	return nodes
}

// take adds nodes with their paths to the required ones.
func (s *Survey) take(nodes []model.Node) {
	b := &s.region
	for pending := slices.Clone(nodes); len(pending) > 0; {
		v := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if !s.p.Available(v) || !s.tree.reaches(v) || !b.held.Add(int32(v)) {
			continue
		}
		b.nodes = append(b.nodes, v)
		pending = append(pending, s.tree.step(v)...)
		s.connect(v)
	}
}

// connect adds v's pins to the region's size and its neighbors to the frontier.
func (s *Survey) connect(v model.Node) {
	b, h := &s.region, s.p.H
	edges := h.Incident(v)
	b.size += limits.PinsPerNode + len(edges)/outsidePins
	attract := func(u model.Node, strength float64) {
		if b.near.Add(int32(u)) {
			b.frontier, b.affinity[u] = append(b.frontier, u), 0
		}
		b.affinity[u] += strength
	}
	if b.touched == nil {
		for i, u := range h.Neighbors(v) {
			if b.held.Has(int32(u)) {
				b.size += 2
			} else {
				attract(u, h.Weight(edges[i]))
			}
		}
		return
	}
	for _, e := range edges {
		if b.size++; !b.touched[e] {
			b.touched[e] = true
			members := h.Members(e)
			for _, u := range members {
				attract(u, h.Weight(e)/float64(len(members)))
			}
		}
	}
}
