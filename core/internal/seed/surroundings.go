package seed

import (
	"cmp"
	"slices"

	"densejob/core/internal/chance"
	"densejob/core/internal/model"
	"densejob/internal/links"
)

// costPerPin limits, for each pin of a set, both the members of a hyperedge that are
// read and the pins of the nodes that are returned. So one hub or one huge hyperedge
// next to every set does not make each of them cost as much as the whole index.
const costPerPin = 64

// freePins is what the surroundings of even the smallest set may hold.
const freePins = 4096

// Surroundings finds the nodes most likely to join a set. It serves one goroutine.
type Surroundings struct {
	score *chance.Score
	tie   []float32 // a node's weight toward the set; 0 between calls
}

// NewSurroundings returns Surroundings in the score's Links.
func NewSurroundings(score *chance.Score) *Surroundings {
	return &Surroundings{score, make([]float32, len(score.Strength))}
}

// Of returns up to count outside nodes that may join, the most closely tied first: by
// their weight toward the set, times the part of their strength that this is.
func (s *Surroundings) Of(set []model.Node, count int, may func(model.Node) bool) []model.Node {
	h := s.score.Links
	var near []model.Node
	pins := 0
	for _, v := range set {
		s.tie[v] = 1 // keeps it off the list
	}
	for _, v := range set {
		pins += len(h.Incident(v))
	}
	tie := func(u model.Node, weight float64) {
		if s.tie[u] == 0 {
			near = append(near, u)
		}
		s.tie[u] += max(float32(weight), leastTie)
	}
	if h.Rank() <= 2 {
		for _, v := range set {
			neighbors, ties := s.score.Ties(v)
			for i, u := range neighbors {
				tie(u, float64(ties[i]))
			}
		}
	} else {
		for e, inside := range links.Touched(h, set) {
			if members, j := h.Members(e), len(inside); len(members) <= costPerPin*j {
				for _, u := range members {
					tie(u, 2*h.Weight(e)*float64(j)/float64(len(members)*(len(members)-1)))
				}
			}
		}
	}
	type rated struct {
		node      model.Node
		closeness float32
	}
	ranked := make([]rated, 0, len(near))
	for _, u := range near {
		if may(u) {
			ranked = append(ranked, rated{u, s.tie[u] * s.tie[u] / max(float32(s.score.Strength[u]), leastTie)})
		}
	}
	for _, v := range slices.Concat(set, near) {
		s.tie[v] = 0
	}
	slices.SortFunc(ranked, func(a, b rated) int {
		return cmp.Or(cmp.Compare(b.closeness, a.closeness), cmp.Compare(a.node, b.node))
	})
	near, pins = near[:0], freePins+costPerPin*pins
	for _, r := range ranked {
		if degree := len(h.Incident(r.node)); len(near) < count && degree <= pins {
			near, pins = append(near, r.node), pins-degree
		}
	}
	return near
}

// leastTie stands for a weight of 0, which still connects.
const leastTie = 1e-12
