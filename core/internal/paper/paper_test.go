package paper

import (
	"context"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"densejob/connectivity"
	"densejob/core/internal/brute"
	"densejob/core/internal/marginal"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

func algorithmsFor(linking model.Linking) []Algorithm {
	if linking == model.Unconnected {
		return []Algorithm{Combined, Stars, RemoveAttachMerge, Peeling, BatchGreedy, Greedy}
	}
	return []Algorithm{Combined, Stars, RemoveAttachMerge}
}

func TestPaperAnswersAreFeasibleWheneverASetIs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 11})
		exists := x.Optimum(x.Feasible) >= 0
		for _, alg := range algorithmsFor(x.Linking) {
			got := Solve(context.Background(), x.Problem, alg)
			if s := brute.MaskOf(got.Members...); exists != x.Feasible(s) || !exists && s != 0 || !slices.Equal(s.Nodes(), got.Members) {
				t.Fatalf("%s returned %v; a feasible set exists: %v", alg, got.Members, exists)
			}
			if got.Order != nil {
				brute.WantNodes(t, "the order", got.Order, x.All)
			}
			if again := Solve(context.Background(), x.Problem, alg); !slices.Equal(again.Members, got.Members) {
				t.Fatalf("%s returned %v and then %v", alg, got.Members, again.Members)
			}
		}
	})
}

func TestPaperIsExhaustiveForSmallK(t *testing.T) {
	seen := map[model.Linking]int{}
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 11})
		r := x.H.Rank()
		if x.Linking != model.Tight || x.K >= r*r+r {
			x.K = min(x.K, max(r, 1))
		}
		if opt := x.Optimum(x.Feasible); opt >= 0 && r > 0 {
			seen[x.Linking]++
			got := Solve(context.Background(), x.Problem, Combined)
			brute.WantNear(t, "the value", x.F(brute.MaskOf(got.Members...)), opt)
			if !got.RatioApplies {
				t.Fatal("the ratio does not apply to a finished search")
			}
		}
	})
	brute.WantSeen(t, seen, model.Connected, model.Tight, model.Unconnected)
}

func TestPaperIsNoWorseThanItsParts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 14})
		parts := []Algorithm{Peeling, BatchGreedy}
		if x.Linking != model.Unconnected {
			// Tightening and growing start from the better part only.
			parts, x.Linking, x.ExactSize = []Algorithm{Stars, RemoveAttachMerge}, model.Connected, false
		}
		value := func(alg Algorithm) float64 {
			return x.F(brute.MaskOf(Solve(context.Background(), x.Problem, alg).Members...))
		}
		brute.WantAtLeast(t, "the combination", value(Combined), max(value(parts[0]), value(parts[1])))
	})
}

func TestExactSizeGrowsByBestMarginalValue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 14, Connected: true})
		grown := runOf(x, Combined).growConnected([]hypergraph.Node{0}, x.K)
		if len(grown) != x.K {
			t.Fatalf("grew to %v", grown)
		}
		for i := 1; i < len(grown); i++ {
			s := brute.MaskOf(grown[:i]...)
			if !x.Connected(s | brute.MaskOf(grown[i])) {
				t.Fatalf("%v is not connected", grown[:i+1])
			}
			for _, v := range (x.All &^ s).Nodes() {
				if x.Connected(s | brute.MaskOf(v)) {
					brute.WantAtLeast(t, "the value with the chosen node", x.F(s|brute.MaskOf(grown[i])), x.F(s|brute.MaskOf(v)))
				}
			}
		}
	})
}

// appendixA is the instance on which single-element greedy is arbitrarily bad:
// nodes 0 and 1 are worth 2M together, and each other node 1 on its own.
func appendixA(t *testing.T, n, k int, m float64) brute.Tiny {
	nodeWeights := append([]float64{0, 0}, slices.Repeat([]float64{1}, n-2)...)
	h := brute.Index(t, n, []brute.Edge{{[]hypergraph.Node{0, 1}, 2 * m}}, nodeWeights)
	return brute.New(&model.Problem{H: h, Constraints: model.Constraints{K: k, Linking: model.Unconnected}})
}

