package core

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"densejob/core/internal/brute"
	"densejob/core/internal/ranking"
	"densejob/hypergraph"
)

// optionsOf returns the options that ask Solve for the tiny problem.
func optionsOf(x brute.Tiny) Options {
	opts := Options{
		K: x.K, ExactSize: x.ExactSize, Power: x.Reward.Exponent, Workers: 1,
		Objective:    Objective(x.Reward.Name),
		Connectivity: []Connectivity{Connected, Tight, Unconnected}[x.Linking],
	}
	opts.Exclude = (brute.Mask(1<<x.H.Nodes()-1) &^ x.All).Nodes()
	return opts
}

// drawRequest draws a tiny problem and the further constraints of Solve.
func drawRequest(t *rapid.T, nodes int) (brute.Tiny, Options) {
	x := brute.Draw(t, brute.Shape{Nodes: nodes})
	opts := optionsOf(x)
	opts.Top = rapid.IntRange(1, 4).Draw(t, "top")
	opts.MaxOverlap = rapid.SampledFrom([]float64{0, 0, 0.34, 0.5}).Draw(t, "overlap")
	if x.All != 0 && rapid.IntRange(0, 3).Draw(t, "contains") == 3 {
		opts.Contains = rapid.SliceOfN(rapid.SampledFrom(x.All.Nodes()), 1, min(5, x.K)).Draw(t, "required")
	}
	if opts.Trim = !opts.ExactSize && rapid.IntRange(0, 2).Draw(t, "trim") == 2; opts.Trim {
		opts.MinSize = rapid.IntRange(0, x.K).Draw(t, "min size")
		x.MinSize = opts.MinSize
	}
	return x, opts
}

// allowedAfter says, from the definitions, which sets may follow some communities.
func allowedAfter(x brute.Tiny, opts Options, earlier []Community) func(brute.Mask) bool {
	return func(s brute.Mask) bool {
		return brute.MaskOf(opts.Contains...)&^s == 0 && !slices.ContainsFunc(earlier, func(c Community) bool {
			return float64((s & brute.MaskOf(c.Members...)).Size()) > opts.MaxOverlap*float64(min(s.Size(), len(c.Members)))
		}) && x.Feasible(s)
	}
}

func solved(t rapid.TB, h *hypergraph.Index, opts Options) []Community {
	t.Helper()
	result, err := Solve(context.Background(), h, opts)
	if err != nil && !errors.Is(err, ErrInfeasible) {
		t.Fatal(err)
	}
	return result.Communities
}

// checkRanks judges every community and returns the optimum of each rank.
func checkRanks(t *rapid.T, x brute.Tiny, opts Options, found []Community) (optima []float64) {
	for i, c := range found {
		s, allowed := brute.MaskOf(c.Members...), allowedAfter(x, opts, found[:i])
		if !allowed(s) || c.Value <= 0 || i > 0 && c.Value > found[i-1].Value {
			t.Fatalf("rank %d is not allowed or out of order: %+v", i+1, found)
		}
		brute.WantNear(t, "value", c.Value, x.F(s))
		for j, v := range c.Members {
			brute.WantNear(t, "contribution", c.Contributions[j], x.F(s)-x.F(s&^brute.MaskOf(v)))
		}
		optimum := x.Optimum(func(o brute.Mask) bool { return (!opts.Trim || o.Size() <= s.Size()) && allowed(o) })
		if c.Bounded != (opts.Algorithm == "") || c.Bounded && c.UpperBound < optimum {
			t.Fatalf("rank %d has bound %v, but %v is attainable", i+1, c.UpperBound, optimum)
		}
		if c.Optimal {
			brute.WantNear(t, "a value called optimal", c.Value, optimum)
		}
		optima = append(optima, optimum)
	}
	return optima
}

func TestDefaultEffortIsExactOnFourteenNodes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x, opts := drawRequest(t, rapid.SampledFrom([]int{8, 10, 11, 14}).Draw(t, "nodes"))
		found := solved(t, x.H, opts)
		for i, optimum := range checkRanks(t, x, opts, found) {
			if opts.Trim { // it gives up value, so only the bound is judged
				continue
			}
			if brute.WantNear(t, "value", found[i].Value, optimum); !found[i].Optimal {
				t.Fatalf("rank %d is not proved: %+v", i+1, found[i])
			}
		}
		if len(found) < opts.Top && x.Optimum(allowedAfter(x, opts, found)) > 0 {
			t.Fatalf("stopped after %d communities, but another has value", len(found))
		}
	})
}

// withBudget adds an effort for the length of a test.
func withBudget(t *testing.T, b ranking.Budget) Effort {
	saved := budgets[Fast]
	budgets[Fast] = b
	t.Cleanup(func() { budgets[Fast] = saved })
	return Fast
}

