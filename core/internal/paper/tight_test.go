package paper

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/brute"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// Appendix C: the construction is tightly connected, has at most k nodes and
// holds the connected answer for ⌊k/r⌋; and the tight answer is no worse.
func TestAppendixC(t *testing.T) {
	seen := map[bool]int{}
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 40, Connected: true})
		x.Linking = model.Tight
		run := runOf(x, Combined)
		connected, _ := run.solveConnected(run.nodes, x.K, false)
		inner, _ := run.solveConnected(brute.MaskOf(connected.members...).Nodes(), x.K/run.rank, false)
		built := brute.MaskOf(run.appendixC(connected.members)...)
		if !x.Feasible(built) || brute.MaskOf(inner.members...)&^built != 0 {
			t.Fatalf("%v is not tight, or too large, or lacks some of %v", built.Nodes(), inner.members)
		}
		wasTight := x.Feasible(brute.MaskOf(connected.members...))
		seen[wasTight]++
		got := run.tighten(connected, bestSet{})
		if !x.Feasible(brute.MaskOf(got.members...)) {
			t.Fatalf("%v is not feasible", got.members)
		}
		if wasTight {
			built = brute.MaskOf(connected.members...)
		}
		brute.WantAtLeast(t, "the tight answer", x.F(brute.MaskOf(got.members...)), x.F(built))
	})
	brute.WantSeen(t, seen, true, false)
}

// Greedy growth takes the heavy triples and has one place left that nothing fits.
func TestTightExactSizeBacktracks(t *testing.T) {
	const k = 12
	var edges []brute.Edge
	for v := hypergraph.Node(0); v < 20; v += 2 {
		edges = append(edges, brute.Edge{[]hypergraph.Node{v, v + 1, v + 2}, 100 - float64(v)})
	}
	p := &model.Problem{H: brute.Index(t, 0, edges, nil), Constraints: model.Constraints{K: k, Linking: model.Tight, ExactSize: true}}
	if got := Solve(context.Background(), p, Combined); got.Members != nil {
		t.Errorf("a chain of triples has no tight set of even size, but got %v", got.Members)
	}
	p.H = brute.Index(t, 0, append(edges, brute.Edge{[]hypergraph.Node{0, 30, 31, 32}, 1}), nil)
	want := []hypergraph.Node{0, 1, 2, 3, 4, 5, 6, 7, 8, 30, 31, 32}
	if got := Solve(context.Background(), p, Stars); !slices.Equal(got.Members, want) {
		t.Errorf("got %v, want %v", got.Members, want)
	}
}
