package chance

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/core/internal/brute"
	"densejob/hypergraph"
)

// The promise is about all sets, so the test tries all sets of each random input.
func TestChanceRarelyYieldsAnySignificantSet(t *testing.T) {
	const nodes, inputs = 10, 200
	alarms := 0
	for seed := range uint64(inputs) {
		rng := rand.New(rand.NewPCG(seed, 3))
		var edges []brute.Edge
		for range 25 {
			e := brute.Edge{Weight: 1 + float64(seed%2)*rng.ExpFloat64()}
			for _, v := range rng.Perm(nodes)[:2+rng.IntN(1+int(seed%3))] {
				e.Members = append(e.Members, hypergraph.Node(v))
			}
			edges = append(edges, e)
		}
		h := brute.Index(t, nodes, edges, nil)
		test := NewTest(h, NewScore(h, 2))
		for set := range brute.Mask(1 << nodes) {
			if test.Significant(set.Nodes()) {
				alarms++
				break
			}
		}
	}
	require.LessOrEqual(t, alarms, inputs/100)
}

// A lone clique beside a cycle is the rarer, the longer the cycle is. The length at which
// it becomes significant moves with the level of the test.
func TestSignificanceBeginsAtOnePercent(t *testing.T) {
	clique := []hypergraph.Node{0, 1, 2, 3}
	significantBeside := func(cycle hypergraph.Node) bool {
		var edges []brute.Edge
		for i, u := range clique {
			for _, v := range clique[:i] {
				edges = append(edges, brute.Edge{Members: []hypergraph.Node{u, v}, Weight: 1})
			}
		}
		for v := range cycle {
			edges = append(edges, brute.Edge{Members: []hypergraph.Node{4 + v, 4 + (v+1)%cycle}, Weight: 1})
		}
		h := brute.Index(t, 0, edges, nil)
		return NewTest(h, NewScore(h, 2)).Significant(clique)
	}
	require.False(t, significantBeside(150))
	require.True(t, significantBeside(300))
}

func TestTheManualsExample(t *testing.T) {
	score, six := &Score{Total: 3000, nodes: 1000}, Tally{Inside: 15, Volume: 36, Size: 6}
	require.InDelta(t, 139, six.Lift(score.Total), 0.5)
	require.InDelta(t, 70.5, score.LogRatio(six), 0.05)
	require.InDelta(t, 18.4, score.Surprise(six), 0.05)
}
