package seed

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/brute"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

func TestPathCountsEqualTheDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 10})
		c := newCycleCounter(x.Problem)
		adjacent := func(u, v model.Node) bool { return slices.Contains(x.Edges, brute.MaskOf(u, v)) }
		everyNode := brute.Mask(1<<x.H.Nodes() - 1)
		for _, root := range x.All.Nodes() {
			c.countFrom(root)
			for _, end := range (everyNode &^ brute.MaskOf(root)).Nodes() {
				want := 0
				for _, e := range x.Edges {
					pays := x.Reward.Part(min(e.Size(), x.K), e.Size()) > 0
					if brute.MaskOf(root, end)&^e == 0 && (e.Size() == 2 || pays) {
						want++
					}
				}
				for _, u := range x.All.Nodes() {
					lower := c.degree(u) < c.degree(root) || c.degree(u) == c.degree(root) && u < root
					if lower && adjacent(root, u) && adjacent(u, end) {
						want++
					}
				}
				if got := int(max(c.paths[end], c.base) - c.base); got != want || slices.Contains(c.repeated, end) != (want > 1) {
					t.Fatalf("%d paths from %d to %d, want %d; repeated are %v", got, root, end, want, c.repeated)
				}
			}
		}
	})
}

// withRing returns a random hypergraph of the given rank, in which the first 12
// nodes have 60 further hyperedges among themselves.
func withRing(t *testing.T, rng *rand.Rand, rank int) *model.Problem {
	const n = 3000
	var edges []brute.Edge
	add := func(among int) {
		var members []hypergraph.Node
		for size := 2 + rng.IntN(rank-1); len(members) < size; {
			if v := hypergraph.Node(rng.IntN(among)); !slices.Contains(members, v) {
				members = append(members, v)
			}
		}
		edges = append(edges, brute.Edge{Members: members, Weight: 1})
	}
	for range 6 * n {
		add(n)
	}
	for range 60 {
		add(12)
	}
	return &model.Problem{H: brute.Index(t, n, edges, nil), Constraints: model.Constraints{K: 15}}
}

func TestLocalPutsARingFirstForAnyWorkers(t *testing.T) {
	for rank := 2; rank <= 6; rank++ {
		p := withRing(t, rand.New(rand.NewPCG(uint64(rank), 0)), rank)
		p.Withdraw([]model.Node{0})
		units := 100 * int64(p.H.Pins())
		sets := Local(t.Context(), p, units, 1)
		if len(sets) == 0 || len(sets[0]) < 8 || slices.Max(sets[0]) >= 12 {
			t.Fatalf("rank %d: the ring does not lead %v", rank, sets)
		}
		if slices.ContainsFunc(sets, func(set []model.Node) bool { return !p.Fits(set) }) {
			t.Errorf("rank %d: a set is too large or holds node 0: %v", rank, sets)
		}
		if !reflect.DeepEqual(sets, Local(t.Context(), p, units, 3)) {
			t.Errorf("rank %d: the sets depend on the workers", rank)
		}
	}
}
