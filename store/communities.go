package store

import (
	"maps"
	"slices"

	"densejob/internal/graphdb"
)

// writeCommunities updates the communities that go on, creates the new ones and
// ends the others. It returns the element ids of the current ones, in rank order.
func (p *publication) writeCommunities(runs []keptRun) ([]string, error) {
	nodes := p.identify(runs)
	ended := slices.DeleteFunc(p.old.communityNodes(), func(node string) bool { return slices.Contains(nodes, node) })
	if err := discard(p.tx, graphdb.CommunityLabel, ended); err != nil {
		return nil, err
	}
	if err := setNotesAside(p.tx, slices.DeleteFunc(slices.Clone(nodes), func(node string) bool { return node == "" })); err != nil {
		return nil, err
	}
	if err := p.createCommunities(nodes); err != nil {
		return nil, err
	}
	rows := make([]graphdb.Params, len(nodes))
	for i, node := range nodes {
		rows[i] = graphdb.Params{"index": i, "node": node, "members": p.next[i].members, "properties": p.properties(i)}
	}
	if err := p.tx.Exec(`UNWIND $rows AS row
		MATCH (c) WHERE elementId(c) = row.node WITH c, row SKIP 0
		MATCH (c)<-[m:IN_DENSE_COMMUNITY]-(n) WHERE m.memberLabel IS NOT NULL AND NOT elementId(n) IN row.members
		DELETE m`, graphdb.Params{"rows": rows}); err != nil {
		return nil, err
	}
	return nodes, p.tx.Each(`MATCH (run) WHERE elementId(run) = $run
		UNWIND $rows AS row
		MATCH (c) WHERE elementId(c) = row.node
		REMOVE c:DenseRetiredCommunity, c.retiredAt, c.retiredFrom
		SET c:DenseCommunity, c += row.properties, c.firstSeen = coalesce(c.firstSeen, run.finishedAt)
		CREATE (c)-[:FOUND_BY]->(run)
		RETURN row.index, c.firstSeen`, graphdb.Params{"run": p.run, "rows": rows}, func(row graphdb.Row) error {
		p.identities[row.At(0).Int()].firstSeen = row.At(1).Time()
		return nil
	})
}

// identify fills in p.identities, and returns the node that each community
// continues, or "" for a new one.
func (p *publication) identify(runs []keptRun) []string {
	previous, taken := p.old.communities, map[string]bool{}
	for _, old := range previous {
		taken[old.id] = true
	}
	for _, run := range runs {
		for _, id := range run.ids {
			taken[id] = true
		}
	}
	pairs := continuations(previous, p.next)
	nodes := make([]string, len(p.next))
	p.identities = make([]Identity, len(p.next))
	for i, next := range p.next {
		if pair, ok := pairs[i]; ok {
			old := previous[pair.previous]
			nodes[i] = old.node
			p.identities[i] = Identity{ID: old.id, joined: len(next.names) - pair.shared, left: old.size - pair.shared}
			continue
		}
		p.identities[i] = Identity{ID: freshID(p.scope, next.names, taken), joined: len(next.names)}
		taken[p.identities[i].ID] = true
	}
	return nodes
}

// createCommunities fills the gaps in nodes with new, empty communities.
func (p *publication) createCommunities(nodes []string) error {
	gaps := []int{}
	for i, node := range nodes {
		if node == "" {
			gaps = append(gaps, i)
		}
	}
	return p.tx.Each(`UNWIND $gaps AS gap CREATE (c:DenseCommunity) RETURN gap, elementId(c)`,
		graphdb.Params{"gaps": gaps}, func(row graphdb.Row) error {
			nodes[row.At(0).Int()] = row.At(1).String()
			return nil
		})
}

func (p *publication) properties(i int) graphdb.Params {
	community, identity := p.result.Findings[i], p.identities[i]
	properties := p.scope.with(graphdb.Params{
		"id": identity.ID, "runId": p.runID, "rank": i + 1, "joined": identity.joined, "left": identity.left,
		"memberKeys": p.next[i].names,
	})
	maps.Copy(properties, namingProperties(p.naming))
	maps.Copy(properties, p.result.scoreProperties(community))
	return properties
}
