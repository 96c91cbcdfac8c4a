package core

import (
	"context"
	"fmt"
	"slices"

	"densejob/core/internal/bysurprise"
	"densejob/core/internal/chance"
	"densejob/core/internal/paper"
	"densejob/core/internal/ranking"
	"densejob/hypergraph"
)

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
