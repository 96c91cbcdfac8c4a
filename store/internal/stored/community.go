package stored

import (
	"cmp"
	"encoding/json"
	"slices"
	"time"

	"densejob/internal/graphdb"
	"densejob/internal/review"
)

// A Community is a stored community, whether it is current or not.
type Community struct {
	Node
	// Remembered is the community as the last complete run left it, with today's decision.
	// The other fields describe the node as it is now.
	Remembered review.Remembered

	Label    string         // It is DenseCommunity, DenseRetiredCommunity or DenseDormantCommunity.
	Keys     []string       // The property memberKeys.
	Naming   graphdb.Naming // The naming of Keys.
	Core     []string       // The keys of its core, in the state's naming.
	Links    []Link
	Property string // The property in which its members hold its id.
	PartOf   string // The id of its parent.
	FoundBy  int64  // The node of its run, or -1.
	Decision Decision
	// HasUsersData is set only for a community that is not current.
	HasUsersData bool
	// IsRewritten says that this run, or an earlier one that did not finish, has changed it.
	IsRewritten bool

	stamps []string // Those of its members, if they have no keys.
}

// A Link is an IN_DENSE_COMMUNITY relationship, with what is known of its member.
type Link struct {
	Node  int64
	Key   string // It is empty if the node has lost its key or its label.
	Label string // The label that goes with the membership, if any.
	// Value is what the member has in the community's Property, as text.
	Value string
	Details
	IsOwn     bool // A job created the relationship, and not the user.
	OwnsLabel bool // A job added the label.
	HasLabel  bool // The member still has the label.
}

// Details are the properties of a membership that describe the member's part in the community.
type Details struct {
	Contribution    float64
	HasContribution bool
	IsCore, HasCore bool
}

// Earlier is a community as the last complete run left it. A run in steps stores it on each
// community that it changes. If that run is interrupted, the next one then starts from the
// same state, and so comes to the same result and the same ids.
type Earlier struct {
	// Unfinished is that of the Head at the time. The record is void once the two differ.
	Unfinished   time.Time       `json:"unfinished"`
	Standing     review.Standing `json:"standing"`
	Rank         int             `json:"rank,omitempty"`
	Review       review.Review   `json:"review,omitempty"`
	Members      []string        `json:"members,omitempty"`
	Ancestors    []string        `json:"ancestors,omitzero"`
	PendingSince time.Time       `json:"pendingSince,omitzero"`
}

var communityProperties = slices.Concat(namingNames, decisionProperties, []string{
	"id", "rank", "memberKeys", "memberStamps", "coreKeys", "ancestors", "writeProperty", "partitionBy",
	"firstSeen", "lastSeen", "lastChanged", "retiredAt", "standing", "review", "pendingSince", "earlier",
})

func (s *State) readAllCommunities(tx *graphdb.Tx, have Inventory) (err error) {
	s.Communities, err = s.readCommunities(tx, have.Of(CommunityLabels...))
	// Where every node has a community, ranks shift each night and say nothing about a community's past.
	rank := func(g *review.Remembered) int {
		if g.Ancestors != nil {
			return 0
		}
		return g.Rank
	}
	slices.SortFunc(s.Communities, func(a, b *Community) int {
		return cmp.Or(rank(&a.Remembered)-rank(&b.Remembered), cmp.Compare(a.Remembered.ID, b.Remembered.ID))
	})
	return err
}

func (s *State) readCommunities(tx *graphdb.Tx, nodes []int64) (all []*Community, err error) {
	columns := []string{
		`[(x)<-[m:IN_DENSE_COMMUNITY]-(n) | [id(n), ` + s.Naming.KeyColumn("n") + `, m.memberLabel, m.ownsLabel, m.memberLabel IN labels(n),
			n[coalesce(toStringOrNull(x.writeProperty), '')], m.contribution, CASE WHEN m.ownsCore THEN m.core END]]`,
		partOfColumn,
		`head([(x)-[:FOUND_BY]->(run:DenseRun) | id(run)])`,
		`CASE WHEN x:DenseCommunity THEN false ELSE ` + HasUsersData("x") + ` END`,
	}
	err = readNodes(tx, s.Scope.Job, nodes, communityProperties, columns, func(r record) {
		if c := s.communityOf(r); c.Label != "" {
			all = append(all, c)
		}
	})
	if err != nil {
		return nil, err
	}
	return all, s.identifyMembers(tx, all)
}

