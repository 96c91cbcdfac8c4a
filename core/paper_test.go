package core

import (
	"context"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/model"
	"densejob/hypergraph"
)

func algorithmsFor(linking model.Linking) []Algorithm {
	if linking == model.Unconnected {
		return []Algorithm{Paper, Stars, RemoveAttachMerge, Peeling, BatchGreedy, Greedy}
	}
	return []Algorithm{Paper, Stars, RemoveAttachMerge}
}

func TestPaperAnswersAreFeasibleWheneverASetIs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 11})
		exists := x.optimum(x.feasible) >= 0
		for _, alg := range algorithmsFor(x.Linking) {
			got := runPaper(context.Background(), x.Problem, alg)
			if s := maskOf(got.members...); exists != x.feasible(s) || !exists && s != 0 || !slices.Equal(s.nodes(), got.members) {
				t.Fatalf("%s returned %v; a feasible set exists: %v", alg, got.members, exists)
			}
			if got.order != nil {
				wantNodes(t, "the order", got.order, x.all)
			}
			if again := runPaper(context.Background(), x.Problem, alg); !slices.Equal(again.members, got.members) {
				t.Fatalf("%s returned %v and then %v", alg, got.members, again.members)
			}
		}
	})
}

func TestPaperIsExhaustiveForSmallK(t *testing.T) {
	seen := map[model.Linking]int{}
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 11})
		r := x.H.Rank()
		if x.Linking != model.Tight || x.K >= r*r+r {
			x.K = min(x.K, max(r, 1))
		}
		if opt := x.optimum(x.feasible); opt >= 0 && r > 0 {
			seen[x.Linking]++
			got := runPaper(context.Background(), x.Problem, Paper)
			wantNear(t, "the value", x.f(maskOf(got.members...)), opt)
			if !got.ratioApplies {
				t.Fatal("the ratio does not apply to a finished search")
			}
		}
	})
	wantSeen(t, seen, model.Connected, model.Tight, model.Unconnected)
}

func TestPaperIsNoWorseThanItsParts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 14})
		parts := []Algorithm{Peeling, BatchGreedy}
		if x.Linking != model.Unconnected {
			// Tightening and growing start from the better part only.
			parts, x.Linking, x.ExactSize = []Algorithm{Stars, RemoveAttachMerge}, model.Connected, false
		}
		value := func(alg Algorithm) float64 {
			return x.f(maskOf(runPaper(context.Background(), x.Problem, alg).members...))
		}
		wantAtLeast(t, "the combination", value(Paper), max(value(parts[0]), value(parts[1])))
	})
}

func TestExactSizeGrowsByBestMarginalValue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 14, connected: true})
		grown := x.run(Paper).growConnected([]hypergraph.Node{0}, x.K)
		if len(grown) != x.K {
			t.Fatalf("grew to %v", grown)
		}
		for i := 1; i < len(grown); i++ {
			s := maskOf(grown[:i]...)
			if !x.connected(s | maskOf(grown[i])) {
				t.Fatalf("%v is not connected", grown[:i+1])
			}
			for _, v := range (x.all &^ s).nodes() {
				if x.connected(s | maskOf(v)) {
					wantAtLeast(t, "the value with the chosen node", x.f(s|maskOf(grown[i])), x.f(s|maskOf(v)))
				}
			}
		}
	})
}

// appendixA is the instance on which single-element greedy is arbitrarily bad:
// nodes 0 and 1 are worth 2M together, and each other node 1 on its own.
func appendixA(t *testing.T, n, k int, m float64) tiny {
	nodeWeights := append([]float64{0, 0}, slices.Repeat([]float64{1}, n-2)...)
	h := indexOf(t, n, []weightedEdge{{[]hypergraph.Node{0, 1}, 2 * m}}, nodeWeights)
	return newTiny(&model.Problem{H: h, K: k, Linking: model.Unconnected})
}

func TestAppendixA(t *testing.T) {
	const n, m = 12, 1000
	for k := 2; k <= n-2; k++ {
		x := appendixA(t, n, k, m)
		for alg, want := range map[Algorithm]int{Greedy: k, Paper: 2*m + k - 2, Peeling: 2*m + k - 2, BatchGreedy: 2*m + k - 2} {
			got := runPaper(context.Background(), x.Problem, alg)
			wantNear(t, string(alg), x.f(maskOf(got.members...)), float64(want))
			if alg == Greedy && got.ratioApplies {
				t.Error("greedy claims a ratio")
			}
		}
	}
}

// ring returns n hyperedges, each of size consecutive nodes on a cycle of n.
func ring(n, size int) []weightedEdge {
	edges := make([]weightedEdge, n)
	for i := range edges {
		edges[i].weight = 1 + math.Mod(float64(i)*0.618, 1)
		for j := range size {
			edges[i].members = append(edges[i].members, hypergraph.Node((i+j)%n))
		}
	}
	return edges
}

func TestRatioApplies(t *testing.T) {
	wide, narrow := indexOf(t, 400, ring(400, 20), nil), indexOf(t, 400, ring(400, 3), nil)
	for name, c := range map[string]struct {
		p    model.Problem
		alg  Algorithm
		want bool
	}{
		"k above the rank":             {model.Problem{H: narrow, K: 4}, Paper, true},
		"search finishes":              {model.Problem{H: narrow, K: 3}, Paper, true},
		"search runs out":              {model.Problem{H: wide, K: 20}, Paper, false},
		"free search runs out":         {model.Problem{H: wide, K: 20, Linking: model.Unconnected}, Paper, false},
		"a part does not search":       {model.Problem{H: narrow, K: 3}, Stars, false},
		"tight at r²+r":                {model.Problem{H: narrow, K: 12, Linking: model.Tight}, Stars, true},
		"tight below r²+r":             {model.Problem{H: narrow, K: 11, Linking: model.Tight}, Stars, false},
		"sunflower with enough petals": {model.Problem{H: narrow, K: 6}, RemoveAttachMerge, true},
		"sunflower with too few":       {model.Problem{H: narrow, K: 5}, RemoveAttachMerge, false},
		"everything fits":              {model.Problem{H: wide, K: 400}, Stars, true},
	} {
		got := runPaper(context.Background(), &c.p, c.alg)
		if got.ratioApplies != c.want || got.members == nil {
			t.Errorf("%s: ratio applies is %v with members %v", name, got.ratioApplies, got.members)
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
		h := indexOf(t, n, ring(n, size), nil)
		for _, linking := range []model.Linking{model.Connected, model.Tight, model.Unconnected} {
			for polls := range 5 {
				p := &model.Problem{H: h, K: 20, Linking: linking, ExactSize: polls%2 == 0}
				inner, cancel := context.WithCancel(context.Background())
				if polls == 0 {
					cancel()
				}
				got := runPaper(&endingContext{inner, cancel, polls - 1}, p, Paper)
				if size := len(got.members); size == 0 || size > p.K || p.ExactSize && size != p.K || !p.Recount(got.members).Linked {
					t.Errorf("linking %d, %d polls: %v is not feasible", linking, polls, got.members)
				}
				if polls == 0 && got.ratioApplies {
					t.Errorf("linking %d: a ratio is claimed for a run that was cut short", linking)
				}
				cancel()
			}
		}
	}
}
