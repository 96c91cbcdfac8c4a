package core

import (
	"math/rand/v2"
	"slices"
	"testing"

	"densejob/core/internal/brute"
	"densejob/core/internal/ranking"
)

// Small budgets make inputs of a few thousand nodes as hard as large ones are at
// the default effort.
var (
	searchOnly = ranking.Budget{Search: 16e6, PerSize: 1000}
	regionOnly = ranking.Budget{Search: 2e6, PerSize: 1000} // an instance of 20,000 pins
	withProof  = ranking.Budget{Search: 8e6, Proof: 16e6, PerSize: 1000}
	withAll    = ranking.Budget{Search: 8e6, Proof: 16e6, Semidefinite: 5e7, PerSize: 1000}
)

// Each case is named after a part of the solver. Its floor lies below what several
// seeds reach, and above what the solver reaches with that part disabled.
func TestValuesReachTheirFloors(t *testing.T) {
	for part, c := range map[string]struct {
		input
		floor float64
	}{
		"kicks":       {input{blocks(100), 3, Options{K: 60}, searchOnly}, 14100},
		"tabu search": {input{uniform(400, 8000, 2, 9), 4, Options{K: 40}, searchOnly}, 5110},
		"tree moves":  {input{nearTree(2000, 600), 3, Options{K: 150}, searchOnly}, 11050},
		"windows":     {input{hidden(3000, 24000, 6), 2, Options{K: 12}, regionOnly}, 2 * 36},
		"connectors":  {input{skewed(3000, 20000), 2, Options{K: 20, Top: 6}, regionOnly}, 522},
		"runners-up":  {input{nearTree(2000, 600), 3, Options{K: 30, Top: 10}, regionOnly}, 16000},
	} {
		t.Run(part, func(t *testing.T) {
			if value, _ := c.totals(t); value < c.floor {
				t.Errorf("the values add up to %v, below the floor of %v", value, c.floor)
			}
		})
	}
}

// Each ceiling lies above the bounds of several seeds, and below the bound that
// the solver proves with the named part disabled.
func TestBoundsStayBelowTheirCeilings(t *testing.T) {
	for part, c := range map[string]struct {
		input
		ceiling float64
	}{
		"subgradient descent":            {input{uniform(300, 1500, 3, 9), 3, Options{K: 10}, withProof}, 640},
		"both reachability reductions":   {input{clusters(60, 30), 4, Options{K: 24}, withProof}, 1540},
		"peeling chains":                 {input{uniform(200, 1500, 2, 1), 2, Options{K: 7}, withProof}, 36},
		"balancing of curves":            {input{uniform(300, 1500, 5, 9), 3, Options{K: 10, Objective: Pairs}, withProof}, 820},
		"balanced and revised prices":    {input{skewed(3000, 20000), 2, Options{K: 20, Top: 6}, regionOnly}, 2045},
		"fixing by quota":                {input{uniform(24, 100, 2, 9), 3, Options{K: 7, Top: 4, MaxOverlap: 0.2}, withProof}, 1060},
		"doubly non-negative relaxation": {input{uniform(100, 1500, 2, 9), 1, Options{K: 25}, withAll}, 1100},
		"branching on hubs":              {input{hubbed(300, 6000), 1, Options{K: 10}, withProof}, 150},
		"pairs as a graph":               {input{hubbed(300, 2000), 1, Options{K: 14, Objective: Pairs, Top: 3}, withProof}, 405},
		"charging for connectors":        {input{clusters(60, 10), 3, Options{K: 50}, withProof}, 2250},
		"squares over stars":             {input{uniform(300, 900, 2, 1), 1, Options{K: 20}, withAll}, 54},
	} {
		t.Run(part, func(t *testing.T) {
			if _, bound := c.totals(t); bound > c.ceiling {
				t.Errorf("the bounds add up to %v, above the ceiling of %v", bound, c.ceiling)
			}
		})
	}
}

// An input is several draws from a generator, and how to solve each.
type input struct {
	draw   generator
	draws  uint64
	opts   Options
	budget ranking.Budget
}

