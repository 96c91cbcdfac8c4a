package write

import (
	"densejob/internal/graphdb"
	"densejob/internal/review"
	"densejob/store/internal/stored"
)

// unlink deletes the job's relationships that tie one of its nodes x to members, runs and parents.
const unlink = `MATCH (x)-[r]-() WHERE r:IN_DENSE_COMMUNITY AND r.memberLabel IS NOT NULL OR r:IS_DENSE_SUSPECT
	OR r:FOUND_BY AND startNode(r):DenseCommunity|DensePastCommunity AND endNode(r):DenseRun
	OR r:PART_OF AND startNode(r):DenseCommunity|DenseParentCommunity AND endNode(r):DenseParentCommunity
	DELETE r`

// ownLabel is Cypher for the job's label on its node x.
const ownLabel = "head([label IN labels(x) WHERE label IN $own])"

// relabel replaces the job's label on some of its nodes.
func relabel(tx *graphdb.Tx, nodes []int64, label string) error {
	return forNodes(tx, nodes, `WITH x, `+ownLabel+` AS old REMOVE x:$(old) SET x:$($label)`, graphdb.Params{"own": stored.AllLabels, "label": label})
}

// retire gives nodes that are locked and unlinked one label if they carry the user's data, and another if not.
func retire(tx *graphdb.Tx, nodes []int64, withData, without string) error {
	return forNodes(tx, nodes, `WITH x, `+ownLabel+` AS old, CASE WHEN `+stored.HasUsersData("x")+` THEN $with ELSE $without END AS new
		WHERE old <> new REMOVE x:$(old) SET x:$(new)`, graphdb.Params{"own": stored.AllLabels, "with": withData, "without": without})
}

// Discard ends nodes that were created with the label. It deletes each that carries nothing
// of the user's, and retires the others.
func (w *Writer) Discard(label string, nodes []int64) error {
	params := graphdb.Params{"own": stored.AllLabels, "label": label, "retired": graphdb.RetiredHistoryLabel}
	if label == graphdb.CommunityLabel {
		params["retired"] = graphdb.RetiredCommunityLabel
	}
	return w.forLocked(label, nodes, func(tx *graphdb.Tx, nodes []int64) error {
		return firstError(
			func() error { return forNodes(tx, nodes, unlink, nil) },
			func() error {
				return forNodes(tx, nodes, `WHERE NOT `+stored.HasUsersData("x")+` DETACH DELETE x`, nil)
			},
			func() error {
				return forNodes(tx, nodes, `WHERE NOT $retired IN labels(x) WITH x, `+ownLabel+` AS old REMOVE x:$(old)
					SET x:$($retired), x.retiredFrom = $label, x.retiredAt = datetime.realtime()`, params)
			},
		)
	})
}

// forLocked locks nodes in steps, and calls work with those that are still the scope's.
func (w *Writer) forLocked(label string, nodes []int64, work func(*graphdb.Tx, []int64) error) error {
	const weight = 3 * nodeWeight // A deleted node takes the most memory.
	return inSteps(w, nodes, func(int64) int { return weight }, func(tx *graphdb.Tx, nodes []int64) (func(), error) {
		have, err := stored.Recheck(tx, w.State.Scope, nodes, labelsOfKind(label)...)
		if err != nil {
			return nil, err
		}
		nodes = have.Of(labelsOfKind(label)...)
		if err := Lock(tx, nodes); err != nil {
			return nil, err
		}
		return nil, work(tx, nodes)
	})
}

// Tidy does what may wait until after the result is published, and what the next run makes
// up for if it fails. It updates the communities that were not listed and still are not,
// forgets those that are due, and discards the runs beyond the latest keptRuns earlier ones.
func (w *Writer) Tidy(plan review.Plan, keptRuns int) error {
	return firstError(
		func() error { return w.updateUnlisted(plan) },
		func() error { return w.forgetCommunities(plan) },
		w.forgetSuspects,
		func() error { return w.discardRuns(w.State.Runs[min(len(w.State.Runs), 1+max(keptRuns, 0)):]) },
	)
}

