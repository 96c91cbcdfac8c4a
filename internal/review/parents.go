package review

import (
	"cmp"
	"slices"
)

// A Hierarchy says how coarser communities, the parents, hold the listed groups.
type Hierarchy struct {
	// Parents is the number of parents on all levels together.
	Parents int
	// Ancestors holds, for each listed group, the numbers of its parents, the nearest first.
	Ancestors [][]int
}

// A Parent is a coarser community of a hierarchy.
type Parent struct {
	ID     string
	Level  int // It is 1 for a parent of the listed groups, 2 for a parent of those, and so on.
	Size   int
	Change Change
}

// matchParents gives ids to the parents, and sets the ancestors of the matches. As with
// other communities, a parent that holds most of an earlier one can keep its id. The number of
// levels may change, so the earlier one may lie a level higher or lower. The most similar
// pairs are served first.
func (m *Memory) matchParents(h Hierarchy, matches []Match, overlaps [][]overlap, ids idSource) []Parent {
	parents := make([]Parent, h.Parents)
	children := make([][]string, h.Parents)
	for i, ancestors := range h.Ancestors {
		for level, p := range ancestors {
			parents[p].Level = level + 1
			parents[p].Size += len(matches[i].Next.Members)
			children[p] = append(children[p], matches[i].Next.ID)
		}
	}
	taken := map[string]bool{}
	for _, c := range m.claimsOfParents(h, parents, overlaps) {
		parent := &parents[c.parent]
		if parent.ID != "" || taken[c.earlier.ID] {
			continue
		}
		taken[c.earlier.ID] = true
		parent.ID, parent.Change = c.earlier.ID, Changed
		if c.similarity == 1 {
			parent.Change = Same
		}
	}
	for p := range parents {
		if parents[p].ID == "" {
			parents[p].ID, parents[p].Change = ids.next(children[p]), New
		}
	}
	for i, ancestors := range h.Ancestors {
		matches[i].Next.Ancestors = []string{}
		for _, p := range ancestors {
			matches[i].Next.Ancestors = append(matches[i].Next.Ancestors, parents[p].ID)
		}
	}
	return parents
}

// A parentClaim is a parent's claim to the id of an earlier parent.
type parentClaim struct {
	parent     int
	earlier    Parent
	similarity float64 // The Jaccard index of their members.
}

// claimsOfParents returns the claims, the strongest first.
func (m *Memory) claimsOfParents(h Hierarchy, parents []Parent, overlaps [][]overlap) []parentClaim {
	earlier := m.earlierParents()
	type pair struct {
		parent  int
		earlier string
	}
	shared := map[pair]int{}
	for i, ancestors := range h.Ancestors {
		for _, o := range overlaps[i] {
			g := m.state.Communities[o.group]
			for level := 0; level < len(ancestors) && g.Standing == Listed; level++ {
				for other := max(0, level-1); other < min(level+2, len(g.Ancestors)); other++ {
					shared[pair{ancestors[level], g.Ancestors[other]}] += o.shared
				}
			}
		}
	}
	var claims []parentClaim
	for p, count := range shared {
		before := earlier[p.earlier]
		if 2*count > before.Size {
			claims = append(claims, parentClaim{p.parent, before, float64(count) / float64(before.Size+parents[p.parent].Size-count)})
		}
	}
	changesLevel := func(c parentClaim) bool { return c.earlier.Level != parents[c.parent].Level }
	slices.SortFunc(claims, func(a, b parentClaim) int {
		return cmp.Or(cmp.Compare(b.similarity, a.similarity), falseFirst(changesLevel(a), changesLevel(b)),
			a.parent-b.parent, cmp.Compare(a.earlier.ID, b.earlier.ID))
	})
	return claims
}

// earlierParents returns the last run's parents by id.
func (m *Memory) earlierParents() map[string]Parent {
	earlier := map[string]Parent{}
	for _, g := range m.state.Communities {
		if g.Standing != Listed {
			continue
		}
		for level, id := range g.Ancestors {
			earlier[id] = Parent{ID: id, Level: level + 1, Size: earlier[id].Size + len(g.Members)}
		}
	}
	return earlier
}
