package bound

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestPairsEqualTheInstanceOrExceedItWithoutRoom(t *testing.T) {
	graphs := 0
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 7))
		in := constrained(t, rng, 9)
		if pairRoom(in) == 0 {
			continue
		}
		graphs++
		whole, cramped := relax(in, pairRoom(in), 0), relax(in, 1+rng.IntN(30), math.Inf(1))
		eachFeasible(in, func(set []int32, want float64) {
			if got, most := valueIn(whole, set), valueIn(cramped, set); math.Abs(got-want) > 1e-13*want || most < want*(1-1e-13) {
				t.Fatalf("seed %d: %v is worth %v, but %v in the graph and %v without room", seed, set, want, got, most)
			}
		})
	}
	if graphs < 30 {
		t.Errorf("only %d instances were graphs", graphs)
	}
}

// valueIn returns what a relaxation pays for a set that holds the nodes fixed in.
func valueIn(r *relaxation, set []int32) float64 {
	fixings := make([]int8, len(r.nodes))
	for v, node := range r.nodes {
		fixings[v] = fixedOut
		for _, member := range set {
			if member == node {
				fixings[v] = fixedIn
			}
		}
	}
	var restricted relaxation
	restricted.restrict(r, fixings, make([]int32, len(r.nodes)))
	return restricted.fixed
}