// totals adds up the values and the bounds of all communities of all draws. A sum
// varies less with the search's random choices than one draw does.
func (in input) totals(t *testing.T) (value, bound float64) {
	in.opts.Effort = withBudget(t, in.budget)
	for seed := range in.draws {
		h := brute.Index(t, 0, in.draw(rand.New(rand.NewPCG(seed, 0))), nil)
		found := solved(t, h, in.opts)
		if len(found) != max(1, in.opts.Top) {
			t.Fatalf("draw %d has %d communities, so its sums prove nothing", seed, len(found))
		}
		for _, c := range found {
			if !c.Bounded || c.UpperBound < c.Value {
				t.Fatalf("draw %d has a community of value %v with the bound %v", seed, c.Value, c.UpperBound)
			}
			value, bound = value+c.Value, bound+c.UpperBound
		}
	}
	return value, bound
}

// A generator draws the hyperedges of a test input.
type generator func(rng *rand.Rand) []brute.Edge

// uniform draws m hyperedges of 2 to rank nodes out of n, with weights from 1 to heaviest.
func uniform(n, m, rank, heaviest int) generator {
	return func(rng *rand.Rand) (edges []brute.Edge) {
		for range m {
			members := []int{rng.IntN(n)}
			for range 1 + rng.IntN(rank-1) {
				members = append(members, (members[0]+1+rng.IntN(n-1))%n)
			}
			edges = append(edges, edgeOf(float64(1+rng.IntN(heaviest)), members...))
		}
		return edges
	}
}

// skewed draws m edges on n nodes, of which the low ones are hubs.
func skewed(n, m int) generator {
	return func(rng *rand.Rand) (edges []brute.Edge) {
		for len(edges) < m {
			if u, v := rng.IntN(1+rng.IntN(1+rng.IntN(n))), rng.IntN(n); u != v {
				edges = append(edges, edgeOf(1, u, v))
			}
		}
		return edges
	}
}

// hubbed draws m distinct hyperedges of 2 to 5 out of n nodes, of which the low ones are hubs.
func hubbed(n, m int) generator {
	return func(rng *rand.Rand) (edges []brute.Edge) {
		for seen := map[[5]int]bool{}; len(edges) < m; {
			var drawn [5]int
			members := drawn[:2+rng.IntN(4)]
			for i := range members {
				members[i] = rng.IntN(1 + rng.IntN(1+rng.IntN(n)))
			}
			if slices.Sort(members); len(slices.Compact(slices.Clone(members))) == len(members) && !seen[drawn] {
				seen[drawn], edges = true, append(edges, edgeOf(1, members...))
			}
		}
		return edges
	}
}

// clusters draws dense clusters of 4 to 11 nodes, and joins each to an earlier one
// by a path of up to longest nodes.
func clusters(count, longest int) generator {
	return func(rng *rand.Rand) (edges []brute.Edge) {
		var firsts []int
		for next := 0; len(firsts) < count; {
			first, size, length := next, 4+rng.IntN(8), 0
			for _, e := range cliqueOf(1, first, size) {
				if e.Weight = float64(1 + rng.IntN(9)); rng.IntN(4) > 0 {
					edges = append(edges, e)
				}
			}
			if len(firsts) > 0 {
				length = 1 + rng.IntN(longest)
				edges = append(edges, pathOf(first, firsts[rng.IntN(len(firsts))], first+size, length)...)
			}
			firsts, next = append(firsts, first), first+size+length
		}
		return edges
	}
}

// hidden draws a random graph on n nodes, and a biclique with the given side on
// further nodes. If the graph's degrees are well above the biclique's, that is
// peeled early, has low loads and lies in no star.
func hidden(n, m, side int) generator {
	return func(rng *rand.Rand) []brute.Edge {
		edges := append(uniform(n, m, 2, 1)(rng), edgeOf(1, 0, n))
		for i := range side * side {
			edges = append(edges, edgeOf(1, n+i/side, n+side+i%side))
		}
		return edges
	}
}

// blocks draws disjoint hyperedges of 3 to 12 nodes, each worth about its size, and
// joins each to an earlier one by a light edge. No swap of two nodes gains anything.
func blocks(count int) generator {
	return func(rng *rand.Rand) (edges []brute.Edge) {
		for next := 0; count > len(edges)/2; {
			members := make([]int, 3+rng.IntN(10))
			for i := range members {
				members[i] = next + i
			}
			edges = append(edges, edgeOf(float64(len(members)*(10+rng.IntN(90))), members...), edgeOf(1, next+1, rng.IntN(next+1)))
			next += len(members)
		}
		return edges
	}
}
