package paper

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/brute"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

func TestPeelMatchesThePseudocode(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 20, ExactSums: true})
		_, want := brute.Peel(x.F, x.All, 0)
		if got := PeelOrder(context.Background(), x.Problem); !slices.Equal(got, want) {
			t.Fatalf("peeled %v, want %v", got, want)
		}
	})
}

// wantLeastFirst recounts every marginal value before each removal.
func wantLeastFirst(t rapid.TB, p *model.Problem) {
	order := PeelOrder(context.Background(), p)
	if !slices.Equal(slices.Sorted(slices.Values(order)), p.AvailableNodes()) {
		t.Fatalf("%v is no order of the available nodes", order)
	}
	for i := range order {
		marginals := p.Recount(order[i:]).Contributions
		brute.WantNear(t, "the loss", marginals[0], slices.Min(marginals))
	}
}

func TestPeelRemovesALeastNodeUnderEveryObjective(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 20})
		x.K = x.H.Nodes() // so that every hyperedge has value
		wantLeastFirst(t, x.Problem)
	})
}

func TestPeelRemovesALeastNodeAmongHubsAndWideHyperedges(t *testing.T) {
	const n = 300
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 0))
		var edges []brute.Edge
		for range 3 * n {
			if u, v := random.Uint32N(1+random.Uint32N(n)>>(seed%2*6)), random.Uint32N(n); u != v {
				edges = append(edges, brute.Edge{[]hypergraph.Node{u, v}, random.Float64()})
			}
		}
		for range seed % 6 {
			wide := brute.Edge{Weight: 500 * random.Float64()}
			for _, v := range random.Perm(n)[:70+random.IntN(200)] {
				wide.Members = append(wide.Members, hypergraph.Node(v))
			}
			edges = append(edges, wide)
		}
		p := &model.Problem{H: brute.Index(t, n, edges, nil), Constraints: model.Constraints{K: n, Unavailable: make([]bool, n)}}
		p.Reward = []model.Reward{model.NewReward("pairs", 2), model.NewReward("power", 2.5)}[seed/6]
		p.Unavailable[random.IntN(n)] = true
		wantLeastFirst(t, p)
	}
}

// Lemma 2.2 and Theorem 2.3, with the constants of their proofs.
func TestPeelingChainAndRatio(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 11, Connected: true})
		order, n, r := PeelOrder(context.Background(), x.Problem), x.H.Nodes(), x.H.Rank()
		value := func(i int) float64 { return x.F(brute.MaskOf(order[n-i:]...)) }
		for i := x.K; i <= n; i++ {
			for j := i; j <= n; j++ {
				brute.WantAtLeast(t, "f(S_i)", value(i), value(j)*brute.Binomial(i, r)/brute.Binomial(j, r))
			}
		}
		rank := float64(r)
		ratio := math.Pow(rank, rank) * 2 * rank / brute.Factorial(r) * math.Pow(float64(n)/float64(x.K), rank-1)
		brute.WantAtLeast(t, "f(S_k)", value(x.K), x.FreeOptimum()/ratio)
	})
}

func TestPeelStopsWithItsContext(t *testing.T) {
	const n = 100_000
	h := brute.Index(t, n, ring(n, 2), nil)
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	p := &model.Problem{H: h, Constraints: model.Constraints{K: n}}
	if !slices.Equal(PeelOrder(ctx, p), p.AvailableNodes()) {
		t.Error("an order that was cut short at once does not list the nodes in ascending order")
	}
}
