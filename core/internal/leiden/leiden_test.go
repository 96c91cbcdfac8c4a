package leiden

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"densejob/core/internal/brute"
	"densejob/hypergraph"
)

// worth sums the objective over all pairs of nodes. It is negative beyond measure if a cluster is too large.
func worth(g *Graph, of []int32, s Settings) (sum float64) {
	for u := range of {
		size := 0
		for v := range of {
			if of[u] == of[v] {
				size++
			}
			if of[u] == of[v] && u != v {
				sum -= s.Price * g.Volume[u] * g.Volume[v] / 2
			}
		}
		if size > s.Limit {
			return -1e9
		}
		for arc := g.Start[u]; arc < g.Start[u+1]; arc++ {
			if of[g.To[arc]] == of[u] {
				sum += float64(g.WeightOf(arc)) / 2
			}
		}
	}
	return sum
}

// optimum tries every partition.
func optimum(g *Graph, of []int32, used int32, s Settings) float64 {
	if len(of) == g.Nodes() {
		return worth(g, of, s)
	}
	best := -1e9
	for c := range used + 1 {
		best = max(best, optimum(g, append(of, c), max(used, c+1), s))
	}
	return best
}

func drawGraph(t *rapid.T) (*hypergraph.Index, *Graph) {
	nodes := rapid.IntRange(3, 7).Draw(t, "nodes")
	var edges []brute.Edge
	for _, members := range rapid.SliceOfN(rapid.SliceOfNDistinct(rapid.Uint32Range(0, uint32(nodes-1)), 2, 3, rapid.ID), 1, 12).Draw(t, "edges") {
		edges = append(edges, brute.Edge{Members: members, Weight: float64(rapid.IntRange(1, 4).Draw(t, "weight"))})
	}
	h := brute.Index(t, nodes, edges, nil)
	g := Pairs(h, Pairing{Weight: func(e hypergraph.Edge) float32 {
		size := len(h.Members(e))
		return float32(2*h.Weight(e)) / float32(size*(size-1))
	}})
	g.Volume = g.Strengths()
	return h, g
}

func TestImproveEndsWhereNoNodeGainsAndMostlyAtTheOptimum(t *testing.T) {
	runs, optimal := 0, 0
	rapid.Check(t, func(t *rapid.T) {
		_, g := drawGraph(t)
		s := Settings{Price: rapid.Float64Range(0.005, 0.1).Draw(t, "price"), Limit: rapid.IntRange(1, 7).Draw(t, "limit")}
		p := Singletons(g.Nodes())
		for range 4 {
			before := worth(g, p.Of, s)
			p = g.Improve(context.Background(), p, s)
			require.GreaterOrEqual(t, worth(g, p.Of, s), before-1e-5)
		}
		reached := worth(g, p.Of, s)
		for v, own := range p.Of {
			for c := range int32(p.Count + 1) {
				p.Of[v] = c
				require.LessOrEqual(t, worth(g, p.Of, s), reached+1e-4)
			}
			p.Of[v] = own
		}
		runs++
		if reached > optimum(g, nil, 0, s)-1e-4 {
			optimal++
		}
	})
	require.Greater(t, 10*optimal, 7*runs)
}

func TestContractingKeepsWhatMergingIsWorthAndWithinAgreesWithPairs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		h, g := drawGraph(t)
		s := Settings{Price: 0.03, Limit: 7}
		fine := Numbered(rapid.SliceOfN(rapid.Int32Range(0, 3), g.Nodes(), g.Nodes()).Draw(t, "fine"), 4)
		coarse := Numbered(rapid.SliceOfN(rapid.Int32Range(0, 1), fine.Count, fine.Count).Draw(t, "coarse"), 2)
		require.InDelta(t, worth(g, fine.Then(coarse).Of, s)-worth(g, fine.Of, s), worth(g.Contract(fine, 1), coarse.Of, s), 1e-4)

		var all []hypergraph.Node
		for v := range hypergraph.Node(h.Nodes()) {
			all = append(all, v)
		}
		require.InDeltaSlice(t, g.WeightsInside(fine), Within(h, all).WeightsInside(fine), 1e-4)
	})
}

func TestALargeHyperedgeGivesEachMemberEightMutualPartners(t *testing.T) {
	for _, size := range []int{10, 11, 16, 1000} {
		edge := brute.Edge{Weight: 1}
		for v := range hypergraph.Node(size) {
			edge.Members = append(edge.Members, v)
		}
		g := Pairs(brute.Index(t, 0, []brute.Edge{edge}, nil), Pairing{})
		for v := range int32(size) {
			require.Len(t, g.Neighbors(v), mostPartners)
			require.Contains(t, g.Neighbors(g.Neighbors(v)[0]), v)
		}
	}
}
