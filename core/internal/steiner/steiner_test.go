package steiner

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"densejob/connectivity"
	"densejob/core/internal/brute"
	"densejob/core/internal/model"
	"densejob/core/internal/work"
)

func TestJoinAgreesWithBruteForce(t *testing.T) {
	seen := map[string]int{}
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 13})
		if x.All == 0 {
			return
		}
		required := brute.MaskOf(rapid.SliceOfN(rapid.SampledFrom(x.All.Nodes()), 2, 6).Draw(t, "required")...)
		x.Required = required.Nodes()
		tree := Join(t.Context(), x.Problem)
		x.K, x.ExactSize = x.H.Nodes(), false
		smallest := 0
		(x.All &^ required).Subsets(func(s brute.Mask) {
			if s |= required; (smallest == 0 || s.Size() < smallest) && x.Feasible(s) {
				smallest = s.Size()
			}
		})
		switch found := brute.MaskOf(tree.Members...); {
		case smallest == 0 && tree.Members == nil:
			seen["apart"]++
		case !x.Feasible(found) || required&^found != 0 || tree.Least > smallest:
			t.Fatalf("got %+v, but the smallest set has %d nodes", tree, smallest)
		case x.Linking == model.Tight && x.H.Rank() > 2:
			seen["approximate"]++
		case len(tree.Members) != smallest || tree.Least != smallest:
			t.Fatalf("got %+v, want a proved set of %d nodes", tree, smallest)
		case smallest > required.Size()+1:
			seen["exact"]++
		}
	})
	brute.WantSeen(t, seen, "apart", "approximate", "exact")
}

// grid returns a square grid with some random required nodes, and a k that is too small.
func grid(t *testing.T, seed uint64, side, required int) *model.Problem {
	var edges []brute.Edge
	for v := range model.Node(side * side) {
		if int(v)%side > 0 {
			edges = append(edges, brute.Edge{Members: []model.Node{v - 1, v}, Weight: 1})
		}
		if int(v) >= side {
			edges = append(edges, brute.Edge{Members: []model.Node{v - model.Node(side), v}, Weight: 1})
		}
	}
	p := &model.Problem{H: brute.Index(t, 0, edges, nil), Constraints: model.Constraints{K: required}}
	for _, v := range rand.New(rand.NewPCG(seed, 0)).Perm(side * side)[:required] {
		p.Required = append(p.Required, model.Node(v))
	}
	return p
}

func TestTheProgrammeImprovesOnPathsAndTheHeuristicComesClose(t *testing.T) {
	var first, rebuilt, smallest int
	for seed := range uint64(10) {
		p := grid(t, seed, 16, 10)
		n := newNetwork(p)
		n.meter = work.NewMeter(t.Context(), exactUnits)
		paths := n.connectNearest(p.Required[0], p.Required, nil)
		tree := n.refine(Tree{paths, len(p.Required)}, p.Required)
		if tree.Least != len(tree.Members) || !p.Linked(connectivity.NewWalker(p.H, nil), tree.Members) {
			t.Fatalf("seed %d: %+v is not a proved tree", seed, tree)
		}
		near := n.approximate(p.Required)
		if len(near) < tree.Least {
			t.Fatalf("seed %d: %v is below the proved size %d", seed, near, tree.Least)
		}
		first, rebuilt, smallest = first+len(paths), rebuilt+len(near), smallest+tree.Least
	}
	if t.Log(first, rebuilt, smallest); first < smallest+10 || rebuilt > smallest+2 {
		t.Errorf("the sizes add up to %d by paths, %d when rebuilt and %d at best", first, rebuilt, smallest)
	}
}

func TestManyTerminalsGetATreeAndALowerBound(t *testing.T) {
	p := grid(t, 1, 20, 25)
	tree := Join(t.Context(), p)
	if !p.Linked(connectivity.NewWalker(p.H, nil), tree.Members) || tree.Least > len(tree.Members) || 3*tree.Least < 2*len(tree.Members) {
		t.Errorf("got %d nodes and the bound %d", len(tree.Members), tree.Least)
	}
}
