// Package model states the problem that the paper's algorithms, the search and
// the bounds all work on: an index, a Reward and Constraints.
//
// Throughout core, a product that feeds a sum is wrapped in float64(...). That
// forbids a fused multiply-add, so every processor computes the same bits.
package model

import (
	"slices"

	"densejob/hypergraph"
)

// Node is a node's number.
type Node = hypergraph.Node

// Problem asks for one most valuable feasible set.
type Problem struct {
	H      *hypergraph.Index
	Reward Reward
	Constraints
}

// Recount is a set's worth, computed without any incremental state.
type Recount struct {
	Value         float64
	Contributions []float64 // the value lost if each member left
}

// Recount evaluates a set of distinct nodes. It takes O(d log d) time for the d
// pins of the set.
func (p *Problem) Recount(set []Node) Recount {
	r := Recount{Contributions: make([]float64, len(set))}
	var pins []uint64 // a hyperedge in the upper half, and a position in the set below
	for i, v := range set {
		r.Contributions[i] = p.H.NodeWeight(v)
		r.Value += r.Contributions[i]
		for _, e := range p.H.Incident(v) {
			pins = append(pins, uint64(e)<<32|uint64(i))
		}
	}
	slices.Sort(pins)
	for len(pins) > 0 {
		e, j := hypergraph.Edge(pins[0]>>32), 1
		for j < len(pins) && hypergraph.Edge(pins[j]>>32) == e {
			j++
		}
		w, size := p.H.Weight(e), len(p.H.Members(e))
		r.Value += float64(w * p.Reward.Part(j, size))
		step := float64(w * p.Reward.Step(j, size))
		for _, pin := range pins[:j] {
			r.Contributions[uint32(pin)] += step
		}
		pins = pins[j:]
	}
	return r
}
