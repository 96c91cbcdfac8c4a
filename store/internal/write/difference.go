package write

import (
	"slices"

	"densejob/internal/graphdb"
	"densejob/internal/review"
	"densejob/store/internal/stored"
)

// A Target is a current community as the run wants it.
type Target struct {
	Match   *review.Match
	Members []graphdb.NodeRef
	Label   string // The label for its members, if any.
	// Details describes the membership of each member. It is nil if there is nothing to say.
	Details []stored.Details
	// Outranked holds the positions of the members that get the id of a better community.
	Outranked map[int]bool
	// Version changes whenever Properties would give something else.
	Version    string
	Properties func() graphdb.Params
}

func (t *Target) id() string { return t.Match.Next.ID }

func (t *Target) details(member int) stored.Details {
	if t.Details == nil {
		return stored.Details{}
	}
	return t.Details[member]
}

// A change is the difference between a stored community and its target.
type change struct {
	old   *stored.Community
	isNew bool // The state does not have old yet.
	// target is nil if the community only loses members. It then ends if next is set.
	target *Target
	next   *review.Remembered

	leaving []stored.Link
	// links holds the memberships afterwards, in the order of the target's members.
	links []stored.Link
	// The lists below hold positions in links.
	joining []int
	// renewed members stay, but their label or property is not as it should be.
	renewed []int
	// redescribed members stay, and only the details on their relationship change.
	redescribed []int
}

func (c *change) touchedMembers() int { return len(c.leaving) + len(c.joining) + len(c.renewed) }

// weight counts a member whose key is merely stored again as a small part of one that is written.
func (c *change) weight() int {
	const keysPerMember = 10
	return nodeWeight + c.touchedMembers() + len(c.redescribed) + len(c.links)/keysPerMember
}

// A Difference is all that separates the stored communities from the wanted ones.
type Difference struct {
	ending, listed []*change
}

// Compare works out the difference. remembered is the next state of each stored community.
func (w *Writer) Compare(targets []Target, remembered []review.Remembered) Difference {
	w.collectOwnIDs(targets)
	byID := make(map[string]*stored.Community, len(w.State.Communities))
	for _, c := range w.State.Communities {
		byID[c.Remembered.ID] = c
	}
	var d Difference
	for i := range targets {
		t := &targets[i]
		old := byID[t.id()]
		delete(byID, t.id())
		isNew := old == nil
		if isNew {
			old = &stored.Community{FoundBy: -1, Remembered: review.Remembered{ID: t.id(), Standing: review.Elsewhere}}
		}
		c := w.compareMembers(old, t)
		c.isNew = isNew
		if c.touchedMembers()+len(c.redescribed) > 0 || w.versions[old] != t.Version || !old.Exists {
			d.listed = append(d.listed, c)
		}
	}
	for i, old := range w.State.Communities {
		if old.Label == graphdb.CommunityLabel && byID[old.Remembered.ID] != nil {
			d.ending = append(d.ending, &change{old: old, next: &remembered[i], leaving: ownLinks(old.Links)})
		}
	}
	return d
}

func (w *Writer) collectOwnIDs(targets []Target) {
	if w.ownIDs == nil {
		w.ownIDs, w.versions, w.verified = map[string]bool{}, map[*stored.Community]string{}, map[int64]bool{}
		for _, id := range w.State.Head.Ledger.IDs() {
			w.ownIDs[id] = true
		}
		for _, c := range w.State.Communities {
			w.ownIDs[c.Remembered.ID] = true
		}
	}
	for i := range targets {
		w.ownIDs[targets[i].id()] = true
	}
}

func ownLinks(links []stored.Link) (own []stored.Link) {
	for _, link := range links {
		if link.IsOwn {
			own = append(own, link)
		}
	}
	return own
}

// compareMembers sorts the members into those that join, stay and leave. The node of a
// member that joins is that of its hint, or -1 if it has none.
func (w *Writer) compareMembers(old *stored.Community, t *Target) *change {
	c := &change{old: old, target: t, links: make([]stored.Link, len(t.Members))}
	byKey := make(map[string]int, len(old.Links))
	for i, link := range old.Links {
		byKey[link.Key] = i
	}
	stays := make([]bool, len(old.Links))
	for m, member := range t.Members {
		at, isLinked := byKey[member.Key]
		if !isLinked || member.IDHint != 0 && member.IDHint-1 != old.Links[at].Node {
			c.links[m] = stored.Link{Node: member.IDHint - 1, Key: member.Key}
			c.joining = append(c.joining, m)
			continue
		}
		stays[at] = true
		c.links[m] = old.Links[at]
		if !w.hasLabelAndID(old, c.links[m], t, m) {
			c.renewed = append(c.renewed, m)
		} else if c.links[m].Details != t.details(m) {
			c.redescribed = append(c.redescribed, m)
		}
	}
	for i, link := range old.Links {
		switch {
		case stays[i]:
		case link.IsOwn:
			c.leaving = append(c.leaving, link)
		default: // The user created this relationship, and it stays.
			c.links = append(c.links, link)
		}
	}
	return c
}

// hasLabelAndID reports whether a member that stays already has what it should have.
func (w *Writer) hasLabelAndID(old *stored.Community, link stored.Link, t *Target, member int) bool {
	switch {
	case !link.IsOwn, link.Label != t.Label, t.Label != "" && !link.HasLabel, old.Property != w.Property:
		return false
	case w.Property == "":
		return true
	case t.Outranked[member]:
		return link.Value != t.id()
	}
	return link.Value == t.id() || w.isUsersValue(link.Value)
}

func (w *Writer) isUsersValue(value string) bool { return value != "" && !w.ownIDs[value] }

// Unlocated returns the joining members whose nodes are not known.
func (d Difference) Unlocated() (members []*graphdb.NodeRef) {
	for _, c := range d.listed {
		for _, m := range c.joining {
			if c.target.Members[m].IDHint == 0 {
				members = append(members, &c.target.Members[m])
			}
		}
	}
	return members
}

// These are estimates of what one transaction takes of the memory of a Neo4j 5.26 server.
const (
	bytesPerJoin      = 2000
	bytesPerLeave     = 1500
	bytesPerCommunity = 9000
	bytesPerKey       = 300
)

// Memory estimates how many bytes of the server's memory one transaction needs for the difference.
func (d Difference) Memory() (bytes int64) {
	for _, c := range slices.Concat(d.ending, d.listed) {
		bytes += int64(bytesPerCommunity + bytesPerJoin*(len(c.joining)+len(c.renewed)) + bytesPerLeave*len(c.leaving) +
			bytesPerKey*(len(c.links)+len(c.old.Links)+len(c.redescribed)))
	}
	return bytes
}