// A starved solver takes the paths that only large inputs take otherwise: stale
// surveys, partial regions, proofs that run out, and late finds that reorder.
func TestBoundsHoldWhenWorkRunsOut(t *testing.T) {
	effort, seen := withBudget(t, ranking.Budget{}), map[bool]int{}
	rapid.Check(t, func(t *rapid.T) {
		budgets[effort] = ranking.Budget{
			Search:       rapid.SampledFrom([]int64{0, 2000, 30000}).Draw(t, "search"),
			Proof:        rapid.SampledFrom([]int64{0, 5000, 50000}).Draw(t, "proof"),
			PerSize:      rapid.Int64Range(0, 1).Draw(t, "per size"),
			Semidefinite: rapid.SampledFrom([]int64{0, 5e4, 1e6}).Draw(t, "semidefinite"),
		}
		x, opts := drawRequest(t, 11)
		opts.Effort = effort
		found := solved(t, x.H, opts)
		checkRanks(t, x, opts, found)
		for _, c := range found {
			seen[c.Optimal]++
		}
	})
	brute.WantSeen(t, seen, true, false)
}

func TestBestIsNeverBelowThePaper(t *testing.T) {
	effort := withBudget(t, ranking.Budget{})
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 11})
		opts := optionsOf(x)
		opts.Effort, opts.Top = effort, 3
		best := solved(t, x.H, opts)
		opts.Algorithm = Paper
		paper := solved(t, x.H, opts)
		if checkRanks(t, x, opts, paper); len(paper) > 0 {
			opts.Top = 1
			brute.WantAtLeast(t, "best", best[0].Value, solved(t, x.H, opts)[0].Value)
		}
	})
}

func TestTrimFindsTheDensestPart(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 10, Connected: true, ExactSums: true})
		opts := optionsOf(x)
		whole := solved(t, x.H, opts)
		if len(whole) == 0 || slices.ContainsFunc(x.All.Nodes(), func(v hypergraph.Node) bool { return x.F(brute.MaskOf(v)) > 0 }) {
			return // the densest part may be a single node, which Trim never returns
		}
		densest := 0.0
		brute.MaskOf(whole[0].Members...).Subsets(func(s brute.Mask) {
			if s != 0 && x.Connected(s) {
				densest = max(densest, x.F(s)/float64(s.Size()))
			}
		})
		opts.Trim = true
		trimmed := solved(t, x.H, opts)[0]
		brute.WantAtLeast(t, "density", trimmed.Value/float64(len(trimmed.Members)), densest)

		opts.MinSize, opts.Top = rapid.IntRange(1, x.K).Draw(t, "min size"), 3
		x.MinSize = opts.MinSize
		for _, opts.Algorithm = range []Algorithm{"", Paper} {
			checkRanks(t, x, opts, solved(t, x.H, opts))
		}
	})
}

// planted returns a sparse random hypergraph with cliques of the given sizes.
func planted(t *testing.T, seed uint64, n, rank int, sizes ...int) (*hypergraph.Index, [][]hypergraph.Node) {
	rng := rand.New(rand.NewPCG(seed, 0))
	var edges []brute.Edge
	var cliques [][]hypergraph.Node
	add := func(nodes ...int) {
		e := brute.Edge{Weight: 1}
		for _, v := range nodes {
			e.Members = append(e.Members, hypergraph.Node(v))
		}
		edges = append(edges, e)
	}
	order := rng.Perm(n)
	for _, size := range sizes {
		var clique []hypergraph.Node
		for i, u := range order[:size] {
			clique = append(clique, hypergraph.Node(u))
			for _, v := range order[:i] {
				add(u, v)
			}
		}
		cliques, order = append(cliques, distinct(clique)), order[size:]
	}
	for range 3 * n / 2 {
		members := []int{rng.IntN(n)}
		for range 1 + rng.IntN(rank-1) {
			members = append(members, (members[0]+1+rng.IntN(n-1))%n)
		}
		add(members...)
	}
	return brute.Index(t, n, edges, nil), cliques
}

func TestTrimRecoversPlantedCliques(t *testing.T) {
	effort := withBudget(t, ranking.Budget{Search: 8e6, Proof: 2e6, PerSize: 100})
	for seed := range uint64(4) {
		h, cliques := planted(t, seed, 400<<seed, 2, 15, 12, 9)
		for k, want := range map[int]int{15: 0, 28: 15, 40: 15} {
			if got := solved(t, h, Options{K: k, Effort: effort})[0].DenserPart; got != want {
				t.Errorf("seed %d, k %d: the denser part has %d nodes, want %d", seed, k, got, want)
			}
		}
		found := solved(t, h, Options{K: 40, Top: 3, Trim: true, Effort: effort})
		for i, clique := range cliques {
			if !slices.Equal(found[i].Members, clique) {
				t.Errorf("seed %d: rank %d is %v, want %v", seed, i+1, found[i].Members, clique)
			}
		}
	}
}

