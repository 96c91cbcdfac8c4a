package core

import (
	"context"
	"slices"

	"densejob/connectivity"
	"densejob/core/internal/chance"
	"densejob/hypergraph"
)

// Without returns some communities of [Solve] without some nodes, such as those that were
// deleted since the index was made. A community that loses a member shrinks to its largest
// connected part, and is measured again. It is dropped if fewer than two members are left.
//
// A community that changes loses its bound. If it frees other members, so do those of lower
// rank, since their bounds assumed that those members were taken. So do those that overtake it.
// Under Brief the order is the caller's own, and stays.
func Without(ctx context.Context, h *hypergraph.Index, opts Options, communities []Community, nodes []hypergraph.Node) ([]Community, error) {
	opts.Exclude = slices.Concat(opts.Exclude, nodes)
	opts, err := opts.forIndex(h)
	if err != nil {
		return nil, err
	}
	nodes = distinct(nodes)
	isGone := func(v hypergraph.Node) bool {
		_, found := slices.BinarySearch(nodes, v)
		return found
	}
	p, walker := opts.problem(h), connectivity.NewWalker(h, nil)
	var kept, shrunk []Community
	var positions []int
	hasFreedMembers := false
	for _, c := range communities {
		left := slices.DeleteFunc(slices.Clone(c.Members), isGone)
		if len(left) == len(c.Members) {
			if hasFreedMembers {
				c = withoutBound(c)
			}
			kept = append(kept, c)
			continue
		}
		var largest []hypergraph.Node
		for _, piece := range p.Pieces(walker, left) {
			if len(piece) > max(1, len(largest)) {
				largest = distinct(piece)
			}
		}
		hasFreedMembers = hasFreedMembers || len(largest) < len(left)
		if largest != nil {
			positions = append(positions, len(kept))
			kept = append(kept, Community{})
			shrunk = append(shrunk, Community{Members: largest, Algorithm: c.Algorithm, Exempt: c.Exempt})
		}
	}
	shrunk, err = measure(ctx, h, opts, shrunk)
	score := func(c Community) float64 { return map[Score]float64{Value: c.Value, Surprise: c.Surprise}[opts.Score] }
	for i, c := range slices.Backward(shrunk) {
		at := positions[i]
		for ; !opts.Brief && at+1 < len(kept) && score(kept[at+1]) > score(c); at++ {
			kept[at] = withoutBound(kept[at+1])
		}
		kept[at] = c
	}
	return kept, err
}

func withoutBound(c Community) Community {
	c.Bounded, c.Optimal, c.UpperBound = false, false, 0
	return c
}

// measure describes some sets anew under either score.
func measure(ctx context.Context, h *hypergraph.Index, opts Options, sets []Community) ([]Community, error) {
	if opts.Score == Surprise {
		described, err := Describe(ctx, h, opts, sets)
		return described.Communities, err
	}
	weighted, err := reweighted(h, opts.Reweight)
	if err != nil {
		return nil, err
	}
	p, total := opts.problem(weighted), chance.TotalWeight(h)
	for i, c := range sets {
		count := p.Recount(c.Members)
		sets[i].Value, sets[i].Contributions = count.Value, count.Contributions
		sets[i].Lift = chance.Count(h, c.Members).Lift(total)
	}
	return sets, nil
}
