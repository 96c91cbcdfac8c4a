package cluster_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"densejob/connectivity"
	"densejob/core"
	"densejob/core/cluster"
	"densejob/core/internal/brute"
	"densejob/hypergraph"
	"densejob/internal/testkit/synth"
)

// plainModularity sums over all pairs of nodes.
func plainModularity(h *hypergraph.Index, of []int32) float64 {
	volumes := make([]float64, h.Nodes())
	var inside, byChance, total float64
	for e := range hypergraph.Edge(h.Edges()) {
		members := slices.DeleteFunc(slices.Clone(h.Members(e)), func(v hypergraph.Node) bool { return of[v] == cluster.None })
		for _, u := range members {
			for _, v := range members {
				if u == v {
					continue
				}
				share := h.Weight(e) / float64(len(members)-1)
				volumes[u] += share
				total += share
				if of[u] == of[v] {
					inside += share
				}
			}
		}
	}
	if total == 0 {
		return 0
	}
	for u := range volumes {
		for v := range volumes {
			if of[u] == of[v] {
				byChance += volumes[u] / total * volumes[v]
			}
		}
	}
	return (inside - byChance) / total
}

func requireValid(t require.TestingT, h *hypergraph.Index, opts cluster.Options, result cluster.Result) {
	require.NotEmpty(t, result.Levels)
	require.LessOrEqual(t, len(result.Levels), 6)
	walker := connectivity.NewWalker(h, nil)
	for depth, level := range result.Levels {
		for v, c := range level.Of {
			require.Equal(t, slices.Contains(opts.Exclude, hypergraph.Node(v)), c == cluster.None)
		}
		for _, members := range level.Members() {
			pieces, err := walker.Components(context.Background(), members)
			require.NoError(t, err)
			require.Len(t, pieces, 1, "a community is connected and not empty")
			require.True(t, depth > 0 || len(members) <= opts.K)
			for _, above := range result.Levels[depth+1:] {
				require.False(t, slices.ContainsFunc(members, func(v hypergraph.Node) bool { return above.Of[v] != above.Of[members[0]] }))
			}
		}
	}
}

func TestEveryNodeIsInOneConnectedCommunityWithinKAndTheLevelsNest(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		nodes := rapid.IntRange(2, 40).Draw(t, "nodes")
		node := rapid.Uint32Range(0, uint32(nodes-1))
		rank := rapid.SampledFrom([]int{2, 2, 4, 14}).Draw(t, "rank")
		var edges []brute.Edge
		for _, members := range rapid.SliceOfN(rapid.SliceOfNDistinct(node, 2, min(rank, nodes), rapid.ID), 0, 80).Draw(t, "edges") {
			edges = append(edges, brute.Edge{Members: members, Weight: rapid.SampledFrom([]float64{1, 1, 0, 0.3, 7, 1e-200, 1e100}).Draw(t, "weight")})
		}
		h := brute.Index(t, nodes, edges, nil)
		opts := cluster.Options{K: rapid.IntRange(1, nodes).Draw(t, "k"), Exclude: rapid.SliceOfN(node, 0, 3).Draw(t, "exclude"), Keep: rapid.Bool().Draw(t, "keep")}
		for range rapid.IntRange(0, 3).Draw(t, "levels of the start") {
			opts.Start = append(opts.Start, cluster.Level{Of: rapid.SliceOfN(rapid.Int32Range(cluster.None, 6), nodes, nodes).Draw(t, "start")})
		}
		result, err := cluster.Partition(context.Background(), h, opts)
		require.NoError(t, err)
		requireValid(t, h, opts, result)
		for _, level := range result.Levels {
			require.InDelta(t, plainModularity(h, level.Of), level.Modularity, 1e-9)
		}

		opts.Start, opts.Keep = result.Levels, true
		again, err := cluster.Partition(context.Background(), h, opts)
		require.NoError(t, err)
		require.Equal(t, result.Levels, again.Levels)
	})
}

// planted returns hyperedges of some size among nodes whose group is given. Each member is replaced by a stranger with some probability.
func planted(t testing.TB, groupOf []int, size, edges int, noise float64) *hypergraph.Index {
	rng := rand.New(rand.NewPCG(1, 0))
	members := map[int][]hypergraph.Node{}
	for v, g := range groupOf {
		members[g] = append(members[g], hypergraph.Node(v))
	}
	builder := hypergraph.NewBuilder()
	for range edges {
		group := members[groupOf[rng.IntN(len(groupOf))]]
		edge := make([]hypergraph.Node, size)
		for i := range edge {
			edge[i] = group[rng.IntN(len(group))]
			if rng.Float64() < noise {
				edge[i] = hypergraph.Node(rng.IntN(len(groupOf)))
			}
		}
		_ = builder.Add(edge, 1) // It refuses a hyperedge of one node.
	}
	h, err := builder.Build(hypergraph.BuildOptions{Nodes: len(groupOf), KeepMax: true})
	require.NoError(t, err)
	return h
}

