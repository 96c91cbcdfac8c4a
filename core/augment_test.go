package core

import (
	"context"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/marginal"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

func TestGreedyMatchesThePseudocode(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 10, exactSums: true})
		x.Linking, x.ExactSize = model.Unconnected, false
		got := runPaper(context.Background(), x.Problem, Greedy)
		wantNodes(t, "the set", got.members, literalBatchGreedy(x.f, x.all, 1, x.K))
	})
}

// wantBestBatches runs the index's batch rule for f, or for f^core of a centre,
// and checks each step against every candidate and against every r-set.
func wantBestBatches(t *rapid.T, x tiny, q *marginal.Queue, f setFunction, core nodeMask) {
	defer q.Close()
	ground, r, k := x.all&^core, max(x.H.Rank(), 1)-core.size(), x.K-core.size()
	rule := newConstituentBatches(q)
	var starts []int
	added := augment(q, k, func(room int) []hypergraph.Node {
		starts = append(starts, k-room)
		return rule.next(room)
	})
	var candidates []nodeMask
	for e, members := range x.edges {
		if x.term(e, members) > 0 && members&core == core {
			candidates = append(candidates, members)
		}
	}
	for _, v := range ground.nodes() {
		candidates = append(candidates, maskOf(v))
	}
	starts = append(starts, len(added))
	for i, start := range starts[:len(starts)-1] {
		before := maskOf(added[:start]...)
		gain := f(maskOf(added[:starts[i+1]]...)) - f(before)
		for _, c := range candidates {
			if grown := before | c&ground; grown.size() <= k {
				wantAtLeast(t, "the gain", gain, f(grown)-f(before))
			}
		}
		(ground &^ before).subsets(func(u nodeMask) {
			if u.size() == r && start+r <= k {
				wantAtLeast(t, "the gain", gain, (f(before|u)-f(before))/(math.Exp2(float64(r))-1))
			}
		})
	}
}

func TestEachBatchIsTheBestCandidate(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 10})
		run := x.run(Paper)
		wantBestBatches(t, x, run.f.Grow(marginal.Ground(run.nodes)), x.f, 0)
	})
}

func TestEachBatchOfAStarIsTheBestCandidate(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 10, connected: true})
		run, centre := x.run(Paper), maskOf(0)
		run.f.Push(0)
		q := run.f.Grow(run.f.Link(run.links, x.Available))
		wantBestBatches(t, x, q, x.literalLink(centre), centre)
	})
}

// bestPacking returns the largest sum of f over count disjoint r-subsets of ground.
func bestPacking(f setFunction, ground nodeMask, r, count int) (best float64) {
	if count == 0 {
		return 0
	}
	ground.subsets(func(u nodeMask) {
		// Later subsets start at a higher node, so each packing is tried once.
		if rest := ground &^ u &^ (u&-u - 1); u.size() == r && rest.size() >= r*(count-1) {
			best = max(best, f(u)+bestPacking(f, rest, r, count-1))
		}
	})
	return best
}

// Lemma 2.4 and Theorem 2.5, with the constants of their proofs. On the index
// both lose the documented factor 2^r.
func TestBatchGreedyLemmaAndRatio(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 8, connected: true})
		x.Linking = model.Unconnected
		r, batches := x.H.Rank(), x.K/x.H.Rank()
		packing := bestPacking(x.f, x.all, r, batches)
		ratio := 2 * binomial(x.K, r) / float64(batches)

		exact, err := x.oracle().BatchGreedy(context.Background(), r, r*batches)
		if err != nil {
			t.Fatal(err)
		}
		wantAtLeast(t, "f(T_t)", exact.Value, packing/2)
		wantAtLeast(t, "f(T_t)", exact.Value, x.freeOptimum()/ratio)

		fast := x.f(maskOf(runPaper(context.Background(), x.Problem, BatchGreedy).members...)) * math.Exp2(float64(r))
		wantAtLeast(t, "2^r·f(T)", fast, packing/2)
		wantAtLeast(t, "2^r·f(T)", fast, x.freeOptimum()/ratio)
	})
}

// Past its budgets the rule still finds whole hyperedges, and says that it was cut.
func TestBatchesPastTheirBudgets(t *testing.T) {
	const n = 3000
	var edges []weightedEdge
	for v := hypergraph.Node(1); v < n; v += 2 {
		edges = append(edges, weightedEdge{[]hypergraph.Node{0, v, v + 1}, float64(v)})
		edges = append(edges, weightedEdge{[]hypergraph.Node{0, v}, 0})
	}
	p := &model.Problem{H: indexOf(t, n, edges, nil), K: 7, Linking: model.Unconnected}
	got := runPaper(context.Background(), p, BatchGreedy)
	if want := []hypergraph.Node{0, n - 5, n - 4, n - 3, n - 2, n - 1, n}; !slices.Equal(got.members, want) || got.ratioApplies {
		t.Errorf("got %v, ratio applies: %v; want %v and false", got.members, got.ratioApplies, want)
	}
}
