package search

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/core/internal/brute"
	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// No other kick can add three nodes that lie far apart on a path.
func TestAKickCanCrossTheSetWithAnotherOfTheElite(t *testing.T) {
	var path []brute.Edge
	for v := range hypergraph.Node(400) {
		path = append(path, brute.Edge{Members: []hypergraph.Node{v, v + 1}, Weight: 1})
	}
	p := &model.Problem{H: brute.Index(t, 0, path, nil), Reward: model.NewReward("whole", 0)}
	p.K = 6
	p = p.OnFreshNodes()
	in := instance.NewExtractor(p).Extract(p, p.AvailableNodes())
	other, crossed := in.Local([]hypergraph.Node{100, 200, 300}), 0
	for seed := range uint64(200) {
		s := New(in, in.Base, nil, seed).searchers[0]
		s.Meter.Refill(t.Context(), 1e6)
		s.Set.Add(0)
		s.kick([]candidate{{members: other}})
		if !slices.ContainsFunc(other, func(v int32) bool { return !s.Set.Has(v) }) {
			crossed++
		}
	}
	require.Positive(t, crossed)
}
