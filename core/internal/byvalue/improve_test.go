package byvalue

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/core/internal/brute"
	"densejob/core/internal/model"
	"densejob/core/internal/ranking"
	"densejob/hypergraph"
)

// randomProblem is a graph without structure, on which no small budget proves an answer.
func randomProblem(t *testing.T) *model.Problem {
	const nodes = 120
	rng := rand.New(rand.NewPCG(1, 2))
	var edges []brute.Edge
	for v := range hypergraph.Node(nodes) {
		for u := range v {
			if rng.IntN(5) == 0 {
				edges = append(edges, brute.Edge{Members: []hypergraph.Node{u, v}, Weight: 1})
			}
		}
	}
	p := &model.Problem{H: brute.Index(t, 0, edges, nil), Reward: model.NewReward("whole", 0)}
	p.K = 12
	return p
}

func TestOnlyALaterRankGivesUpOnAHopelessProof(t *testing.T) {
	solve := func(spendAll bool) []ranking.Community {
		budget := ranking.Budget{Search: 2e7, Proof: 3e8, PerSize: 1000, SpendAll: spendAll}
		result, err := Solve(t.Context(), randomProblem(t), ranking.Settings{Algorithm: ranking.Best, Top: 2, Budget: budget, Workers: 1})
		require.NoError(t, err)
		return result.Communities
	}
	quick, full := solve(false), solve(true)
	require.Equal(t, full[0], quick[0])
	require.InDelta(t, full[1].Value, quick[1].Value, 0)
	require.Less(t, full[1].UpperBound, quick[1].UpperBound)
}

func TestAStalledSearchStops(t *testing.T) {
	const units, rounds = 64e6, 64
	searched := func(stopIfStalled bool) int64 {
		m := improvement{solver: newSolver(ranking.New(randomProblem(t), ranking.Settings{Workers: 1})), answer: answer{bound: math.Inf(1)}}
		m.in = m.extractor.Extract(m.Problem, m.Problem.AvailableNodes())
		m.loads = make([]float64, m.in.Nodes())
		m.explore(t.Context(), units, rounds, stopIfStalled)
		require.GreaterOrEqual(t, m.searched, patience*m.searchedAtGain)
		return m.searched
	}
	require.EqualValues(t, units, searched(false))
	require.Less(t, searched(true), int64(units/2))
}
