package paper

import (
	"slices"

	"densejob/core/internal/tournament"
	"densejob/hypergraph"
)

// sunflower is Procedure 1. From a connected set of more than k nodes, given in
// peeling order, it returns a connected disc of ⌈(r−1)k/r⌉ nodes followed by its
// petals: those of the ⌊k/r⌋ nodes that peeling leaves of f^disc that add to it.
//
// If each node of the set has a marginal value of at least δ and ⌊k/r⌋ ≥ r−1,
// the result is worth at least c·(k/n)^(r−1)·kδ for a constant c.
func (r *run) sunflower(set []hypergraph.Node, k int) []hypergraph.Node {
	f, petals := r.f, k/r.rank
	defer r.mark(set)()
	r.pushDisc(set, k-petals)
	flower := slices.Clone(f.Pushed())
	defer f.Pop(len(flower))
	if petals == 0 || f.Halted() {
		return flower
	}
	link := f.Link(r.links, r.marked)
	q := f.Shrink(link)
	defer q.Close()
	peelOff(f, q, len(link.Nodes())-petals, func(hypergraph.Node, float64) {})
	if f.Halted() {
		return flower
	}
	for _, u := range link.Nodes() {
		if f.Has(u) && q.Contributes(u) {
			flower = append(flower, u)
		}
	}
	return flower
}

// pushDisc pushes a connected subset of the marked set. The paper allows any;
// this one always takes the adjacent node that peeling kept longest.
func (r *run) pushDisc(set []hypergraph.Node, size int) {
	adjacent := tournament.New(len(set), nil)
	reach := func(i int) { adjacent.Set(i, -float64(i)) }
	reach(len(set) - 1)
	for i, ok := adjacent.Min(); ok && len(r.f.Pushed()) < size; i, ok = adjacent.Min() {
		adjacent.Set(i, tournament.Absent)
		r.f.Push(set[i])
		r.f.Adjacent(set[i], r.links, func(u hypergraph.Node) {
			if r.marked(u) {
				reach(r.markedAt(u))
			}
		})
		if r.f.Halted() {
			return
		}
	}
}
