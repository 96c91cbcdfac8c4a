package paper

import (
	"slices"

	"densejob/hypergraph"
)

// findTightLinks notes which hyperedges can lie wholly inside a feasible set.
// Only those connect under tight connectivity.
func (r *run) findTightLinks() {
	h := r.p.H
	r.unlinked = make([]bool, h.Edges())
	for e := range hypergraph.Edge(h.Edges()) {
		r.unlinked[e] = !r.p.Links(e)
		// The paper's proofs need each constituent that has value to connect.
		if r.unlinked[e] && !r.p.Reward.AllOrNothing() && h.Weight(e) > 0 {
			r.ratio = false
		}
	}
}

// tighten turns the best connected set into a tightly connected one. Appendix
// C's construction carries the guarantee, but spends most of k on hyperedges
// that merely link; so it competes with the set's best tight component, the best
// small component and the heaviest hyperedge, each grown as far as it will go.
func (r *run) tighten(connected, smallComponent bestSet) bestSet {
	k, alg := r.p.K, connected.algorithm
	pieces, _ := r.walker.TightComponents(r.ctx, connected.members) // none if the run halts
	var piece, guaranteed bestSet
	for _, c := range pieces {
		piece.offer(c, r.f.Gain(c), alg)
	}
	seeds := [][]hypergraph.Node{piece.members, r.heaviestEdge()}
	if len(pieces) == 1 {
		guaranteed = piece
	} else if !r.halted() {
		members := r.appendixC(connected.members)
		guaranteed.offer(members, r.f.Gain(members), alg)
		seeds = append(seeds, members)
	}

	best := smallComponent
	var stuck bestSet
	for _, seed := range seeds {
		if seed == nil {
			continue
		}
		if !r.halted() || r.p.ExactSize && best.members == nil {
			seed = r.growTight(seed, k)
		}
		if r.p.ExactSize && len(seed) < k {
			stuck.offer(seed, r.f.Gain(seed), alg)
		} else {
			best.offer(seed, r.f.Gain(seed), alg)
		}
	}
	if stuck.members != nil && (best.members == nil || stuck.value > best.value) && !r.halted() {
		// No hyperedge fitted the last places. Leave more open and try every ending.
		r.newEnumeration(&best).complete(r.growTight(stuck.members[:1], k-2*r.rank))
	}
	r.ratio = r.ratio && best.value >= guaranteed.value
	return best
}

// appendixC finds a connected subset of ⌊k/r⌋ nodes in a connected set, and adds
// for each edge of its spanning tree a hyperedge that holds that edge. The result
// is tightly connected and has at most k nodes. For k ≥ r²+r it keeps a constant
// fraction of the set's value.
func (r *run) appendixC(connected []hypergraph.Node) []hypergraph.Node {
	inner, _ := r.solveConnected(slices.Sorted(slices.Values(connected)), r.p.K/r.rank, false)
	if inner.members == nil {
		return nil
	}
	tree, err := r.walker.SpanningTree(r.ctx, inner.members, nil)
	if err != nil {
		return nil
	}
	links := make([]hypergraph.Edge, 0, tree.Len())
	for i := 1; i < tree.Len(); i++ {
		links = append(links, tree.Link(i))
	}
	members := inner.members
	for _, e := range slices.Compact(links) {
		members = append(members, r.p.H.Members(e)...)
	}
	slices.Sort(members)
	return slices.Compact(members)
}
