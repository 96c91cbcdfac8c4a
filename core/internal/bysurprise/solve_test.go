package bysurprise

import (
	"math/rand/v2"
	"slices"
	"testing"

	"densejob/core/internal/brute"
	"densejob/core/internal/model"
	"densejob/core/internal/paper"
	"densejob/core/internal/ranking"
)

// amongNoise returns a solver for the edges that linked accepts among the first nodes,
// with random edges among the nodes from 100 on, and the list of those first nodes.
func amongNoise(t *testing.T, first, k, noise int, linked func(u, v model.Node) bool) (*solver, []model.Node) {
	rng := rand.New(rand.NewPCG(1, 1))
	var edges []brute.Edge
	var nodes []model.Node
	for u := range model.Node(first) {
		for _, v := range nodes {
			if linked(u, v) {
				edges = append(edges, brute.Edge{Members: []model.Node{u, v}, Weight: 1})
			}
		}
		nodes = append(nodes, u)
	}
	for range noise {
		u := model.Node(100 + rng.IntN(noise/2))
		edges = append(edges, brute.Edge{Members: []model.Node{u, u + 1 + model.Node(rng.IntN(noise/2))}, Weight: 1})
	}
	p := &model.Problem{H: brute.Index(t, 0, edges, nil), Constraints: model.Constraints{K: k}}
	return newSolver(p, ranking.Settings{Top: 1, Workers: 1, Budget: ranking.Default, Algorithm: ranking.Best}), nodes
}

func always(_, _ model.Node) bool { return true }

func TestEachSourceLeadsToACliqueByItself(t *testing.T) {
	r, clique := amongNoise(t, 8, 8, 300, always)
	var sources []paper.Algorithm
	for i, source := range r.sources(t.Context()) {
		peaks := r.climbAll(t.Context(), source())
		if len(peaks) == 0 || !slices.Equal(slices.MaxFunc(peaks, byPromise).Members, clique) {
			t.Fatalf("source %d misses the clique", i)
		}
		sources = append(sources, peaks[0].source)
	}
	want := []paper.Algorithm{byClustering, byClustering, byLocalStructure, byLocalStructure}
	if len(sources) != 5 || !slices.Equal(sources[:4], want) {
		t.Errorf("the sources are %v, want %v and the paper", sources, want)
	}
}

func TestASetThatFillsKSplitsMoreReadily(t *testing.T) {
	halves := func(u, v model.Node) bool { return u/20 == v/20 || (u*v+u/3+v/3)%7 < 2 }
	for k, want := range map[int]int{40: 2, 41: 0} {
		r, set := amongNoise(t, 40, k, 100_000, halves)
		if parts := r.split(t.Context(), <-r.climbers, r.candidate(set, byClustering)); len(parts) != want {
			t.Errorf("k = %d: %d parts, want %d", k, len(parts), want)
		}
	}
}
