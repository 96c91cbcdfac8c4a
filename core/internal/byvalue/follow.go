package byvalue

import (
	"cmp"
	"context"
	"slices"

	"densejob/core/internal/ranking"
	"densejob/hypergraph"
)

// givenStarts returns the feasible sets that remain of the caller's starts, the most
// valuable first.
func (r *solver) givenStarts() (found []answer) {
	if len(r.Starts) == 0 {
		return nil
	}
	if r.remains == nil {
		r.remains = make([]answer, len(r.Starts))
		for i, start := range r.Starts {
			r.remains[i] = r.bestPiece(start)
		}
	}
	for i, a := range r.remains {
		if a.Members != nil && !r.Problem.Allows(a.Members) {
			r.remains[i] = r.bestPiece(a.Members)
		}
	}
	r.remains = slices.DeleteFunc(r.remains, func(a answer) bool { return a.Members == nil })
	slices.SortStableFunc(r.remains, func(a, b answer) int { return cmp.Compare(b.Value, a.Value) })
	return r.remains
}

// bestPiece returns the most valuable feasible component of a set's available nodes, or
// the zero answer.
func (r *solver) bestPiece(set []hypergraph.Node) (best answer) {
	set = slices.DeleteFunc(slices.Clone(set), func(v hypergraph.Node) bool { return !r.Problem.Available(v) })
	for _, piece := range r.Problem.Pieces(r.Walker, set) {
		if value := r.Problem.Recount(piece).Value; value > best.Value && r.Problem.Allows(piece) {
			best.Members, best.Value, best.algorithm = slices.Sorted(slices.Values(piece)), value, ranking.Start
		}
	}
	return best
}

// follow lists what remains of the caller's starts beyond the last rank. They get no
// search and no bound.
func (r *solver) follow(ctx context.Context) error {
	for !r.Exhausted(ctx) {
		given := r.givenStarts()
		if len(given) == 0 {
			break
		}
		c := ranking.Community{Algorithm: ranking.Start}
		c.Members, c.DenserPart = r.shape(given[0].Members)
		c.Recount, r.remains = r.Problem.Recount(c.Members), given[1:]
		if err := r.TakeBeyond(c); err != nil {
			return err
		}
	}
	return nil
}

// valueRemains reports whether nodes that no community holds are worth anything by
// themselves or through one hyperedge.
func (r *solver) valueRemains() bool {
	p := r.Problem
	for e := range hypergraph.Edge(p.H.Edges()) {
		members, fresh := p.H.Members(e), 0
		for _, v := range members {
			if p.Fresh(v) {
				fresh++
			}
		}
		if p.H.Weight(e) > 0 && p.Reward.Part(min(fresh, p.K), len(members)) > 0 {
			return true
		}
	}
	return slices.ContainsFunc(p.AvailableNodes(), func(v hypergraph.Node) bool { return p.Fresh(v) && p.H.NodeWeight(v) > 0 })
}
