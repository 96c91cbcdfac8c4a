package discover

import (
	"cmp"
	"slices"
)

// A tier is a coarse rank, the lower the better.
type tier int

const (
	amongPeers tier = iota // nodes of one kind that deal with each other or share identifiers
	manyToMany             // nodes that have things of another kind in common
	thin                   // trees, chains, and events as members
	disjoint               // no two hyperedges overlap, so a community is just one of them
)

// A standing places a candidate in the list.
type standing struct {
	tier    tier
	overlap float64 // the pins of the hyperedges that share a member with a different one
	choice  int     // among the readings of one link, the lower the better
	note    string  // why it is low in the list
}

// rank sorts the candidates by tier, and then by how much overlaps.
func (s *survey) rank(found []Candidate) []Candidate {
	for i := range found {
		s.place(&found[i])
	}
	// The readings of one many-to-many link stay together, at the place of its
	// hypergraphs: its edges always overlap, even if nearly all lie in stars.
	strongest := map[*link]float64{}
	for _, c := range found {
		if c.Kind == Hypergraph {
			strongest[c.links[0]] = max(strongest[c.links[0]], c.overlap)
		}
	}
	for i, c := range found {
		if overlap, ok := strongest[c.betweenLabels()]; ok && c.tier == manyToMany && (c.Kind == Hypergraph || c.Kind == TwoSided) {
			found[i].overlap = overlap
		}
	}
	found = slices.DeleteFunc(found, func(c Candidate) bool { return c.tier == disjoint && s.groupsEvents(c) })
	slices.SortFunc(found, func(a, b Candidate) int {
		return cmp.Or(cmp.Compare(a.tier, b.tier), cmp.Compare(round(b.overlap), round(a.overlap)), cmp.Compare(a.choice, b.choice),
			cmp.Compare(b.Hyperedges, a.Hyperedges), cmp.Compare(a.Pattern(), b.Pattern()))
	})
	return found
}

// betweenLabels returns the candidate's first link between two labels, or nil.
func (c Candidate) betweenLabels() *link {
	if i := slices.IndexFunc(c.links, func(l *link) bool { return l.from != l.to }); i >= 0 {
		return c.links[i]
	}
	return nil
}

func (s *survey) place(c *Candidate) {
	const fewLinked = 10 // a graph with a pin for less than one node in so many is a side note
	switch {
	case c.overlap == 0:
		c.tier, c.note = disjoint, "no overlap"
	case c.Kind == Graph && len(c.links) == 1 && min(arm{c.links[0], true}.largestDegree(), arm{c.links[0], false}.largestDegree()) == 1:
		c.tier, c.note = thin, "trees or chains"
	case s.groupsEvents(*c):
		c.tier, c.note = thin, "groups events"
	case c.Kind == Graph && fewLinked*c.Pins >= c.nodes(),
		c.Kind == Events && len(c.Members) == 1,
		c.Kind == Identifiers && slices.ContainsFunc(c.hyperedgeArms(), s.isPersonal):
		c.tier = amongPeers
	default:
		c.tier = manyToMany
	}
	switch {
	case c.Kind == TwoSided:
		c.choice = 1
	case c.HyperedgeLabels != nil && !s.hasRecords(*c):
		c.choice = 2
	}
}

// groupsEvents reports whether the members are events, and the hyperedges the parties to them.
func (s *survey) groupsEvents(c Candidate) bool {
	return c.Kind == Hypergraph && s.isEvent(c.Members[0].Label, c.HyperedgeLabels[0])
}

// isPersonal tells an identifier from a party to an event. A client's email and a
// review's author look alike, but every review has an author, whom it mostly shares.
func (s *survey) isPersonal(heldBy arm) bool {
	return !s.exactlyOne(heldBy.reverse()) || 2*heldBy.nodesUpTo(1) >= heldBy.relationships()
}

// hasRecords reports whether the hyperedge nodes look like records, such as
// baskets, which nobody wants as members. They then have no key, or a weight, or
// are small and far less linked than their members.
func (s *survey) hasRecords(c Candidate) bool {
	const lopsided = 4
	a := c.hyperedgeArms()[0]
	hyperedges := s.profiles[a.near()]
	return hyperedges.keys(s.constrained[a.near()]) == nil || slices.ContainsFunc(c.Weights, Numeric.chosen) ||
		a.largestDegree() <= fewMembers && a.shareUpTo(1) < 0.5 && a.reverse().meanDegree() >= lopsided*a.meanDegree()
}
