package core_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/core"
	"densejob/hypergraph"
	"densejob/internal/testkit/synth"
)

func TestDescribeGivesWhatABriefSolveLeavesOut(t *testing.T) {
	for _, rank := range []int{2, 4} {
		h, err := synth.Spec{Nodes: 1000, Hyperedges: 2000, Rank: rank, Weighted: true, Seed: 3}.Index()
		require.NoError(t, err)
		opts := core.Options{Score: core.Surprise, K: 8, Top: 30, Effort: core.Fast, Exclude: []hypergraph.Node{0, 7}}
		whole, err := core.Solve(t.Context(), h, opts)
		require.NoError(t, err)
		require.Positive(t, whole.LargerK)

		opts.Brief = true
		brief, err := core.Solve(t.Context(), h, opts)
		require.NoError(t, err)
		first := whole.Communities[0]
		require.Equal(t, core.Community{Members: first.Members, Surprise: first.Surprise, Algorithm: first.Algorithm}, brief.Communities[0])
		described, err := core.Describe(t.Context(), h, opts, brief.Communities)
		require.NoError(t, err)
		require.Equal(t, core.Result{Communities: whole.Communities, LargerK: whole.LargerK}, described)

		_, err = core.Describe(t.Context(), h, core.Options{K: 8}, brief.Communities)
		require.ErrorIs(t, err, core.ErrOptions)
		_, err = core.Describe(t.Context(), h, opts, []core.Community{{Members: []hypergraph.Node{1, 1000}}})
		require.ErrorIs(t, err, core.ErrOptions)
	}
}
