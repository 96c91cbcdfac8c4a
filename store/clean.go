package store

import (
	"context"
	"errors"

	"densejob/database"
	"densejob/internal/graphdb"
	"densejob/store/internal/stored"
	"densejob/store/internal/write"
)

// Cleaned counts what [Clean] found.
type Cleaned struct {
	Communities int // The current communities that were ended.
	Runs        int // The runs that were dropped.
	Retired     int // The nodes that remain because they carry the user's data.
}

// Clean removes what was written to the claim's scope, under a lease of its own. For a
// whole job that includes its partitions. It works in short transactions, and the next
// call finishes an interrupted one. A node that carries the user's data is retired
// instead of deleted.
func Clean(ctx context.Context, db *database.DB, claim Claim) (total Cleaned, err error) {
	err = underLease(ctx, db, claim, func(all []stored.Inventory, transact, read write.Transact) error {
		for _, have := range all {
			one, err := remove(have, &write.Writer{Transact: transact, InSteps: true}, read)
			if err != nil {
				return err
			}
			total = Cleaned{total.Communities + one.Communities, total.Runs + one.Runs, total.Retired + one.Retired}
		}
		return nil
	})
	return total, err
}

// underLease takes the claim's lease, and calls work with an inventory of each scope that the lease covers.
func underLease(ctx context.Context, db *database.DB, claim Claim, work func(all []stored.Inventory, transact, read write.Transact) error) (err error) {
	l, err := Acquire(ctx, db, claim)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, l.Release()) }()
	transact := func(work func(*graphdb.Tx) error) error { return l.held.Write(ctx, work) }
	read := func(work func(*graphdb.Tx) error) error { return l.held.Read(ctx, work) }

	var all []stored.Inventory
	err = read(func(tx *graphdb.Tx) (err error) {
		if !claim.Partitioned {
			all, err = stored.ScanJob(tx, claim.Job)
			return err
		}
		have, _, err := claim.catalog().Inventory(tx, claim.scope(), stored.AllLabels...)
		all = []stored.Inventory{have}
		return err
	})
	if err != nil {
		return err
	}
	return work(all, transact, read)
}

// remove takes back a scope's labels and ids, and discards all of its nodes but the lease.
func remove(have stored.Inventory, w *write.Writer, read write.Transact) (Cleaned, error) {
	cleaned := Cleaned{Communities: len(have.Of(graphdb.CommunityLabel)), Runs: len(have.Of(graphdb.RunLabel))}
	err := read(func(tx *graphdb.Tx) error {
		row, err := tx.One(`RETURN datetime.realtime()`, nil)
		if err != nil {
			return err
		}
		w.Now = row.At(0).Time().UTC()
		w.State, err = stored.Read(tx, have, stored.Population{})
		return err
	})
	if err != nil {
		return cleaned, err
	}
	if err := endCommunities(w, read); err != nil {
		return cleaned, err
	}
	if err := w.DiscardAll(have); err != nil {
		return cleaned, err
	}
	err = read(func(tx *graphdb.Tx) error {
		left, err := stored.Recheck(tx, have.Scope, have.Of(stored.AllLabels...), stored.AllLabels...)
		cleaned.Retired = len(left.Of(stored.AllLabels...))
		return err
	})
	return cleaned, err
}

func endCommunities(w *write.Writer, read write.Transact) error {
	if err := w.MarkUnfinished(); err != nil {
		return err
	}
	for range mostRounds {
		if err := takeBackOrphans(w, read); err != nil {
			return err
		}
		obstacles, err := w.EndAll()
		if err != nil || !obstacles.Any() {
			return err
		}
		if err := reread(w.State, obstacles.Stale, read); err != nil {
			return err
		}
	}
	return ErrUnsettled
}