func (s *State) communityOf(r record) *Community {
	c := &Community{
		Node: r.Node, Keys: texts(r.get("memberKeys")), Naming: r.naming(), Property: r.get("writeProperty").String(),
		PartOf: r.more.At(1).String(), FoundBy: -1, HasUsersData: r.more.At(3).Bool(), stamps: texts(r.get("memberStamps")),
	}
	if at := slices.IndexFunc(CommunityLabels, r.has); at >= 0 {
		c.Label = CommunityLabels[at]
	}
	if run := r.more.At(2); !run.IsNull() {
		c.FoundBy = run.Int()
	}
	c.Core = respelled(texts(r.get("coreKeys")), c.Naming, s.Naming)
	c.Remembered = s.rememberedOf(r)
	c.Decision = decisionOf(r.labels, r.get("reviewedAs"), r.get("reviewedKeys"))
	c.Links = s.linksOf(r.more.At(0), c)

	var earlier Earlier
	if !s.Head.Unfinished.IsZero() && json.Unmarshal([]byte(r.get("earlier").String()), &earlier) == nil && earlier.Unfinished.Equal(s.Head.Unfinished) {
		c.IsRewritten = true
		g := &c.Remembered
		g.Standing, g.Rank, g.Review, g.Members, g.Ancestors = earlier.Standing, earlier.Rank, earlier.Review, earlier.Members, earlier.Ancestors
		if !c.Decision.IsNew() {
			g.PendingSince = earlier.PendingSince
		}
	}
	return c
}

func (s *State) rememberedOf(r record) review.Remembered {
	g := review.Remembered{
		ID: r.get("id").String(), Rank: int(r.get("rank").Int()), Review: review.Review(r.get("review").String()),
		Standing:  cmp.Or(review.Standing(r.get("standing").String()), review.Superseded),
		Members:   respelled(texts(r.get("memberKeys")), r.naming(), s.Naming),
		Ancestors: texts(r.get("ancestors")), PendingSince: utc(r.get("pendingSince")),
		FirstSeen: utc(r.get("firstSeen")), LastChanged: utc(r.get("lastChanged")), LastSeen: cmp.Or(utc(r.get("lastSeen")), utc(r.get("retiredAt"))),
	}
	if r.has(graphdb.CommunityLabel) {
		g.Standing = review.Listed
	}
	s.addDecision(&g, r)
	return g
}

func (s *State) linksOf(column graphdb.Value, c *Community) []Link {
	links := make([]Link, column.Len())
	label := ""
	for i := range links {
		row := column.At(i)
		if text := row.At(2).String(); text != label { // Equal texts share their memory.
			label = text
		}
		link := Link{
			Node: row.At(0).Int(), Label: label, IsOwn: !row.At(2).IsNull(), OwnsLabel: row.At(3).Bool(), HasLabel: row.At(4).Bool(),
			Details: Details{Contribution: row.At(6).Float(), HasContribution: !row.At(6).IsNull(), IsCore: row.At(7).Bool(), HasCore: !row.At(7).IsNull()},
		}
		if key, _, ok := s.Naming.ReadKey(row.At(1)); ok {
			link.Key = key
		}
		link.Value = row.At(5).String()
		if link.Value == c.Remembered.ID {
			link.Value = c.Remembered.ID
		}
		links[i] = link
	}
	return links
}

// Reread reads some communities again, because somebody has changed them since. It keeps
// what the last complete run left, and takes the rest anew. It returns a function that
// puts the result into the state. A community that was deleted no longer exists then.
func (s *State) Reread(tx *graphdb.Tx, stale []*Community) (apply func(), err error) {
	var nodes []int64
	for _, c := range stale {
		nodes = append(nodes, c.ID)
	}
	read, err := s.readCommunities(tx, nodes)
	byID := map[string]*Community{}
	for _, c := range read {
		byID[c.Remembered.ID] = c
	}
	return func() {
		for _, c := range stale {
			before, wasRewritten := c.Remembered, c.IsRewritten
			*c = *cmp.Or(byID[before.ID], &Community{FoundBy: -1})
			now := c.Remembered
			before.Decision, before.Decided, before.SeenCases, before.SeenCount = now.Decision, now.Decided, now.SeenCases, now.SeenCount
			if c.Decision.IsNew() {
				before.PendingSince = time.Time{}
			}
			c.Remembered, c.IsRewritten = before, wasRewritten
		}
	}, err
}
