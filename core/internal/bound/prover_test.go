package bound

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"densejob/core/internal/instance"
	"densejob/core/internal/instance/instancetest"
	"densejob/core/internal/work"
)

const plenty = 1 << 40

// eachFeasible calls visit with every feasible set and its value.
func eachFeasible(in *instance.Instance, visit func(set []int32, value float64)) {
	evaluator := instance.NewEvaluator(in)
	instancetest.Subsets(in, func(set []int32) {
		if value, feasible := evaluator.Evaluate(set, &work.Meter{}); feasible {
			visit(set, value)
		}
	})
}

func TestNoSetIsWorthMoreThanItsLoads(t *testing.T) {
	capped := map[bool]int{}
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 0))
		_, in := instancetest.Random(t, rng, 9)
		p := NewProver(t.Context(), in, 0, 1<<rng.IntN(22), 1)
		capped[p.capped]++
		floor := p.Bound() * rng.Float64()
		survivors := p.Survivors(floor)
		eachFeasible(in, func(set []int32, value float64) {
			sum := 0.0
			for _, v := range set {
				if sum += p.loads[v]; value > in.Precision.Cutoff(floor) && !slices.Contains(survivors, v) {
					t.Fatalf("seed %d: node %d was ruled out, but %v is worth %v > %v", seed, v, set, value, floor)
				}
			}
			if value > in.Precision.Bound(sum) || value > p.Bound() {
				t.Fatalf("seed %d: %v is worth %v, with loads %v and the bound %v", seed, set, value, sum, p.Bound())
			}
		})
	}
	if len(capped) < 2 {
		t.Errorf("only one way of splitting ever won: %v", capped)
	}
}

// No search runs here, so each engine must find the optimum by itself: from
// nothing, and from just below it, where it prunes hardest.
func TestEachEngineFindsTheOptimum(t *testing.T) {
	runs := map[string]int{}
	for seed := range uint64(1200) {
		in := constrained(t, rand.New(rand.NewPCG(seed, 1)), 11)
		optimum := optimumOf(in)
		p := NewProver(t.Context(), in, 0, 1e5, 1)
		engines := map[string]engine{
			"balancing":  func(a *attempt) func() bool { return newBrancher(a, p.root, false).refute },
			"descending": func(a *attempt) func() bool { return newBrancher(a, p.root, true).refute },
		}
		if chainsApply(in) {
			engines["chains"] = func(a *attempt) func() bool { return newChains(a, p.loads, p.Bound()).refute }
		}
		if root := newHubRoot(p.root); root != nil {
			engines["hubs"] = func(a *attempt) func() bool { return newHubs(a, root).refute }
		}
		near := optimum * 0.9999
		if in.Precision.Integral {
			near = math.Floor(near)
		}
		for name, engine := range engines {
			for _, c := range []struct{ known, part float64 }{{0, 0}, {0, 0.7}, {near, 0}} {
				a := &attempt{in: in, budget: work.NewMeter(t.Context(), plenty), evaluator: instance.NewEvaluator(in)}
				a.best.Value = c.known
				bound := a.lower(engine(a), p.Bound(), c.part)
				if runs[name]++; math.Abs(a.best.Value-optimum) > 1e-9 || bound < optimum || bound > optimum+1e-6 {
					t.Fatalf("seed %d, %s, %+v: found %v with bound %v, want %v", seed, name, c, a.best.Value, bound, optimum)
				}
			}
		}
	}
	if runs["chains"] < 500 || runs["hubs"] < 200 {
		t.Errorf("some engines ran too seldom: %v", runs)
	}
}

func TestLargestAgreesWithSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		numbers := make([]float64, 1+rng.IntN(40))
		for i := range numbers {
			numbers[i] = float64(rng.IntN(12))
		}
		m := 1 + rng.IntN(len(numbers))
		top, want := slices.Sorted(slices.Values(numbers))[len(numbers)-m:], 0.0
		for _, x := range top {
			want += x
		}
		if sum, least := Largest(numbers, m); sum != want || least != top[0] {
			t.Fatalf("the %d largest of %v: got %v and %v", m, numbers, sum, least)
		}
	}
}
