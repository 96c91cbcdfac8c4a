// Package brute states tiny problems from their definitions and solves them by
// trying every set, as the reference for the solver's tests.
package brute

import (
	"flag"
	"math"
	"math/bits"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// The properties run from a fixed seed unless -rapid.seed names another.
var _ = []error{flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", "500"), flag.Set("rapid.nofailfile", "true")}

// A Mask is a set of nodes below 64.
type Mask uint64

// MaskOf returns the set of the nodes.
func MaskOf(nodes ...hypergraph.Node) (s Mask) {
	for _, v := range nodes {
		s |= 1 << v
	}
	return s
}

// Size returns the number of nodes.
func (s Mask) Size() int { return bits.OnesCount64(uint64(s)) }

// Nodes returns the nodes, ascending.
func (s Mask) Nodes() (nodes []hypergraph.Node) {
	for ; s != 0; s &= s - 1 {
		nodes = append(nodes, hypergraph.Node(bits.TrailingZeros64(uint64(s))))
	}
	return nodes
}

// Subsets calls visit for each subset of s.
func (s Mask) Subsets(visit func(Mask)) {
	for sub := Mask(0); ; sub = (sub - s) & s {
		if visit(sub); sub == s {
			return
		}
	}
}

// A Tiny is a problem that brute force can judge. Its methods follow the
// definitions and share no code with the solver.
type Tiny struct {
	*model.Problem
	Edges []Mask
	All   Mask // the available nodes
}

// An Edge is a hyperedge with its weight.
type Edge = struct {
	Members []hypergraph.Node
	Weight  float64
}

// Index builds an index of at least n nodes.
func Index(t rapid.TB, n int, edges []Edge, nodeWeights []float64) *hypergraph.Index {
	b := hypergraph.NewBuilder()
	for _, e := range edges {
		if err := b.Add(e.Members, e.Weight); err != nil {
			t.Fatal(err)
		}
	}
	h, err := b.Build(hypergraph.BuildOptions{Nodes: n, NodeWeights: nodeWeights})
	if err != nil {
		t.Fatal(err)
	}
	return h
}

// New restates a problem on at most 64 nodes.
func New(p *model.Problem) Tiny {
	x := Tiny{Problem: p}
	for e := range hypergraph.Edge(p.H.Edges()) {
		x.Edges = append(x.Edges, MaskOf(p.H.Members(e)...))
	}
	for v := range hypergraph.Node(p.H.Nodes()) {
		if p.Available(v) {
			x.All |= 1 << v
		}
	}
	return x
}

// Shape limits what Draw draws.
type Shape struct {
	Nodes     int  // at most
	Connected bool // with every node available, and rank < k < nodes
	ExactSums bool // no sum is rounded, so ties are real
}

// Draw draws a problem of the given shape.
func Draw(t *rapid.T, shape Shape) Tiny {
	rank := rapid.IntRange(2, 4).Draw(t, "rank")
	n := shape.Nodes - rapid.IntRange(0, shape.Nodes-rank-2).Draw(t, "fewer nodes")
	weight := rapid.SampledFrom([]float64{1, 2, 3, 0, 5, 8, 13, 40})
	if rapid.IntRange(0, 3).Draw(t, "unweighted") == 3 {
		weight = rapid.Just(1.0)
	}
	drawEdge := func(members ...hypergraph.Node) Edge {
		for size := rapid.IntRange(2, rank).Draw(t, "size"); len(members) < size; {
			others := (Mask(1<<n-1) &^ MaskOf(members...)).Nodes()
			members = append(members, rapid.SampledFrom(others).Draw(t, "member"))
		}
		return Edge{members, weight.Draw(t, "weight")}
	}
	var edges []Edge
	for v := 1; v < n && shape.Connected; v++ {
		edges = append(edges, drawEdge(hypergraph.Node(v), hypergraph.Node(v-rapid.IntRange(1, v).Draw(t, "back"))))
	}
	for range rapid.IntRange(0, 2*n).Draw(t, "edges") {
		edges = append(edges, drawEdge())
	}
	var nodeWeights []float64
	if rapid.IntRange(0, 3).Draw(t, "node weights") == 3 {
		nodeWeights = rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1, 4}), n, n).Draw(t, "node weight")
	}
	p := &model.Problem{H: Index(t, n, edges, nodeWeights)}
	rewards := []model.Reward{model.NewReward("whole", 2), model.NewReward("pairs", 2), model.NewReward("power", 2),
		model.NewReward("power", 1.5), model.NewReward("power", 1)}
	if shape.ExactSums {
		rewards = rewards[:1]
		if p.H.Rank() == 2 {
			rewards = append(rewards, model.NewReward("pairs", 2), model.NewReward("power", 2))
		}
	}
	p.Reward = rapid.SampledFrom(rewards).Draw(t, "reward")
	if shape.Connected {
		p.K = rapid.IntRange(p.H.Rank()+1, n-1).Draw(t, "k")
		return New(p)
	}
	p.K = rapid.IntRange(1, n).Draw(t, "k")
	p.Linking = rapid.SampledFrom([]model.Linking{model.Connected, model.Tight, model.Unconnected}).Draw(t, "linking")
	p.ExactSize = rapid.Bool().Draw(t, "exact size")
	if rapid.Bool().Draw(t, "mask") {
		p.Unavailable = rapid.SliceOfN(rapid.SampledFrom([]bool{false, false, false, true}), n, n).Draw(t, "unavailable")
	}
	return New(p)
}

