package store

import (
	"maps"
	"slices"

	"densejob/internal/graphdb"
)

// labelsInAScan bounds the labels that one query names, and so its time to plan.
const labelsInAScan = 50

// labelOn is a label on the node with an element id.
type labelOn struct{ label, node string }

// trace returns the ledger's labels with the element ids that their nodes have
// in this transaction. owns has an entry for each of the scope's memberships,
// which speak for their own nodes, and says whether it owns its label.
//
// A stored element id is only a hint. The server gives a deleted node's id to a
// new node, and a restore or a reload changes every id. So a hint counts only if
// its node bears the stored stamp, and otherwise the stamp is looked for among the
// nodes that have the label. In doubt a label stays, since it may be the user's.
func (l ledger) trace(tx *graphdb.Tx, owns map[labelOn]bool) ([]addedLabel, error) {
	byWitnesses := map[graphdb.Witnesses][]addedLabel{}
	for _, added := range l.added {
		if !owns[labelOn{added.label, added.node}] {
			witnesses := l.members.naming.WitnessesOf(added.stamp)
			byWitnesses[witnesses] = append(byWitnesses[witnesses], added)
		}
	}
	var traced []addedLabel
	for witnesses, listed := range byWitnesses {
		t := tracer{tx: tx, members: l.members, witnesses: witnesses, owns: owns}
		found, lost, err := t.followHints(listed)
		if err != nil {
			return nil, err
		}
		moved, err := t.search(lost, found)
		if err != nil {
			return nil, err
		}
		traced = slices.Concat(traced, found, moved)
	}
	return traced, nil
}

// A tracer finds the nodes of stamps that were all taken in the same way.
type tracer struct {
	tx        *graphdb.Tx
	members   population
	witnesses graphdb.Witnesses
	owns      map[labelOn]bool
}

func (t tracer) followHints(listed []addedLabel) (found, lost []addedLabel, err error) {
	stamps := map[string]string{}
	err = t.members.each(t.tx, subset{nodes: nodesOf(listed)}, t.witnesses, func(s sighting) { stamps[s.node] = s.stamp })
	for _, added := range listed {
		if stamp, ok := stamps[added.node]; ok && stamp == added.stamp {
			found = append(found, added)
		} else {
			lost = append(lost, added)
		}
	}
	return found, lost, err
}

// search looks for the lost entries among the nodes that have their labels and
// were not found already. If more nodes fit than are missing, none is taken.
func (t tracer) search(lost, found []addedLabel) ([]addedLabel, error) {
	type mark struct{ label, stamp string }
	missing, labels := map[mark]int{}, map[string]bool{}
	for _, added := range lost {
		missing[mark{added.label, added.stamp}]++
		labels[added.label] = true
	}
	seen := map[labelOn]bool{}
	for _, added := range found {
		seen[labelOn{added.label, added.node}] = true
	}
	var fits []addedLabel
	for some := range slices.Chunk(slices.Sorted(maps.Keys(labels)), labelsInAScan) {
		err := t.members.each(t.tx, subset{labels: some}, t.witnesses, func(s sighting) {
			for _, label := range s.labels {
				on, m := labelOn{label, s.node}, mark{label, s.stamp}
				if _, wanted := missing[m]; !wanted || seen[on] {
					continue
				}
				seen[on] = true
				owned, linked := t.owns[on]
				if !linked {
					fits = append(fits, addedLabel{label: label, node: s.node, stamp: s.stamp})
				}
				if !linked || owned {
					missing[m]--
				}
			}
		})
		if err != nil {
			return nil, err
		}
	}
	fits = slices.DeleteFunc(fits, func(a addedLabel) bool { return missing[mark{a.label, a.stamp}] < 0 })
	if len(fits) == 0 || t.members.naming.Keyed() {
		return fits, nil
	}
	return t.withoutLookalikes(fits)
}

// withoutLookalikes drops the fits whose fingerprint some other node has too.
// Unlike a key, a fingerprint need not be unique, so such a fit may be a stranger
// that looks like a deleted member.
func (t tracer) withoutLookalikes(fits []addedLabel) ([]addedLabel, error) {
	shared, fitting := map[string]bool{}, map[string]bool{}
	for _, fit := range fits {
		shared[fit.stamp], fitting[fit.node] = false, true
	}
	err := t.members.each(t.tx, subset{}, t.witnesses, func(s sighting) {
		if _, wanted := shared[s.stamp]; wanted && !fitting[s.node] {
			shared[s.stamp] = true
		}
	})
	return slices.DeleteFunc(fits, func(fit addedLabel) bool { return shared[fit.stamp] }), err
}
