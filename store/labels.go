package store

import "densejob/internal/graphdb"

// Members' labels are shared between jobs, and with the user. Each membership
// names its label in memberLabel, and says in ownsLabel whether a job added it.
// A label is removed when a membership that owns it ends and no other scope's
// membership needs it; if one does, that one owns it from then on. All of this
// happens under the member's lock.
//
// Deleting a community deletes its memberships. So that its labels can still be
// taken back, the scope's DenseResult node lists them too.
//
// Labels reach the server only as parameters, through Cypher's dynamic labels.

// addedLabel records that a job put a label on a node.
type addedLabel struct {
	label string
	node  string // element id
	stamp string // see graphdb.Naming.Stamp
}

func labelParams(labels []addedLabel) []graphdb.Params {
	params := make([]graphdb.Params, len(labels))
	for i, added := range labels {
		params[i] = graphdb.Params{"node": added.node, "label": added.label}
	}
	return params
}

// withdrawLabels gives up the scope's claim on every label that it added.
func withdrawLabels(tx *graphdb.Tx, old *stored) error {
	if len(old.added)+len(old.communities) == 0 {
		return nil
	}
	owned, err := ownedLabels(tx, old)
	if err != nil || len(owned) == 0 {
		return err
	}
	return tx.Exec(`UNWIND $owned AS owned WITH DISTINCT owned
		MATCH (n) WHERE elementId(n) = owned.node
		OPTIONAL MATCH (n)-[other:IN_DENSE_COMMUNITY {memberLabel: owned.label}]->(c:DenseCommunity)
		WHERE NOT coalesce(`+old.scope.owns("c")+`, false)
		SET other.ownsLabel = true
		WITH n, owned.label AS label, count(other) AS others WHERE others = 0
		REMOVE n:$(label)`, old.scope.with(graphdb.Params{"owned": labelParams(owned)}))
}

// ownedLabels joins what the memberships own with what the DenseResult lists,
// as far as the listed element ids still mean the same nodes.
func ownedLabels(tx *graphdb.Tx, old *stored) ([]addedLabel, error) {
	var stamps []string
	for _, added := range old.added {
		stamps = append(stamps, added.stamp)
	}
	confirmed, err := namingBy(old.nodeKey).Confirm(tx, old.labelledNodes(), stamps)
	if err != nil {
		return nil, err
	}
	var owned []addedLabel
	for i, added := range old.added {
		if confirmed[i] {
			owned = append(owned, added)
		}
	}
	err = tx.Each(`MATCH (c:DenseCommunity)<-[m:IN_DENSE_COMMUNITY {ownsLabel: true}]-(n)
		WHERE elementId(c) IN $communities AND m.memberLabel IS NOT NULL
		RETURN m.memberLabel, elementId(n)`,
		graphdb.Params{"communities": old.communityNodes()}, func(row graphdb.Row) error {
			owned = append(owned, addedLabel{label: row.At(0).String(), node: row.At(1).String()})
			return nil
		})
	return owned, err
}

// writeMemberships links members to their communities and labels them. It
// follows withdrawLabels, so a label that is still there is the user's or
// another scope's. A member that stays keeps its relationship.
func (p *publication) writeMemberships(communities []string) ([]addedLabel, error) {
	memberships := []graphdb.Params{}
	for i, community := range p.result.Communities {
		for j, member := range community.Members {
			memberships = append(memberships, graphdb.Params{
				"node": p.next[i].members[j], "community": communities[i],
				"label": p.result.label(i + 1), "contribution": member.Contribution,
			})
		}
	}
	var added []addedLabel
	err := p.tx.Each(`UNWIND $memberships AS row
		MATCH (n) WHERE elementId(n) = row.node
		MATCH (community) WHERE elementId(community) = row.community
		WITH n, community, row, NOT row.label IN labels(n) OR EXISTS {
			(n)-[:IN_DENSE_COMMUNITY {memberLabel: row.label, ownsLabel: true}]->(c:DenseCommunity)
			WHERE NOT coalesce(`+p.scope.owns("c")+`, false)
		} AS owns
		MERGE (n)-[m:IN_DENSE_COMMUNITY]->(community)
		SET m.contribution = row.contribution, m.memberLabel = row.label, m.ownsLabel = owns
		WITH row, owns WHERE owns RETURN DISTINCT row.label, row.node`,
		p.scope.with(graphdb.Params{"memberships": memberships}), func(row graphdb.Row) error {
			node := row.At(1).String()
			added = append(added, addedLabel{label: row.At(0).String(), node: node, stamp: p.stamps[node]})
			return nil
		})
	if err != nil {
		return nil, err
	}
	return added, p.tx.Exec(`UNWIND $added AS added
		MATCH (n) WHERE elementId(n) = added.node SET n:$(added.label)`, graphdb.Params{"added": labelParams(added)})
}

// writeResultNode records the run and the labels that it added.
func (p *publication) writeResultNode(added []addedLabel) error {
	labels, nodes, stamps := []string{}, []string{}, []string{}
	for _, a := range added {
		labels, nodes, stamps = append(labels, a.label), append(nodes, a.node), append(stamps, a.stamp)
	}
	target := `MATCH (h) WHERE elementId(h) = $node`
	if p.old.node == "" {
		target = `CREATE (h:DenseResult)`
	}
	return p.tx.Exec(target+` SET h += $properties`, graphdb.Params{
		"node": p.old.node,
		"properties": p.scope.with(graphdb.Params{
			"runId": p.runID, "schemaVersion": schemaVersion, "nodeKey": optional(p.result.NodeKey),
			"addedLabels": labels, "addedToNodes": nodes, "addedToStamps": stamps,
		}),
	})
}
