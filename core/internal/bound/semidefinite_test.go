package bound

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"densejob/core/internal/brute"
	"densejob/core/internal/instance"
	"densejob/core/internal/instance/instancetest"
	"densejob/core/internal/model"
	"densejob/core/internal/work"
)

// constrained returns a random instance that may have required nodes, quotas and a least size.
func constrained(t *testing.T, rng *rand.Rand, n int) *instance.Instance {
	t.Helper()
	p, in := instancetest.Random(t, rng, n)
	for _, i := range rng.Perm(in.Nodes())[:min(p.K, in.Nodes(), max(0, rng.IntN(5)-2))] {
		p.Required = append(p.Required, in.Origin[i])
	}
	p.MinSize = rng.IntN(2) * rng.IntN(p.K+1)
	if rng.IntN(4) == 0 {
		p.MaxOverlap = 0.4
		p.Take(in.Origin[:in.Nodes()/2])
	}
	return instance.NewExtractor(p).Extract(p, in.Origin)
}

func optimumOf(in *instance.Instance) (optimum float64) {
	eachFeasible(in, func(_ []int32, value float64) { optimum = max(optimum, value) })
	return optimum
}

// eachCore calls check with a core of any size of each of many random instances, and
// with the least that a true bound on that core can be.
func eachCore(t *testing.T, check func(seed uint64, rng *rand.Rand, c *coreGraph, least float64)) {
	t.Helper()
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 2))
		in := constrained(t, rng, 10)
		r := NewProver(t.Context(), in, 0, 1<<rng.IntN(18), 1).balanced
		if r.slots < 2 || len(r.nodes) < 2 {
			continue
		}
		s := splitter{meter: &work.Meter{}}
		s.index(r)
		s.evaluate(r, false)
		size := len(r.nodes) - rng.IntN(2)*rng.IntN(len(r.nodes)-1)
		check(seed, rng, newCoreGraph(r, s.loads, instance.Descending(s.loads), size), optimumOf(in)*(1-in.Precision.Slack)-r.fixed)
	}
}

func TestADMMIsTrueAtEveryStep(t *testing.T) {
	certified, tight := 0, 0
	eachCore(t, func(seed uint64, rng *rand.Rand, c *coreGraph, least float64) {
		meter, bound := work.NewMeter(t.Context(), plenty), 0.0
		a := newADMM(c, &meter, 1)
		for step := range 40 {
			if step == 3 && seed%4 == 0 { // any multipliers must do
				for i := range a.state.Data {
					a.state.Data[i] += rng.NormFloat64()
				}
			}
			if bound = math.Ldexp(a.certify(), c.exponent); !(bound >= least) {
				t.Fatalf("seed %d, step %d: the bound %v is below %v", seed, step, bound, least)
			}
			if guess, ok := a.certifyUnder(rng.NormFloat64()); ok && math.Ldexp(guess, c.exponent) < least {
				t.Fatalf("seed %d, step %d: a false bound from a guessed ceiling was certified", seed, step)
			}
			a.iterate()
		}
		if certified++; bound < 1.01*least {
			tight++
		}
	})
	if tight < certified/4 {
		t.Errorf("only %d of %d bounds came within 1%% of the optimum", tight, certified)
	}
}

func TestStarsAreTrueAtEveryStep(t *testing.T) {
	tried, tight := 0, 0
	eachCore(t, func(seed uint64, rng *rand.Rand, c *coreGraph, least float64) {
		meter := work.NewMeter(t.Context(), plenty)
		s := newStars(c, &meter)
		bound := s.run(0, 1+rng.IntN(100))
		if tried++; bound < 1.05*least {
			tight++
		}
		for i := range s.coefficients.value { // any coefficients must do
			s.coefficients.value[i] += rng.NormFloat64() / 8
		}
		if bound = min(bound, s.run(0, 1)); !(bound >= least) {
			t.Fatalf("seed %d: the bound %v is below %v", seed, bound, least)
		}
	})
	if tight < tried/5 {
		t.Errorf("only %d of %d bounds came within 5%% of the optimum", tight, tried)
	}
}

// A point p is the projection of a onto a convex set if it lies in the set, and
// (a−p)·(q−p) ≤ 0 for each corner q. The corners are 0, and 1 with any companions.
func TestRowProjectionIsNearest(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for trial := range 5000 {
		p := rowProjector{companions: 1 + rng.IntN(6), weight: 1 + 8*rng.Float64()}
		row, membership := make([]float64, rng.IntN(12)), rng.NormFloat64()
		for j := range row {
			if row[j] = rng.NormFloat64() + 0.5; trial%2 == 0 {
				row[j] = math.Round(2*row[j]) / 2
			}
		}
		x, shift := p.project(row, membership)
		sum, atPoint, residuals := 0.0, p.weight*(membership-x)*x, slices.Clone(row)
		for j, a := range row {
			z := min(x, max(0, a-shift))
			sum, atPoint, residuals[j] = sum+z, atPoint+(a-z)*z, a-z
		}
		atCorner := max(0, p.weight*(membership-x)+largestPositive(residuals, p.companions))
		if x < 0 || x > 1 || sum > float64(p.companions)*x+1e-9 || atCorner > atPoint+1e-9 {
			t.Fatalf("%v and %v with %d companions: got %v with shift %v", membership, row, p.companions, x, shift)
		}
	}
}

// randomGraph returns the instance of m random edges on n nodes.
func randomGraph(t *testing.T, n, m, k int) *instance.Instance {
	t.Helper()
	rng := rand.New(rand.NewPCG(5, 5))
	var edges []brute.Edge
	for seen := map[[2]int]bool{}; len(edges) < m; {
		if u, v := rng.IntN(n), rng.IntN(n); u < v && !seen[[2]int{u, v}] {
			seen[[2]int{u, v}] = true
			edges = append(edges, brute.Edge{Members: []model.Node{model.Node(u), model.Node(v)}, Weight: 1})
		}
	}
	return wholeInstance(&model.Problem{H: brute.Index(t, n, edges, nil), Constraints: model.Constraints{K: k}})
}

func wholeInstance(p *model.Problem) *instance.Instance {
	nodes := make([]model.Node, p.H.Nodes())
	for v := range nodes {
		nodes[v] = model.Node(v)
	}
	return instance.NewExtractor(p).Extract(p, nodes)
}

// The bounds are compared with fixed numbers, so a processor that computes other bits fails.
func TestSemidefiniteBoundsRepeatAndBeatEverySplit(t *testing.T) {
	for method, c := range map[string]struct {
		n, m, k     int
		value, want float64
	}{"admm": {150, 2200, 30, 150, 185.1207468712598}, "stars": {1000, 4000, 20, 35, 52.96390805627922}} {
		in := randomGraph(t, c.n, c.m, c.k)
		in.Precision.Integral = false
		p := NewProver(t.Context(), in, c.value, 1e8, 1)
		for _, workers := range []int{1, 3} {
			if got := p.Semidefinite(t.Context(), c.value, p.Bound(), 2e8, workers); got != c.want || got > 0.8*p.Bound() {
				t.Errorf("%s, %d workers: got %v from %v, want %v", method, workers, got, p.Bound(), c.want)
			}
		}
		ended, cancel := context.WithCancel(t.Context())
		cancel()
		if got := p.Semidefinite(ended, c.value, p.Bound(), plenty, 1); got != p.Bound() {
			t.Errorf("%s went on to %v after its context had ended", method, got)
		}
	}
}
