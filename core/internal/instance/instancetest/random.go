// Package instancetest makes seeded random instances for tests.
package instancetest

import (
	"math/rand/v2"
	"testing"

	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// rewards holds the registered rewards and one that no code can know by name: a
// blend of the linear and the all-or-nothing reward.
var rewards = func() []model.Reward {
	all := []model.Reward{{Name: "blend", Curve: func(j, size int, _ float64) float64 { return float64(j) / float64(4*size) }}}
	for _, name := range model.RewardNames() {
		all = append(all, model.NewReward(name, 0))
	}
	return all
}()

// Random returns a problem on n nodes of any objective and linking, and its
// instance on most of those nodes.
func Random(t *testing.T, rng *rand.Rand, n int) (*model.Problem, *instance.Instance) {
	t.Helper()
	rank, weights := []int{2, 2, 3, 5}[rng.IntN(4)], [][]float64{{1}, {0, 1, 2, 7}, {0.1, 0.3, 2.5}}[rng.IntN(3)]
	b := hypergraph.NewBuilder()
	for range n + rng.IntN(3*n) {
		var members []model.Node
		for _, v := range rng.Perm(n)[:2+rng.IntN(rank-1)] {
			members = append(members, model.Node(v))
		}
		if err := b.Add(members, weights[rng.IntN(len(weights))]); err != nil {
			t.Fatal(err)
		}
	}
	opts := hypergraph.BuildOptions{Nodes: n, KeepMax: true}
	for weighted := rng.IntN(4) == 0; weighted && len(opts.NodeWeights) < n; {
		opts.NodeWeights = append(opts.NodeWeights, float64(rng.IntN(3)))
	}
	h, err := b.Build(opts)
	if err != nil {
		t.Fatal(err)
	}
	reward := rewards[rng.IntN(len(rewards))]
	reward.Exponent = []float64{1, 2, 3.5}[rng.IntN(3)]
	p := &model.Problem{H: h, Reward: reward, Constraints: model.Constraints{K: 1 + rng.IntN(n-1), Linking: model.Linking(rng.IntN(3)), ExactSize: rng.IntN(4) == 0}}
	nodes := []model.Node{0}
	for v := range model.Node(n) {
		if rng.IntN(8) > 0 {
			nodes = append(nodes, v)
		}
	}
	return p, instance.NewExtractor(p).Extract(p, nodes)
}

// Subsets calls visit with every non-empty set of at most k of the instance's nodes.
func Subsets(in *instance.Instance, visit func(set []int32)) {
	var extend func(set []int32, from int32)
	extend = func(set []int32, from int32) {
		for v := from; int(v) < in.Nodes() && len(set) < in.K; v++ {
			larger := append(set[:len(set):len(set)], v)
			visit(larger)
			extend(larger, v+1)
		}
	}
	extend(nil, 0)
}
