package stored

import (
	"maps"
	"slices"

	"densejob/internal/graphdb"
	"densejob/internal/review"
)

// identifyMembers brings the remembered keys up to date. A member is known by its node, which
// survives a change of its key, or by its key, which survives a reload of the data.
//
// An element id is no key, since the server reuses it. It counts only while its node has
// a membership, or still has the fingerprint that was stored for it.
func (s *State) identifyMembers(tx *graphdb.Tx, communities []*Community) error {
	genuine, err := s.genuineElementIDs(tx, communities)
	for _, c := range communities {
		g := &c.Remembered
		if !c.IsRewritten {
			linked := make(map[string]bool, len(c.Links))
			for _, link := range c.Links {
				if link.IsOwn && link.Key != "" {
					linked[link.Key] = true
				}
			}
			if !s.Naming.Keyed() {
				loseUnless(g, func(key string) bool { return linked[key] || genuine[member{c, key}] })
			}
			followRenamed(g.Members, linked)
		}
		if g.Decision != "" && len(g.Decided) == 0 { // The decision covers the members that it has now.
			g.Decided = slices.Clone(g.Members)
			if c.IsRewritten {
				g.Decided = respelled(c.Keys, c.Naming, s.Naming)
			}
		}
	}
	return err
}

type member struct {
	community *Community
	key       string
}

// genuineElementIDs checks the fingerprints of the members of communities that are not
// current. It does nothing if the nodes have keys.
func (s *State) genuineElementIDs(tx *graphdb.Tx, communities []*Community) (map[member]bool, error) {
	var members []member
	var nodes, stamps []string
	for _, c := range communities {
		if s.Naming.Keyed() || c.Label == graphdb.CommunityLabel {
			continue
		}
		for m := range min(len(c.stamps), len(c.Keys)) {
			members = append(members, member{c, c.Keys[m]})
			nodes, stamps = append(nodes, c.Keys[m]), append(stamps, c.stamps[m])
		}
	}
	confirmed, err := s.Naming.Confirm(tx, nodes, stamps)
	genuine := map[member]bool{}
	for i, ok := range confirmed {
		genuine[members[i]] = ok
	}
	return genuine, err
}

// loseUnless marks the members as lost that are not known to be the same nodes as before.
func loseUnless(g *review.Remembered, isSameNode func(key string) bool) {
	for m, key := range g.Members {
		if isSameNode(key) || key != review.Plain(key) {
			continue
		}
		g.Members[m] = review.Lost(key)
		if at := slices.Index(g.Decided, key); at >= 0 {
			g.Decided[at] = g.Members[m]
		}
	}
}

// followRenamed puts the present keys of linked members in place of the stored keys that no linked member has.
func followRenamed(keys []string, linked map[string]bool) {
	var unlinked []int
	for m, key := range keys {
		if !linked[key] {
			unlinked = append(unlinked, m)
		}
	}
	if len(keys)-len(unlinked) == len(linked) {
		return
	}
	for _, key := range keys {
		delete(linked, key)
	}
	renamed := slices.Sorted(maps.Keys(linked))
	for i := range min(len(unlinked), len(renamed)) {
		keys[unlinked[i]] = renamed[i]
	}
}