func evenGroups(nodes, groups int) []int {
	groupOf := make([]int, nodes)
	for v := range groupOf {
		groupOf[v] = v % groups
	}
	return groupOf
}

// agreement is the BCubed F1 of two divisions.
func agreement[A, B int | int32](a []A, b []B) float64 {
	both, inA, inB := map[[2]int]float64{}, map[A]float64{}, map[B]float64{}
	for v := range a {
		both[[2]int{int(a[v]), int(b[v])}]++
		inA[a[v]]++
		inB[b[v]]++
	}
	var precision, recall float64
	for pair, count := range both {
		precision += count * count / inA[A(pair[0])]
		recall += count * count / inB[B(pair[1])]
	}
	return 2 * precision * recall / (precision + recall) / float64(len(a))
}

func partition(t *testing.T, h *hypergraph.Index, opts cluster.Options) cluster.Result {
	result, err := cluster.Partition(t.Context(), h, opts)
	require.NoError(t, err)
	return result
}

func TestPlantedGroupsAreFoundWithoutAResolution(t *testing.T) {
	for _, c := range []struct{ groups, size, edges int }{{5, 2, 20_000}, {120, 2, 16_000}, {60, 4, 5000}, {30, 16, 1500}} {
		truth := evenGroups(2000, c.groups)
		result := partition(t, planted(t, truth, c.size, c.edges, 0.2), cluster.Options{K: 500})
		require.Greater(t, agreement(result.Levels[0].Of, truth), 0.97, c)
		require.Positive(t, result.Saved)
	}
	random := planted(t, make([]int, 2000), 2, 8000, 0)
	require.Negative(t, partition(t, random, cluster.Options{K: 500}).Saved)
}

func TestWeightsAloneCanDefineTheGroups(t *testing.T) {
	truth, rng := evenGroups(90, 9), rand.New(rand.NewPCG(1, 1))
	var edges []brute.Edge
	for u := range hypergraph.Node(90) {
		for v := range u {
			weight := 0.05 + 0.3*rng.Float64()
			if truth[u] == truth[v] {
				weight += 0.6
			}
			edges = append(edges, brute.Edge{Members: []hypergraph.Node{u, v}, Weight: weight})
		}
	}
	require.InDelta(t, 1, agreement(partition(t, brute.Index(t, 0, edges, nil), cluster.Options{K: 90}).Levels[0].Of, truth), 1e-9)
}

func TestAStrayLinkDoesNotMergeTwoSmallCliques(t *testing.T) {
	const cliques = 300
	truth := evenGroups(4*cliques, cliques)
	var edges []brute.Edge
	for u := range hypergraph.Node(len(truth)) {
		for v := u % cliques; v < u; v += cliques {
			edges = append(edges, brute.Edge{Members: []hypergraph.Node{u, v}, Weight: 1})
		}
		if u < cliques && u%2 == 0 {
			edges = append(edges, brute.Edge{Members: []hypergraph.Node{u, u + 1}, Weight: 1})
		}
	}
	require.Equal(t, cliques, partition(t, brute.Index(t, 0, edges, nil), cluster.Options{K: 90}).Levels[0].Communities)
}

func TestALargeInputGivesTheSameResultForAnyWorkers(t *testing.T) {
	for _, spec := range []synth.Spec{synth.Graph(300_000), synth.Hypergraph(120_000)} {
		h, err := spec.Index()
		require.NoError(t, err)
		opts := cluster.Options{K: 100, Workers: 1}
		one := partition(t, h, opts)
		opts.Workers = 3
		require.Equal(t, one, partition(t, h, opts))
	}
}

