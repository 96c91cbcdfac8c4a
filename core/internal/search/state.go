package search

import (
	"math"
	"slices"

	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/core/internal/work"
)

// state is a node set S with the marginal value of every node.
//
// When v joins a group that held c members, a member u ≠ v sees one more
// companion. Its marginal value rises by the group's second difference at c+1 if
// u is outside S and at c if it is inside. Under the whole objective both are 0
// until the group is nearly complete, so most groups cost one counter update.
type state struct {
	in    *instance.Instance
	meter *work.Meter

	members  []int32
	position []int32 // in members, or -1
	value    float64
	gain     []float64 // f(S+v) − f(S−v)
	count    []int32   // of each group's members in S
	model.Tracker

	// links counts the pairs and groups through which a node could join S.
	// A group counts once the node has offersAt companions in S.
	links    []int32
	offersAt []int32
	frontier []int32 // the non-members with links
	listedAt []int32 // a node's position in the frontier
}

func newState(in *instance.Instance, offersAt []int32, meter *work.Meter) state {
	n := in.Nodes()
	return state{
		in: in, meter: meter, offersAt: offersAt,
		position: slices.Repeat([]int32{-1}, n),
		gain:     slices.Clone(in.Base),
		count:    make([]int32, len(in.Groups)),
		Tracker:  in.NewTracker(),
		links:    make([]int32, n),
		listedAt: make([]int32, n),
	}
}

// offerThresholds says for each group how many companions make it offer a node
// to the search. A node that would only be linked, and gain nothing, is left out
// unless nodes have value of their own or the size must be filled.
func offerThresholds(in *instance.Instance) []int32 {
	anyLink := in.ExactSize || slices.ContainsFunc(in.Base, func(b float64) bool { return b > 0 })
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

func (s *state) has(v int32) bool { return s.position[v] >= 0 }

func (s *state) add(v int32) {
	s.Tracker.Add(v)
	s.position[v] = int32(len(s.members))
	s.members = append(s.members, v)
	s.value += s.gain[v]
	if s.links[v] > 0 {
		s.unlist(v)
	}
	to, weights := s.in.Arcs(v)
	for a, u := range to {
		s.gain[u] += weights[a]
		s.link(u)
	}
	s.updateGroups(v, 1)
}

func (s *state) remove(v int32) {
	s.Tracker.Remove(v)
	last := s.members[len(s.members)-1]
	s.members[s.position[v]], s.position[last] = last, s.position[v]
	s.members, s.position[v] = s.members[:len(s.members)-1], -1
	s.value -= s.gain[v]
	if s.links[v] > 0 {
		s.list(v)
	}
	to, weights := s.in.Arcs(v)
	for a, u := range to {
		s.gain[u] -= weights[a]
		s.unlink(u)
	}
	s.updateGroups(v, -1)
}

func (s *state) link(u int32) {
	if s.links[u]++; s.links[u] == 1 && !s.has(u) {
		s.list(u)
	}
}

func (s *state) unlink(u int32) {
	if s.links[u]--; s.links[u] == 0 && !s.has(u) {
		s.unlist(u)
	}
}

func (s *state) list(u int32) {
	s.listedAt[u] = int32(len(s.frontier))
	s.frontier = append(s.frontier, u)
}

func (s *state) unlist(u int32) {
	last := s.frontier[len(s.frontier)-1]
	s.frontier[s.listedAt[u]], s.listedAt[last] = last, s.listedAt[u]
	s.frontier = s.frontier[:len(s.frontier)-1]
}

// updateGroups accounts for v joining (+1) or leaving (−1).
func (s *state) updateGroups(v, change int32) {
	in := s.in
	spent := 16 + 4*in.Degree(v) + 4*len(in.Incident(v))
	for _, i := range in.Incident(v) {
		others := s.count[i] + min(change, 0)
		s.count[i] += change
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
			if s.has(u) {
				delta, companions = inside, others
			}
			if u == v {
				continue
			}
			if s.gain[u] += delta; companions == at && change > 0 {
				s.link(u)
			} else if companions == at {
				s.unlink(u)
			}
		}
	}
	s.meter.Spend(spent)
}
