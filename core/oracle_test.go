package core

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"densejob/hypergraph"
)

func oracleOf(n int, f setFunction) Oracle {
	return Oracle{Nodes: n, Value: func(set []hypergraph.Node) float64 {
		if !slices.IsSorted(set) {
			return math.NaN()
		}
		return f(maskOf(set...))
	}}
}

func (x tiny) oracle() Oracle { return oracleOf(x.H.Nodes(), x.f) }

func TestOracleMatchesThePseudocode(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 8, connected: true, exactSums: true})
		ctx, k, r := context.Background(), rapid.IntRange(1, 9).Draw(t, "any k"), rapid.IntRange(1, 4).Draw(t, "r")
		f := func(s nodeMask) float64 { return x.f(s) + 7 } // it need not be normalised
		o := oracleOf(x.H.Nodes(), f)
		want := func(want nodeMask) func(Selection, error) {
			return func(got Selection, err error) {
				if err != nil || !slices.Equal(got.Members, want.nodes()) || got.Value != f(want) {
					t.Fatalf("got %v, %v; want %v", got, err, want.nodes())
				}
			}
		}
		peeled, _ := literalPeel(f, x.all, k)
		want(peeled)(o.Peel(ctx, k))
		want(literalBatchGreedy(f, x.all, r, k))(o.BatchGreedy(ctx, r, k))
		want(literalBatchGreedy(f, x.all, 1, k))(o.Greedy(ctx, k))
	})
}

// Corollary 4.1. A cost for each node, and a constant that covers all the costs,
// leave a function supermodular and non-negative but not monotone.
func TestPeelNonMonotone(t *testing.T) {
	seen := map[bool]int{}
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 9, connected: true, exactSums: true})
		n, r, cost := x.H.Nodes(), float64(x.H.Rank()), float64(rapid.IntRange(0, 20).Draw(t, "cost"))
		f := func(s nodeMask) float64 { return x.f(s) + cost*float64(n-s.size()) }
		got, err := oracleOf(n, f).PeelNonMonotone(context.Background(), x.K)
		if err != nil {
			t.Fatal(err)
		}
		want, _ := literalPeel(f, x.all, x.K)
		if f(0) > f(want) {
			want = 0
		}
		seen[want == 0]++
		wantNodes(t, "the set", got.Members, want)
		ratio := max(4, math.Pow(r, r)*2*r/factorial(int(r))*math.Pow(float64(n)/float64(x.K), r-1))
		x.all.subsets(func(s nodeMask) {
			if s.size() <= x.K {
				wantAtLeast(t, "the value", got.Value, f(s)/ratio)
			}
		})
	})
	wantSeen(t, seen, true, false)
}

func TestOracleErrors(t *testing.T) {
	ctx := context.Background()
	ended, cancel := context.WithCancel(ctx)
	cancel()
	constant := func(value float64) Oracle { return oracleOf(5, func(nodeMask) float64 { return value }) }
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
