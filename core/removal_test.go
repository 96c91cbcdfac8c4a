package core

import (
	"context"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// peeled returns a run with the peeling order and the loss at each removal.
func (x tiny) peeled() (run *paperRun, order []hypergraph.Node, loss []float64) {
	run, loss = x.run(RemoveAttachMerge), make([]float64, x.H.Nodes())
	return run, peelAll(run.f, run.nodes, loss), loss
}

func (x tiny) removal() nodeMask {
	run, order, loss := x.peeled()
	return maskOf(slices.Concat(run.removeElements(order, loss, x.K)...)...)
}

func TestRemovalMatchesThePseudocode(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 20, connected: true, exactSums: true})
		x.K = rapid.IntRange(min(x.K, x.H.Rank()+1), x.K).Draw(t, "smaller k")
		want, _ := x.literalRemoval()
		wantNodes(t, "R", x.removal().nodes(), want)
	})
}

// Lemma 3.6. A connected R of more than k nodes can only come from case (b).
func TestRemovalLemma(t *testing.T) {
	seen := map[string]int{}
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 11, connected: true})
		run, order, loss := x.peeled()
		set, opt, r := x.removal(), x.freeOptimum(), float64(run.rank)
		if set.size() < x.K {
			t.Fatalf("R = %v has fewer than k nodes", set.nodes())
		}
		if len(densestSuffix(order, loss, x.K)) == x.K || !x.connected(set) {
			seen["a"]++
			wantAtLeast(t, "f(R)", x.f(set), opt/(r+1))
			return
		}
		seen["b"]++
		wantAtLeast(t, "f(R)", x.f(set), opt/(r*(r+1)))
		for _, v := range set.nodes() {
			wantAtLeast(t, "a marginal value in R", setFunction(x.f).marginalIn(v, set), opt/(float64(x.K)*(r+1)))
		}
	})
	wantSeen(t, seen, "a", "b")
}

func TestSunflowerMatchesThePseudocode(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 20, connected: true, exactSums: true})
		run, order, _ := x.peeled()
		ground := x.all
		if set := x.removal(); set.size() > x.K && x.connected(set) {
			ground, order = set, slices.DeleteFunc(order, func(v hypergraph.Node) bool { return set&maskOf(v) == 0 })
		}
		flower := run.sunflower(order, x.K)
		disc := maskOf(flower[:int(math.Ceil(float64((run.rank-1)*x.K)/float64(run.rank)))]...)
		if !x.connected(disc) || disc&^ground != 0 {
			t.Fatalf("the disc %v is no connected subset of %v", disc.nodes(), ground.nodes())
		}
		wantNodes(t, "the sunflower", flower, x.literalSunflower(ground, disc, run.rank))
	})
}

// sunflowerFactor is c·(k/n)^(r−1) of Lemma 3.5.
func sunflowerFactor(n, k, rank int) float64 {
	r := float64(rank)
	return factorial(rank-1) / (math.Pow(r, r) * math.Pow(2*r-2, r-1)) * math.Pow(float64(k)/float64(n), r-1)
}

// Lemma 3.5, and the step of its proof that peeling supplies, which is far tighter.
func TestSunflowerBound(t *testing.T) {
	seen := map[int]int{}
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 20, connected: true})
		run, order, _ := x.peeled()
		n, r, flower := len(order), run.rank, run.sunflower(order, x.K)
		if len(flower) > x.K || !x.connected(maskOf(flower...)) {
			t.Fatalf("%v is not feasible", flower)
		}
		petals := x.K / r
		if petals < r-1 {
			return
		}
		delta := math.Inf(1)
		for _, v := range order {
			delta = min(delta, setFunction(x.f).marginalIn(v, x.all))
		}
		if delta > 0 {
			seen[r]++
		}
		wantAtLeast(t, "f(S)", x.f(maskOf(flower...)), sunflowerFactor(n, x.K, r)*float64(x.K)*delta)
		disc := maskOf(flower[:x.K-petals]...)
		link := x.literalLink(disc)
		wantAtLeast(t, "f^C(P)", link(maskOf(flower...)), link(x.all)*binomial(petals, r-1)/binomial(n-disc.size(), r-1))
	})
	wantSeen(t, seen, 2, 3)
}

// Lemmas 3.7 and 3.8 (ii): the ratio of each branch of Algorithm 4.
func TestRemoveAttachMergeRatio(t *testing.T) {
	seen := map[removalBranch]int{}
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 12, connected: true})
		run, order, loss := x.peeled()
		var best paperSet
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
		wantNear(t, "the value", best.value, x.f(maskOf(best.members...)))
		wantAtLeast(t, "the value", best.value, part[branch]*x.freeOptimum())
	})
	wantSeen(t, seen, branchExactlyK, branchSunflower, branchMerge)
}

func pairEdges(weight float64, pairs ...[2]hypergraph.Node) (edges []weightedEdge) {
	for _, p := range pairs {
		edges = append(edges, weightedEdge{p[:], weight})
	}
	return edges
}

// spider is a hub, node 0, with light edges to heavy pairs (1, 2), (3, 4), ...
func spider(legs hypergraph.Node) (edges []weightedEdge) {
	for v := hypergraph.Node(1); v < 2*legs; v += 2 {
		edges = slices.Concat(edges, pairEdges(1, [2]hypergraph.Node{0, v}), pairEdges(100, [2]hypergraph.Node{v, v + 1}))
	}
	return edges
}

func TestEachBranchOfAlgorithm4(t *testing.T) {
	type pair = [2]hypergraph.Node
	triangle := pairEdges(10, pair{0, 1}, pair{1, 2}, pair{0, 2})
	for name, c := range map[string]struct {
		edges  []weightedEdge
		k      int
		branch removalBranch
		value  float64
	}{
		"triangle with a tail": {slices.Concat(triangle, pairEdges(1, pair{2, 3}, pair{3, 4})), 3, branchExactlyK, 30},
		"cycle":                {pairEdges(1, pair{0, 1}, pair{1, 2}, pair{2, 3}, pair{3, 4}, pair{4, 5}, pair{5, 0}), 4, branchSunflower, 3},
		"big components":       {spider(5), 4, branchMerge, 100},
		"small components":     {spider(8), 8, branchMerge, 303},
	} {
		x := newTiny(&model.Problem{H: indexOf(t, 0, c.edges, nil), K: c.k})
		run, order, loss := x.peeled()
		if branch := run.removeAttachMerge(order, loss, c.k, &paperSet{}); branch != c.branch {
			t.Errorf("%s: took branch %d, want %d", name, branch, c.branch)
		}
		wantNear(t, name, x.f(maskOf(runPaper(context.Background(), x.Problem, RemoveAttachMerge).members...)), c.value)
	}
}
