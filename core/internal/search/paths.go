package search

import (
	"slices"

	"densejob/core/internal/instance"
	"densejob/core/internal/model"
)

// paths is the scratch space of a searcher's traversals.
type paths struct {
	seen, wanted, groupSeen model.Marks
	queue                   []int32
	steps                   []step
}

// step says how a search for a path reached a node.
type step struct {
	from, group int32 // group is -1 for a pair
	depth       int32
	gain        float64 // of the nodes on the path
}

func newPaths(in *instance.Instance) paths {
	return paths{
		seen: model.NewMarks(in.Nodes()), wanted: model.NewMarks(in.Nodes()),
		groupSeen: model.NewMarks(len(in.Groups)), steps: make([]step, in.Nodes()),
	}
}

// visitLinked appends to the queue the unseen members that are linked to v.
func (s *Searcher) visitLinked(v int32) {
	set := s.Set
	to, _ := s.in.Arcs(v)
	for _, u := range to {
		if set.Has(u) && s.seen.Add(u) {
			s.queue = append(s.queue, u)
		}
	}
	s.Meter.Spend(16 + 2*s.in.Degree(v) + 2*len(s.in.Incident(v)))
	for _, i := range s.in.Incident(v) {
		if g := &s.in.Groups[i]; set.Count[i] > 1 && set.Count[i] >= g.LinksAt && s.groupSeen.Add(i) {
			s.Meter.Spend(16 + 3*int(g.Size()))
			for _, u := range s.in.Members(g) {
				if set.Has(u) && s.seen.Add(u) {
					s.queue = append(s.queue, u)
				}
			}
		}
	}
}

func (s *Searcher) startWalk() {
	s.seen.Clear()
	s.groupSeen.Clear()
	s.queue = s.queue[:0]
}

// manyLinks is the number of links from which a weakest member is taken to be
// no cut node, untested. The rare mistake is mended by the next reconnect, and
// no set is kept before the evaluator has passed it.
const manyLinks = 5

// dropUnlessCut removes v unless that splits the set. Under tight linking, the
// members that only v's hyperedges held leave with it.
func (s *Searcher) dropUnlessCut(v int32) bool {
	set, tightGroups := s.Set, s.in.Linking == model.Tight && len(s.in.Groups) > 0
	if s.in.Linking == model.Unconnected || !tightGroups && set.links[v] >= manyLinks {
		set.Remove(v)
		return true
	}
	s.startWalk()
	s.seen.Add(v)
	s.visitLinked(v)
	neighbors := append(make([]int32, 0, 8), s.queue...)
	set.Remove(v)
	dropped := append(make([]int32, 0, 8), v)
	if tightGroups && len(set.Members) > len(neighbors) {
		neighbors = slices.DeleteFunc(neighbors, func(u int32) bool {
			if set.links[u] > 0 || s.Set.Requires(u) {
				return false
			}
			set.Remove(u)
			dropped = append(dropped, u)
			return true
		})
	}
	if s.connected(neighbors) {
		return true
	}
	for _, u := range dropped {
		set.Add(u)
	}
	return false
}

// connected reports whether some members lie in one component of the set.
func (s *Searcher) connected(members []int32) bool {
	if len(members) < 2 {
		return true
	}
	s.wanted.Clear()
	for _, u := range members {
		s.wanted.Add(u)
	}
	s.startWalk()
	first := members[s.rng.IntN(len(members))]
	s.seen.Add(first)
	s.queue = append(s.queue, first)
	for head, checked, missing := 0, 0, len(members); head < len(s.queue); head++ {
		for s.visitLinked(s.queue[head]); checked < len(s.queue); checked++ {
			if s.wanted.Has(s.queue[checked]) {
				missing--
			}
		}
		if missing == 0 {
			return true
		}
	}
	return false
}

// A Component is a connected part of the set.
type Component struct {
	Members  []int32
	worth    float64 // the sum of the members' marginal values
	required bool
}

// Components returns the connected parts of the set, the least needed first.
// It shares the cut-node test's walk, which reads only the set's own counters.
func (s *Searcher) Components() []Component {
	var components []Component
	s.startWalk()
	for _, v := range s.Set.Members {
		if !s.seen.Add(v) {
			continue
		}
		var p Component
		s.queue = append(s.queue[:0], v)
		for head := 0; head < len(s.queue); head++ {
			u := s.queue[head]
			p.worth += s.Set.Gain[u]
			p.required = p.required || s.Set.Requires(u)
			if len(s.queue) < len(s.Set.Members) {
				s.visitLinked(u)
			}
		}
		p.Members = slices.Clone(s.queue)
		components = append(components, p)
	}
	slices.SortStableFunc(components, func(a, b Component) int {
		switch {
		case a.required != b.required && a.required, a.required == b.required && a.worth > b.worth:
			return 1
		case a.required != b.required, a.worth < b.worth:
			return -1
		}
		return 0
	})
	return components
}

