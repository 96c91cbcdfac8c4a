package seed

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/core/internal/brute"
	"densejob/core/internal/chance"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

func TestASweepFindsTheGroupsWithAnyWorkers(t *testing.T) {
	const groups, size = 60, 16
	for _, rank := range []int{2, 4, 15} {
		rng := rand.New(rand.NewPCG(uint64(rank), 0))
		var edges []brute.Edge
		for i := range groups * size * 10 {
			e := brute.Edge{Weight: 1}
			for _, member := range rng.Perm(size)[:rank] {
				e.Members = append(e.Members, hypergraph.Node(member*groups+i%groups))
			}
			edges = append(edges, e)
		}
		score := chance.NewScore(brute.Index(t, 0, edges, nil), 2)
		problem := &model.Problem{H: score.Links}
		sweep := func(network Network, workers int) (all [][]hypergraph.Node) {
			s := Sweep{From: 256, To: 1, Step: 2, Rounds: 2, Most: size, Workers: workers}
			s.Run(t.Context(), network, func(clusters []Cluster) {
				for _, c := range clusters {
					require.LessOrEqual(t, c.Size, size)
					all = append(all, slices.Sorted(slices.Values(c.Members)))
				}
			})
			return all
		}
		for _, network := range []Network{NewNetwork(score, problem, 1), LargeNetwork(score, problem)} {
			found := sweep(network, 1)
			require.Equal(t, found, sweep(network, 3))
			for i, c := range slices.SortedFunc(slices.Values(found[len(found)-groups:]), slices.Compare) {
				require.Len(t, c, size)
				require.False(t, slices.ContainsFunc(c, func(v hypergraph.Node) bool { return int(v)%groups != i }), c)
			}
		}
	}
}
