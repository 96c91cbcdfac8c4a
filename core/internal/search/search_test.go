package search

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"densejob/core/internal/instance"
	"densejob/core/internal/instance/instancetest"
	"densejob/core/internal/work"
)

func TestGainsEqualARecountAfterAnyMoves(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 0))
		_, in := instancetest.Random(t, rng, 10)
		evaluator, meter := instance.NewEvaluator(in), &work.Meter{}
		s := newSet(in, offerThresholds(in), meter)
		for range 40 {
			if v := rng.Int32N(int32(in.Nodes())); s.Has(v) {
				s.Remove(v)
			} else {
				s.Add(v)
			}
			fresh := newSet(in, s.offersAt, meter)
			for _, v := range slices.Sorted(slices.Values(s.Members)) {
				fresh.Add(v)
			}
			if value, _ := evaluator.Evaluate(s.Members, meter); math.Abs(s.Value-value) > 1e-9 || !slices.Equal(s.links, fresh.links) {
				t.Fatalf("seed %d: value %v and links %v, want %v and %v", seed, s.Value, s.links, value, fresh.links)
			}
			for v := range int32(in.Nodes()) {
				others := slices.DeleteFunc(slices.Clone(s.Members), func(u int32) bool { return u == v })
				without, _ := evaluator.Evaluate(others, meter)
				with, _ := evaluator.Evaluate(append(others, v), meter)
				if math.Abs(s.Gain[v]-(with-without)) > 1e-9 || (s.links[v] > 0 && !s.Has(v)) != slices.Contains(s.Frontier, v) {
					t.Fatalf("seed %d: node %d gains %v, want %v; frontier %v", seed, v, s.Gain[v], with-without, s.Frontier)
				}
			}
		}
	}
}

// No proof runs here. The search is a heuristic, but on so few nodes it should
// hardly ever miss.
func TestSearchAloneFindsTheOptimum(t *testing.T) {
	const instances = 400
	var missed []uint64
	for seed := range uint64(instances) {
		_, in := instancetest.Random(t, rand.New(rand.NewPCG(seed, 1)), 12)
		evaluator, optimum := instance.NewEvaluator(in), 0.0
		instancetest.Subsets(in, func(set []int32) {
			if value, feasible := evaluator.Evaluate(set, &work.Meter{}); feasible {
				optimum = max(optimum, value)
			}
		})
		s := New(in, in.Base, nil, seed)
		s.Round(t.Context(), 2e6, 1, optimum)
		for _, a := range s.Elite() {
			if value, feasible := evaluator.Evaluate(in.Local(a.Members), &work.Meter{}); !feasible || math.Abs(value-a.Value) > 1e-9 {
				t.Fatalf("seed %d: %+v is rated %v, %v", seed, a, value, feasible)
			}
		}
		if elite := s.Elite(); optimum > 0 && (len(elite) == 0 || elite[0].Value < optimum-1e-9) {
			missed = append(missed, seed)
		}
	}
	if len(missed) > instances/100 {
		t.Errorf("missed the optimum for the seeds %v", missed)
	}
}
