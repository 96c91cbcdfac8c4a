package paper

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"densejob/connectivity"
	"densejob/core/internal/brute"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// prunings returns the tree that mergeComponents prunes, 𝕄, and how many of its
// sets came from branches (true) and from whole subtrees (false).
func prunings(t rapid.TB, x brute.Tiny, order []hypergraph.Node, components [][]hypergraph.Node) (*connectivity.Tree, []brute.Mask, map[bool]int) {
	small := slices.DeleteFunc(slices.Clone(components), func(c []hypergraph.Node) bool { return float64(len(c)) >= float64(x.K)/3 })
	order = slices.Clone(order)
	slices.Reverse(order)
	tree, err := connectivity.NewWalker(x.H, nil).SpanningTree(context.Background(), order, small)
	if err != nil {
		t.Fatal(err)
	}
	var sets []brute.Mask
	kinds := map[bool]int{}
	for cut := range pruneTree(tree, x.K) {
		sets = append(sets, brute.MaskOf(tree.Part(cut.top)...)|brute.MaskOf(cut.below...))
		kinds[cut.topStays]++
	}
	return tree, sets, kinds
}

func TestMergePrunesBranchesAndSubtrees(t *testing.T) {
	x := brute.New(&model.Problem{H: brute.Index(t, 0, spider(8), nil), Constraints: model.Constraints{K: 8}})
	run, order, loss := peeled(x)
	_, _, kinds := prunings(t, x, order, run.removeElements(order, loss, x.K))
	brute.WantSeen(t, kinds, true, false)
}

// drawScattered draws a bushy tree of hyperedges, and in it a set R whose
// components each have fewer than k nodes.
func drawScattered(t *rapid.T) (brute.Tiny, [][]hypergraph.Node) {
	n := rapid.IntRange(14, 60).Draw(t, "nodes")
	var edges []brute.Edge
	for v := 1; v < n; v++ {
		members := rapid.SliceOfN(rapid.Uint32Range(0, uint32(v-1)), 1, 2).Draw(t, "parents")
		edges = append(edges, brute.Edge{append(members, hypergraph.Node(v)), float64(rapid.IntRange(0, 9).Draw(t, "weight"))})
	}
	shape := rapid.SampledFrom(model.RewardNames()).Draw(t, "shape")
	x := brute.New(&model.Problem{H: brute.Index(t, n, edges, nil), Reward: model.NewReward(shape, 2), Constraints: model.Constraints{K: rapid.IntRange(4, 13).Draw(t, "k")}})
	var components [][]hypergraph.Node
	set := brute.MaskOf(rapid.SliceOfN(rapid.Uint32Range(0, uint32(n-1)), 2, n).Draw(t, "R")...)
	for _, c := range x.Components(set, false) {
		if c.Size() < x.K {
			components = append(components, c.Nodes())
		}
	}
	return x, components
}

// Lemma 3.8 (i), and agreement with the pseudocode on the same tree.
func TestMergeLemma(t *testing.T) {
	seen := map[bool]int{}
	rapid.Check(t, func(t *rapid.T) {
		x, components := drawScattered(t)
		tree, sets, kinds := prunings(t, x, x.All.Nodes(), components)
		seen[true], seen[false] = seen[true]+kinds[true], seen[false]+kinds[false]

		parts, parent := make([]brute.Mask, tree.Len()), make([]int, tree.Len())
		for i := range parts {
			parts[i] = brute.MaskOf(tree.Part(i)...)
			for c, end := tree.Children(i); c < end; c++ {
				parent[c] = i
			}
		}
		if want := literalPruning(parts, parent, x.K); !slices.Equal(sets, want) {
			t.Fatalf("𝕄 is %b, want %b", sets, want)
		}

		brute.WantAtLeast(t, "3n/k+1", 3*float64(x.H.Nodes())/float64(x.K)+1, float64(len(sets)))
		bestMerged := 0.0
		for _, s := range sets {
			if s.Size() > x.K || !x.Connected(s) {
				t.Fatalf("%v is not feasible", s.Nodes())
			}
			bestMerged = max(bestMerged, x.F(s))
		}
		want := 0.0
		for _, c := range components {
			switch {
			case 3*len(c) >= x.K:
				want = max(want, x.F(brute.MaskOf(c...)))
			case slices.ContainsFunc(sets, func(s brute.Mask) bool { return brute.MaskOf(c...)&^s == 0 }):
				want = max(want, bestMerged)
			default:
				t.Fatalf("no set holds the small component %v", c)
			}
		}
		var best bestSet
		runOf(x, RemoveAttachMerge).mergeComponents(x.All.Nodes(), components, x.K, &best)
		brute.WantNear(t, "the output's value", x.F(brute.MaskOf(best.members...)), want)
	})
	brute.WantSeen(t, seen, true, false)
}
