package core

import (
	"context"
	"fmt"
	"slices"

	"densejob/connectivity"
	"densejob/core/internal/bysurprise"
	"densejob/core/internal/chance"
	"densejob/core/internal/paper"
	"densejob/core/internal/ranking"
	"densejob/hypergraph"
)

// Without returns some communities of [Solve] without some nodes, such as those that were
// deleted since the index was made. A community that loses a member shrinks to its largest
// connected part, and is measured again. It is dropped if fewer than two members are left.
//
// A community that changes loses its bound. If it frees other members, so do those of lower
// rank, since their bounds assumed that those members were taken.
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
				c.Bounded, c.Optimal, c.UpperBound = false, false, 0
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
	for i, c := range shrunk {
		kept[positions[i]] = c
	}
	return kept, err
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

// Describe completes some communities that Solve has found under Options.Brief, with the
// same index and options. The result holds them in the given order, and their LargerK.
// Each call takes a few passes over the index.
func Describe(ctx context.Context, h *hypergraph.Index, opts Options, brief []Community) (Result, error) {
	opts.Brief = true // so that the score is checked
	opts, err := opts.forIndex(h)
	if err != nil || len(brief) == 0 {
		return Result{}, err
	}
	opts.Brief = false
	outside := func(v hypergraph.Node) bool { return int(v) >= h.Nodes() }
	var found []ranking.Community
	for _, c := range brief {
		if len(c.Members) == 0 || slices.ContainsFunc(c.Members, outside) {
			return Result{}, fmt.Errorf("%w: a community is empty, or a node is not among the index's %d", ErrOptions, h.Nodes())
		}
		found = append(found, ranking.Community{Members: distinct(c.Members), Algorithm: paper.Algorithm(c.Algorithm), Exempt: c.Exempt})
	}
	background := chance.Background(h, opts.Unshared, opts.K)
	described := bysurprise.Describe(ctx, opts.problem(h), ranking.Settings{Background: background, Workers: opts.Workers}, found)
	return resultOf(h, opts, background, described), ctx.Err()
}
