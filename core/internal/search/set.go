package search

import (
	"math"
	"slices"

	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/core/internal/work"
)

// MoveError is the relative rounding error that moves may leave in a Set's value.
// A smaller improvement is none.
const MoveError = 1e-12

// Set is a node set S with the marginal value of every node.
//
// When v joins a group that held c members, a member u ≠ v sees one more
// companion. Its marginal value rises by the group's second difference at c+1 if
// u is outside S and at c if it is inside. Under the whole objective both are 0
// until the group is nearly complete, so most groups cost one counter update.
type Set struct {
	in    *instance.Instance
	meter *work.Meter

	// Only Add and Remove change these, but that a recount may replace Value.
	Members  []int32
	Value    float64
	Gain     []float64 // f(S+v) − f(S−v)
	Count    []int32   // of each group's members in S
	Frontier []int32   // the non-members with links
	position []int32   // in Members, or -1
	model.Tracker

	// links counts the pairs and groups through which a node could join S.
	// A group counts once the node has offersAt companions in S.
	links    []int32
	offersAt []int32
	listedAt []int32 // a node's position in the frontier
}

func newSet(in *instance.Instance, offersAt []int32, meter *work.Meter) Set {
	n := in.Nodes()
	return Set{
		in: in, meter: meter, offersAt: offersAt,
		position: slices.Repeat([]int32{-1}, n),
		Gain:     slices.Clone(in.Base),
		Count:    make([]int32, len(in.Groups)),
		Tracker:  in.NewTracker(),
		links:    make([]int32, n),
		listedAt: make([]int32, n),
	}
}

// offerThresholds says for each group how many companions make it offer a node
// to the search. A node that would only be linked, and gain nothing, is left out
// unless nodes have value of their own or the size must be filled.
func offerThresholds(in *instance.Instance) []int32 {
	anyLink := in.ExactSize || in.LeastSize > 2 || slices.ContainsFunc(in.Base, func(b float64) bool { return b > 0 })
	at := make([]int32, len(in.Groups))
	for i := range at {
		switch g := &in.Groups[i]; {
		case in.Linking == model.Tight || anyLink && in.Linking == model.Connected:
			at[i] = g.LinksAt - 1
		case g.Weight == 0:
			at[i] = math.MaxInt32
		case in.Pay(g, 2) > 0:
			at[i] = 1
		default:
			at[i] = g.Size() - 1
		}
	}
	return at
}

// Has reports whether v is a member.
func (s *Set) Has(v int32) bool { return s.position[v] >= 0 }

// Add makes a non-member a member, in time proportional to its pins.
func (s *Set) Add(v int32) {
	s.Tracker.Add(v)
	s.position[v] = int32(len(s.Members))
	s.Members = append(s.Members, v)
	s.Value += s.Gain[v]
	if s.links[v] > 0 {
		s.unlist(v)
	}
	to, weights := s.in.Arcs(v)
	for a, u := range to {
		s.Gain[u] += weights[a]
		s.link(u)
	}
	s.updateGroups(v, 1)
}

// Remove makes a member a non-member.
func (s *Set) Remove(v int32) {
	s.Tracker.Remove(v)
	last := s.Members[len(s.Members)-1]
	s.Members[s.position[v]], s.position[last] = last, s.position[v]
	s.Members, s.position[v] = s.Members[:len(s.Members)-1], -1
	s.Value -= s.Gain[v]
	if s.links[v] > 0 {
		s.list(v)
	}
	to, weights := s.in.Arcs(v)
	for a, u := range to {
		s.Gain[u] -= weights[a]
		s.unlink(u)
	}
	s.updateGroups(v, -1)
}

func (s *Set) link(u int32) {
	if s.links[u]++; s.links[u] == 1 && !s.Has(u) {
		s.list(u)
	}
}

func (s *Set) unlink(u int32) {
	if s.links[u]--; s.links[u] == 0 && !s.Has(u) {
		s.unlist(u)
	}
}

func (s *Set) list(u int32) {
	s.listedAt[u] = int32(len(s.Frontier))
	s.Frontier = append(s.Frontier, u)
}

func (s *Set) unlist(u int32) {
	last := s.Frontier[len(s.Frontier)-1]
	s.Frontier[s.listedAt[u]], s.listedAt[last] = last, s.listedAt[u]
	s.Frontier = s.Frontier[:len(s.Frontier)-1]
}

// updateGroups accounts for v joining (+1) or leaving (−1).
func (s *Set) updateGroups(v, change int32) {
	in := s.in
	spent := 16 + 4*in.Degree(v) + 4*len(in.Incident(v))
	for _, i := range in.Incident(v) {
		others := s.Count[i] + min(change, 0)
		s.Count[i] += change
		g := &in.Groups[i]
		weight := g.Weight * float64(change)
		inside, outside := float64(weight*in.Bends[g.Curve+others]), float64(weight*in.Bends[g.Curve+others+1])
		at := s.offersAt[i]
		if inside == 0 && outside == 0 && at != others && at != others+1 {
			continue
		}
		spent += 16 + 3*int(g.Size())
		for _, u := range in.Members(g) {
			delta, companions := outside, others+1
			if s.Has(u) {
				delta, companions = inside, others
			}
			if u == v {
				continue
			}
			if s.Gain[u] += delta; companions == at && change > 0 {
				s.link(u)
			} else if companions == at {
				s.unlink(u)
			}
		}
	}
	s.meter.Spend(spent)
}
