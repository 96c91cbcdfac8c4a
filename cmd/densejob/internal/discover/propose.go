package discover

import (
	"cmp"
	"maps"
	"slices"

	"densejob/internal/graphdb"
)

// few is the most holders of a typical identifier, and the most identifiers of
// one kind that a typical holder has: about a household. What more nodes share,
// such as a country, is a category.
const few = 5

// propose returns the candidates that the links suggest, not yet measured. Of
// two that read the same, it keeps the one that says more.
func (s *survey) propose() []Candidate {
	var all []Candidate
	for _, label := range slices.Sorted(maps.Keys(s.nodes)) {
		all = slices.Concat(all, s.eventsAmongPeers(label), s.eventsBetweenSides(label), s.identifiers(label), s.manyTypes(label))
	}
	for _, l := range s.links {
		all = append(all, s.plainReadings(l)...)
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(all, func(c Candidate) bool {
		repeated := seen[c.Pattern()]
		seen[c.Pattern()] = true
		_, unnameable := graphdb.NewNaming(c.nodeLabels(), nil) // as with the labels A and A:b
		return repeated || unnameable != nil
	})
}

// manyTypes proposes all types of relationship within a label as one graph, if there are
// three or more. A knowledge graph has many, and each of them alone shows little.
func (s *survey) manyTypes(label string) []Candidate {
	const many = 3
	c := Candidate{Kind: Graph, Members: []Members{{Label: label}}}
	for _, l := range s.links {
		if l.from == label && l.to == label {
			c.Relationships = append(c.Relationships, l.relationship)
			c.links = append(c.links, l)
		}
	}
	if len(c.links) < many {
		return nil
	}
	return []Candidate{c}
}

// plainReadings returns the ways to read one link. Within a label it is a graph.
// Between two it is a hypergraph, either way round, and a two-sided graph if it
// is many-to-many.
func (s *survey) plainReadings(l *link) []Candidate {
	if l.from == l.to {
		return []Candidate{s.overRelationships(Graph, l, l.from)}
	}
	var found []Candidate
	for _, a := range []arm{{l, true}, {l, false}} {
		if a.largestDegree() > 1 {
			// The type may also run the other way, and direction is ignored.
			both := slices.DeleteFunc(s.armsTo(a.near(), a.far()), func(b arm) bool { return b.relationship != l.relationship })
			found = append(found, overNodes(Hypergraph, both))
		}
	}
	if len(found) == 2 {
		labels := []string{l.from, l.to}
		if slices.ContainsFunc(s.links, func(b *link) bool { return b.relationship == l.relationship && b.from == l.to && b.to == l.from }) {
			slices.Sort(labels) // the link in the other direction then gives the same pattern
		}
		found = append(found, s.overRelationships(TwoSided, l, labels...))
	}
	return found
}

// eventsAmongPeers proposes a label's nodes as hyperedges over each label that they are events among.
func (s *survey) eventsAmongPeers(label string) (found []Candidate) {
	for _, a := range s.arms(label) {
		if s.isEvent(label, a.far()) {
			roles, bystander := withoutBystander(s.armsTo(label, a.far()))
			found = append(found, overNodes(Events, roles))
			found[len(found)-1].leftOut = bystander
		}
	}
	return found
}

// withoutBystander drops a third role that a handful of nodes fill for nearly all events, as
// the bank that reports a transfer does. It would tie every event to all the others.
func withoutBystander(roles []arm) (parties []arm, relationship string) {
	const busier = 5 // times the events of a node in any other role
	load := func(role arm) float64 { return role.reverse().meanDegree() }
	slices.SortStableFunc(roles, func(a, b arm) int { return cmp.Compare(load(a), load(b)) })
	last := len(roles) - 1
	sameType := func(role arm) bool { return role.relationship == roles[last].relationship }
	if last >= 2 && load(roles[last]) >= busier*load(roles[last-1]) && !slices.ContainsFunc(roles[:last], sameType) {
		return roles[:last], roles[last].relationship
	}
	return roles, ""
}

// isEvent reports whether the nodes of one label are events, like transfers,
// among those of another. They then reach those in several roles, by type or
// direction, and fill one of the roles exactly once. An account may have one
// first transfer too, so the events are the side with more roles that are to-one.
func (s *survey) isEvent(event, party string) bool {
	roles, lead := s.armsTo(event, party), 0
	for _, role := range roles {
		if role.toOne() {
			lead++
		}
		if role.reverse().toOne() {
			lead--
		}
	}
	return len(roles) > 1 && lead >= 0 && slices.ContainsFunc(roles, s.exactlyOne)
}

// eventsBetweenSides proposes a label's nodes as the edges of a two-sided graph,
// as a review joins one user to one product, both of which have other reviews.
func (s *survey) eventsBetweenSides(label string) (found []Candidate) {
	roles := slices.DeleteFunc(s.arms(label), func(a arm) bool { return !a.toOne() || a.reverse().toOne() })
	for i, b := range roles {
		for _, a := range roles[:i] {
			if a.far() != b.far() && (s.exactlyOne(a) || s.exactlyOne(b)) {
				found = append(found, overNodes(Events, []arm{a, b}))
			}
		}
	}
	return found
}

// identifiers proposes all kinds of identifier around a label as one hypergraph.
// Each kind alone is many-to-one; a ring shows only where they overlap.
func (s *survey) identifiers(label string) []Candidate {
	var kinds []arm
	for _, holds := range s.arms(label) {
		if s.isIdentifier(holds.reverse()) {
			kinds = append(kinds, holds.reverse())
		}
	}
	if c := overNodes(Identifiers, kinds); len(c.HyperedgeLabels) > 1 {
		return []Candidate{c}
	}
	return nil
}

// isIdentifier reports whether an arm leads from identifiers to their holders.
// A kind that nobody shares yet counts if holders point to it and it leads
// nowhere else.
func (s *survey) isIdentifier(heldBy arm) bool {
	identifier, holder := heldBy.near(), heldBy.far()
	if slices.ContainsFunc(s.armsTo(identifier, holder), arm.isWidelyHeld) || heldBy.reverse().shareUpTo(few) < 0.5 || s.isEvent(identifier, holder) || s.isEvent(holder, identifier) {
		return false
	}
	return heldBy.largestDegree() > 1 || !heldBy.outgoing && len(s.arms(identifier)) == 1
}

// isWidelyHeld reports whether the nodes at an arm's near end are what many have in common,
// such as films or tags, and no identifiers. Of those, two in three have one or two holders,
// and most relationships lead to one with few.
func (a arm) isWidelyHeld() bool {
	toPopular := 0
	for _, e := range a.edges {
		if a.nearEnd(e).degree > few {
			toPopular++
		}
	}
	return 3*a.shareUpTo(2) < 2 || 2*toPopular > len(a.edges)
}

// overRelationships returns the candidate whose edges are the relationships of a
// link's type among some labels.
func (s *survey) overRelationships(kind Kind, l *link, labels ...string) Candidate {
	c := Candidate{Kind: kind, Relationships: []string{l.relationship}}
	for _, label := range labels {
		c.Members = append(c.Members, Members{Label: label})
	}
	for _, other := range s.links {
		if other.relationship == l.relationship && slices.Contains(labels, other.from) && slices.Contains(labels, other.to) {
			c.links = append(c.links, other)
		}
	}
	return c
}

// overNodes returns the candidate whose hyperedges are the nodes that have the arms.
func overNodes(kind Kind, arms []arm) Candidate {
	c := Candidate{Kind: kind}
	var members []string
	for _, a := range arms {
		members = append(members, a.far())
		c.Relationships = append(c.Relationships, a.relationship)
		c.HyperedgeLabels = append(c.HyperedgeLabels, a.near())
		c.links = append(c.links, a.link)
	}
	c.Relationships, c.HyperedgeLabels = distinct(c.Relationships), distinct(c.HyperedgeLabels)
	for _, label := range distinct(members) {
		c.Members = append(c.Members, Members{Label: label})
	}
	return c
}

// hyperedgeArms returns the arms that lead from a candidate's hyperedge nodes to their members.
func (c Candidate) hyperedgeArms() []arm {
	arms := make([]arm, len(c.links))
	for i, l := range c.links {
		arms[i] = arm{l, slices.Contains(c.HyperedgeLabels, l.from)}
	}
	return arms
}

func distinct[T string | int64](values []T) []T {
	return slices.Compact(slices.Sorted(slices.Values(values)))
}
