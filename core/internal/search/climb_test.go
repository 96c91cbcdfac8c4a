package search

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"densejob/core/internal/brute"
	"densejob/core/internal/chance"
	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/internal/testkit/synth"
)

func TestAClimbEndsWhereNoRecountedMoveGains(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		drawn := brute.Draw(t, brute.Shape{Nodes: 12, Connected: true})
		score := chance.NewScore(drawn.H, 2)
		p := &model.Problem{H: score.Links, Reward: model.NewReward("pairs", 0), Constraints: model.Constraints{K: drawn.K, MinSize: 2}}
		x := brute.New(p)
		recount := func(s brute.Mask) float64 { return score.Surprise(chance.Count(score.Links, s.Nodes())) }
		start := brute.Mask(rapid.Uint64Range(1, uint64(x.All)).Draw(t, "start"))

		peak := Climb(context.Background(), instance.NewExtractor(p).Extract(p, x.All.Nodes()), score, start.Nodes())
		end := brute.MaskOf(peak.Members...)
		if peak.Feasible != x.Feasible(end) || math.Abs(peak.Surprise-recount(end)) > 1e-6 {
			t.Fatalf("peak %+v, but the recount gives %v and feasible %v", peak, recount(end), x.Feasible(end))
		}
		if x.Feasible(start) && (!peak.Feasible || peak.Surprise < recount(start)-1e-6) {
			t.Fatalf("the climb fell from %v to %+v", recount(start), peak)
		}
		for _, v := range x.All.Nodes() {
			next := end ^ brute.MaskOf(v)
			gains := x.F(next) != x.F(end) || next < end // a node without weight toward the set is not on offer
			if peak.Feasible && peak.Surprise > 0 && end != start && gains && x.Feasible(next) && recount(next) > peak.Surprise+1e-6 {
				t.Fatalf("moving %d takes %+v to %v", v, peak, recount(next))
			}
		}
	})
}

func TestAFullSetSwapsAMemberForABetterOne(t *testing.T) {
	edges := []brute.Edge{{Members: []model.Node{5, 0}, Weight: 1}, {Members: []model.Node{5, 1}, Weight: 1}, {Members: []model.Node{5, 2}, Weight: 1}}
	for u := range model.Node(200) { // a clique of 0 to 4, and a path far from it
		for v := range u {
			if u < 5 || v > 5 && v == u-1 {
				edges = append(edges, brute.Edge{Members: []model.Node{u, v}, Weight: 1})
			}
		}
	}
	score := chance.NewScore(brute.Index(t, 0, edges, nil), 2)
	p := &model.Problem{H: score.Links, Constraints: model.Constraints{K: 5, MinSize: 2}}
	peak := Climb(t.Context(), instance.NewExtractor(p).Extract(p, p.AvailableNodes()), score, []model.Node{0, 1, 2, 3, 5})
	if brute.MaskOf(peak.Members...) != brute.MaskOf(0, 1, 2, 3, 4) {
		t.Errorf("the climb ends at %v, want the clique", peak.Members)
	}
}

func TestTheMoveThatALargeSetPicksIsNearlyTheBest(t *testing.T) {
	for seed := range uint64(20) {
		h, err := synth.Spec{Nodes: 2000, Hyperedges: 12_000, Rank: 2 + 3*int(seed%2), Weighted: true, Seed: seed}.Index()
		require.NoError(t, err)
		score := chance.NewScore(h, 1)
		p := &model.Problem{H: score.Links, Reward: model.NewReward("pairs", 0), Constraints: model.Constraints{K: 500, MinSize: 2}}
		nodes := p.AvailableNodes()
		c := newClimber(t.Context(), instance.NewExtractor(p).Extract(p, nodes), score, nodes[:manyMembers+8*int(seed)+40], climbUnits)
		for change, among := range map[int][]int32{+1: c.Set.Frontier, -1: c.Set.Members} {
			anyNode := func(int32) bool { return true }
			_, best := c.rateEachMove(c.tally(), among, change, anyNode)
			_, steepest := c.bestMove(among, change, math.Inf(-1), anyNode)
			require.LessOrEqual(t, steepest, best)
			require.InEpsilon(t, best-c.surprise(), steepest-c.surprise(), 0.1, "seed %d, change %d", seed, change)
		}
	}
}
