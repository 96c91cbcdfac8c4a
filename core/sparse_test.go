package core

import (
	"math/rand/v2"
	"slices"
	"testing"

	"densejob/core/internal/brute"
)

// forest draws n nodes, of which all but a few hang from one of the reach before
// them. The edges come in the order of their later ends, which they name second.
func forest(n, reach int) generator {
	return func(rng *rand.Rand) (edges []brute.Edge) {
		for v := 1; v < n; v++ {
			if weight := 1 + rng.IntN(1+rng.IntN(1+rng.IntN(100))); rng.IntN(1000) > 0 {
				edges = append(edges, edgeOf(float64(weight), v-1-rng.IntN(min(v, reach)), v))
			}
		}
		return edges
	}
}

// bestSubtree is the textbook programme, for the edges of forest.
func bestSubtree(n, k int, edges []brute.Edge) (optimum float64) {
	best := slices.Repeat([][]float64{{0}}, n) // with j nodes below v
	for _, e := range slices.Backward(edges) {
		above, below := best[e.Members[0]], best[e.Members[1]]
		merged := make([]float64, min(k, len(above)+len(below)))
		copy(merged, above)
		for i := range above {
			for j := 0; j < len(below) && i+j+1 < k; j++ {
				merged[i+j+1] = max(merged[i+j+1], above[i]+below[j]+e.Weight)
			}
		}
		best[e.Members[0]], optimum = merged, max(optimum, slices.Max(merged))
	}
	return optimum
}

func TestForestsAreSolvedAndProved(t *testing.T) {
	for i, n := range []int{300, 1000, 3000} {
		for _, reach := range []int{2, 20, n} {
			edges := forest(n, reach)(rand.New(rand.NewPCG(uint64(i), uint64(reach))))
			h := brute.Index(t, n, edges, nil)
			for _, k := range []int{10, 32, 200, n / 2} {
				if c, want := solved(t, h, Options{K: k})[0], bestSubtree(n, k, edges); c.Value != want || !c.Optimal {
					t.Errorf("%d nodes, reach %d, k = %d: value %v and bound %v, want %v", n, reach, k, c.Value, c.UpperBound, want)
				}
			}
		}
	}
}

// nearTree draws a long, thin forest, and some more edges that close short cycles.
func nearTree(n, more int) generator {
	return func(rng *rand.Rand) []brute.Edge {
		edges := forest(n, 4)(rng)
		for range more {
			v := rng.IntN(n - 50)
			edges = append(edges, edgeOf(float64(1+rng.IntN(20)), v, v+1+rng.IntN(49)))
		}
		return edges
	}
}
