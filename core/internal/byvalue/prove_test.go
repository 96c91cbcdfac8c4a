package byvalue

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/core/internal/brute"
	"densejob/core/internal/model"
	"densejob/core/internal/ranking"
	"densejob/core/internal/search"
	"densejob/hypergraph"
)

// The search begins with loads that point away from the one clique, at the end of a long path.
func TestAProofShowsTheSearchWhereToLook(t *testing.T) {
	const path, k = 20_000, 6
	var edges []brute.Edge
	for v := range hypergraph.Node(path + k - 1) {
		edges = append(edges, brute.Edge{Members: []hypergraph.Node{v, v + 1}, Weight: 1})
		for u := hypergraph.Node(path); u < v; u++ {
			edges = append(edges, brute.Edge{Members: []hypergraph.Node{u, v + 1}, Weight: 1})
		}
	}
	p := &model.Problem{H: brute.Index(t, 0, edges, nil), Reward: model.NewReward("whole", 0)}
	p.K = k
	m := improvement{solver: newSolver(ranking.New(p, ranking.Settings{Workers: 1})), answer: answer{bound: math.Inf(1)}}
	m.in = m.extractor.Extract(m.Problem, m.Problem.AvailableNodes())
	misleading := make([]float64, m.in.Nodes())
	for v, origin := range m.in.Origin {
		misleading[v] = float64(path + k - origin)
	}
	m.search = search.New(m.in, misleading, nil, 1)
	searched := func() float64 {
		m.search.Round(t.Context(), 40_000, 1, math.Inf(1))
		return m.search.Elite()[0].Value
	}
	require.InDelta(t, k-1, searched(), 0)
	m.prove(t.Context(), 1e7)
	require.InDelta(t, k*(k-1)/2, searched(), 0)
}
