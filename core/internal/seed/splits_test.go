package seed

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/bound"
	"densejob/core/internal/brute"
	"densejob/core/internal/model"
)

func TestRevisedLoadsEqualAFreshCount(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := brute.Draw(t, brute.Shape{Nodes: 10}).Problem
		counted := func() *split {
			s := evenSplit(p)
			s.table = bound.NewTable(make([]int32, p.H.Nodes()), s.loads(1, true), nil, p.K)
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
