package core

import (
	"context"
	"flag"
	"math"
	"math/bits"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/marginal"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// The properties run from a fixed seed unless -rapid.seed names another.
var _ = []error{flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", "500"), flag.Set("rapid.nofailfile", "true")}

// A nodeMask is a set of nodes below 64.
type nodeMask uint64

func maskOf(nodes ...hypergraph.Node) (s nodeMask) {
	for _, v := range nodes {
		s |= 1 << v
	}
	return s
}

func (s nodeMask) size() int { return bits.OnesCount64(uint64(s)) }

func (s nodeMask) nodes() (nodes []hypergraph.Node) {
	for ; s != 0; s &= s - 1 {
		nodes = append(nodes, hypergraph.Node(bits.TrailingZeros64(uint64(s))))
	}
	return nodes
}

// subsets calls visit for each subset of s.
func (s nodeMask) subsets(visit func(nodeMask)) {
	for sub := nodeMask(0); ; sub = (sub - s) & s {
		if visit(sub); sub == s {
			return
		}
	}
}

// A tiny is a problem that brute force can judge. Its methods follow the
// definitions and share no code with the solver.
type tiny struct {
	*model.Problem
	edges []nodeMask
	all   nodeMask // the available nodes
}

type weightedEdge struct {
	members []hypergraph.Node
	weight  float64
}

func indexOf(t rapid.TB, n int, edges []weightedEdge, nodeWeights []float64) *hypergraph.Index {
	b := hypergraph.NewBuilder()
	for _, e := range edges {
		if err := b.Add(e.members, e.weight); err != nil {
			t.Fatal(err)
		}
	}
	h, err := b.Build(hypergraph.BuildOptions{Nodes: n, NodeWeights: nodeWeights})
	if err != nil {
		t.Fatal(err)
	}
	return h
}

func newTiny(p *model.Problem) tiny {
	x := tiny{Problem: p}
	for e := range hypergraph.Edge(p.H.Edges()) {
		x.edges = append(x.edges, maskOf(p.H.Members(e)...))
	}
	for v := range hypergraph.Node(p.H.Nodes()) {
		if p.Available(v) {
			x.all |= 1 << v
		}
	}
	return x
}

// tinyShape limits what drawTiny draws.
type tinyShape struct {
	nodes     int  // at most
	connected bool // with every node available, and rank < k < nodes
	exactSums bool // no sum is rounded, so ties are real
}

func drawTiny(t *rapid.T, shape tinyShape) tiny {
	rank := rapid.IntRange(2, 4).Draw(t, "rank")
	n := shape.nodes - rapid.IntRange(0, shape.nodes-rank-2).Draw(t, "fewer nodes")
	weight := rapid.SampledFrom([]float64{1, 2, 3, 0, 5, 8, 13, 40})
	if rapid.IntRange(0, 3).Draw(t, "unweighted") == 3 {
		weight = rapid.Just(1.0)
	}
	drawEdge := func(members ...hypergraph.Node) weightedEdge {
		for size := rapid.IntRange(2, rank).Draw(t, "size"); len(members) < size; {
			others := (nodeMask(1<<n-1) &^ maskOf(members...)).nodes()
			members = append(members, rapid.SampledFrom(others).Draw(t, "member"))
		}
		return weightedEdge{members, weight.Draw(t, "weight")}
	}
	var edges []weightedEdge
	for v := 1; v < n && shape.connected; v++ {
		edges = append(edges, drawEdge(hypergraph.Node(v), hypergraph.Node(v-rapid.IntRange(1, v).Draw(t, "back"))))
	}
	for range rapid.IntRange(0, 2*n).Draw(t, "edges") {
		edges = append(edges, drawEdge())
	}
	var nodeWeights []float64
	if rapid.IntRange(0, 3).Draw(t, "node weights") == 3 {
		nodeWeights = rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1, 4}), n, n).Draw(t, "node weight")
	}
	p := &model.Problem{H: indexOf(t, n, edges, nodeWeights)}
	rewards := []model.Reward{{Shape: model.Whole}, {Shape: model.Pairs}, {Shape: model.Power, Exponent: 2},
		{Shape: model.Power, Exponent: 1.5}, {Shape: model.Power, Exponent: 1}}
	if shape.exactSums {
		rewards = rewards[:1]
		if p.H.Rank() == 2 {
			rewards = append(rewards, model.Reward{Shape: model.Pairs}, model.Reward{Shape: model.Power, Exponent: 2})
		}
	}
	p.Reward = rapid.SampledFrom(rewards).Draw(t, "reward")
	if shape.connected {
		p.K = rapid.IntRange(p.H.Rank()+1, n-1).Draw(t, "k")
		return newTiny(p)
	}
	p.K = rapid.IntRange(1, n).Draw(t, "k")
	p.Linking = rapid.SampledFrom([]model.Linking{model.Connected, model.Tight, model.Unconnected}).Draw(t, "linking")
	p.ExactSize = rapid.Bool().Draw(t, "exact size")
	if rapid.Bool().Draw(t, "mask") {
		p.Unavailable = rapid.SliceOfN(rapid.SampledFrom([]bool{false, false, false, true}), n, n).Draw(t, "unavailable")
	}
	return newTiny(p)
}

