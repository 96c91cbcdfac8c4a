package stored

import (
	"fmt"
	"slices"

	"densejob/internal/graphdb"
)

// An Orphan is a node that has the job's label or id, but has lost its membership.
type Orphan struct {
	Sighting
	Stamp string
	// Label is the label to take back, and Property the property that holds a community's id. Either may be empty.
	Label, Property string
}

// A Trace holds the orphans whose stamps were taken under one naming.
type Trace struct {
	Naming  graphdb.Naming
	Orphans []Orphan

	entries []*Entry
}

// Done records that the orphans were dealt with, so that no later search looks for them.
func (t Trace) Done() {
	for _, entry := range t.entries {
		entry.isTraced = true
	}
}

// A lostMember is a member that the ledger lists, and that has no membership.
type lostMember struct {
	entry    *Entry
	position int
	linked   map[int64]bool // The nodes that do have a membership.
}

// A search looks for lost members whose stamps were all taken in the same way.
type search struct {
	page      Page
	witnesses graphdb.Witnesses
	lost      map[string][]lostMember // By stamp.
}

// FindOrphans looks for the members that the ledger lists and that have no membership.
// Most were deleted. The others are left over because the user deleted their community,
// or loaded the data anew. In doubt a label stays, since it may be the user's.
func (s *State) FindOrphans(tx *graphdb.Tx) ([]Trace, error) {
	var traces []Trace
	for _, search := range s.lostMembers() {
		sightings := map[string][]Sighting{}
		only := Search{Witnesses: search.witnesses, Property: search.page.Property}
		for stamp := range search.lost {
			only.Keys = append(only.Keys, stamp)
		}
		population := Population{search.page.Naming, graphdb.Partition{Property: search.page.PartitionBy, Name: s.Scope.Partition}}
		err := population.Each(tx, only, func(node Sighting) {
			if stamp := population.Naming.Stamp(node.Ref); search.lost[stamp] != nil {
				sightings[stamp] = append(sightings[stamp], node)
			}
		})
		if err != nil {
			return nil, err
		}
		trace := Trace{Naming: population.Naming}
		for stamp, members := range search.lost {
			for _, member := range members {
				trace.entries = append(trace.entries, member.entry)
				trace.Orphans = append(trace.Orphans, search.orphansOf(member, sightings[stamp])...)
			}
		}
		traces = append(traces, trace)
	}
	return traces, nil
}

// lostMembers compares the ledger with the memberships. It passes over the communities that
// an unfinished run has changed, since the ledger is brought up to date only at the end of a run.
func (s *State) lostMembers() map[string]*search {
	byID := make(map[string]*Community, len(s.Communities))
	for _, c := range s.Communities {
		byID[c.Remembered.ID] = c
	}
	searches := map[string]*search{}
	for _, page := range s.Head.Ledger.pages {
		for _, entry := range page.Entries {
			c := byID[entry.ID]
			if entry.isTraced || c != nil && c.IsRewritten {
				continue
			}
			for _, member := range s.unlinkedIn(page, entry, c) {
				stamp := entry.Stamps[member.position]
				witnesses := page.Naming.WitnessesOf(stamp)
				method := fmt.Sprintf("%q %q %q %q", page.Naming, page.PartitionBy, page.Property, witnesses)
				if searches[method] == nil {
					searches[method] = &search{page: page, witnesses: witnesses, lost: map[string][]lostMember{}}
				}
				searches[method].lost[stamp] = append(searches[method].lost[stamp], member)
			}
		}
	}
	return searches
}

// unlinkedIn returns the members of an entry that have no membership of the community c, which may be nil.
func (s *State) unlinkedIn(page Page, entry *Entry, c *Community) (lost []lostMember) {
	var links []Link
	if c != nil {
		links = c.Links
	} else if entry.ID == "" { // The entry is from an earlier release, and covers all communities.
		for _, c := range s.Communities {
			links = append(links, c.Links...)
		}
	}
	keys, nodes := make(map[string]bool, len(links)), map[int64]bool{}
	counts := func(link Link) bool { return link.IsOwn && (entry.Label == "" || entry.Label == link.Label) }
	for _, link := range links {
		keys[link.Key] = counts(link) || keys[link.Key]
	}
	for i, key := range entry.Stamps {
		if i < len(entry.Nodes) {
			key = entry.Nodes[i]
		}
		if !keys[key] || !page.Naming.Equal(s.Naming) {
			lost = append(lost, lostMember{entry, i, nodes})
		}
	}
	for i := 0; i < len(links) && lost != nil; i++ {
		nodes[links[i].Node] = counts(links[i]) || nodes[links[i].Node]
	}
	return lost
}

// orphansOf returns the nodes that are a lost member, given all nodes that have its stamp.
func (s *search) orphansOf(member lostMember, candidates []Sighting) (orphans []Orphan) {
	entry := member.entry
	stamp := entry.Stamps[member.position]
	for _, node := range candidates {
		// An id is a hash that nobody else would choose, so it shows by itself whose it is.
		holdsID := node.Value != "" && (node.Value == entry.ID || slices.Contains(entry.legacyIDs, node.Value))
		if holdsID && !member.linked[node.ID] {
			orphans = append(orphans, Orphan{Sighting: node, Stamp: stamp, Property: s.page.Property})
		}
	}
	if entry.Label == "" || slices.Contains(entry.HadLabel, member.position) {
		return orphans
	}
	for _, node := range s.holdersOfLabel(member, candidates) {
		orphans = append(orphans, Orphan{Sighting: node, Stamp: stamp, Label: entry.Label})
	}
	return orphans
}

// holdersOfLabel returns the candidates that surely got the entry's label from the job.
func (s *search) holdersOfLabel(member lostMember, candidates []Sighting) []Sighting {
	entry := member.entry
	holders := slices.DeleteFunc(slices.Clone(candidates), func(node Sighting) bool {
		return member.linked[node.ID] || !slices.Contains(node.Labels, entry.Label)
	})
	if member.position < len(entry.Nodes) {
		isSameNode := func(node Sighting) bool { return node.ElementID == entry.Nodes[member.position] }
		if slices.ContainsFunc(candidates, isSameNode) {
			return slices.DeleteFunc(holders, func(node Sighting) bool { return !isSameNode(node) })
		}
	}
	if s.page.Naming.Keyed() {
		if len(holders) > 1 {
			return nil
		}
		return holders
	}
	// A fingerprint need not be unique, so a holder may be a stranger that looks like a deleted member.
	missing := 0
	for _, other := range s.lost[entry.Stamps[member.position]] {
		if other.entry.Label == entry.Label {
			missing++
		}
	}
	if len(holders) > missing || len(holders) < len(candidates) {
		return nil
	}
	return holders
}
