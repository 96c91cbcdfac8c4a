package search

import (
	"slices"

	"densejob/core/internal/instance"
	"densejob/core/internal/model"
)

// paths is the scratch space of a lane's traversals.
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
func (l *lane) visitLinked(v int32) {
	s := l.set
	to, _ := l.in.Arcs(v)
	for _, u := range to {
		if s.has(u) && l.seen.Add(u) {
			l.queue = append(l.queue, u)
		}
	}
	l.meter.Spend(16 + 2*l.in.Degree(v) + 2*len(l.in.Incident(v)))
	for _, i := range l.in.Incident(v) {
		if g := &l.in.Groups[i]; s.count[i] > 1 && s.count[i] >= g.LinksAt && l.groupSeen.Add(i) {
			l.meter.Spend(16 + 3*int(g.Size()))
			for _, u := range l.in.Members(g) {
				if s.has(u) && l.seen.Add(u) {
					l.queue = append(l.queue, u)
				}
			}
		}
	}
}

func (l *lane) startWalk() {
	l.seen.Clear()
	l.groupSeen.Clear()
	l.queue = l.queue[:0]
}

// manyLinks is the number of links from which a weakest member is taken to be
// no cut node, untested. The rare mistake is mended by the next reconnect, and
// no set is kept before the evaluator has passed it.
const manyLinks = 5

// dropIfLoose removes v unless that splits the set. Under tight linking, the
// members that only v's hyperedges held leave with it.
func (l *lane) dropIfLoose(v int32) bool {
	s, tightGroups := l.set, l.in.Linking == model.Tight && len(l.in.Groups) > 0
	if l.in.Linking == model.Unconnected || !tightGroups && s.links[v] >= manyLinks {
		s.remove(v)
		return true
	}
	l.startWalk()
	l.seen.Add(v)
	l.visitLinked(v)
	neighbors := append(make([]int32, 0, 8), l.queue...)
	s.remove(v)
	dropped := append(make([]int32, 0, 8), v)
	if tightGroups && len(s.members) > len(neighbors) {
		neighbors = slices.DeleteFunc(neighbors, func(u int32) bool {
			if s.links[u] > 0 || l.set.Requires(u) {
				return false
			}
			s.remove(u)
			dropped = append(dropped, u)
			return true
		})
	}
	if l.together(neighbors) {
		return true
	}
	for _, u := range dropped {
		s.add(u)
	}
	return false
}

// together reports whether some members lie in one piece of the set.
func (l *lane) together(members []int32) bool {
	if len(members) < 2 {
		return true
	}
	l.wanted.Clear()
	for _, u := range members {
		l.wanted.Add(u)
	}
	l.startWalk()
	first := members[l.rng.IntN(len(members))]
	l.seen.Add(first)
	l.queue = append(l.queue, first)
	for head, checked, missing := 0, 0, len(members); head < len(l.queue); head++ {
		for l.visitLinked(l.queue[head]); checked < len(l.queue); checked++ {
			if l.wanted.Has(l.queue[checked]) {
				missing--
			}
		}
		if missing == 0 {
			return true
		}
	}
	return false
}

// piece is a connected part of the set.
type piece struct {
	members  []int32
	worth    float64 // the sum of the members' marginal values
	required bool
}

// pieces returns the connected parts of the set, the least needed first.
func (l *lane) pieces() []piece {
	var pieces []piece
	l.startWalk()
	for _, v := range l.set.members {
		if !l.seen.Add(v) {
			continue
		}
		var p piece
		l.queue = append(l.queue[:0], v)
		for head := 0; head < len(l.queue); head++ {
			u := l.queue[head]
			p.worth += l.set.gain[u]
			p.required = p.required || l.set.Requires(u)
			if len(l.queue) < len(l.set.members) {
				l.visitLinked(u)
			}
		}
		p.members = slices.Clone(l.queue)
		pieces = append(pieces, p)
	}
	slices.SortStableFunc(pieces, func(a, b piece) int {
		switch {
		case a.required != b.required && a.required, a.required == b.required && a.worth > b.worth:
			return 1
		case a.required != b.required, a.worth < b.worth:
			return -1
		}
		return 0
	})
	return pieces
}

