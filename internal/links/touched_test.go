package links

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/hypergraph"
	"densejob/internal/testkit/synth"
)

func TestTouchedMatchesALookAtEveryHyperedge(t *testing.T) {
	for seed, hyperedges := range []int{200, 256, 3000, 70_000} { // one, two and three digits of the radix sort
		h, err := synth.Spec{Nodes: 1000, Hyperedges: hyperedges, Rank: 5, Seed: uint64(seed)}.Index()
		require.NoError(t, err)
		for _, size := range []int{0, 1, 10, 100} {
			var set []hypergraph.Node
			for _, v := range rand.New(rand.NewPCG(uint64(seed), 0)).Perm(h.Nodes())[:size] {
				set = append(set, hypergraph.Node(v))
			}
			var want, got [][2]int
			for e := range hypergraph.Edge(h.Edges()) {
				for position, v := range set {
					if slices.Contains(h.Members(e), v) {
						want = append(want, [2]int{int(e), position})
					}
				}
			}
			last := -1
			for e, pins := range Touched(h, set) {
				require.Greater(t, int(e), last)
				last = int(e)
				for _, pin := range pins {
					got = append(got, [2]int{int(e), pin.Member()})
				}
			}
			require.Equal(t, want, got)
		}
	}
}
