package write

import (
	"encoding/json"
	"maps"
	"slices"
	"time"

	"densejob/internal/graphdb"
	"densejob/internal/review"
	"densejob/store/internal/stored"
)

// saveCommunities writes the communities' own properties. It returns them as they will be after the step.
func (w *Writer) saveCommunities(tx *graphdb.Tx, changes []*change) ([]stored.Community, error) {
	edits, after := make([]edit, len(changes)), make([]stored.Community, len(changes))
	for i, c := range changes {
		after[i] = *c.old
		after[i].Links, after[i].FoundBy = slices.Clone(c.links), w.run.ID
		switch {
		case c.target != nil:
			edits[i] = w.listed(c, &after[i])
		case c.next != nil:
			edits[i] = w.ended(c, &after[i])
		default:
			edits[i] = w.shrunk(c, &after[i])
		}
		after[i].IsRewritten = c.old.IsRewritten || w.altersMemory(c)
		if after[i].IsRewritten && w.InSteps {
			edits[i].properties["earlier"] = w.earlier(c.old.Remembered)
		}
	}
	nodes, err := w.save(tx, graphdb.CommunityLabel, edits)
	for i, node := range nodes {
		after[i].Node = node
	}
	return after, err
}

// listed returns the edit of a current community.
func (w *Writer) listed(c *change, after *stored.Community) edit {
	next := c.target.Match.Next
	properties := c.target.Properties()
	w.recordDecision(properties, next, after)
	after.Label, after.Keys, after.Naming, after.Property = graphdb.CommunityLabel, next.Members, w.State.Naming, w.Property
	after.PartOf = ""
	if len(next.Ancestors) > 0 {
		after.PartOf = next.Ancestors[0]
	}
	if slices.Equal(c.old.Keys, next.Members) && c.old.Exists {
		return replacing(c.old.Node, properties, "memberKeys")
	}
	properties["memberKeys"] = next.Members
	return replacing(c.old.Node, properties)
}

// recordDecision stores which members a decision covers, or that there is none.
func (w *Writer) recordDecision(properties graphdb.Params, g review.Remembered, after *stored.Community) {
	if g.Decision == "" && after.Decision.Verdict != "" { // It was made on the work of an unfinished run.
		g = after.Remembered
	}
	covered := slices.DeleteFunc(slices.Clone(g.Decided), func(key string) bool { return key != review.Plain(key) })
	properties["reviewedAs"], properties["reviewedKeys"], properties["reviewedCases"] = nil, nil, nil
	after.Decision = stored.Decision{Verdict: g.Decision, Recorded: g.Decision}
	if g.Decision != "" {
		properties["reviewedAs"], properties["reviewedCases"] = string(g.Decision), review.PlainKeys(g.SeenCases)
	}
	if g.Decision != "" && len(covered) > 0 {
		properties["reviewedKeys"], after.Decision.Keys = covered, covered
	}
}

// ended returns the edit of a community that is no longer listed. It keeps its last properties.
func (w *Writer) ended(c *change, after *stored.Community) edit {
	next := *c.next
	if next.Standing == review.Elsewhere { // Only an unfinished run had it.
		next.Standing, next.LastSeen = review.Ended, w.Now
	}
	properties := unlistedProperties(c.old, next, after)
	properties["retiredAt"], properties["retiredFrom"] = w.Now, graphdb.CommunityLabel
	if c.old.IsRewritten && next.Members != nil {
		w.setKeys(properties, review.PlainKeys(next.Members), after)
	}
	after.Label, after.FoundBy, after.PartOf = graphdb.DormantCommunityLabel, -1, ""
	after.Links = slices.DeleteFunc(slices.Clone(c.old.Links), func(link stored.Link) bool { return link.IsOwn })
	return edit{c.old.Node, properties}
}

// unlistedProperties returns what a run records on a community that it does not list.
// The keys there stay in the community's own naming.
func unlistedProperties(c *stored.Community, next review.Remembered, after *stored.Community) graphdb.Params {
	properties := graphdb.Params{
		"standing": string(next.Standing), "lastSeen": next.LastSeen,
		"review": stored.Optional(string(next.Review)),
	}
	SetPending(properties, next.PendingSince)
	if next.Review != review.Reopened {
		properties["reviewReason"] = nil
	}
	if !c.Decision.IsNew() {
		return properties
	}
	verdict := c.Decision.Verdict
	after.Decision = stored.Decision{Verdict: verdict, Recorded: verdict}
	properties["review"], properties["reviewedAs"] = stored.Optional(string(verdict)), stored.Optional(string(verdict))
	properties["reviewedKeys"], properties["reviewedCases"] = nil, nil
	if verdict != "" {
		after.Decision.Keys = c.Decision.Covered()
		if after.Decision.Keys == nil {
			after.Decision.Keys = c.Keys
		}
		properties["reviewedKeys"], properties["reviewedCases"] = after.Decision.Keys, review.PlainKeys(next.SeenCases)
	}
	return properties
}

// shrunk returns the edit of a community that has lost its leaving members, and has yet to
// gain the joining ones. It claims nothing about its value meanwhile.
func (w *Writer) shrunk(c *change, after *stored.Community) edit {
	properties := graphdb.Params{"runId": w.RunID, "optimal": nil, "upperBound": nil, "coreKeys": nil, "coreSize": nil}
	keys := []string{}
	for _, link := range ownLinks(c.links) {
		keys = append(keys, link.Key)
	}
	w.recordDecision(properties, c.old.Remembered, after)
	w.setKeys(properties, keys, after)
	return edit{c.old.Node, properties}
}

func (w *Writer) setKeys(properties graphdb.Params, keys []string, after *stored.Community) {
	properties["memberKeys"], properties["size"], properties["memberStamps"] = keys, len(keys), nil
	maps.Copy(properties, stored.NamingProperties(w.State.Naming))
	after.Keys, after.Naming = keys, w.State.Naming
}

// altersMemory reports whether a change alters anything that the next plan would depend on.
func (w *Writer) altersMemory(c *change) bool {
	if c.target == nil || c.touchedMembers() > 0 {
		return true
	}
	before, next := c.old.Remembered, c.target.Match.Next
	rankMatters := next.Ancestors == nil
	return before.Standing != next.Standing || before.Review != next.Review || c.target.Match.Change != review.Same ||
		rankMatters && before.Rank != next.Rank || !slices.Equal(before.Ancestors, next.Ancestors) || !before.PendingSince.Equal(next.PendingSince)
}

func (w *Writer) earlier(g review.Remembered) string {
	text, _ := json.Marshal(stored.Earlier{ // It holds only text, whole numbers and times.
		Unfinished: w.State.Head.Unfinished, Standing: g.Standing, Rank: g.Rank, Review: g.Review,
		Members: g.Members, Ancestors: g.Ancestors, PendingSince: g.PendingSince,
	})
	return string(text)
}

// SetPending says since when something has waited for a decision. The zero time removes the property.
func SetPending(properties graphdb.Params, since time.Time) {
	properties["pendingSince"] = nil
	if !since.IsZero() {
		properties["pendingSince"] = since
	}
}