func (x tiny) run(alg Algorithm) *paperRun {
	return newPaperRun(context.Background(), x.Problem, marginal.New(context.Background(), x.Problem), alg)
}

// term is f_e(s).
func (x tiny) term(e int, s nodeMask) float64 {
	w, j, size := x.H.Weight(hypergraph.Edge(e)), float64((x.edges[e] & s).size()), float64(x.edges[e].size())
	switch {
	case x.Reward.Shape == model.Pairs:
		return w * j * (j - 1) / (size * (size - 1))
	case x.Reward.Shape == model.Power:
		return w * math.Pow(j/size, x.Reward.Exponent)
	case j == size && int(size) <= max(x.K, 2): // a larger one is in no feasible set
		return w
	}
	return 0
}

// f is the objective.
func (x tiny) f(s nodeMask) (value float64) {
	for e := range x.edges {
		value += x.term(e, s)
	}
	for _, v := range s.nodes() {
		value += x.H.NodeWeight(v)
	}
	return value
}

// components splits s by adjacency or, if tight, by the hyperedges inside it.
func (x tiny) components(s nodeMask, tight bool) (components []nodeMask) {
	for left := s; left != 0; {
		reached := left & -left
		for before := nodeMask(0); before != reached; {
			before = reached
			for _, e := range x.edges {
				if e&reached != 0 && (!tight || e&^s == 0) {
					reached |= e & s
				}
			}
		}
		components, left = append(components, reached), left&^reached
	}
	return components
}

func (x tiny) connected(s nodeMask) bool { return len(x.components(s, false)) == 1 }

func (x tiny) feasible(s nodeMask) bool {
	return s != 0 && s&^x.all == 0 && (s.size() == x.K || s.size() < x.K && !x.ExactSize) &&
		(x.Linking == model.Unconnected || len(x.components(s, x.Linking == model.Tight)) == 1)
}

// optimum returns the best value of a set that allowed accepts, or -1.
func (x tiny) optimum(allowed func(nodeMask) bool) float64 {
	best := -1.0
	x.all.subsets(func(s nodeMask) {
		if allowed(s) {
			best = max(best, x.f(s))
		}
	})
	return best
}

// freeOptimum returns the best value of any k nodes, connected or not.
func (x tiny) freeOptimum() float64 {
	return x.optimum(func(s nodeMask) bool { return s.size() == x.K })
}

const roundingSlack = 1e-9

func wantAtLeast(t rapid.TB, what string, got, limit float64) {
	t.Helper()
	if !(got >= limit-roundingSlack) {
		t.Fatalf("%s is %v, below %v", what, got, limit)
	}
}

func wantNear(t rapid.TB, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= roundingSlack) {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}

func wantNodes(t rapid.TB, what string, got []hypergraph.Node, want nodeMask) {
	t.Helper()
	if !slices.Equal(slices.Sorted(slices.Values(got)), want.nodes()) {
		t.Fatalf("%s is %v, want %v", what, got, want.nodes())
	}
}

func binomial(n, r int) float64 {
	c := 1.0
	for i := range r {
		c = c * float64(n-i) / float64(i+1)
	}
	return c
}

func factorial(n int) float64 { return math.Gamma(float64(n + 1)) }

// wantSeen fails unless a property met each of its cases, so that it cannot
// pass by drawing none of them.
func wantSeen[T comparable](t *testing.T, seen map[T]int, cases ...T) {
	t.Helper()
	for _, c := range cases {
		if seen[c] == 0 {
			t.Errorf("no instance reached case %v; saw %v", c, seen)
		}
	}
}