func TestARegionOfALargeIndexHoldsTheCliques(t *testing.T) {
	effort := withBudget(t, ranking.Budget{Search: 1e6, PerSize: 100}) // an instance of 10,000 pins
	for rank := 2; rank <= 3; rank++ {
		h, cliques := planted(t, 1, 20000, rank, 10, 10, 10, 10, 10, 10)
		found := solved(t, h, Options{K: 10, Top: 6, Effort: effort})
		for _, clique := range cliques {
			if !slices.ContainsFunc(found, func(c Community) bool { return slices.Equal(c.Members, clique) }) {
				t.Errorf("rank %d: missed the clique %v", rank, clique)
			}
		}
		outsider := hypergraph.Node(0)
		for len(h.Incident(outsider)) != 4 {
			outsider++
		}
		around := solved(t, h, Options{K: 20, Contains: []hypergraph.Node{outsider}, Effort: effort})
		if len(around) != 1 || !slices.Contains(around[0].Members, outsider) || around[0].Value < 45 {
			t.Errorf("rank %d: node %d was not joined to a clique: %+v", rank, outsider, around)
		}
	}
}

func TestWorkersDoNotChangeTheAnswer(t *testing.T) {
	effort := withBudget(t, ranking.Budget{Search: 8e6, Proof: 8e6, PerSize: 100})
	for seed := range uint64(6) {
		h, _ := planted(t, seed, 500, 2+int(seed%3), 5, 4)
		opts := Options{K: 12 + 3*int(seed), Top: 3, Effort: effort, Seed: seed, Workers: 1, Objective: []Objective{Whole, Pairs}[seed/3]}
		want := solved(t, h, opts)
		for _, opts.Workers = range []int{2, 7} {
			if got := solved(t, h, opts); !reflect.DeepEqual(got, want) {
				t.Errorf("seed %d: %d workers found %+v, one found %+v", seed, opts.Workers, got, want)
			}
		}
	}
}

func TestBoundsSurviveExtremeWeights(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 9})
		var edges []brute.Edge
		for _, e := range x.Edges {
			weight := rapid.SampledFrom([]float64{0.1, 0.3, 1e-315, 1e-300, 1e-9, 1e15, 1e15 + 1, 1e140}).Draw(t, "weight")
			edges = append(edges, brute.Edge{e.Nodes(), weight})
		}
		x.H = brute.Index(t, x.H.Nodes(), edges, nil)
		optimum := x.Optimum(x.Feasible)
		if found := solved(t, x.H, optionsOf(x)); optimum > 1e-305 {
			if c := found[0]; c.UpperBound < optimum || math.Abs(c.Value-optimum) > 1e-9*optimum {
				t.Fatalf("found %+v, but the optimum is %v", c, optimum)
			}
		}
	})
}

func TestTimeLimitReturnsWhatThereIs(t *testing.T) {
	h, _ := planted(t, 1, 3000, 2, 8)
	result, err := Solve(context.Background(), h, Options{K: 100, Top: 5, TimeLimit: time.Nanosecond})
	if err != nil || !result.CutShort || len(result.Communities) == 0 || result.Communities[0].Optimal {
		t.Fatalf("got %+v, %v; want an unproved answer that is marked as cut short", result, err)
	}
	full, err := Solve(context.Background(), h, Options{K: 100, Effort: Fast, TimeLimit: time.Hour})
	if err != nil || full.CutShort || full.Communities[0].Value > result.Communities[0].UpperBound {
		t.Fatalf("got %+v, %v; want a whole run within the bound %v", full, err, result.Communities[0].UpperBound)
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := Solve(ctx, h, Options{K: 100}); !errors.Is(err, context.Canceled) {
		t.Fatalf("a cancelled solve returned %v", err)
	}
	if order, err := Peel(ctx, h); order != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled Peel returned %d nodes and %v", len(order), err)
	}
}

func TestRefusals(t *testing.T) {
	h := brute.Index(t, 5, []brute.Edge{{[]hypergraph.Node{0, 1}, 1}, {[]hypergraph.Node{2, 3, 4}, 1}}, nil)
	for name, c := range map[string]struct {
		opts Options
		want error
	}{
		"no k":                {Options{}, ErrOptions},
		"peel when connected": {Options{K: 2, Algorithm: Peeling}, ErrOptions},
		"unknown objective":   {Options{K: 2, Objective: "most"}, ErrOptions},
		"NaN overlap":         {Options{K: 2, MaxOverlap: math.NaN()}, ErrOptions},
		"unknown node":        {Options{K: 2, Exclude: []hypergraph.Node{5}}, ErrOptions},
		"small components":    {Options{K: 4, ExactSize: true}, ErrInfeasible},
		"more than all nodes": {Options{K: 6, ExactSize: true, Connectivity: Unconnected}, ErrInfeasible},
		"required apart":      {Options{K: 5, Contains: []hypergraph.Node{0, 2}}, ErrInfeasible},
	} {
		if _, err := Solve(context.Background(), h, c.opts); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}
