package seed

import (
	"math"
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
	tie   []float32    // a node's weight toward the set; 0 between calls
	near  []model.Node // scratch space
}

// NewSurroundings returns Surroundings in the score's Links.
func NewSurroundings(score *chance.Score) *Surroundings {
	return &Surroundings{score: score, tie: make([]float32, len(score.Strength))}
}

// Of returns up to count outside nodes that may join, the most closely tied first: by
// their weight toward the set, times the part of their strength that this is.
func (s *Surroundings) Of(set []model.Node, count int, may func(model.Node) bool) []model.Node {
	h := s.score.Links
	near, pins := s.near[:0], 0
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
	closest := s.closest(near, 2*count, may) // with spares for those of too many pins
	s.near = append(near, set...)
	for _, v := range s.near {
		s.tie[v] = 0
	}
	near, pins = nil, freePins+costPerPin*pins
	for _, key := range slices.Backward(closest) {
		u := ^model.Node(key)
		if degree := len(h.Incident(u)); len(near) < count && degree <= pins {
			near, pins = append(near, u), pins-degree
		}
	}
	return near
}

// closest returns the count most closely tied nodes that may join, the closest last. Each
// is a key that sorts by closeness and then by node: those bits, above the node's complement.
func (s *Surroundings) closest(near []model.Node, count int, may func(model.Node) bool) []uint64 {
	keys, least := make([]uint64, 0, min(len(near), 2*count)), uint64(0)
	cut := func() {
		if slices.Sort(keys); len(keys) > count {
			keys = slices.Delete(keys, 0, len(keys)-count)
			least = keys[0]
		}
	}
	for _, u := range near {
		closeness := s.tie[u] * s.tie[u] / max(float32(s.score.Strength[u]), leastTie)
		if key := uint64(math.Float32bits(closeness))<<32 | uint64(^u); key >= least && may(u) {
			if keys = append(keys, key); len(keys) == 2*count {
				cut()
			}
		}
	}
	cut()
	return keys
}

// leastTie stands for a weight of 0, which still connects.
const leastTie = 1e-12
