package store

import (
	"fmt"
	"slices"

	"densejob/internal/graphdb"
)

// Members can get their community's id in a property, by which tools colour them. An id is
// a hash that nobody else would choose, so the job knows its own values by their text.

// colouring records the ids that a scope has written to members.
type colouring struct {
	property string
	ids      []string
	stamps   []string // of the nodes that got one
}

// takeBackIDs removes the scope's ids from the members. If the memberships no longer lead to
// all of those, as after a reload, it looks for the others by their stamps.
func takeBackIDs(tx *graphdb.Tx, old *stored) error {
	const removal = `UNWIND $rows AS row MATCH (n) WHERE elementId(n) = row.node` + " AND n[row.property] IN row.ids SET n[row.property] = null RETURN row.node"
	var rows []graphdb.Params
	for _, c := range old.communities {
		for _, node := range c.linked {
			if c.property != "" {
				rows = append(rows, graphdb.Params{"node": node, "property": c.property, "ids": []string{c.ID}})
			}
		}
	}
	removed := 0
	for batch := range slices.Chunk(rows, rowsInAStatement) {
		nodes, err := column(tx, removal, graphdb.Params{"rows": batch})
		if err != nil {
			return err
		}
		removed += len(nodes)
	}
	written, members := old.ledger.colouring, old.ledger.members
	if removed >= len(written.stamps) {
		return nil
	}
	holders, err := column(tx, `MATCH (n`+graphdb.AnyOf(members.naming.Labels()...)+`) WHERE n.`+graphdb.Quote(written.property)+` IN $ids RETURN elementId(n)`,
		graphdb.Params{"ids": written.ids})
	if err != nil || len(holders) == 0 {
		return err
	}
	wanted, lost := map[string]bool{}, []string{}
	for _, stamp := range written.stamps {
		wanted[stamp] = true
	}
	if err := members.each(tx, subset{nodes: holders}, members.naming.WitnessesOf(written.stamps[0]), func(s sighting) {
		if wanted[s.stamp] {
			lost = append(lost, s.node)
		}
	}); err != nil {
		return err
	}
	if err := lock(tx, lost); err != nil {
		return err
	}
	return forNodes(tx, lost, `WITH x WHERE x[$property] IN $ids SET x[$property] = null`, graphdb.Params{"property": written.property, "ids": written.ids})
}

// writeIDs gives each member its best community's id, unless it has a value of its own there.
func (p *publication) writeIDs() (written colouring, err error) {
	if written.property = p.result.Property; written.property == "" {
		return written, nil
	}
	var rows []graphdb.Params
	seen := map[string]bool{}
	for _, c := range p.next {
		written.ids = append(written.ids, c.ID)
		for _, node := range c.members {
			if !seen[node] {
				rows, seen[node] = append(rows, graphdb.Params{"node": node, "id": c.ID}), true
			}
		}
	}
	for batch := range slices.Chunk(rows, rowsInAStatement) {
		nodes, err := column(p.tx, `UNWIND $rows AS row MATCH (n) WHERE elementId(n) = row.node AND n[$property] IS NULL
			SET n[$property] = row.id RETURN row.node`, graphdb.Params{"rows": batch, "property": written.property})
		if err != nil {
			return written, err
		}
		for _, node := range nodes {
			written.stamps = append(written.stamps, p.stamps[node])
		}
	}
	if kept := len(rows) - len(written.stamps); kept > 0 {
		p.warn(fmt.Sprintf("--write-property: %d of %d members already have a %q that this job did not write, and keep it; "+
			"choose a property that is not in use", kept, len(rows), written.property))
	}
	return written, nil
}
