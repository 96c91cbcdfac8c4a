package core

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"densejob/connectivity"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// prunings returns the tree that mergeComponents prunes, 𝕄, and how many of its
// sets came from branches (true) and from whole subtrees (false).
func prunings(t rapid.TB, x tiny, order []hypergraph.Node, components [][]hypergraph.Node) (*connectivity.Tree, []nodeMask, map[bool]int) {
	small := slices.DeleteFunc(slices.Clone(components), func(c []hypergraph.Node) bool { return float64(len(c)) >= float64(x.K)/3 })
	order = slices.Clone(order)
	slices.Reverse(order)
	tree, err := connectivity.NewWalker(x.H, nil).SpanningTree(context.Background(), order, small)
	if err != nil {
		t.Fatal(err)
	}
	var sets []nodeMask
	kinds := map[bool]int{}
	for cut := range pruneTree(tree, x.K) {
		sets = append(sets, maskOf(tree.Part(cut.top)...)|maskOf(cut.below...))
		kinds[cut.topStays]++
	}
	return tree, sets, kinds
}

func TestMergePrunesBranchesAndSubtrees(t *testing.T) {
	x := newTiny(&model.Problem{H: indexOf(t, 0, spider(8), nil), K: 8})
	run, order, loss := x.peeled()
	_, _, kinds := prunings(t, x, order, run.removeElements(order, loss, x.K))
	wantSeen(t, kinds, true, false)
}

// drawScattered draws a bushy tree of hyperedges, and in it a set R whose
// components each have fewer than k nodes.
func drawScattered(t *rapid.T) (tiny, [][]hypergraph.Node) {
	n := rapid.IntRange(14, 60).Draw(t, "nodes")
	var edges []weightedEdge
	for v := 1; v < n; v++ {
		members := rapid.SliceOfN(rapid.Uint32Range(0, uint32(v-1)), 1, 2).Draw(t, "parents")
		edges = append(edges, weightedEdge{append(members, hypergraph.Node(v)), float64(rapid.IntRange(0, 9).Draw(t, "weight"))})
	}
	shape := rapid.SampledFrom([]model.Shape{model.Whole, model.Pairs, model.Power}).Draw(t, "shape")
	x := newTiny(&model.Problem{H: indexOf(t, n, edges, nil), K: rapid.IntRange(4, 13).Draw(t, "k"), Reward: model.Reward{Shape: shape, Exponent: 2}})
	var components [][]hypergraph.Node
	set := maskOf(rapid.SliceOfN(rapid.Uint32Range(0, uint32(n-1)), 2, n).Draw(t, "R")...)
	for _, c := range x.components(set, false) {
		if c.size() < x.K {
			components = append(components, c.nodes())
		}
	}
	return x, components
}

// Lemma 3.8 (i), and agreement with the pseudocode on the same tree.
func TestMergeLemma(t *testing.T) {
	seen := map[bool]int{}
	rapid.Check(t, func(t *rapid.T) {
		x, components := drawScattered(t)
		tree, sets, kinds := prunings(t, x, x.all.nodes(), components)
		seen[true], seen[false] = seen[true]+kinds[true], seen[false]+kinds[false]

		parts, parent := make([]nodeMask, tree.Len()), make([]int, tree.Len())
		for i := range parts {
			parts[i] = maskOf(tree.Part(i)...)
			for c, end := tree.Children(i); c < end; c++ {
				parent[c] = i
			}
		}
		if want := literalPruning(parts, parent, x.K); !slices.Equal(sets, want) {
			t.Fatalf("𝕄 is %b, want %b", sets, want)
		}

		wantAtLeast(t, "3n/k+1", 3*float64(x.H.Nodes())/float64(x.K)+1, float64(len(sets)))
		bestMerged := 0.0
		for _, s := range sets {
			if s.size() > x.K || !x.connected(s) {
				t.Fatalf("%v is not feasible", s.nodes())
			}
			bestMerged = max(bestMerged, x.f(s))
		}
		want := 0.0
		for _, c := range components {
			switch {
			case 3*len(c) >= x.K:
				want = max(want, x.f(maskOf(c...)))
			case slices.ContainsFunc(sets, func(s nodeMask) bool { return maskOf(c...)&^s == 0 }):
				want = max(want, bestMerged)
			default:
				t.Fatalf("no set holds the small component %v", c)
			}
		}
		var best paperSet
		x.run(RemoveAttachMerge).mergeComponents(x.all.nodes(), components, x.K, &best)
		wantNear(t, "the output's value", x.f(maskOf(best.members...)), want)
	})
	wantSeen(t, seen, true, false)
}
