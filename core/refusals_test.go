package core

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"densejob/core/internal/brute"
	"densejob/core/internal/ranking"
	"densejob/core/internal/steiner"
	"densejob/hypergraph"
)

// grid draws a square grid with weights from 1 to 9.
func grid(side int) generator {
	return func(rng *rand.Rand) (edges []brute.Edge) {
		for v := range side * side {
			if v%side > 0 {
				edges = append(edges, edgeOf(float64(1+rng.IntN(9)), v-1, v))
			}
			if v >= side {
				edges = append(edges, edgeOf(float64(1+rng.IntN(9)), v-side, v))
			}
		}
		return edges
	}
}

func TestAKThatJustSufficesIsNotRefused(t *testing.T) {
	effort := withBudget(t, ranking.Budget{Search: 1e5, PerSize: 1})
	for seed := range uint64(24) {
		rng := rand.New(rand.NewPCG(seed, 0))
		h, opts := brute.Index(t, 0, grid(14)(rng), nil), Options{K: 196, Effort: effort}
		for _, v := range rng.Perm(196)[:4+seed%6] {
			opts.Contains = append(opts.Contains, hypergraph.Node(v))
		}
		opts.K = steiner.Join(t.Context(), opts.withDefaults().problem(h)).Least
		if len(solved(t, h, opts)) != 1 {
			t.Errorf("seed %d: k = %d was refused", seed, opts.K)
		}
	}
}

func TestARefusalSaysWhetherASetCanExist(t *testing.T) {
	// Nodes 0 to 29 form a path. Nodes 30 and 34 need two hyperedges of three and a node between.
	h := brute.Index(t, 0, append(pathOf(0, 29, 1, 28), edgeOf(1, 30, 31, 32), edgeOf(1, 32, 33, 34)), nil)
	type nodes = []hypergraph.Node
	for want, opts := range map[string]Options{
		"no set of any size":                          {K: 30, Contains: nodes{0, 30}},
		"the smallest has 10 nodes, so raise k to 10": {K: 9, Contains: nodes{0, 4, 9}},
		"from 3 to 5 nodes, so raise k to 5":          {K: 2, Contains: nodes{30, 34}, Connectivity: Tight},
		"one may exist; one of 5 nodes does":          {K: 4, Contains: nodes{30, 34}, Connectivity: Tight},
		"of the size asked for":                       {K: 6, Contains: nodes{30, 34}, Trim: true, MinSize: 6},
		"no valuable set of 3 nodes":                  {K: 3, Contains: nodes{30, 34}},
	} {
		if _, err := Solve(t.Context(), h, opts); !errors.Is(err, ErrInfeasible) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a refusal with %q", err, want)
		}
	}
}

func TestAHeavierSetBelowTheLeastSizeHidesNoCommunity(t *testing.T) {
	h := brute.Index(t, 0, []brute.Edge{edgeOf(1, 0, 1, 2), edgeOf(2, 2, 3)}, nil)
	found := solved(t, h, Options{K: 3, Connectivity: Tight, Trim: true, MinSize: 3})
	if len(found) != 1 || !slices.Equal(found[0].Members, []hypergraph.Node{0, 1, 2}) || !found[0].Optimal {
		t.Errorf("found %+v, want the triple, proved", found)
	}
}

func TestTrimKeepsNoMemberThatAddsNothing(t *testing.T) {
	h := brute.Index(t, 4, []brute.Edge{edgeOf(1, 0, 1, 2)}, []float64{0, 0, 0.1, 0})
	found := solved(t, h, Options{K: 2, Connectivity: Unconnected, Trim: true})
	if len(found) != 1 || !slices.Equal(found[0].Members, []hypergraph.Node{2}) {
		t.Errorf("found %+v, want node 2 alone", found)
	}
}
