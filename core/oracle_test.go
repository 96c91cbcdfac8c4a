package core

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/brute"
	"densejob/hypergraph"
)

func oracleOf(n int, f brute.Function) Oracle {
	return Oracle{Nodes: n, Value: func(set []hypergraph.Node) float64 {
		if !slices.IsSorted(set) {
			return math.NaN()
		}
		return f(brute.MaskOf(set...))
	}}
}

func TestOracleMatchesThePseudocode(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 8, Connected: true, ExactSums: true})
		ctx, k, r := context.Background(), rapid.IntRange(1, 9).Draw(t, "any k"), rapid.IntRange(1, 4).Draw(t, "r")
		f := func(s brute.Mask) float64 { return x.F(s) + 7 } // it need not be normalised
		o := oracleOf(x.H.Nodes(), f)
		want := func(want brute.Mask) func(Selection, error) {
			return func(got Selection, err error) {
				if err != nil || !slices.Equal(got.Members, want.Nodes()) || got.Value != f(want) {
					t.Fatalf("got %v, %v; want %v", got, err, want.Nodes())
				}
			}
		}
		peeled, _ := brute.Peel(f, x.All, k)
		want(peeled)(o.Peel(ctx, k))
		want(brute.BatchGreedy(f, x.All, r, k))(o.BatchGreedy(ctx, r, k))
		want(brute.BatchGreedy(f, x.All, 1, k))(o.Greedy(ctx, k))
	})
}

// Corollary 4.1. A cost for each node, and a constant that covers all the costs,
// leave a function supermodular and non-negative but not monotone.
func TestPeelNonMonotone(t *testing.T) {
	seen := map[bool]int{}
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 9, Connected: true, ExactSums: true})
		n, r, cost := x.H.Nodes(), float64(x.H.Rank()), float64(rapid.IntRange(0, 20).Draw(t, "cost"))
		f := func(s brute.Mask) float64 { return x.F(s) + cost*float64(n-s.Size()) }
		got, err := oracleOf(n, f).PeelNonMonotone(context.Background(), x.K)
		if err != nil {
			t.Fatal(err)
		}
		want, _ := brute.Peel(f, x.All, x.K)
		if f(0) > f(want) {
			want = 0
		}
		seen[want == 0]++
		brute.WantNodes(t, "the set", got.Members, want)
		ratio := max(4, math.Pow(r, r)*2*r/brute.Factorial(int(r))*math.Pow(float64(n)/float64(x.K), r-1))
		x.All.Subsets(func(s brute.Mask) {
			if s.Size() <= x.K {
				brute.WantAtLeast(t, "the value", got.Value, f(s)/ratio)
			}
		})
	})
	brute.WantSeen(t, seen, true, false)
}

func TestOracleErrors(t *testing.T) {
	ctx := context.Background()
	ended, cancel := context.WithCancel(ctx)
	cancel()
	constant := func(value float64) Oracle { return oracleOf(5, func(brute.Mask) float64 { return value }) }
	want := func(want error) func(Selection, error) {
		return func(got Selection, err error) {
			t.Helper()
			if !errors.Is(err, want) || got.Members != nil {
				t.Errorf("got %v, %v; want %v", got, err, want)
			}
		}
	}
	want(ErrOptions)(constant(1).Peel(ctx, 0))
	want(ErrOptions)(constant(1).BatchGreedy(ctx, 0, 2))
	want(ErrOptions)(Oracle{Nodes: 3}.Greedy(ctx, 2))
	want(ErrOptions)(Oracle{}.PeelNonMonotone(ctx, 2))
	want(context.Canceled)(constant(1).BatchGreedy(ended, 2, 4))
	for _, bad := range []float64{-1, math.NaN(), math.Inf(1)} {
		want(ErrFunction)(constant(bad).Peel(ctx, 2))
		want(ErrFunction)(constant(bad).BatchGreedy(ctx, 2, 4))
		want(ErrFunction)(constant(bad).Greedy(ctx, 5))
	}
}
