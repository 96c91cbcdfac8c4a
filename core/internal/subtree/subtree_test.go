package subtree

import (
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/brute"
	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/core/internal/work"
)

func TestBestEqualsBruteForceOnForests(t *testing.T) {
	seen := map[string]int{}
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 11})
		var edges []brute.Edge
		for v := 1; v < x.H.Nodes(); v++ {
			if parent := rapid.IntRange(0, v).Draw(t, "parent"); parent < v {
				weight := rapid.SampledFrom([]float64{0, 1, 2.5, 7}).Draw(t, "weight")
				edges = append(edges, brute.Edge{Members: []model.Node{model.Node(parent), model.Node(v)}, Weight: weight})
			}
		}
		nodeWeights := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 0, 3}), x.H.Nodes(), x.H.Nodes()).Draw(t, "node weights")
		x.H = brute.Index(t, x.H.Nodes(), edges, nodeWeights)
		if x = brute.New(x.Problem); x.All == 0 {
			return
		}
		required := brute.MaskOf(rapid.SliceOfN(rapid.SampledFrom(x.All.Nodes()), 0, 3).Draw(t, "required")...)
		x.Required, x.MinSize = required.Nodes(), rapid.IntRange(0, x.K).Draw(t, "min size")
		allowed := func(s brute.Mask) bool { return required&^s == 0 && x.Feasible(s) }

		in := instance.NewExtractor(x.Problem).Extract(x.Problem, x.All.Nodes())
		set, value := Best(in, ForestOf(in), &work.Meter{})
		optimum, found := x.Optimum(allowed), brute.MaskOf(in.Global(set)...)
		if optimum < 0 && set == nil {
			seen["none"]++
			return
		}
		if seen["some"]++; !allowed(found) {
			t.Fatalf("%v is not allowed", found.Nodes())
		}
		brute.WantNear(t, "the value", value, optimum)
		brute.WantNear(t, "the set's value", x.F(found), optimum)
	})
	brute.WantSeen(t, seen, "none", "some")
}

func TestACycleAmongFewEdgesIsNoForest(t *testing.T) {
	var triangle []brute.Edge
	for v := range model.Node(3) {
		triangle = append(triangle, brute.Edge{Members: []model.Node{v, (v + 1) % 3}, Weight: 1})
	}
	p := &model.Problem{H: brute.Index(t, 5, triangle, nil), Constraints: model.Constraints{K: 3}}
	if forest := ForestOf(instance.NewExtractor(p).Extract(p, p.AvailableNodes())); forest != nil {
		t.Errorf("got the forest %v", forest)
	}
}
