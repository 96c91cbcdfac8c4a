package store

import (
	"context"
	"errors"

	"densejob/database"
	"densejob/internal/graphdb"
)

// Cleaned counts what [Clean] found.
type Cleaned struct {
	Communities int // current communities that were ended
	Runs        int // runs that were dropped
	Retired     int // nodes that remain because they carry the user's data
}

// Clean removes what was written to the claim's scope, under a lease of its own.
// For a whole job that includes its partitions, each in one transaction, after a
// long history has gone in steps. A node that carries the user's data is retired
// instead of deleted.
func Clean(ctx context.Context, db *database.DB, claim Claim) (total Cleaned, err error) {
	lease, err := Acquire(ctx, db, claim)
	if err != nil {
		return Cleaned{}, err
	}
	defer func() { err = errors.Join(err, lease.Release()) }()

	var listed []inventory
	// As a write, this goes to the member of a cluster that has all that was written.
	if err := lease.writeAgain(ctx, func(tx *graphdb.Tx) (err error) {
		if !claim.Partitioned {
			listed, err = scanInventories(tx, claim.Job, "true")
			return err
		}
		have, _, err := claim.inventory(tx, storedLabels...)
		listed = []inventory{have}
		return err
	}); err != nil {
		return total, err
	}
	for _, earlier := range listed {
		if len(earlier.of(graphdb.PastCommunityLabel)) > historyInATransaction {
			if err := lease.discardInSteps(ctx, earlier, graphdb.PastCommunityLabel); err != nil {
				return total, err
			}
		}
		var one Cleaned
		if err := lease.writeAgain(ctx, func(tx *graphdb.Tx) error {
			have, err := earlier.recheck(tx, storedLabels...) // under the lease, no node was added
			if err != nil {
				return err
			}
			if one, err = remove(tx, have); err != nil {
				return err
			}
			return lease.hold(tx)
		}); err != nil {
			return total, err
		}
		total = Cleaned{total.Communities + one.Communities, total.Runs + one.Runs, total.Retired + one.Retired}
	}
	return total, nil
}

// remove takes back the scope's labels and ids, and discards all of its nodes but the lease.
func remove(tx *graphdb.Tx, have inventory) (Cleaned, error) {
	old, err := readStored(tx, have)
	if err != nil {
		return Cleaned{}, err
	}
	if err := lock(tx, old.touchedNodes()); err != nil {
		return Cleaned{}, err
	}
	if err := withdrawLabels(tx, old); err != nil {
		return Cleaned{}, err
	}
	if err := takeBackIDs(tx, old); err != nil {
		return Cleaned{}, err
	}
	if err := discard(tx, graphdb.CommunityLabel, have.of(communityLabels...)); err != nil {
		return Cleaned{}, err
	}
	for _, label := range []string{graphdb.RetiredHistoryLabel, graphdb.SuspectLabel, graphdb.PastCommunityLabel, graphdb.RunLabel, graphdb.ResultLabel} {
		if err := discard(tx, label, have.of(label)); err != nil {
			return Cleaned{}, err
		}
	}
	left, err := have.recheck(tx, storedLabels...)
	return Cleaned{
		Communities: len(have.of(graphdb.CommunityLabel)), Runs: len(have.of(graphdb.RunLabel)), Retired: len(left.of(storedLabels...)),
	}, err
}

// unlink deletes the job's relationships that tie one of its nodes x to members and runs.
const unlink = `MATCH (x)-[r]-() WHERE r:IN_DENSE_COMMUNITY AND r.memberLabel IS NOT NULL OR r:IS_DENSE_SUSPECT
	OR r:FOUND_BY AND startNode(r):DenseCommunity|DensePastCommunity AND endNode(r):DenseRun
	DELETE r`

// discard ends nodes that have the label, or were retired from it. It unlinks them, deletes
// each that has nothing of the user's, and retires the rest.
func discard(tx *graphdb.Tx, label string, nodes []string) error {
	if err := lock(tx, nodes); err != nil {
		return err
	}
	params := graphdb.Params{"label": label, "retired": graphdb.RetiredHistoryLabel}
	if label == graphdb.CommunityLabel {
		params["retired"] = graphdb.RetiredCommunityLabel
	}
	for _, step := range []string{
		unlink,
		`WITH x WHERE NOT ` + hasUsersData("x") + ` DETACH DELETE x`,
		`WITH x WHERE NOT $retired IN labels(x) REMOVE x:$($label), x:DenseDormantCommunity
		SET x:$($retired), x.retiredFrom = $label, x.retiredAt = datetime.realtime()`,
	} {
		if err := forNodes(tx, nodes, step, params); err != nil {
			return err
		}
	}
	return nil
}
