// Package model states the problem that the paper's algorithms, the search and
// the bounds all work on: an index, a Reward and Constraints.
//
// Throughout core, a product that feeds a sum is wrapped in float64(...). That
// forbids a fused multiply-add, so every processor computes the same bits.
package model

import (
	"densejob/hypergraph"
	"densejob/internal/links"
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
	for i, v := range set {
		r.Contributions[i] = p.H.NodeWeight(v)
		r.Value += r.Contributions[i]
	}
	for e, pins := range links.Touched(p.H, set) {
		w, size, j := p.H.Weight(e), len(p.H.Members(e)), len(pins)
		r.Value += float64(w * p.Reward.Part(j, size))
		step := float64(w * p.Reward.Step(j, size))
		for _, pin := range pins {
			r.Contributions[pin.Member()] += step
		}
	}
	return r
}