// reconnect makes the set connected. Each minor piece is joined to another by a
// path of at most reach nodes, or dropped; a required piece may go any length.
func (l *lane) reconnect(reach int) {
	for l.in.Linking != model.Unconnected && !l.meter.Overdrawn() {
		pieces := l.pieces()
		if len(pieces) < 2 {
			return
		}
		joined := false
		for _, p := range pieces[:len(pieces)-1] {
			limit := min(reach, 2*len(p.members)-2)
			if p.required && reach > 0 {
				limit = l.in.K - len(l.in.Required)
			}
			switch {
			case limit > 0 && l.join(p.members, limit):
				joined = true
			case p.required:
				return
			case !joined: // otherwise a path may have ended in this piece
				for _, v := range p.members {
					l.set.remove(v)
				}
			}
		}
		if !joined {
			return
		}
	}
}

// pathChoices is about how many equally short paths join compares.
const pathChoices = 16

// join adds a path from a piece to another member. Of the paths with the fewest
// steps, up to limit, it prefers those whose nodes gain most.
func (l *lane) join(piece []int32, limit int) bool {
	l.startWalk()
	for _, v := range piece {
		l.seen.Add(v)
		l.steps[v] = step{from: -1}
	}
	l.queue = append(l.queue, piece...)
	end, tries := int32(-1), pathChoices
	for head := 0; head < len(l.queue) && end < 0 && int(l.steps[l.queue[head]].depth) <= limit; {
		layer := l.queue[head:]
		head = len(l.queue)
		// Only a node with links can be next to a member, if links count
		// every shared term, so trying those first usually ends the search.
		for _, v := range layer {
			if l.set.links[v] > 0 && (end < 0 || tries > 0) {
				if end = l.extend(v, end); end >= 0 {
					tries--
				}
			}
		}
		// A few linked nodes in the next layer are choice enough.
		for i, linked := 0, 0; i < len(layer) && end < 0 && linked < pathChoices; i++ {
			if from := len(l.queue); l.set.links[layer[i]] == 0 {
				end = l.extend(layer[i], end)
				for _, u := range l.queue[from:] {
					linked += int(min(1, l.set.links[u]))
				}
			}
		}
	}
	if end < 0 {
		return false
	}
	size := len(l.set.members)
	for v := end; l.steps[v].from >= 0; v = l.steps[v].from {
		l.include([]int32{v})
		if i := l.steps[v].group; i >= 0 && l.in.Linking == model.Tight {
			l.include(l.in.Members(&l.in.Groups[i]))
		}
	}
	// A path that adds nothing had been laid for another piece, or is barred
	// by a quota. Calling the latter a success would never end.
	return len(l.set.members) > size
}

// extend continues the paths through v, and returns the best member reached.
func (l *lane) extend(v, end int32) int32 {
	s, here := l.set, l.steps[v]
	reach := func(u, group int32, toll float64) {
		next := step{v, group, here.depth + 1, here.gain - toll}
		if !s.has(u) {
			next.gain += s.gain[u]
		}
		switch {
		case !s.has(u) && !s.Admits(u):
			return
		case l.seen.Add(u):
			l.queue = append(l.queue, u)
		case l.steps[u].depth != next.depth || l.steps[u].gain >= next.gain:
			return
		}
		if l.steps[u] = next; s.has(u) && (end < 0 || next.gain > l.steps[end].gain) {
			end = u
		}
	}
	to, weights := l.in.Arcs(v)
	for a, u := range to {
		toll := 0.0
		if !s.has(u) && !s.has(v) {
			toll = -weights[a]
		}
		reach(u, -1, toll)
	}
	l.meter.Spend(24 + 12*l.in.Degree(v))
	for _, i := range l.in.Incident(v) {
		g := &l.in.Groups[i]
		if g.LinksAt > g.Size() || !l.groupSeen.Add(i) {
			continue
		}
		toll := 0.0
		if l.in.Linking == model.Tight { // every member must come, each taking a place
			toll = float64(float64(g.Size()-s.count[i])*s.value) / float64(len(s.members))
		}
		l.meter.Spend(12 * int(g.Size()))
		for _, u := range l.in.Members(g) {
			reach(u, i, toll)
		}
	}
	return end
}
