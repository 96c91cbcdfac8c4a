package paper

import (
	"context"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/brute"
	"densejob/core/internal/marginal"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

func TestGreedyMatchesThePseudocode(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 10, ExactSums: true})
		x.Linking, x.ExactSize = model.Unconnected, false
		got := Solve(context.Background(), x.Problem, Greedy)
		brute.WantNodes(t, "the set", got.Members, brute.BatchGreedy(x.F, x.All, 1, x.K))
	})
}

// wantBestBatches runs the index's batch rule for f, or for the link of a centre,
// and checks each step against every candidate and against every r-set.
func wantBestBatches(t *rapid.T, x brute.Tiny, q *marginal.Queue, f brute.Function, centre brute.Mask) {
	defer q.Close()
	ground, r, k := x.All&^centre, max(x.H.Rank(), 1)-centre.Size(), x.K-centre.Size()
	rule := newConstituentBatches(q)
	var starts []int
	added := augment(q, k, func(room int) []hypergraph.Node {
		starts = append(starts, k-room)
		return rule.next(room)
	})
	var candidates []brute.Mask
	for e, members := range x.Edges {
		if x.Term(e, members) > 0 && members&centre == centre {
			candidates = append(candidates, members)
		}
	}
	for _, v := range ground.Nodes() {
		candidates = append(candidates, brute.MaskOf(v))
	}
	starts = append(starts, len(added))
	for i, start := range starts[:len(starts)-1] {
		before := brute.MaskOf(added[:start]...)
		gain := f(brute.MaskOf(added[:starts[i+1]]...)) - f(before)
		for _, c := range candidates {
			if grown := before | c&ground; grown.Size() <= k {
				brute.WantAtLeast(t, "the gain", gain, f(grown)-f(before))
			}
		}
		(ground &^ before).Subsets(func(u brute.Mask) {
			if u.Size() == r && start+r <= k {
				brute.WantAtLeast(t, "the gain", gain, (f(before|u)-f(before))/(math.Exp2(float64(r))-1))
			}
		})
	}
}

func TestEachBatchIsTheBestCandidate(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 10})
		run := runOf(x, Combined)
		wantBestBatches(t, x, run.f.Grow(marginal.Ground(run.nodes)), x.F, 0)
	})
}

func TestEachBatchOfAStarIsTheBestCandidate(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 10, Connected: true})
		run, centre := runOf(x, Combined), brute.MaskOf(0)
		run.f.Push(0)
		q := run.f.Grow(run.f.Link(run.links, x.Available))
		wantBestBatches(t, x, q, literalLink(x, centre), centre)
	})
}

func oracleOf(x brute.Tiny) Oracle {
	return Oracle{Nodes: x.H.Nodes(), Value: func(set []hypergraph.Node) float64 { return x.F(brute.MaskOf(set...)) }}
}

// bestPacking returns the largest sum of f over count disjoint r-subsets of ground.
func bestPacking(f brute.Function, ground brute.Mask, r, count int) (best float64) {
	if count == 0 {
		return 0
	}
	ground.Subsets(func(u brute.Mask) {
		// Later subsets start at a higher node, so each packing is tried once.
		if rest := ground &^ u &^ (u&-u - 1); u.Size() == r && rest.Size() >= r*(count-1) {
			best = max(best, f(u)+bestPacking(f, rest, r, count-1))
		}
	})
	return best
}

// Lemma 2.4 and Theorem 2.5, with the constants of their proofs. On the index
// both lose the documented factor 2^r.
func TestBatchGreedyLemmaAndRatio(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 8, Connected: true})
		x.Linking = model.Unconnected
		r, batches := x.H.Rank(), x.K/x.H.Rank()
		packing := bestPacking(x.F, x.All, r, batches)
		ratio := 2 * brute.Binomial(x.K, r) / float64(batches)

		exact, err := oracleOf(x).BatchGreedy(context.Background(), r, r*batches)
		if err != nil {
			t.Fatal(err)
		}
		brute.WantAtLeast(t, "f(T_t)", exact.Value, packing/2)
		brute.WantAtLeast(t, "f(T_t)", exact.Value, x.FreeOptimum()/ratio)

		fast := x.F(brute.MaskOf(Solve(context.Background(), x.Problem, BatchGreedy).Members...)) * math.Exp2(float64(r))
		brute.WantAtLeast(t, "2^r·f(T)", fast, packing/2)
		brute.WantAtLeast(t, "2^r·f(T)", fast, x.FreeOptimum()/ratio)
	})
}

// Past its budgets the rule still finds whole hyperedges, and says that it was cut.
func TestBatchesPastTheirBudgets(t *testing.T) {
	const n = 3000
	var edges []brute.Edge
	for v := hypergraph.Node(1); v < n; v += 2 {
		edges = append(edges, brute.Edge{[]hypergraph.Node{0, v, v + 1}, float64(v)})
		edges = append(edges, brute.Edge{[]hypergraph.Node{0, v}, 0})
	}
	p := &model.Problem{H: brute.Index(t, n, edges, nil), Constraints: model.Constraints{K: 7, Linking: model.Unconnected}}
	got := Solve(context.Background(), p, BatchGreedy)
	if want := []hypergraph.Node{0, n - 5, n - 4, n - 3, n - 2, n - 1, n}; !slices.Equal(got.Members, want) || got.RatioApplies {
		t.Errorf("got %v, ratio applies: %v; want %v and false", got.Members, got.RatioApplies, want)
	}
}
