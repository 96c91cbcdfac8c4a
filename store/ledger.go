package store

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"

	"densejob/internal/graphdb"
)

// A ledger is a scope's DenseResult node. It lists the labels that the scope has
// added, so that they can be taken back after the memberships were deleted.
type ledger struct {
	sheet // its node is empty if the scope has no such node
	colouring
	members population
	added   []addedLabel
}

// addedLabel records that a job put a label on a node.
type addedLabel struct {
	label string
	node  string // element id; in a ledger that was read, only a hint
	stamp string // see graphdb.Naming.Stamp
}

// readLedger reads the ledger of an inventory. The caller has locked it.
func readLedger(tx *graphdb.Tx, have inventory) (ledger, error) {
	nodes := have.of(graphdb.ResultLabel)
	if len(nodes) == 0 {
		return ledger{}, nil
	}
	rows, err := tx.All(`MATCH (h) WHERE elementId(h) = $node
		RETURN `+namingColumn("h")+`, h.partitionBy, h.addedLabels, h.addedToNodes, h.addedToStamps, COLLECT {
			MATCH (run) WHERE elementId(run) IN $runs AND run.runId = h.runId RETURN run.settings
		}, COLLECT { MATCH (c) WHERE elementId(c) IN $communities RETURN c.nodeLabel LIMIT 1 }, `+sheetColumns("h")+`,
		h.writeProperty, h.writtenIds, h.writtenToStamps`,
		graphdb.Params{"node": nodes[0], "runs": have.of(graphdb.RunLabel), "communities": have.of(graphdb.CommunityLabel)})
	if err != nil || len(rows) == 0 {
		return ledger{}, err
	}
	row := rows[0]
	l := ledger{sheet: sheetOf(row.At(7)), members: population{
		naming:    storedNaming(row.At(0)),
		partition: graphdb.Partition{Property: row.At(1).String(), Name: have.scope.Partition},
	}}
	if row.At(0).Get("nodeLabel").IsNull() && row.At(0).Get("nodeKeys").IsNull() && row.At(1).IsNull() {
		l.members.recall(first(row.At(5).Strings()), first(row.At(6).Strings()))
	}
	if slices.Contains(l.own, "writtenToStamps") {
		l.colouring = colouring{row.At(8).String(), texts(row.At(9)), texts(row.At(10))}
	}
	labels, hints, stamps := row.At(2).Strings(), row.At(3).Strings(), row.At(4).Strings()
	for i := range min(len(labels), len(hints), len(stamps)) {
		l.added = append(l.added, addedLabel{label: labels[i], node: hints[i], stamp: stamps[i]})
	}
	return l, nil
}

// recall fills in the label and the partition's property for a ledger that names
// neither, from its run's settings and from the label of one of its communities.
func (p *population) recall(settings, nodeLabel string) {
	var record struct {
		NodeLabel   string `json:"node-label"`
		PartitionBy string `json:"partition-by"`
	}
	_ = json.Unmarshal([]byte(settings), &record) // without them, more nodes are candidates
	p.naming[0].Label, p.partition.Property = cmp.Or(nodeLabel, record.NodeLabel), record.PartitionBy
}

func first(items []string) string {
	if len(items) == 0 {
		return ""
	}
	return items[0]
}

func (l ledger) listProperties() graphdb.Params {
	labels, nodes, stamps := []string{}, []string{}, []string{}
	for _, a := range l.added {
		labels, nodes, stamps = append(labels, a.label), append(nodes, a.node), append(stamps, a.stamp)
	}
	return graphdb.Params{"addedLabels": labels, "addedToNodes": nodes, "addedToStamps": stamps}
}

// writeLedger records the run and the labels and ids that it added.
func (p *publication) writeLedger(added []addedLabel, written colouring) error {
	properties := p.scope.with(graphdb.Params{
		"runId": p.runID, "schemaVersion": schemaVersion, "partitionBy": optional(p.result.partitionBy()),
		"writeProperty": optional(written.property), "writtenIds": orNull(written.ids), "writtenToStamps": orNull(written.stamps),
	})
	maps.Copy(properties, namingProperties(p.naming))
	maps.Copy(properties, ledger{added: added}.listProperties())
	node := p.old.ledger.sheet
	if node.node == "" {
		created, err := create(p.tx, graphdb.ResultLabel, 1)
		if err != nil {
			return err
		}
		node = created[0]
	}
	return p.setProperties([]edit{node.replacing(properties)})
}

// inherit adds to a scope's ledger the labels that another scope has left to it.
// It needs no lease, since the scope's own runs lock the ledger before they read it.
func inherit(tx *graphdb.Tx, heir Scope, labels []addedLabel) error {
	have, err := scanInventory(tx, heir, graphdb.ResultLabel, graphdb.RunLabel, graphdb.CommunityLabel)
	if err != nil {
		return err
	}
	if err := lock(tx, have.of(graphdb.ResultLabel)); err != nil {
		return err
	}
	l, err := readLedger(tx, have)
	if err != nil || l.node == "" {
		return err
	}
	stamps, err := l.members.stamps(tx, nodesOf(labels))
	if err != nil {
		return err
	}
	for _, added := range labels {
		if stamp, ok := stamps[added.node]; ok {
			l.added = append(l.added, addedLabel{label: added.label, node: added.node, stamp: stamp})
		}
	}
	return tx.Exec(`MATCH (h) WHERE elementId(h) = $node SET h += $properties`,
		graphdb.Params{"node": l.node, "properties": l.listProperties()})
}

func nodesOf(labels []addedLabel) []string {
	nodes := []string{}
	for _, added := range labels {
		nodes = append(nodes, added.node)
	}
	return nodes
}
