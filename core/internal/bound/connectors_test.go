package bound

import (
	"math/rand/v2"
	"slices"
	"testing"

	"densejob/core/internal/brute"
	"densejob/core/internal/instance"
	"densejob/core/internal/model"
)

// sparse returns a random tree with a few more edges and hyperedges, some of them heavy.
func sparse(t *testing.T, rng *rand.Rand, n int) *instance.Instance {
	t.Helper()
	var edges []brute.Edge
	add := func(members ...int) {
		e := brute.Edge{Weight: []float64{0, 1, 1, 1.5, 20}[rng.IntN(5)]}
		for _, v := range members {
			e.Members = append(e.Members, model.Node(v))
		}
		edges = append(edges, e)
	}
	for v := 1; v < n; v++ {
		if rng.IntN(12) > 0 {
			add(v, v-1-rng.IntN(min(v, 3)))
		}
	}
	for range 1 + rng.IntN(4) {
		add(rng.Perm(n)[:2+rng.IntN(4)/3]...)
	}
	p := &model.Problem{H: brute.Index(t, n, edges, nil), Constraints: model.Constraints{K: 2 + rng.IntN(7), Linking: model.Linking(rng.IntN(2))}}
	if p.MinSize = rng.IntN(p.K + 1); rng.IntN(4) == 0 {
		p.Required = []model.Node{model.Node(rng.IntN(n))}
	}
	return wholeInstance(p)
}

func TestConnectorsRuleOutNoBetterSet(t *testing.T) {
	const trials = 800
	lowered := 0
	for seed := range uint64(trials) {
		rng := rand.New(rand.NewPCG(seed, 8))
		in := sparse(t, rng, 12)
		if seed%4 == 0 {
			in = constrained(t, rng, 10)
		}
		p := NewProver(t.Context(), in, 0, 1e5, 1)
		before := p.Bound()
		if p.ChargeConnectors(t.Context(), 1<<(10+rng.IntN(20))); p.Bound() < 0.9*before {
			lowered++
		}
		floor := p.Bound() * rng.Float64()
		survivors := p.Survivors(floor)
		eachFeasible(in, func(set []int32, value float64) {
			lost := slices.ContainsFunc(set, func(v int32) bool { return !slices.Contains(survivors, v) })
			if value > p.Bound() || lost && value > in.Precision.Cutoff(floor) {
				t.Fatalf("seed %d: %v is worth %v, with the bound %v and the survivors %v above %v", seed, set, value, p.Bound(), survivors, floor)
			}
		})
	}
	if lowered < trials/40 {
		t.Errorf("only %d bounds fell by a tenth", lowered)
	}
}
