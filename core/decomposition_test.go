package core

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/brute"
	"densejob/core/internal/model"
	"densejob/core/internal/paper"
	"densejob/hypergraph"
)

func TestDecompositionIsSolvedWithinTheRatio(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 8, Connected: true})
		terms, f := brute.DrawDecomposition(t, x)
		var d Decomposition
		for _, term := range terms {
			d = append(d, term)
		}
		c := Constraints{
			K: rapid.IntRange(1, 9).Draw(t, "any k"), ExactSize: rapid.Bool().Draw(t, "exact"),
			Connectivity: rapid.SampledFrom([]Connectivity{Connected, Tight, Unconnected}).Draw(t, "connectivity"),
		}
		x.K, x.ExactSize, x.Linking = c.K, c.ExactSize, Options{Connectivity: c.Connectivity}.constraints().Linking
		opt := math.Inf(-1)
		x.All.Subsets(func(s brute.Mask) {
			if x.Feasible(s) {
				opt = max(opt, f(s))
			}
		})
		got, ratioApplies, err := d.Solve(context.Background(), c)
		if opt < 0 && errors.Is(err, ErrInfeasible) {
			return
		}
		if err != nil || !x.Feasible(brute.MaskOf(got.Members...)) || !ratioApplies {
			t.Fatalf("got %v, %v, %v", got, ratioApplies, err)
		}
		brute.WantNear(t, "the value", got.Value, f(brute.MaskOf(got.Members...)))
		ratio := 1.0
		if r := x.H.Rank(); c.K > r && (x.Linking != model.Tight || c.K >= r*r+r) {
			ratio = math.Exp2(float64(r+1)) * math.Pow(float64(c.K), float64(r-1))
		}
		brute.WantAtLeast(t, "the normalised value", got.Value-f(0), (opt-f(0))/ratio)
	})
}

func TestDecompositionAgreesWithTheIndex(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 12, Connected: true, ExactSums: true})
		x.Reward = model.Reward{}
		var d Decomposition
		for e, members := range x.Edges {
			d = append(d, Constituent{members.Nodes(), func(s []hypergraph.Node) float64 { return x.Term(e, brute.MaskOf(s...)) }})
		}
		for _, v := range x.All.Nodes() {
			d = append(d, Constituent{[]hypergraph.Node{v}, func(s []hypergraph.Node) float64 { return float64(len(s)) * x.H.NodeWeight(v) }})
		}
		for _, alg := range []Algorithm{Stars, RemoveAttachMerge} {
			got, _, err := d.Solve(context.Background(), Constraints{K: x.K, Algorithm: alg})
			if err != nil {
				t.Fatal(err)
			}
			brute.WantNear(t, string(alg), got.Value, x.F(brute.MaskOf(paper.Solve(context.Background(), x.Problem, paper.Algorithm(alg)).Members...)))
		}
	})
}

func TestDecompositionRefusals(t *testing.T) {
	bySize := func(size int, value func(j float64) float64) Decomposition {
		return Decomposition{{brute.Mask(1<<size - 1).Nodes(), func(s []hypergraph.Node) float64 { return value(float64(len(s))) }}}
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
