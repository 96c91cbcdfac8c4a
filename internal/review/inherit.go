package review

import (
	"cmp"
	"slices"
)

// A claim is one group's claim to the id of a remembered community.
type claim struct {
	overlap
	match int

	hasOtherMembers, isUnlisted, wasSuperseded bool
}

// inheritIDs gives groups the ids of remembered communities, one to one, by setting Same.
// A group can claim an id if it holds more than half of that community's members.
//
// The strongest claims are served first. A group with the very same members is the
// strongest. Then a listed group beats an unlisted one, a community that nothing has
// superseded beats one that was, a larger overlap beats a smaller, and a better rank wins.
func (m *Memory) inheritIDs(matches []Match, overlaps [][]overlap, everyNode bool) {
	var claims []claim
	for i, match := range matches {
		for _, o := range overlaps[i] {
			g := m.state.Communities[o.group]
			if 2*o.shared > len(g.Members) {
				claims = append(claims, claim{
					overlap: o, match: i,
					hasOtherMembers: o.shared < max(len(match.Next.Members), len(g.Members)),
					isUnlisted:      match.Next.Standing != Listed,
					wasSuperseded:   g.Standing == Superseded,
				})
			}
		}
	}
	earlierFirst := func(a, b int) int {
		x, y := &m.state.Communities[a], &m.state.Communities[b]
		if everyNode { // The ranks of so many communities shift every night, and say little.
			return cmp.Compare(x.ID, y.ID)
		}
		return cmp.Or(x.Rank-y.Rank, cmp.Compare(x.ID, y.ID))
	}
	slices.SortFunc(claims, func(a, b claim) int {
		return cmp.Or(
			falseFirst(a.hasOtherMembers, b.hasOtherMembers), falseFirst(a.isUnlisted, b.isUnlisted), falseFirst(a.wasSuperseded, b.wasSuperseded),
			b.shared-a.shared, earlierFirst(a.group, b.group), a.match-b.match)
	})
	taken := make([]bool, len(m.state.Communities))
	for _, c := range claims {
		if matches[c.match].Same < 0 && !taken[c.group] {
			matches[c.match].Same = c.group
			taken[c.group] = true
		}
	}
}

func falseFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	}
	return 1
}
