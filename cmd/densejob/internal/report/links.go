package report

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"densejob/hypergraph"
)

// Link is the part of a hyperedge that lies inside a community.
type Link struct {
	Edge    hypergraph.Edge
	Members []int // two or more positions in Community.Members, ascending
	Outside int   // the hyperedge's other members
	Weight  float64
	// Name and Kind are empty unless Explain has named the link.
	Name, Kind string

	undrawn int // the members inside that a drawing has left out of Members
}

func (l Link) inside() int { return len(l.Members) + l.undrawn }

func (l Link) size() int { return l.inside() + l.Outside }

func (l Link) partial() bool { return l.Outside > 0 }

// SharedWeights returns the weight that each member shares with the others. A
// link counts by the part of the member's fellows in it that are inside.
func SharedWeights(links []Link, members int) []float64 {
	shared := make([]float64, members)
	for _, link := range links {
		for _, m := range link.Members {
			shared[m] += link.Weight * float64(len(link.Members)-1) / float64(link.size()-1)
		}
	}
	return shared
}

// Links returns the links of the community with the given members, in the
// order of their hyperedges. Its cost follows the members' degrees, whatever
// the size of their hyperedges.
func Links(h *hypergraph.Index, members []hypergraph.Node) []Link {
	type pin struct {
		edge     hypergraph.Edge
		position int32
	}
	var pins []pin
	for position, v := range members {
		for _, e := range h.Incident(v) {
			pins = append(pins, pin{e, int32(position)})
		}
	}
	slices.SortFunc(pins, func(a, b pin) int {
		return cmp.Or(cmp.Compare(a.edge, b.edge), cmp.Compare(a.position, b.position))
	})
	var links []Link
	for len(pins) > 0 {
		e, inside := pins[0].edge, 1
		for inside < len(pins) && pins[inside].edge == e {
			inside++
		}
		if inside > 1 {
			link := Link{Edge: e, Members: make([]int, inside), Outside: len(h.Members(e)) - inside, Weight: h.Weight(e)}
			for i := range inside {
				link.Members[i] = int(pins[i].position)
			}
			links = append(links, link)
		}
		pins = pins[inside:]
	}
	return links
}

// restrict renumbers links to the positions in kept, and drops those that have
// fewer than two members there.
func restrict(links []Link, kept []int, members int) []Link {
	position := slices.Repeat([]int{-1}, members)
	for now, before := range kept {
		position[before] = now
	}
	var inside []Link
	for _, link := range links {
		part := link
		part.Members = nil
		for _, m := range link.Members {
			if position[m] >= 0 {
				part.Members = append(part.Members, position[m])
			}
		}
		if part.undrawn = len(link.Members) - len(part.Members); len(part.Members) > 1 {
			slices.Sort(part.Members)
			inside = append(inside, part)
		}
	}
	return inside
}

// prioritize orders links by their claim to be drawn, the strongest first. Those to
// be shown as groups move to the front, and it returns how many they are: the named
// ones, or if there are none, the first few with three members or more.
func prioritize(links []Link) (groups int) {
	// Ties in index order would turn the first member of a clique into a hub.
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(links), func(i, j int) { links[i], links[j] = links[j], links[i] })
	slices.SortStableFunc(links, func(a, b Link) int { return cmp.Or(strongerFirst(a, b), byName(a, b)) })
	anyNamed := slices.ContainsFunc(links, func(link Link) bool { return link.Name != "" })
	for i, link := range links {
		if link.Name != "" || !anyNamed && len(link.Members) > 2 && groups < len(palette) {
			copy(links[groups+1:i+1], links[groups:i])
			links[groups] = link
			groups++
		}
	}
	return groups
}

// thin keeps the groups and enough links to connect what links connects, and
// then others in their order while there are at most maxPins pins.
func thin(links []Link, groups, members, maxPins int) []Link {
	part := identity(members)
	needed := make([]bool, len(links))
	for i, link := range links {
		if needed[i] = join(part, link.Members) || i < groups; needed[i] {
			maxPins -= len(link.Members)
		}
	}
	var kept []Link
	for i, link := range links {
		if !needed[i] {
			if len(link.Members) > maxPins {
				continue
			}
			maxPins -= len(link.Members)
		}
		kept = append(kept, link)
	}
	return kept
}

// join gives all of members the same part, and reports whether any differed.
// Relabelling is quadratic in total, which is little for one drawing.
func join(part, members []int) bool {
	joined := false
	for _, m := range members[1:] {
		from, to := part[m], part[members[0]]
		if from == to {
			continue
		}
		joined = true
		for i := range part {
			if part[i] == from {
				part[i] = to
			}
		}
	}
	return joined
}

// degrees counts the links of each member.
func degrees(links []Link, members int) []int {
	degree := make([]int, members)
	for _, link := range links {
		for _, m := range link.Members {
			degree[m]++
		}
	}
	return degree
}