func TestAppendixA(t *testing.T) {
	const n, m = 12, 1000
	for k := 2; k <= n-2; k++ {
		x := appendixA(t, n, k, m)
		for alg, want := range map[Algorithm]int{Greedy: k, Combined: 2*m + k - 2, Peeling: 2*m + k - 2, BatchGreedy: 2*m + k - 2} {
			got := Solve(context.Background(), x.Problem, alg)
			brute.WantNear(t, string(alg), x.F(brute.MaskOf(got.Members...)), float64(want))
			if alg == Greedy && got.RatioApplies {
				t.Error("greedy claims a ratio")
			}
		}
	}
}

// ring returns n hyperedges, each of size consecutive nodes on a cycle of n.
func ring(n, size int) []brute.Edge {
	edges := make([]brute.Edge, n)
	for i := range edges {
		edges[i].Weight = 1 + math.Mod(float64(i)*0.618, 1)
		for j := range size {
			edges[i].Members = append(edges[i].Members, hypergraph.Node((i+j)%n))
		}
	}
	return edges
}

func TestRatioApplies(t *testing.T) {
	wide, narrow := brute.Index(t, 400, ring(400, 20), nil), brute.Index(t, 400, ring(400, 3), nil)
	for name, c := range map[string]struct {
		p    model.Problem
		alg  Algorithm
		want bool
	}{
		"k above the rank":             {model.Problem{H: narrow, Constraints: model.Constraints{K: 4}}, Combined, true},
		"search finishes":              {model.Problem{H: narrow, Constraints: model.Constraints{K: 3}}, Combined, true},
		"search runs out":              {model.Problem{H: wide, Constraints: model.Constraints{K: 20}}, Combined, false},
		"free search runs out":         {model.Problem{H: wide, Constraints: model.Constraints{K: 20, Linking: model.Unconnected}}, Combined, false},
		"a part does not search":       {model.Problem{H: narrow, Constraints: model.Constraints{K: 3}}, Stars, false},
		"tight at r²+r":                {model.Problem{H: narrow, Constraints: model.Constraints{K: 12, Linking: model.Tight}}, Stars, true},
		"tight below r²+r":             {model.Problem{H: narrow, Constraints: model.Constraints{K: 11, Linking: model.Tight}}, Stars, false},
		"sunflower with enough petals": {model.Problem{H: narrow, Constraints: model.Constraints{K: 6}}, RemoveAttachMerge, true},
		"sunflower with too few":       {model.Problem{H: narrow, Constraints: model.Constraints{K: 5}}, RemoveAttachMerge, false},
		"everything fits":              {model.Problem{H: wide, Constraints: model.Constraints{K: 400}}, Stars, true},
	} {
		got := Solve(context.Background(), &c.p, c.alg)
		if got.RatioApplies != c.want || got.Members == nil {
			t.Errorf("%s: ratio applies is %v with members %v", name, got.RatioApplies, got.Members)
		}
	}
}

// endingContext ends after it has been consulted a number of times.
type endingContext struct {
	context.Context
	cancel context.CancelFunc
	left   int
}

func (c *endingContext) Err() error {
	if c.left--; c.left < 0 {
		c.cancel()
	}
	return c.Context.Err()
}

func TestPaperReturnsAFeasibleSetWhenTheContextEnds(t *testing.T) {
	const n = 20_000
	for _, size := range []int{2, 3} {
		h := brute.Index(t, n, ring(n, size), nil)
		for _, linking := range []model.Linking{model.Connected, model.Tight, model.Unconnected} {
			for polls := range 5 {
				p := &model.Problem{H: h, Constraints: model.Constraints{K: 20, Linking: linking, ExactSize: polls%2 == 0}}
				inner, cancel := context.WithCancel(context.Background())
				if polls == 0 {
					cancel()
				}
				got := Solve(&endingContext{inner, cancel, polls - 1}, p, Combined)
				if size := len(got.Members); size == 0 || size > p.K || p.ExactSize && size != p.K || !p.Linked(connectivity.NewWalker(h, nil), got.Members) {
					t.Errorf("linking %d, %d polls: %v is not feasible", linking, polls, got.Members)
				}
				if polls == 0 && got.RatioApplies {
					t.Errorf("linking %d: a ratio is claimed for a run that was cut short", linking)
				}
				cancel()
			}
		}
	}
}

func runOf(x brute.Tiny, alg Algorithm) *run {
	return newRun(context.Background(), x.Problem, marginal.New(context.Background(), x.Problem), alg)
}
