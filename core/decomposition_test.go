package core

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/marginal"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// drawDecomposition gives each hyperedge of x two constituents that depend on
// which members are present. Neither is normalised and the first is not
// monotone, but the sum f is.
func drawDecomposition(t *rapid.T, x tiny) (d Decomposition, f setFunction) {
	for _, members := range x.edges {
		nodes := rapid.Permutation(members.nodes()).Draw(t, "order")
		group, rebate := maskOf(nodes[:rapid.IntRange(1, len(nodes)).Draw(t, "group")]...), maskOf(nodes[0])
		bonus, whole := float64(rapid.IntRange(0, 9).Draw(t, "bonus")), float64(rapid.IntRange(0, 9).Draw(t, "whole"))
		pays := func(value float64, needs nodeMask, present []hypergraph.Node) float64 {
			if needs&^maskOf(present...) == 0 {
				return value
			}
			return 0
		}
		d = append(d,
			Constituent{nodes, func(s []hypergraph.Node) float64 { return 3 - pays(3, rebate, s) + pays(bonus, group, s) }},
			Constituent{nodes, func(s []hypergraph.Node) float64 { return 1 + pays(3, rebate, s) + pays(whole, members, s) }})
	}
	return rapid.Permutation(d).Draw(t, "constituents"), func(s nodeMask) (value float64) {
		for _, c := range d {
			value += c.Value((s & maskOf(c.Nodes...)).nodes())
		}
		return value
	}
}

// Proposition B.1, and peeling with the normalised constituents.
func TestNormalisation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 7, connected: true})
		d, f := drawDecomposition(t, x)
		ctx, stop := context.WithCancelCause(context.Background())
		defer stop(nil)
		g, err := normalise(ctx, stop, d)
		if err != nil {
			t.Fatal(err)
		}
		objective := marginal.NewCustom(ctx, g.h, g.constituent)
		x.all.subsets(func(s nodeMask) { wantNear(t, "g(S)", objective.Gain(s.nodes()), f(s)-f(0)) })
		if _, want := literalPeel(f, x.all, 0); !slices.Equal(peelAll(objective, x.all.nodes(), nil), want) {
			t.Fatalf("the peeling order is not %v", want)
		}
	})
}

func TestDecompositionIsSolvedWithinTheRatio(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 8, connected: true})
		d, f := drawDecomposition(t, x)
		c := Constraints{
			K: rapid.IntRange(1, 9).Draw(t, "any k"), ExactSize: rapid.Bool().Draw(t, "exact"),
			Connectivity: rapid.SampledFrom([]Connectivity{Connected, Tight, Unconnected}).Draw(t, "connectivity"),
		}
		x.K, x.ExactSize, x.Linking = c.K, c.ExactSize, c.Connectivity.linking()
		opt := math.Inf(-1)
		x.all.subsets(func(s nodeMask) {
			if x.feasible(s) {
				opt = max(opt, f(s))
			}
		})
		got, ratioApplies, err := d.Solve(context.Background(), c)
		if opt < 0 && errors.Is(err, ErrInfeasible) {
			return
		}
		if err != nil || !x.feasible(maskOf(got.Members...)) || !ratioApplies {
			t.Fatalf("got %v, %v, %v", got, ratioApplies, err)
		}
		wantNear(t, "the value", got.Value, f(maskOf(got.Members...)))
		ratio := 1.0
		if r := x.H.Rank(); c.K > r && (x.Linking != model.Tight || c.K >= r*r+r) {
			ratio = math.Exp2(float64(r+1)) * math.Pow(float64(c.K), float64(r-1))
		}
		wantAtLeast(t, "the normalised value", got.Value-f(0), (opt-f(0))/ratio)
	})
}

func TestDecompositionAgreesWithTheIndex(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 12, connected: true, exactSums: true})
		x.Reward = model.Reward{}
		var d Decomposition
		for e, members := range x.edges {
			d = append(d, Constituent{members.nodes(), func(s []hypergraph.Node) float64 { return x.term(e, maskOf(s...)) }})
		}
		for _, v := range x.all.nodes() {
			d = append(d, Constituent{[]hypergraph.Node{v}, func(s []hypergraph.Node) float64 { return float64(len(s)) * x.H.NodeWeight(v) }})
		}
		for _, alg := range []Algorithm{Stars, RemoveAttachMerge} {
			got, _, err := d.Solve(context.Background(), Constraints{K: x.K, Algorithm: alg})
			if err != nil {
				t.Fatal(err)
			}
			wantNear(t, string(alg), got.Value, x.f(maskOf(runPaper(context.Background(), x.Problem, alg).members...)))
		}
	})
}

func TestDecompositionRefusals(t *testing.T) {
	bySize := func(size int, value func(j float64) float64) Decomposition {
		return Decomposition{{nodeMask(1<<size - 1).nodes(), func(s []hypergraph.Node) float64 { return value(float64(len(s))) }}}
	}
	for want, d := range map[string]Decomposition{
		"f_0([0 1]) = -1": bySize(3, func(j float64) float64 { return 1 - j }),
		"the sets [0 1] and [0 2] are worth 2 together, but their union [0 1 2] and intersection [0] only 1": bySize(3,
			func(j float64) float64 { return math.Floor(j / 2) }),
		"the set [0] is worth 1 less than the empty set": bySize(2, func(j float64) float64 { return 2 - j }),
		"= NaN":                       bySize(20, func(j float64) float64 { return math.Sqrt(1-j)*0 + j }), // found while solving
		"f_0 has no Value":            {{Nodes: []hypergraph.Node{0}}},
		"no constituent names a node": nil,
	} {
		if _, _, err := d.Solve(context.Background(), Constraints{K: 2}); !errors.Is(err, ErrFunction) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	linear := bySize(12, func(j float64) float64 { return 0.1 * j })
	if _, _, err := linear.Solve(context.Background(), Constraints{K: 2}); err != nil {
		t.Errorf("rounding error was taken for a fault: %v", err)
	}
	if _, _, err := linear.Solve(context.Background(), Constraints{K: 2, Algorithm: Peeling}); !errors.Is(err, ErrOptions) {
		t.Errorf("peeling with connectivity gave %v", err)
	}
}
