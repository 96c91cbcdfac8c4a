package reweight

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/brute"
	"densejob/hypergraph"
)

func closedNeighborhood(x brute.Tiny, v hypergraph.Node) (s brute.Mask) {
	for _, e := range x.H.Incident(v) {
		s |= x.Edges[e]
	}
	return s
}

func TestEachWeightFollowsItsFormula(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 12})
		byHubs, err := ByHubs(x.H)
		bySize, err2 := BySize(x.H)
		if err != nil || err2 != nil {
			t.Fatal(err, err2)
		}
		for e := range hypergraph.Edge(x.H.Edges()) {
			members, w := x.H.Members(e), x.H.Weight(e)
			s, degrees := float64(len(members)), 0.0
			for _, v := range members {
				degrees += float64(len(x.H.Incident(v)))
			}
			factor := s / degrees
			if x.H.Rank() == 2 {
				a, b := closedNeighborhood(x, members[0]), closedNeighborhood(x, members[1])
				factor = float64((a & b).Size()) / float64((a | b).Size())
			}
			brute.WantNear(t, "by hubs", byHubs.Weight(e), w*factor)
			brute.WantNear(t, "by size", bySize.Weight(e), w*s*(s-1)/2*math.Pow(2/s, 0.75))
			if !slices.Equal(byHubs.Members(e), members) || byHubs.NodeWeight(members[0]) != x.H.NodeWeight(members[0]) {
				t.Fatal("more than the weights changed")
			}
		}
	})
}

func TestASampleStandsForTheNeighborsOfTwoHubs(t *testing.T) {
	edges := []brute.Edge{{Members: []hypergraph.Node{0, 1}, Weight: 1}}
	for v := range hypergraph.Node(3000) { // each hub has 2,000 neighbours, and half are common
		for hub, has := range []bool{v < 2000, v >= 1000} {
			if has {
				edges = append(edges, brute.Edge{Members: []hypergraph.Node{hypergraph.Node(hub), v + 2}, Weight: 1})
			}
		}
	}
	h, err := ByHubs(brute.Index(t, 0, edges, nil))
	if err != nil {
		t.Fatal(err)
	}
	if got := h.Weight(0); math.Abs(got-1.0/3) > 0.02 {
		t.Errorf("the edge between the hubs weighs %v, want about 1/3", got)
	}
}
