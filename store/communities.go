package store

import (
	"maps"
	"slices"

	"densejob/finding"
	"densejob/internal/graphdb"
	"densejob/internal/review"
)

// successor is a community about to be published.
type successor struct {
	finding.Finding
	members []string // element ids, in the order of Refs
	verdict review.Verdict
	node    sheet
}

// identify compares the findings with what the scope remembers now, so it heeds a decision
// that was made during the run. It fills in p.Identities, and leaves in p.next the findings
// that are published.
func (p *publication) identify(runs []keptRun) (err error) {
	if p.remembered, err = p.old.remembered(p.tx, p.naming); err != nil {
		return err
	}
	var candidates []review.Candidate
	for _, c := range p.next {
		candidates = append(candidates, review.Candidate{Keys: c.Members, Listed: true})
	}
	for _, keys := range p.result.Unlisted {
		candidates = append(candidates, review.Candidate{Keys: keys})
	}
	p.plan = review.NewMemory(p.remembered).Plan(candidates, p.result.Partial)
	p.Ended = p.plan.Ended
	ids := Recollection{TakenIDs: p.old.takenIDs(runs)}
	for i := range p.next {
		c := &p.next[i]
		c.verdict, c.ID = p.plan.Verdicts[i], ""
		if c.News = &p.plan.Verdicts[i].News; c.verdict.Same >= 0 {
			c.ID, c.node = p.remembered[c.verdict.Same].ID, p.old.communities[c.verdict.Same].sheet
		} else if c.verdict.Listed {
			c.ID = ids.NewID(p.scope, c.Members)
		}
		p.Identities = append(p.Identities, Identity{ID: c.ID, News: c.News})
	}
	p.next = slices.DeleteFunc(p.next, func(c successor) bool { return !c.verdict.Listed })
	p.result.Findings = nil
	for _, c := range p.next {
		p.result.Findings = append(p.result.Findings, c.Finding)
	}
	return nil
}

// writeCommunities updates the communities that go on, and creates the new ones.
func (p *publication) writeCommunities() error {
	isNew := func(c successor) bool { return c.verdict.Same < 0 }
	fresh, err := create(p.tx, graphdb.CommunityLabel, len(p.next)-len(slices.DeleteFunc(slices.Clone(p.next), isNew)))
	if err != nil {
		return err
	}
	edits, rows := make([]edit, len(p.next)), make([]graphdb.Params, len(p.next))
	for i := range p.next {
		c, parents := &p.next[i], []string{}
		if isNew(*c) {
			c.node, fresh = fresh[0], fresh[1:]
		}
		for _, parent := range c.verdict.Parents {
			if parent != c.verdict.Same {
				parents = append(parents, p.old.communities[parent].node)
			}
		}
		edits[i], rows[i] = c.node.replacing(p.properties(i)), graphdb.Params{"node": c.node.node, "members": c.members, "parents": parents}
	}
	if err := p.setProperties(edits); err != nil {
		return err
	}
	if err := p.tx.Exec(`UNWIND $rows AS row MATCH (c) WHERE elementId(c) = row.node`+graphdb.Barrier("c, row")+`
		MATCH (c)<-[m:IN_DENSE_COMMUNITY]-(n) WHERE m.memberLabel IS NOT NULL AND NOT elementId(n) IN row.members
		DELETE m`, graphdb.Params{"rows": rows}); err != nil {
		return err
	}
	return p.tx.Exec(`MATCH (run) WHERE elementId(run) = $run
		UNWIND $rows AS row MATCH (c) WHERE elementId(c) = row.node
		REMOVE c:DenseRetiredCommunity:DenseDormantCommunity SET c:DenseCommunity
		CREATE (c)-[:FOUND_BY]->(run)
		WITH c, row UNWIND row.parents AS node MATCH (parent) WHERE elementId(parent) = node
		MERGE (c)-[link:CONTINUES]->(parent) SET link.runId = $runId`, graphdb.Params{"run": p.run, "rows": rows, "runId": p.runID})
}

func (p *publication) properties(i int) graphdb.Params {
	c := p.next[i]
	properties := p.scope.with(graphdb.Params{
		"id": c.ID, "runId": p.runID, "rank": i + 1, "joined": len(c.Joined), "left": len(c.Left), "continues": c.Continues,
		"memberKeys": c.Members, "firstSeen": p.now, "lastSeen": p.now, "writeProperty": optional(p.result.Property),
	})
	if same := c.verdict.Same; same >= 0 {
		if first := p.old.communities[same].firstSeen; !first.IsZero() {
			properties["firstSeen"] = first
		}
		properties["joinedKeys"], properties["leftKeys"] = orNull(c.Joined), orNull(c.Left)
		properties["joinedNames"], properties["leftNames"] = p.result.names(c.Joined), p.result.names(c.Left)
		maps.Copy(properties, decisionProperties(p.remembered[same]))
	}
	if !p.naming.Keyed() {
		var stamps []string
		for _, ref := range c.Refs {
			stamps = append(stamps, p.naming.Stamp(ref))
		}
		properties["memberStamps"] = stamps
	}
	maps.Copy(properties, namingProperties(p.naming))
	maps.Copy(properties, p.result.scoreProperties(c.Finding))
	return properties
}

// decisionProperties records which members a decision covers, or that there is none.
func decisionProperties(g Remembered) graphdb.Params {
	keys := slices.DeleteFunc(slices.Clone(g.Decided), func(key string) bool { return key != review.Plain(key) })
	return graphdb.Params{"reviewedAs": optional(string(g.Decision)), "reviewedKeys": orNull(keys)}
}
