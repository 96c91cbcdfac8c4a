package core

import (
	"context"
	"math"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/model"
	"densejob/hypergraph"
)

func TestStarsMatchThePseudocodeOnGraphs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 9, connected: true, exactSums: true})
		run, best := x.run(Stars), 0.0
		unmark := run.mark(run.nodes)
		for _, v := range run.nodes {
			star, own, _ := run.star(v, x.K)
			if x.H.Rank() == 2 {
				wantNodes(t, "the star", star, x.literalStar(v))
			}
			wantNear(t, "the centre's worth", own, x.f(maskOf(v))+x.literalLink(maskOf(v))(maskOf(star...)))
			best = max(best, x.f(maskOf(star...)))
		}
		unmark()
		// At any rank, skipping stars by their bounds loses nothing.
		wantNear(t, "the best star", x.f(maskOf(runPaper(context.Background(), x.Problem, Stars).members...)), best)
	})
}

func TestCeilingsHold(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 8})
		ceilings := x.run(Stars).f.Ceilings()
		x.all.subsets(func(s nodeMask) {
			wantAtLeast(t, "the set's ceiling", ceilings.Set(s.nodes()), x.f(s))
			for _, v := range s.nodes() {
				wantAtLeast(t, "the node's ceiling", ceilings.Node(v, s.size()), x.f(maskOf(v))+x.literalLink(maskOf(v))(s))
			}
		})
	})
}

// Theorem 3.3, with Algorithm 2's constant for rank r−1 and size k−1. It holds
// against the optimum that need not be connected.
func TestStarRatio(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 11, connected: true})
		r, k := x.H.Rank()-1, x.K-1
		ratio := float64(x.K) * 2 * binomial(k, r) / float64(k/r) * (math.Exp2(float64(r)) - 1)
		got := runPaper(context.Background(), x.Problem, Stars)
		wantAtLeast(t, "the best star", x.f(maskOf(got.members...)), x.freeOptimum()/ratio)
	})
}

// A hub's star secures the guarantee however early the budget ends; stars that
// cannot be built in time do not.
func TestStarsPastTheirBudget(t *testing.T) {
	const n = 200_000
	var hub []weightedEdge
	everyone := weightedEdge{[]hypergraph.Node{0}, 1}
	for v := hypergraph.Node(1); v < n; v++ {
		hub = append(hub, weightedEdge{[]hypergraph.Node{0, v}, 1})
		everyone.members = append(everyone.members, v)
	}
	p := &model.Problem{H: indexOf(t, n, hub, nil), K: 10}
	if got := runPaper(context.Background(), p, Stars); !got.ratioApplies || p.Recount(got.members).Value != 9 {
		t.Errorf("around a hub: %+v", got)
	}

	p = &model.Problem{H: indexOf(t, n, []weightedEdge{everyone}, nil), K: 10, Reward: model.Reward{Shape: model.Pairs}}
	run, best := newTiny(p).run(Stars), paperSet{}
	if run.exploreStars(run.nodes, p.K, &best) || len(best.members) != p.K {
		t.Errorf("in one wide hyperedge the guarantee is claimed, or the star %v is short", best.members)
	}
}