// Term is f_e(s).
func (x Tiny) Term(e int, s Mask) float64 {
	w, j, size := x.H.Weight(hypergraph.Edge(e)), float64((x.Edges[e] & s).Size()), float64(x.Edges[e].Size())
	switch {
	case x.Reward.Name == "pairs":
		return w * j * (j - 1) / (size * (size - 1))
	case x.Reward.Name == "power":
		return w * math.Pow(j/size, x.Reward.Exponent)
	case j == size && int(size) <= max(x.K, 2): // a larger one is in no feasible set
		return w
	}
	return 0
}

// F is the objective.
func (x Tiny) F(s Mask) (value float64) {
	for e := range x.Edges {
		value += x.Term(e, s)
	}
	for _, v := range s.Nodes() {
		value += x.H.NodeWeight(v)
	}
	return value
}

// Components splits s by adjacency or, if tight, by the hyperedges inside it.
func (x Tiny) Components(s Mask, tight bool) (components []Mask) {
	for left := s; left != 0; {
		reached := left & -left
		for before := Mask(0); before != reached; {
			before = reached
			for _, e := range x.Edges {
				if e&reached != 0 && (!tight || e&^s == 0) {
					reached |= e & s
				}
			}
		}
		components, left = append(components, reached), left&^reached
	}
	return components
}

// Connected reports whether adjacency joins all of s.
func (x Tiny) Connected(s Mask) bool { return len(x.Components(s, false)) == 1 }

// Feasible reports whether s meets the constraints on size, linking and availability.
func (x Tiny) Feasible(s Mask) bool {
	return s != 0 && s&^x.All == 0 && s.Size() >= x.MinSize && (s.Size() == x.K || s.Size() < x.K && !x.ExactSize) &&
		(x.Linking == model.Unconnected || len(x.Components(s, x.Linking == model.Tight)) == 1)
}

// Optimum returns the best value of a set that allowed accepts, or -1.
func (x Tiny) Optimum(allowed func(Mask) bool) float64 {
	best := -1.0
	x.All.Subsets(func(s Mask) {
		if allowed(s) {
			best = max(best, x.F(s))
		}
	})
	return best
}

// FreeOptimum returns the best value of any k nodes, connected or not.
func (x Tiny) FreeOptimum() float64 {
	return x.Optimum(func(s Mask) bool { return s.Size() == x.K })
}

const roundingSlack = 1e-9

// WantAtLeast fails if got is below the limit by more than rounding error.
func WantAtLeast(t rapid.TB, what string, got, limit float64) {
	t.Helper()
	if !(got >= limit-roundingSlack) {
		t.Fatalf("%s is %v, below %v", what, got, limit)
	}
}

// WantNear fails if got and want differ by more than rounding error.
func WantNear(t rapid.TB, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= roundingSlack) {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}

// WantNodes fails unless got lists the nodes of want, in any order.
func WantNodes(t rapid.TB, what string, got []hypergraph.Node, want Mask) {
	t.Helper()
	if !slices.Equal(slices.Sorted(slices.Values(got)), want.Nodes()) {
		t.Fatalf("%s is %v, want %v", what, got, want.Nodes())
	}
}

// Binomial returns n choose r.
func Binomial(n, r int) float64 {
	c := 1.0
	for i := range r {
		c = c * float64(n-i) / float64(i+1)
	}
	return c
}

// Factorial returns n!.
func Factorial(n int) float64 { return math.Gamma(float64(n + 1)) }

// WantSeen fails unless a property met each of its cases, so that it cannot
// pass by drawing none of them.
func WantSeen[T comparable](t *testing.T, seen map[T]int, cases ...T) {
	t.Helper()
	for _, c := range cases {
		if seen[c] == 0 {
			t.Errorf("no instance reached case %v; saw %v", c, seen)
		}
	}
}