func TestNodesStayAfterASmallChangeAndFollowARealOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	truth := evenGroups(2000, 50)
	h := planted(t, truth, 2, 7000, 0.25)
	last := partition(t, h, cluster.Options{K: 200})
	noisy := withRandomLinks(t, h, h.Edges()/100, rng)
	warm, fresh := partition(t, noisy, cluster.Options{K: 200, Start: last.Levels}), partition(t, noisy, cluster.Options{K: 200})
	require.Greater(t, agreement(warm.Levels[0].Of, last.Levels[0].Of), max(0.98, agreement(fresh.Levels[0].Of, last.Levels[0].Of)))

	for night := range 10 { // One group splits, two merge, and some nodes move.
		for v, g := range truth {
			switch {
			case g == night && v/50%2 == 0:
				truth[v] = 100 + night
			case g == 20+night:
				truth[v] = 30 + night
			case rng.IntN(100) == 0:
				truth[v] = truth[rng.IntN(len(truth))]
			}
		}
		h = planted(t, truth, 2, 12_000, 0.25)
		last = partition(t, h, cluster.Options{K: 200, Start: last.Levels})
	}
	fresh = partition(t, h, cluster.Options{K: 200})
	require.Greater(t, agreement(last.Levels[0].Of, truth), agreement(fresh.Levels[0].Of, truth)-0.02)
}

func TestBadOptionsAndAnEndedContextAreErrors(t *testing.T) {
	h := planted(t, evenGroups(20, 2), 2, 50, 0)
	for _, opts := range []cluster.Options{{}, {K: 2, Exclude: []hypergraph.Node{20}}, {K: 2, Start: []cluster.Level{{}}}} {
		_, err := cluster.Partition(t.Context(), h, opts)
		require.ErrorIs(t, err, core.ErrOptions)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := cluster.Partition(ctx, h, cluster.Options{K: 5})
	require.ErrorIs(t, err, context.Canceled)
}

func TestMeasureAgreesWithDescribe(t *testing.T) {
	for _, size := range []int{2, 5} {
		h := planted(t, evenGroups(300, 20), size, 900, 0.3)
		opts := core.Options{K: 50, Score: core.Surprise}
		measured, err := core.Measure(t.Context(), h, opts, partition(t, h, cluster.Options{K: 50}).Levels[0].Members())
		require.NoError(t, err)
		described, err := core.Describe(t.Context(), h, opts, measured)
		require.NoError(t, err)
		for i, want := range described.Communities {
			got := measured[i]
			require.InDeltaSlice(t, []float64{want.Value, want.Lift, want.Surprise}, []float64{got.Value, got.Lift, got.Surprise}, 1e-9)
			require.Equal(t, want.Significant, got.Significant)
		}
	}
}

func withRandomLinks(t testing.TB, h *hypergraph.Index, count int, rng *rand.Rand) *hypergraph.Index {
	builder := hypergraph.NewBuilder()
	for e := range hypergraph.Edge(h.Edges()) {
		require.NoError(t, builder.Add(h.Members(e), h.Weight(e)))
	}
	for range count {
		pair := []hypergraph.Node{hypergraph.Node(rng.IntN(h.Nodes())), hypergraph.Node(rng.IntN(h.Nodes()))}
		_ = builder.Add(pair, h.Weight(hypergraph.Edge(rng.IntN(h.Edges())))) // It refuses a loop.
	}
	changed, err := builder.Build(hypergraph.BuildOptions{Nodes: h.Nodes()})
	require.NoError(t, err)
	return changed
}

// grid returns a square grid, whose weights are drawn from 1 up to the given one.
func grid(t *testing.T, side hypergraph.Node, heaviest int) *hypergraph.Index {
	rng := rand.New(rand.NewPCG(3, 3))
	var edges []brute.Edge
	for v := range side * side {
		if v%side > 0 {
			edges = append(edges, brute.Edge{Members: []hypergraph.Node{v - 1, v}, Weight: float64(1 + rng.IntN(heaviest))})
		}
		if v >= side {
			edges = append(edges, brute.Edge{Members: []hypergraph.Node{v - side, v}, Weight: float64(1 + rng.IntN(heaviest))})
		}
	}
	return brute.Index(t, 0, edges, nil)
}

func TestAGridIsNotSplitIntoDust(t *testing.T) {
	h := grid(t, 40, 1)
	require.Less(t, partition(t, h, cluster.Options{K: 12}).Levels[0].Communities, h.Nodes()/5)
}

// On a grid many divisions of a block are about equally good, and another seed finds another.
func TestABlockStaysDividedAsItWas(t *testing.T) {
	h := grid(t, 40, 5)
	last := partition(t, h, cluster.Options{K: 30})
	next := partition(t, h, cluster.Options{K: 30, Start: last.Levels, Seed: 1})
	require.Greater(t, agreement(next.Levels[0].Of, last.Levels[0].Of), 0.98)
}
