package core

import (
	"slices"
	"testing"
	"time"

	"densejob/core/internal/brute"
	"densejob/core/internal/ranking"
	"densejob/hypergraph"
)

func edgeOf(weight float64, nodes ...int) brute.Edge {
	e := brute.Edge{Weight: weight}
	for _, v := range nodes {
		e.Members = append(e.Members, hypergraph.Node(v))
	}
	return e
}

func cliqueOf(weight float64, first, size int) (edges []brute.Edge) {
	for u := first; u < first+size; u++ {
		for v := first; v < u; v++ {
			edges = append(edges, edgeOf(weight, u, v))
		}
	}
	return edges
}

// pathOf leads from one node to another through count new ones from first on.
func pathOf(from, to, first, count int) (edges []brute.Edge) {
	for v := first; v < first+count; v++ {
		edges, from = append(edges, edgeOf(1, from, v)), v
	}
	return append(edges, edgeOf(1, from, to))
}

func TestOverlapLooksBeyondASpentCluster(t *testing.T) {
	edges := cliqueOf(10, 0, 120)
	for i := range 40 {
		edges = append(edges, cliqueOf(1, 120+5*i, 5)...)
	}
	opts := Options{K: 30, Top: 100, MaxOverlap: 0.01, Effort: withBudget(t, ranking.Budget{Search: 4e5, PerSize: 10})}
	if found := solved(t, brute.Index(t, 320, edges, nil), opts); len(found) != 44 {
		t.Errorf("found %d communities, want 4 in the large clique and 40 small ones", len(found))
	}
}

func TestRequiredNodesMeetAtTheirCentreInALargeIndex(t *testing.T) {
	// Only the three legs to node 3 fit in k; the direct paths from node 0 are shorter, but not together.
	edges := slices.Concat(pathOf(0, 3, 10, 9), pathOf(1, 3, 20, 9), pathOf(2, 3, 30, 9),
		pathOf(0, 1, 40, 18), pathOf(0, 2, 60, 18), cliqueOf(1, 100, 200), []brute.Edge{edgeOf(1, 0, 100)})
	opts := Options{K: 31, Contains: []hypergraph.Node{0, 1, 2}, Effort: withBudget(t, ranking.Budget{Search: 4e5, PerSize: 10})}
	if found := solved(t, brute.Index(t, 300, edges, nil), opts); len(found) != 1 || !slices.Contains(found[0].Members, 3) {
		t.Errorf("found %+v, want the three legs", found)
	}
}

func TestASetBelowTheLeastSizeIsPadded(t *testing.T) {
	edges := append(cliqueOf(1, 6, 4), edgeOf(10, 0, 1, 2), edgeOf(10, 3, 4, 5), edgeOf(1, 0, 3, 6, 10, 11), edgeOf(99, 12, 13))
	found := solved(t, brute.Index(t, 14, edges, nil), Options{K: 4, Trim: true, MinSize: 4})
	if len(found) != 1 || len(found[0].Members) != 4 || found[0].Value != 10 {
		t.Errorf("found %+v, want a heavy triple and one more node", found)
	}
}

func TestTrimCopesWithAHugeSet(t *testing.T) {
	const n = 30_000
	h := brute.Index(t, n, append(cliqueOf(1, 0, 12), pathOf(0, n-1, 12, n-13)...), nil)
	if found := solved(t, h, Options{K: n, Trim: true, Effort: Fast}); len(found[0].Members) != 12 {
		t.Errorf("trimmed to %d members, want the clique of 12", len(found[0].Members))
	}
}

func TestAHugeTopLeavesEachRankItsTime(t *testing.T) {
	h, _ := planted(t, 1, 60, 2, 8)
	result, err := Solve(t.Context(), h, Options{K: 12, Top: 1 << 30, Effort: Fast, TimeLimit: time.Hour})
	if err != nil || result.CutShort {
		t.Errorf("cut short: %v, error: %v", result.CutShort, err)
	}
}
