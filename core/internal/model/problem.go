// Package model states the problem that the paper's algorithms, the search and
// the bounds all work on, and evaluates a set from first principles.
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

// Linking says through what a set must be connected.
type Linking int

// The kinds of linking, as core.Connectivity defines them.
const (
	Connected Linking = iota
	Tight
	Unconnected
)

// Problem asks for one most valuable set of available nodes.
type Problem struct {
	H         *hypergraph.Index
	Reward    Reward
	Linking   Linking
	K         int // from 1 to the number of nodes
	ExactSize bool

	// Unavailable marks the nodes that no set may hold; nil marks none. A
	// hyperedge keeps its size in the reward when it has such a member, and
	// still links its other members unless Linking is Tight.
	Unavailable []bool
}

// Available reports whether a set may hold v.
func (p *Problem) Available(v Node) bool { return p.Unavailable == nil || !p.Unavailable[v] }

// Touch is a hyperedge together with those of its members that a set holds.
type Touch struct {
	Edge    hypergraph.Edge
	Members []int // positions in the set, ascending
}

// Touches returns the hyperedges that hold a node of the set, in ascending
// order. It takes O(d log d) time for the d pins of the set.
func (p *Problem) Touches(set []Node) []Touch {
	var pins []uint64
	for i, v := range set {
		for _, e := range p.H.Incident(v) {
			pins = append(pins, uint64(e)<<32|uint64(i))
		}
	}
	slices.Sort(pins)
	var touches []Touch
	positions := make([]int, len(pins))
	for i, j := 0, 0; i < len(pins); i = j {
		for ; j < len(pins) && pins[j]>>32 == pins[i]>>32; j++ {
			positions[j] = int(uint32(pins[j]))
		}
		touches = append(touches, Touch{hypergraph.Edge(pins[i] >> 32), positions[i:j]})
	}
	return touches
}

// Recount is a set's worth, computed without any incremental state.
type Recount struct {
	Value         float64
	Contributions []float64 // the value lost if each member left
	Linked        bool      // whether the set is connected as Linking demands
}

// Recount evaluates a set of distinct nodes.
func (p *Problem) Recount(set []Node) Recount {
	r := Recount{Contributions: make([]float64, len(set))}
	for i, v := range set {
		r.Contributions[i] = p.H.NodeWeight(v)
		r.Value += r.Contributions[i]
	}
	forest, pieces := NewForest(len(set)), len(set)
	for _, t := range p.Touches(set) {
		w, j, size := p.H.Weight(t.Edge), len(t.Members), len(p.H.Members(t.Edge))
		r.Value += float64(w * p.Reward.Part(j, size))
		step := float64(w * p.Reward.Step(j, size))
		for _, i := range t.Members {
			r.Contributions[i] += step
			if (p.Linking != Tight || j == size) && forest.Join(int32(i), int32(t.Members[0])) {
				pieces--
			}
		}
	}
	r.Linked = pieces <= 1 || p.Linking == Unconnected
	return r
}
