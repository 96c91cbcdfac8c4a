package brute

import (
	"pgregory.net/rapid"

	"densejob/hypergraph"
)

// A Constituent is one term of a decomposition.
type Constituent = struct {
	Nodes []hypergraph.Node
	Value func(present []hypergraph.Node) float64
}

// DrawDecomposition gives each hyperedge of x two constituents that depend on
// which members are present. Neither is normalised and the first is not
// monotone, but the sum f is.
func DrawDecomposition(t *rapid.T, x Tiny) (d []Constituent, f Function) {
	for _, members := range x.Edges {
		nodes := rapid.Permutation(members.Nodes()).Draw(t, "order")
		group, rebate := MaskOf(nodes[:rapid.IntRange(1, len(nodes)).Draw(t, "group")]...), MaskOf(nodes[0])
		bonus, whole := float64(rapid.IntRange(0, 9).Draw(t, "bonus")), float64(rapid.IntRange(0, 9).Draw(t, "whole"))
		pays := func(value float64, needs Mask, present []hypergraph.Node) float64 {
			if needs&^MaskOf(present...) == 0 {
				return value
			}
			return 0
		}
		d = append(d,
			Constituent{nodes, func(s []hypergraph.Node) float64 { return 3 - pays(3, rebate, s) + pays(bonus, group, s) }},
			Constituent{nodes, func(s []hypergraph.Node) float64 { return 1 + pays(3, rebate, s) + pays(whole, members, s) }})
	}
	return rapid.Permutation(d).Draw(t, "constituents"), func(s Mask) (value float64) {
		for _, c := range d {
			value += c.Value((s & MaskOf(c.Nodes...)).Nodes())
		}
		return value
	}
}