// reconnect makes the set connected. Each minor component is joined to another by a
// path of at most reach nodes, or dropped; a required component may go any length.
func (s *Searcher) reconnect(reach int) {
	for s.in.Linking != model.Unconnected && !s.Meter.Overdrawn() {
		components := s.Components()
		if len(components) < 2 {
			return
		}
		joined := false
		for _, p := range components[:len(components)-1] {
			limit := min(reach, 2*len(p.Members)-2)
			if p.required && reach > 0 {
				limit = s.in.K - len(s.in.Required)
			}
			switch {
			case limit > 0 && s.join(p.Members, limit):
				joined = true
			case p.required:
				return
			case !joined: // otherwise a path may have ended in this component
				for _, v := range p.Members {
					s.Set.Remove(v)
				}
			}
		}
		if !joined {
			return
		}
	}
}

// pathChoices is about how many equally short paths join compares. Looking
// at all of them would cost a whole layer of the search, which near a hub is huge.
const pathChoices = 16

// join adds a path from a component to another member. Of the paths with the fewest
// steps, up to limit, it prefers those whose nodes gain most.
func (s *Searcher) join(component []int32, limit int) bool {
	s.startWalk()
	for _, v := range component {
		s.seen.Add(v)
		s.steps[v] = step{from: -1}
	}
	s.queue = append(s.queue, component...)
	end, tries := int32(-1), pathChoices
	for head := 0; head < len(s.queue) && end < 0 && int(s.steps[s.queue[head]].depth) <= limit; {
		layer := s.queue[head:]
		head = len(s.queue)
		// Only a node with links can be next to a member, if links count
		// every shared term, so trying those first usually ends the search.
		for _, v := range layer {
			if s.Set.links[v] > 0 && (end < 0 || tries > 0) {
				if end = s.extend(v, end); end >= 0 {
					tries--
				}
			}
		}
		// A few linked nodes in the next layer are choice enough.
		for i, linked := 0, 0; i < len(layer) && end < 0 && linked < pathChoices; i++ {
			if from := len(s.queue); s.Set.links[layer[i]] == 0 {
				end = s.extend(layer[i], end)
				for _, u := range s.queue[from:] {
					linked += int(min(1, s.Set.links[u]))
				}
			}
		}
	}
	if end < 0 {
		return false
	}
	size := len(s.Set.Members)
	for v := end; s.steps[v].from >= 0; v = s.steps[v].from {
		s.include([]int32{v})
		if i := s.steps[v].group; i >= 0 && s.in.Linking == model.Tight {
			s.include(s.in.Members(&s.in.Groups[i]))
		}
	}
	// A path that adds nothing had been laid for another component, or is barred
	// by a quota. Calling the latter a success would never end.
	return len(s.Set.Members) > size
}

// extend continues the paths through v, and returns the best member reached.
func (s *Searcher) extend(v, end int32) int32 {
	set, here := s.Set, s.steps[v]
	reach := func(u, group int32, cost float64) {
		next := step{v, group, here.depth + 1, here.gain - cost}
		if !set.Has(u) {
			next.gain += set.Gain[u]
		}
		switch {
		case !set.Has(u) && !set.Admits(u):
			return
		case s.seen.Add(u):
			s.queue = append(s.queue, u)
		case s.steps[u].depth != next.depth || s.steps[u].gain >= next.gain:
			return
		}
		if s.steps[u] = next; set.Has(u) && (end < 0 || next.gain > s.steps[end].gain) {
			end = u
		}
	}
	to, weights := s.in.Arcs(v)
	for a, u := range to {
		cost := 0.0
		if !set.Has(u) && !set.Has(v) {
			cost = -weights[a]
		}
		reach(u, -1, cost)
	}
	s.Meter.Spend(24 + 12*s.in.Degree(v))
	for _, i := range s.in.Incident(v) {
		g := &s.in.Groups[i]
		if g.LinksAt > g.Size() || !s.groupSeen.Add(i) {
			continue
		}
		cost := 0.0
		if s.in.Linking == model.Tight { // every member must come, each taking a place
			cost = float64(float64(g.Size()-set.Count[i])*set.Value) / float64(len(set.Members))
		}
		s.Meter.Spend(12 * int(g.Size()))
		for _, u := range s.in.Members(g) {
			reach(u, i, cost)
		}
	}
	return end
}