func (w *Writer) updateUnlisted(plan review.Plan) error {
	var changes []*change
	for i, c := range w.State.Communities[:min(len(w.State.Communities), len(plan.Communities))] {
		before, next := c.Remembered, &plan.Communities[i]
		if !c.Exists || c.Label == graphdb.CommunityLabel || before.Standing == review.Listed || before.Standing == review.Elsewhere {
			continue
		}
		isMislabelled := c.HasUsersData != (c.Label == graphdb.RetiredCommunityLabel)
		if isMislabelled || c.Decision.IsNew() || before.Standing != next.Standing || before.Review != next.Review || !before.LastSeen.Equal(next.LastSeen) {
			changes = append(changes, &change{old: c, next: next})
		}
	}
	return inSteps(w, changes, (*change).weight, func(tx *graphdb.Tx, changes []*change) (func(), error) {
		changes, _, err := w.lockCommunities(tx, changes)
		if err != nil {
			return nil, err
		}
		var edits []edit
		for _, c := range changes {
			edits = append(edits, edit{c.old.Node, unlistedProperties(c.old, *c.next, new(stored.Community))})
		}
		nodes, err := w.save(tx, graphdb.CommunityLabel, edits)
		if err != nil {
			return nil, err
		}
		return nil, retire(tx, idsOf(nodes), graphdb.RetiredCommunityLabel, graphdb.DormantCommunityLabel)
	})
}

// forgetCommunities deletes the dormant communities that are due. One that links a later
// community to an earlier one stays as long as both of those do.
func (w *Writer) forgetCommunities(plan review.Plan) error {
	var due []int64
	for _, position := range plan.Forgotten(w.Now) {
		if c := w.State.Communities[position]; c.Exists && !c.HasUsersData {
			due = append(due, c.ID)
		}
	}
	return w.forLocked(graphdb.CommunityLabel, due, func(tx *graphdb.Tx, nodes []int64) error {
		return forNodes(tx, nodes, `WHERE x:DenseDormantCommunity AND NOT `+stored.HasUsersData("x")+`
			AND NOT (EXISTS { (x)-[:CONTINUES]->() } AND EXISTS { (x)<-[:CONTINUES]-() }) DETACH DELETE x`, nil)
	})
}

func (w *Writer) forgetSuspects() error {
	var due []int64
	for _, s := range w.State.Suspects {
		if s.Label == graphdb.DormantSuspectLabel && w.Now.Sub(s.LastSeen) > review.MemorySpan {
			due = append(due, s.ID)
		}
	}
	return w.Discard(graphdb.SuspectLabel, due)
}

// discardRuns reads the past communities anew, since this run may have added to them.
func (w *Writer) discardRuns(runs []stored.Run) error {
	var nodes, past []int64
	for _, run := range runs {
		nodes = append(nodes, run.ID)
	}
	if nodes == nil {
		return nil
	}
	err := w.Transact(func(tx *graphdb.Tx) error {
		past = nil
		return tx.Each(`UNWIND $runs AS node MATCH (run)<-[:FOUND_BY]-(c:DensePastCommunity) WHERE id(run) = node RETURN id(c)`,
			graphdb.Params{"runs": nodes}, func(row graphdb.Row) error {
				past = append(past, row.At(0).Int())
				return nil
			})
	})
	return firstError(
		func() error { return err },
		func() error { return w.Discard(graphdb.PastCommunityLabel, past) },
		func() error { return w.Discard(graphdb.RunLabel, nodes) },
	)
}

// EndAll takes back all labels and ids by ending every current community. It reports what kept it from that.
func (w *Writer) EndAll() (Obstacles, error) {
	next := make([]review.Remembered, len(w.State.Communities))
	for i, c := range w.State.Communities {
		next[i] = c.Remembered
		next[i].Standing, next[i].LastSeen = review.Superseded, w.Now
	}
	return w.Apply(w.Compare(nil, next))
}

// MarkUnfinished tells readers that the result is being changed in steps.
func (w *Writer) MarkUnfinished() error {
	head := &w.State.Head
	if !w.InSteps || !head.Exists {
		return nil
	}
	if head.Unfinished.IsZero() {
		head.Unfinished = w.Now
	}
	return w.Transact(func(tx *graphdb.Tx) error {
		_, err := w.saveUnfinishedHead(tx)
		return err
	})
}

// DiscardAll discards every node of an inventory. The DenseResult goes last, so that an
// interrupted attempt leaves a scope that still has a result to clean.
func (w *Writer) DiscardAll(have stored.Inventory) error {
	if err := w.Discard(graphdb.CommunityLabel, have.Of(stored.CommunityLabels...)); err != nil {
		return err
	}
	if err := w.Discard(graphdb.SuspectLabel, have.Of(labelsOfKind(graphdb.SuspectLabel)...)); err != nil {
		return err
	}
	for _, label := range []string{graphdb.ParentLabel, graphdb.PastCommunityLabel, graphdb.RunLabel, graphdb.LedgerLabel, graphdb.ResultLabel} {
		if err := w.Discard(label, have.Of(label)); err != nil {
			return err
		}
	}
	return nil
}
