package store

import (
	"slices"

	"densejob/internal/graphdb"
)

// Members' labels are shared between jobs, and with the user. Each membership
// names its label in memberLabel, and says in ownsLabel whether a job added it.
// A label is removed when a membership that owns it ends and no other scope's
// membership needs it; if one does, that one owns it from then on. All of this
// happens under the member's lock.
//
// Deleting a community deletes its memberships. So that its labels can still be
// taken back, the scope's ledger lists them too.
//
// Labels reach the server only as parameters, through Cypher's dynamic labels.

func labelParams(labels []addedLabel) []graphdb.Params {
	params := make([]graphdb.Params, len(labels))
	for i, added := range labels {
		params[i] = graphdb.Params{"node": added.node, "label": added.label}
	}
	return params
}

// withdrawLabels gives up the scope's claim on every label that it added.
func withdrawLabels(tx *graphdb.Tx, old *stored) error {
	owned, err := ownedLabels(tx, old)
	if err != nil {
		return err
	}
	bequests := map[Scope][]addedLabel{}
	for batch := range slices.Chunk(owned, rowsInAStatement) {
		if err := tx.Each(`UNWIND $owned AS owned
			MATCH (n) WHERE elementId(n) = owned.node
			WITH n, owned, [(n)-[m:IN_DENSE_COMMUNITY {memberLabel: owned.label}]->(c:DenseCommunity)
				WHERE NOT coalesce(`+old.scope.owns("c")+`, false) | m] AS others
			FOREACH (_ IN CASE others WHEN [] THEN [1] ELSE [] END | REMOVE n:$(owned.label))
			WITH owned, others UNWIND others AS m WITH owned, m, endNode(m) AS heir WHERE NOT coalesce(m.ownsLabel, false)
			SET m.ownsLabel = true
			RETURN DISTINCT heir.job, heir.partition, owned.label, owned.node`,
			old.scope.with(graphdb.Params{"owned": labelParams(batch)}), func(row graphdb.Row) error {
				heir := scopeOf(row.At(0).String(), row.At(1))
				bequests[heir] = append(bequests[heir], addedLabel{label: row.At(2).String(), node: row.At(3).String()})
				return nil
			}); err != nil {
			return err
		}
	}
	for heir, labels := range bequests {
		if err := inherit(tx, heir, labels); err != nil {
			return err
		}
	}
	return nil
}

// ownedLabels joins what the ledger lists with what the memberships own. It
// reads those anew, since another scope can leave a label to them until the members are locked.
func ownedLabels(tx *graphdb.Tx, old *stored) ([]addedLabel, error) {
	owned := slices.Clone(old.listed)
	if len(old.communities) == 0 {
		return owned, nil
	}
	err := tx.Each(`MATCH (c) WHERE elementId(c) IN $communities`+graphdb.Barrier("c")+`
		MATCH (c)<-[m:IN_DENSE_COMMUNITY {ownsLabel: true}]-(n) WHERE m.memberLabel IS NOT NULL
		RETURN m.memberLabel, elementId(n)`,
		graphdb.Params{"communities": old.of(graphdb.CommunityLabel)}, func(row graphdb.Row) error {
			owned = append(owned, addedLabel{label: row.At(0).String(), node: row.At(1).String()})
			return nil
		})
	return owned, err
}

// writeMemberships links members to their communities and labels them. It
// follows withdrawLabels, so a label that is still there is the user's or
// another scope's. A member that stays keeps its relationship.
func (p *publication) writeMemberships() ([]addedLabel, error) {
	memberships := []graphdb.Params{}
	for i, c := range p.next {
		for j, contribution := range c.Contributions {
			var core *bool
			if c.Verdict != nil && c.Core != nil {
				core = new(slices.Contains(c.Core, c.Members[j]))
			}
			memberships = append(memberships, graphdb.Params{
				"node": c.members[j], "community": c.node.node, "core": core,
				"label": p.result.label(i + 1), "contribution": contribution,
			})
		}
	}
	var added []addedLabel
	seen := map[labelOn]bool{}
	for batch := range slices.Chunk(memberships, rowsInAStatement) {
		if err := p.tx.Each(`UNWIND $memberships AS row
			MATCH (n) WHERE elementId(n) = row.node
			MATCH (community) WHERE elementId(community) = row.community
			WITH n, community, row, NOT row.label IN labels(n) OR EXISTS {
				(n)-[:IN_DENSE_COMMUNITY {memberLabel: row.label, ownsLabel: true}]->(c:DenseCommunity)
				WHERE NOT coalesce(`+p.scope.owns("c")+`, false)
			} AS owns
			MERGE (n)-[m:IN_DENSE_COMMUNITY]->(community)
			FOREACH (_ IN CASE WHEN m.core IS NOT NULL AND m.ownsCore IS NULL AND row.core IS NOT NULL THEN [1] END | SET m.userCore = m.core)
			FOREACH (_ IN CASE WHEN m.ownsCore OR row.core IS NOT NULL THEN [1] END | SET m.core = row.core, m.ownsCore = row.core OR NOT row.core)
			SET m.contribution = row.contribution, m.memberLabel = row.label, m.ownsLabel = owns
			WITH row, owns WHERE owns RETURN row.label, row.node`,
			p.scope.with(graphdb.Params{"memberships": batch}), func(row graphdb.Row) error {
				if on := (labelOn{label: row.At(0).String(), node: row.At(1).String()}); !seen[on] {
					added, seen[on] = append(added, addedLabel{label: on.label, node: on.node, stamp: p.stamps[on.node]}), true
				}
				return nil
			}); err != nil {
			return nil, err
		}
	}
	for batch := range slices.Chunk(added, rowsInAStatement) {
		if err := p.tx.Exec(`UNWIND $added AS added MATCH (n) WHERE elementId(n) = added.node SET n:$(added.label)`,
			graphdb.Params{"added": labelParams(batch)}); err != nil {
			return nil, err
		}
	}
	return added, nil
}
