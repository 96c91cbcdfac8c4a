package store

import (
	"maps"
	"slices"

	"densejob/internal/graphdb"
)

// A storedSuspect is a suspect of the last run.
type storedSuspect struct {
	sheet
	key    string
	naming graphdb.Naming
	linked []string // element ids of the nodes that point to it: one, unless that was deleted
}

// keyIn returns the suspect's key in a naming. An element id counts only while its node is linked.
func (s storedSuspect) keyIn(naming graphdb.Naming) string {
	if !naming.Keyed() {
		return first(s.linked)
	}
	return respelled([]string{s.key}, s.naming, naming)[0]
}

func readSuspects(tx *graphdb.Tx, have inventory) (suspects []storedSuspect, err error) {
	for nodes := range slices.Chunk(have.of(graphdb.SuspectLabel), rowsInAStatement) {
		if err := tx.Each(`MATCH (s) WHERE elementId(s) IN $nodes
			RETURN `+sheetColumns("s")+`, s.key, `+namingColumn("s")+`, [(s)<-[:IS_DENSE_SUSPECT]-(n) | elementId(n)]`,
			graphdb.Params{"nodes": nodes}, func(row graphdb.Row) error {
				suspects = append(suspects, storedSuspect{sheetOf(row.At(0)), row.At(1).String(), storedNaming(row.At(2)), row.At(3).Strings()})
				return nil
			}); err != nil {
			return nil, err
		}
	}
	return suspects, nil
}

// writeSuspects replaces the suspects. One that stays on the list keeps its node, with the user's notes.
func (p *publication) writeSuspects() error {
	before, ended := map[string]sheet{}, map[string]bool{}
	for _, s := range p.old.suspects {
		before[s.keyIn(p.naming)], ended[s.node] = s.sheet, true
	}
	newcomers := 0
	for _, s := range p.result.Suspects {
		old, stays := before[s.Key]
		if delete(ended, old.node); !stays {
			newcomers++
		}
		p.NewSuspects = append(p.NewSuspects, !stays)
	}
	if err := discard(p.tx, graphdb.SuspectLabel, slices.Collect(maps.Keys(ended))); err != nil {
		return err
	}
	fresh, err := create(p.tx, graphdb.SuspectLabel, newcomers)
	if err != nil {
		return err
	}
	communityOf := map[string]string{}
	for _, c := range slices.Backward(p.next) {
		for _, key := range c.Members {
			communityOf[key] = c.ID
		}
	}
	var edits []edit
	var links []graphdb.Params
	for i, s := range p.result.Suspects {
		node, properties := before[s.Key], p.scope.with(graphdb.Params{
			"runId": p.runID, "rank": i + 1, "key": s.Key, "risk": s.Risk, "new": p.NewSuspects[i],
			"community": optional(communityOf[s.Key]), "reasons": orNull(s.Reasons), "cases": orNull(s.Cases),
		})
		if maps.Copy(properties, namingProperties(p.naming)); p.NewSuspects[i] {
			node, fresh, properties["firstSeen"] = fresh[0], fresh[1:], p.now
		}
		edits, links = append(edits, node.replacing(properties, "firstSeen")), append(links, graphdb.Params{"suspect": node.node, "node": p.suspects[i]})
	}
	for batch := range slices.Chunk(links, rowsInAStatement) {
		if err := p.tx.Exec(`UNWIND $links AS link
			MATCH (s) WHERE elementId(s) = link.suspect MATCH (n) WHERE elementId(n) = link.node
			FOREACH (stale IN [(s)<-[r:IS_DENSE_SUSPECT]-(other) WHERE other <> n | r] | DELETE stale)
			MERGE (n)-[:IS_DENSE_SUSPECT]->(s)`, graphdb.Params{"links": batch}); err != nil {
			return err
		}
	}
	return p.setProperties(edits)
}
