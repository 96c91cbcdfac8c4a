package report

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"densejob/finding"
)

// A drawnLink is a link as far as a drawing shows it.
type drawnLink struct {
	finding.Link
	undrawn  int     // the members inside that the drawing has left out of Members
	strength float64 // of the whole link
}

func (l drawnLink) inside() int { return len(l.Members) + l.undrawn }

func (l drawnLink) size() int { return l.inside() + l.Outside }

func (l drawnLink) partial() bool { return l.Outside > 0 }

// restrict renumbers links to the positions in kept, and drops those that have
// fewer than two members there.
func restrict(links []finding.Link, kept []int, members int) []drawnLink {
	position := slices.Repeat([]int{-1}, members)
	for now, before := range kept {
		position[before] = now
	}
	var inside []drawnLink
	for _, link := range links {
		part := drawnLink{Link: link, strength: link.Strength()}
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
func prioritize(links []drawnLink) (groups int) {
	// Ties in index order would turn the first member of a clique into a hub.
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(links), func(i, j int) { links[i], links[j] = links[j], links[i] })
	slices.SortStableFunc(links, func(a, b drawnLink) int {
		return cmp.Or(cmp.Compare(b.strength, a.strength), cmp.Compare(a.size(), b.size()), cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Name, b.Name))
	})
	anyNamed := slices.ContainsFunc(links, func(link drawnLink) bool { return link.Name != "" })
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
func thin(links []drawnLink, groups, members, maxPins int) []drawnLink {
	part := identity(members)
	needed := make([]bool, len(links))
	for i, link := range links {
		if needed[i] = join(part, link.Members) || i < groups; needed[i] {
			maxPins -= len(link.Members)
		}
	}
	var kept []drawnLink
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
func degrees(links []drawnLink, members int) []int {
	degree := make([]int, members)
	for _, link := range links {
		for _, m := range link.Members {
			degree[m]++
		}
	}
	return degree
}
