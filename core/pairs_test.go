package core_test

import (
	"context"
	"math/bits"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"densejob/core"
	"densejob/core/internal/brute"
	"densejob/hypergraph"
)

func TestReweightPairsCountsEachTimeThatTwoMembersOccurTogether(t *testing.T) {
	const nodes = 9
	rapid.Check(t, func(t *rapid.T) {
		var baskets []brute.Edge
		for _, members := range rapid.SliceOfN(rapid.SliceOfNDistinct(rapid.Uint32Range(0, nodes-1), 2, 7, rapid.ID), 1, 14).Draw(t, "baskets") {
			baskets = append(baskets, brute.Edge{Members: members, Weight: float64(rapid.IntRange(1, 3).Draw(t, "weight"))})
		}
		together := func(set uint) (sum float64) {
			for _, basket := range baskets {
				inside := len(slices.DeleteFunc(slices.Clone(basket.Members), func(v hypergraph.Node) bool { return set>>v&1 == 0 }))
				sum += basket.Weight * float64(inside*(inside-1)/2)
			}
			return sum
		}
		k := rapid.IntRange(2, 6).Draw(t, "k")
		best := 0.0
		for set := range uint(1 << nodes) {
			if bits.OnesCount(set) <= k {
				best = max(best, together(set))
			}
		}
		opts := core.Options{K: k, Reweight: []core.Reweighting{core.ByPairs}, Connectivity: core.Unconnected, Effort: core.Fast}
		result, err := core.Solve(context.Background(), brute.Index(t, nodes, baskets, nil), opts)
		require.NoError(t, err)
		found, set := result.Communities[0], uint(0)
		for _, v := range found.Members {
			set |= 1 << v
		}
		require.InDeltaSlice(t, []float64{best, best, best}, []float64{found.Value, together(set), found.UpperBound}, 1e-6)
		require.True(t, found.Optimal)
	})
}

func TestTwoGroupsWithMembersInCommonAreBothFoundIfTheyMayOverlap(t *testing.T) {
	left, right := []hypergraph.Node{0, 1, 2, 3, 4, 5, 6, 7}, []hypergraph.Node{6, 7, 8, 9, 10, 11, 12, 13, 14}
	var edges []brute.Edge
	for u := range hypergraph.Node(120) {
		for v := range u {
			inAGroup := u <= 7 || v >= 6 && u <= 14
			if inAGroup || v > 14 && (u*31+v*17)%29 == 0 {
				edges = append(edges, brute.Edge{Members: []hypergraph.Node{u, v}, Weight: 1})
			}
		}
	}
	result, err := core.Solve(t.Context(), brute.Index(t, 0, edges, nil), core.Options{K: 40, Top: 2, Score: core.Surprise, MaxOverlap: 0.35})
	require.NoError(t, err)
	require.ElementsMatch(t, [][]hypergraph.Node{left, right}, [][]hypergraph.Node{result.Communities[0].Members, result.Communities[1].Members})
}
