package model

import (
	"math/rand/v2"
	"slices"
	"testing"

	"densejob/hypergraph"
)

// byParity is a Quota of two odd and three even nodes.
type byParity struct{}

func (byParity) Classes() int           { return 2 }
func (byParity) ClassesOf(v Node) []int { return []int{int(v % 2)} }
func (byParity) Most(class, _ int) int  { return 3 - class }

func countIn(set []Node, holds func(Node) bool) (count int) {
	for _, v := range set {
		if holds(v) {
			count++
		}
	}
	return count
}

func TestTheTrackerAgreesWithTheDefinitionsAfterAnyMoves(t *testing.T) {
	const n = 12
	h, err := hypergraph.NewBuilder().Build(hypergraph.BuildOptions{Nodes: n})
	if err != nil {
		t.Fatal(err)
	}
	seen := map[bool]int{}
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		draw := func(size int) (set []Node) {
			for _, v := range rng.Perm(n)[:size] {
				set = append(set, Node(v))
			}
			return set
		}
		p := &Problem{H: h, Constraints: Constraints{
			K: 3 + rng.IntN(5), ExactSize: rng.IntN(4) == 0, Required: draw(rng.IntN(2)), MaxOverlap: 0.5,
		}}
		parity := rng.IntN(2) == 0
		if parity {
			p.Quotas = []Quota{byParity{}}
		}
		earlier := [][]Node{draw(2 + rng.IntN(6)), draw(2 + rng.IntN(6))}[:rng.IntN(3)]
		for _, c := range earlier {
			p.Take(c)
		}
		// over reports whether v is among too many of a kind, for a set of the given size.
		over := func(set []Node, v Node, size int) bool {
			return parity && countIn(set, func(u Node) bool { return u%2 == v%2 }) > 3-int(v%2) ||
				slices.ContainsFunc(earlier, func(c []Node) bool {
					return slices.Contains(c, v) && 2*countIn(set, func(u Node) bool { return slices.Contains(c, u) }) > min(size, len(c))
				})
		}

		tracker, set := p.NewTracker(p.AvailableNodes()), []Node{}
		for range 60 {
			v := rng.Uint32N(n)
			if i := slices.Index(set, v); i >= 0 {
				tracker.Remove(int32(v))
				set = slices.Delete(set, i, i+1)
			} else if admits := tracker.Admits(int32(v)); admits == over(append(set, v), v, p.K) {
				t.Fatalf("seed %d: %v admits %d: %v", seed, set, v, admits)
			} else if admits || rng.IntN(8) == 0 {
				tracker.Add(int32(v))
				set = append(set, v)
			}
			want := len(set) > 0 && len(set) <= p.K && (len(set) == p.K || !p.ExactSize) &&
				countIn(set, func(u Node) bool { return slices.Contains(p.Required, u) }) == len(p.Required)
			for _, u := range set {
				surplus := over(set, u, len(set))
				if want = want && !surplus; tracker.Surplus(int32(u)) != surplus {
					t.Fatalf("seed %d: in %v, node %d is surplus: want %v", seed, set, u, surplus)
				}
			}
			if seen[want]++; tracker.Satisfied() != want || p.Allows(set) != want {
				t.Fatalf("seed %d: %v is feasible: want %v", seed, set, want)
			}
		}
	}
	if len(seen) < 2 {
		t.Errorf("every set had the same verdict: %v", seen)
	}
}
