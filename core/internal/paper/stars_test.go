package paper

import (
	"context"
	"math"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/brute"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

func TestStarsMatchThePseudocodeOnGraphs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 9, Connected: true, ExactSums: true})
		run, best := runOf(x, Stars), 0.0
		unmark := run.mark(run.nodes)
		for _, v := range run.nodes {
			star, own, _ := run.star(v, x.K)
			if x.H.Rank() == 2 {
				brute.WantNodes(t, "the star", star, literalStar(x, v))
			}
			brute.WantNear(t, "the centre's worth", own, x.F(brute.MaskOf(v))+literalLink(x, brute.MaskOf(v))(brute.MaskOf(star...)))
			best = max(best, x.F(brute.MaskOf(star...)))
		}
		unmark()
		// At any rank, skipping stars by their bounds loses nothing.
		brute.WantNear(t, "the best star", x.F(brute.MaskOf(Solve(context.Background(), x.Problem, Stars).Members...)), best)
	})
}

func TestCeilingsHold(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 8})
		ceilings := runOf(x, Stars).f.Ceilings()
		x.All.Subsets(func(s brute.Mask) {
			brute.WantAtLeast(t, "the set's ceiling", ceilings.Set(s.Nodes()), x.F(s))
			for _, v := range s.Nodes() {
				brute.WantAtLeast(t, "the node's ceiling", ceilings.Node(v, s.Size()), x.F(brute.MaskOf(v))+literalLink(x, brute.MaskOf(v))(s))
			}
		})
	})
}

// Theorem 3.3, with Algorithm 2's constant for rank r−1 and size k−1. It holds
// against the optimum that need not be connected.
func TestStarRatio(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 11, Connected: true})
		r, k := x.H.Rank()-1, x.K-1
		ratio := float64(x.K) * 2 * brute.Binomial(k, r) / float64(k/r) * (math.Exp2(float64(r)) - 1)
		got := Solve(context.Background(), x.Problem, Stars)
		brute.WantAtLeast(t, "the best star", x.F(brute.MaskOf(got.Members...)), x.FreeOptimum()/ratio)
	})
}

// A hub's star secures the guarantee however early the budget ends; stars that
// cannot be built in time do not.
func TestStarsPastTheirBudget(t *testing.T) {
	const n = 200_000
	var hub []brute.Edge
	everyone := brute.Edge{[]hypergraph.Node{0}, 1}
	for v := hypergraph.Node(1); v < n; v++ {
		hub = append(hub, brute.Edge{[]hypergraph.Node{0, v}, 1})
		everyone.Members = append(everyone.Members, v)
	}
	p := &model.Problem{H: brute.Index(t, n, hub, nil), Constraints: model.Constraints{K: 10}}
	if got := Solve(context.Background(), p, Stars); !got.RatioApplies || p.Recount(got.Members).Value != 9 {
		t.Errorf("around a hub: %+v", got)
	}

	p = &model.Problem{H: brute.Index(t, n, []brute.Edge{everyone}, nil), Reward: model.NewReward("pairs", 2), Constraints: model.Constraints{K: 10}}
	run, best := runOf(brute.New(p), Stars), bestSet{}
	if run.exploreStars(run.nodes, p.K, &best) || len(best.members) != p.K {
		t.Errorf("in one wide hyperedge the guarantee is claimed, or the star %v is short", best.members)
	}
}
