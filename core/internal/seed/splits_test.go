package seed

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/bound"
	"densejob/core/internal/brute"
	"densejob/core/internal/model"
)

func TestAddingUpByEdgeEqualsCountingByNode(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := brute.Draw(t, brute.Shape{Nodes: 10}).Problem
		p.K = max(2, p.H.Nodes()) // so that no cap binds
		s := evenSplit(p)
		for v := range s.prices {
			s.prices[v] *= float64(rapid.IntRange(0, 5).Draw(t, "price"))
		}
		byEdge := make([]float64, p.H.Nodes())
		s.addUp(byEdge)
		for v, load := range s.fill(make([]float64, p.H.Nodes()), 1) {
			brute.WantNear(t, "the load", byEdge[v], load)
		}
	})
}

func TestRevisedLoadsEqualAFreshCount(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := brute.Draw(t, brute.Shape{Nodes: 10}).Problem
		counted := func() *split {
			s := evenSplit(p)
			s.table = bound.NewTable(make([]int32, p.H.Nodes()), s.fill(make([]float64, p.H.Nodes()), 1), nil, p.K)
			return s
		}
		revised := counted()
		for _, v := range rapid.Permutation(p.AvailableNodes()).Draw(t, "order") {
			p.Withdraw([]model.Node{v})
			revised.revise([]model.Node{v}, math.MaxInt)
			query := bound.Query{K: p.K, Gone: p.Unavailable}
			brute.WantNear(t, "the revised bound", revised.table.Sum(query), counted().table.Sum(query))
		}
	})
}
