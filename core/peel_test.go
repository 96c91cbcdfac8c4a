package core

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/model"
	"densejob/hypergraph"
)

func TestPeelMatchesThePseudocode(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 20, exactSums: true})
		_, want := literalPeel(x.f, x.all, 0)
		if got := peelOrder(context.Background(), x.Problem); !slices.Equal(got, want) {
			t.Fatalf("peeled %v, want %v", got, want)
		}
	})
}

// wantLeastFirst recounts every marginal value before each removal.
func wantLeastFirst(t rapid.TB, p *model.Problem) {
	order := peelOrder(context.Background(), p)
	if !slices.Equal(slices.Sorted(slices.Values(order)), availableNodes(p)) {
		t.Fatalf("%v is no order of the available nodes", order)
	}
	for i := range order {
		marginals := p.Recount(order[i:]).Contributions
		wantNear(t, "the loss", marginals[0], slices.Min(marginals))
	}
}

func TestPeelRemovesALeastNodeUnderEveryObjective(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 20})
		x.K = x.H.Nodes() // so that every hyperedge has value
		wantLeastFirst(t, x.Problem)
	})
}

func TestPeelRemovesALeastNodeAmongHubsAndWideHyperedges(t *testing.T) {
	const n = 300
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 0))
		var edges []weightedEdge
		for range 3 * n {
			if u, v := random.Uint32N(1+random.Uint32N(n)>>(seed%2*6)), random.Uint32N(n); u != v {
				edges = append(edges, weightedEdge{[]hypergraph.Node{u, v}, random.Float64()})
			}
		}
		for range seed % 6 {
			wide := weightedEdge{weight: 500 * random.Float64()}
			for _, v := range random.Perm(n)[:70+random.IntN(200)] {
				wide.members = append(wide.members, hypergraph.Node(v))
			}
			edges = append(edges, wide)
		}
		p := &model.Problem{H: indexOf(t, n, edges, nil), K: n, Unavailable: make([]bool, n)}
		p.Reward = []model.Reward{{Shape: model.Pairs}, {Shape: model.Power, Exponent: 2.5}}[seed/6]
		p.Unavailable[random.IntN(n)] = true
		wantLeastFirst(t, p)
	}
}

// Lemma 2.2 and Theorem 2.3, with the constants of their proofs.
func TestPeelingChainAndRatio(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 11, connected: true})
		order, n, r := peelOrder(context.Background(), x.Problem), x.H.Nodes(), x.H.Rank()
		value := func(i int) float64 { return x.f(maskOf(order[n-i:]...)) }
		for i := x.K; i <= n; i++ {
			for j := i; j <= n; j++ {
				wantAtLeast(t, "f(S_i)", value(i), value(j)*binomial(i, r)/binomial(j, r))
			}
		}
		rank := float64(r)
		ratio := math.Pow(rank, rank) * 2 * rank / factorial(r) * math.Pow(float64(n)/float64(x.K), rank-1)
		wantAtLeast(t, "f(S_k)", value(x.K), x.freeOptimum()/ratio)
	})
}

func TestPeelStopsWithItsContext(t *testing.T) {
	const n = 100_000
	h := indexOf(t, n, ring(n, 2), nil)
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if order, err := Peel(ctx, h); order != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("Peel returned %d nodes and %v", len(order), err)
	}
	p := &model.Problem{H: h, K: n}
	if !slices.Equal(peelOrder(ctx, p), availableNodes(p)) {
		t.Error("an order that was cut short at once does not list the nodes in ascending order")
	}
}
