package paper

import (
	"context"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/brute"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// peeled returns a run with the peeling order and the loss at each removal.
func peeled(x brute.Tiny) (run *run, order []hypergraph.Node, loss []float64) {
	run, loss = runOf(x, RemoveAttachMerge), make([]float64, x.H.Nodes())
	return run, peelAll(run.f, run.nodes, loss), loss
}

func removal(x brute.Tiny) brute.Mask {
	run, order, loss := peeled(x)
	return brute.MaskOf(slices.Concat(run.removeElements(order, loss, x.K)...)...)
}

func TestRemovalMatchesThePseudocode(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 20, Connected: true, ExactSums: true})
		x.K = rapid.IntRange(min(x.K, x.H.Rank()+1), x.K).Draw(t, "smaller k")
		want, _ := literalRemoval(x)
		brute.WantNodes(t, "R", removal(x).Nodes(), want)
	})
}

// Lemma 3.6. A connected R of more than k nodes can only come from case (b).
func TestRemovalLemma(t *testing.T) {
	seen := map[string]int{}
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 11, Connected: true})
		run, order, loss := peeled(x)
		set, opt, r := removal(x), x.FreeOptimum(), float64(run.rank)
		if set.Size() < x.K {
			t.Fatalf("R = %v has fewer than k nodes", set.Nodes())
		}
		if len(densestSuffix(order, loss, x.K)) == x.K || !x.Connected(set) {
			seen["a"]++
			brute.WantAtLeast(t, "f(R)", x.F(set), opt/(r+1))
			return
		}
		seen["b"]++
		brute.WantAtLeast(t, "f(R)", x.F(set), opt/(r*(r+1)))
		for _, v := range set.Nodes() {
			brute.WantAtLeast(t, "a marginal value in R", brute.Function(x.F).MarginalIn(v, set), opt/(float64(x.K)*(r+1)))
		}
	})
	brute.WantSeen(t, seen, "a", "b")
}

func TestSunflowerMatchesThePseudocode(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 20, Connected: true, ExactSums: true})
		run, order, _ := peeled(x)
		ground := x.All
		if set := removal(x); set.Size() > x.K && x.Connected(set) {
			ground, order = set, slices.DeleteFunc(order, func(v hypergraph.Node) bool { return set&brute.MaskOf(v) == 0 })
		}
		flower := run.sunflower(order, x.K)
		disc := brute.MaskOf(flower[:int(math.Ceil(float64((run.rank-1)*x.K)/float64(run.rank)))]...)
		if !x.Connected(disc) || disc&^ground != 0 {
			t.Fatalf("the disc %v is no connected subset of %v", disc.Nodes(), ground.Nodes())
		}
		brute.WantNodes(t, "the sunflower", flower, literalSunflower(x, ground, disc, run.rank))
	})
}

// sunflowerFactor is c·(k/n)^(r−1) of Lemma 3.5.
func sunflowerFactor(n, k, rank int) float64 {
	r := float64(rank)
	return brute.Factorial(rank-1) / (math.Pow(r, r) * math.Pow(2*r-2, r-1)) * math.Pow(float64(k)/float64(n), r-1)
}

// Lemma 3.5, and the step of its proof that peeling supplies, which is far tighter.
func TestSunflowerBound(t *testing.T) {
	seen := map[int]int{}
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 20, Connected: true})
		run, order, _ := peeled(x)
		n, r, flower := len(order), run.rank, run.sunflower(order, x.K)
		if len(flower) > x.K || !x.Connected(brute.MaskOf(flower...)) {
			t.Fatalf("%v is not feasible", flower)
		}
		petals := x.K / r
		if petals < r-1 {
			return
		}
		delta := math.Inf(1)
		for _, v := range order {
			delta = min(delta, brute.Function(x.F).MarginalIn(v, x.All))
		}
		if delta > 0 {
			seen[r]++
		}
		brute.WantAtLeast(t, "f(S)", x.F(brute.MaskOf(flower...)), sunflowerFactor(n, x.K, r)*float64(x.K)*delta)
		disc := brute.MaskOf(flower[:x.K-petals]...)
		link := literalLink(x, disc)
		brute.WantAtLeast(t, "f^C(P)", link(brute.MaskOf(flower...)), link(x.All)*brute.Binomial(petals, r-1)/brute.Binomial(n-disc.Size(), r-1))
	})
	brute.WantSeen(t, seen, 2, 3)
}

// Lemmas 3.7 and 3.8 (ii): the ratio of each branch of Algorithm 4.
func TestRemoveAttachMergeRatio(t *testing.T) {
	seen := map[removalBranch]int{}
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 12, Connected: true})
		run, order, loss := peeled(x)
		var best bestSet
		branch := run.removeAttachMerge(order, loss, x.K, &best)
		seen[branch]++
		n, r := len(order), float64(run.rank)
		part := map[removalBranch]float64{
			branchExactlyK: 1 / (r * (r + 1)),
			branchMerge:    1 / ((r + 1) * (6*float64(n)/float64(x.K) + 1)),
		}
		if x.K/run.rank >= run.rank-1 {
			part[branchSunflower] = sunflowerFactor(n, x.K, run.rank) / (r + 1)
		}
		brute.WantNear(t, "the value", best.value, x.F(brute.MaskOf(best.members...)))
		brute.WantAtLeast(t, "the value", best.value, part[branch]*x.FreeOptimum())
	})
	brute.WantSeen(t, seen, branchExactlyK, branchSunflower, branchMerge)
}

func pairEdges(weight float64, pairs ...[2]hypergraph.Node) (edges []brute.Edge) {
	for _, p := range pairs {
		edges = append(edges, brute.Edge{p[:], weight})
	}
	return edges
}

// spider is a hub, node 0, with light edges to heavy pairs (1, 2), (3, 4), ...
func spider(legs hypergraph.Node) (edges []brute.Edge) {
	for v := hypergraph.Node(1); v < 2*legs; v += 2 {
		edges = slices.Concat(edges, pairEdges(1, [2]hypergraph.Node{0, v}), pairEdges(100, [2]hypergraph.Node{v, v + 1}))
	}
	return edges
}

func TestEachBranchOfAlgorithm4(t *testing.T) {
	type pair = [2]hypergraph.Node
	triangle := pairEdges(10, pair{0, 1}, pair{1, 2}, pair{0, 2})
	for name, c := range map[string]struct {
		edges  []brute.Edge
		k      int
		branch removalBranch
		value  float64
	}{
		"triangle with a tail": {slices.Concat(triangle, pairEdges(1, pair{2, 3}, pair{3, 4})), 3, branchExactlyK, 30},
		"cycle":                {pairEdges(1, pair{0, 1}, pair{1, 2}, pair{2, 3}, pair{3, 4}, pair{4, 5}, pair{5, 0}), 4, branchSunflower, 3},
		"big components":       {spider(5), 4, branchMerge, 100},
		"small components":     {spider(8), 8, branchMerge, 303},
	} {
		x := brute.New(&model.Problem{H: brute.Index(t, 0, c.edges, nil), Constraints: model.Constraints{K: c.k}})
		run, order, loss := peeled(x)
		if branch := run.removeAttachMerge(order, loss, c.k, &bestSet{}); branch != c.branch {
			t.Errorf("%s: took branch %d, want %d", name, branch, c.branch)
		}
		brute.WantNear(t, name, x.F(brute.MaskOf(Solve(context.Background(), x.Problem, RemoveAttachMerge).Members...)), c.value)
	}
}
