package core

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// Appendix C: the construction is tightly connected, has at most k nodes and
// holds the connected answer for ⌊k/r⌋; and the tight answer is no worse.
func TestAppendixC(t *testing.T) {
	seen := map[bool]int{}
	rapid.Check(t, func(t *rapid.T) {
		x := drawTiny(t, tinyShape{nodes: 40, connected: true})
		x.Linking = model.Tight
		run := x.run(Paper)
		connected, _ := run.solveConnected(run.nodes, x.K, false)
		inner, _ := run.solveConnected(maskOf(connected.members...).nodes(), x.K/run.rank, false)
		built := maskOf(run.appendixC(connected.members)...)
		if !x.feasible(built) || maskOf(inner.members...)&^built != 0 {
			t.Fatalf("%v is not tight, or too large, or lacks some of %v", built.nodes(), inner.members)
		}
		wasTight := x.feasible(maskOf(connected.members...))
		seen[wasTight]++
		got := run.tighten(connected, paperSet{})
		if !x.feasible(maskOf(got.members...)) {
			t.Fatalf("%v is not feasible", got.members)
		}
		if wasTight {
			built = maskOf(connected.members...)
		}
		wantAtLeast(t, "the tight answer", x.f(maskOf(got.members...)), x.f(built))
	})
	wantSeen(t, seen, true, false)
}

// Greedy growth takes the heavy triples and has one place left that nothing fits.
func TestTightExactSizeBacktracks(t *testing.T) {
	const k = 12
	var edges []weightedEdge
	for v := hypergraph.Node(0); v < 20; v += 2 {
		edges = append(edges, weightedEdge{[]hypergraph.Node{v, v + 1, v + 2}, 100 - float64(v)})
	}
	p := &model.Problem{H: indexOf(t, 0, edges, nil), K: k, Linking: model.Tight, ExactSize: true}
	if got := runPaper(context.Background(), p, Paper); got.members != nil {
		t.Errorf("a chain of triples has no tight set of even size, but got %v", got.members)
	}
	p.H = indexOf(t, 0, append(edges, weightedEdge{[]hypergraph.Node{0, 30, 31, 32}, 1}), nil)
	want := []hypergraph.Node{0, 1, 2, 3, 4, 5, 6, 7, 8, 30, 31, 32}
	if got := runPaper(context.Background(), p, Stars); !slices.Equal(got.members, want) {
		t.Errorf("got %v, want %v", got.members, want)
	}
}
