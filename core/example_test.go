package core_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"densejob/core"
	"densejob/hypergraph"
)

// Two groups, {0, 1, 2} and {4, 5, 6}, are joined by a light path through node 3.
func ExampleSolve() {
	b := hypergraph.NewBuilder()
	for _, e := range []struct {
		members []hypergraph.Node
		weight  float64
	}{
		{[]hypergraph.Node{0, 1}, 4}, {[]hypergraph.Node{1, 2}, 4}, {[]hypergraph.Node{0, 2}, 4},
		{[]hypergraph.Node{2, 3}, 1}, {[]hypergraph.Node{3, 4}, 1},
		{[]hypergraph.Node{4, 5, 6}, 9},
	} {
		if err := b.Add(e.members, e.weight); err != nil {
			log.Fatal(err)
		}
	}
	h, err := b.Build(hypergraph.BuildOptions{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := core.Solve(context.Background(), h, core.Options{K: 4, Top: 2})
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range result.Communities {
		fmt.Println(c.Members, "value", c.Value, "bound", c.UpperBound, "optimal", c.Optimal)
	}
	// Output:
	// [0 1 2 3] value 13 bound 13 optimal true
	// [4 5 6] value 9 bound 9 optimal true
}

func ExamplePeel() {
	b := hypergraph.NewBuilder()
	for _, edge := range [][]hypergraph.Node{{0, 1}, {1, 2}, {0, 2}, {2, 3}, {3, 4}} {
		if err := b.Add(edge, 1); err != nil {
			log.Fatal(err)
		}
	}
	h, err := b.Build(hypergraph.BuildOptions{})
	if err != nil {
		log.Fatal(err)
	}
	order, err := core.Peel(context.Background(), h)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("the last three:", order[len(order)-3:])
	// Output: the last three: [0 1 2]
}

// Nodes 0 and 1 are worth 2000 together and nothing apart, and each other node is
// worth 1. This is the instance of the paper's Appendix A.
func ExampleOracle() {
	f := core.Oracle{Nodes: 8, Value: func(set []hypergraph.Node) float64 {
		pair, _ := slices.BinarySearch(set, 2)
		return float64(1000*pair*(pair-1) + len(set) - pair)
	}}
	ctx := context.Background()
	fmt.Println(f.Greedy(ctx, 4))
	fmt.Println(f.BatchGreedy(ctx, 2, 4))
	fmt.Println(f.Peel(ctx, 4))
	// Output:
	// {[2 3 4 5] 4} <nil>
	// {[0 1 2 3] 2002} <nil>
	// {[0 1 6 7] 2002} <nil>
}

// Each node costs 4 and each pair earns 1, so only a large set pays.
func ExampleOracle_PeelNonMonotone() {
	f := core.Oracle{Nodes: 12, Value: func(set []hypergraph.Node) float64 {
		n := len(set)
		return float64(10 - 4*n + n*(n-1)/2)
	}}
	fmt.Println(f.PeelNonMonotone(context.Background(), 5))
	fmt.Println(f.PeelNonMonotone(context.Background(), 10))
	// Output:
	// {[] 10} <nil>
	// {[2 3 4 5 6 7 8 9 10 11] 15} <nil>
}

// A team pays for each helper, but only if its leader is there too.
func ExampleDecomposition_Solve() {
	team := func(pay float64, leader hypergraph.Node, helpers ...hypergraph.Node) core.Constituent {
		return core.Constituent{Nodes: append(helpers, leader), Value: func(present []hypergraph.Node) float64 {
			if !slices.Contains(present, leader) {
				return 0
			}
			return pay * float64(len(present)-1)
		}}
	}
	d := core.Decomposition{team(1, 0, 1, 2), team(5, 2, 3, 4), team(3, 5, 4, 6), team(4, 7, 8, 9)}
	best, ratioApplies, err := d.Solve(context.Background(), core.Constraints{K: 4})
	fmt.Println(best.Members, best.Value, ratioApplies, err)
	// Output: [2 3 4 5] 13 true <nil>
}

func ExampleDecomposition_Solve_refusal() {
	anyone := core.Constituent{Nodes: []hypergraph.Node{0, 1}, Value: func(present []hypergraph.Node) float64 {
		return float64(min(len(present), 1))
	}}
	_, _, err := core.Decomposition{anyone}.Solve(context.Background(), core.Constraints{K: 2})
	fmt.Println(err)
	// Output: unusable set function: f_0 is not supermodular: the sets [0] and [1] are worth 2 together, but their union [0 1] and intersection [] only 1
}
