package store

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"densejob/internal/graphdb"
	"densejob/internal/review"
)

// Publish is [Lease.Replace] for a caller that needs only the communities' identities.
func (l *Lease) Publish(ctx context.Context, result Result) ([]Identity, error) {
	receipt, err := l.Replace(ctx, result)
	return receipt.Identities, err
}

// A Receipt says what became of a result.
type Receipt struct {
	Identities  []Identity // in the order of the findings
	Ended       []string   // the ids of the last run's communities that nothing continues
	NewSuspects []bool     // of each suspect, whether the last run did not list it
	Warnings    []string
}

// Replace replaces the scope's result in one transaction. It leaves out a finding that
// analysts have dismissed. It may succeed once per lease.
//
// A whole job's result replaces those of its partitions too, and a partition's
// replaces the whole job's. If a member is gone ([GoneError]) or the lease is lost
// ([ErrLeaseHeld]), nothing changes.
//
// If the commit gets no answer, Replace finds out whether it landed and
// repeats it if not; an error says so where even that was impossible.
func (l *Lease) Replace(ctx context.Context, result Result) (Receipt, error) {
	if err := CheckLabel(result.Label); err != nil {
		return Receipt{}, err
	}
	result = result.withoutDeprecated()
	naming, err := result.naming()
	if err != nil {
		return Receipt{}, err
	}
	for attempt := 1; ; attempt++ {
		var p *publication
		err := l.db.Write(ctx, func(tx *graphdb.Tx) error {
			p = &publication{tx: tx, scope: l.claim.Scope, runID: l.claim.RunID, started: l.acquired, result: result, naming: naming}
			if err := p.prepare(l.claim); err != nil {
				return err
			}
			if err := p.write(); err != nil {
				return err
			}
			// Last, so that the lease can be renewed and freed while the rest waits for locks.
			return l.hold(tx)
		})
		repeat := raced(err)
		if errors.Is(err, graphdb.ErrUnknownCommit) {
			repeat, err = l.settle(ctx, err)
		}
		switch {
		case err == nil:
			if catalog := l.claim.Catalog; catalog != nil && catalog.job == l.claim.Job {
				catalog.unpartitioned.Store(!l.claim.Partitioned)
			}
			// The result is published whatever becomes of this, and the next run discards what is left.
			_ = l.discardInSteps(ctx, p.overdue, graphdb.PastCommunityLabel, graphdb.RunLabel)
			return p.Receipt, nil
		case errors.Is(err, context.Canceled) && !errors.Is(err, graphdb.ErrUnknownCommit):
			return Receipt{}, context.Cause(ctx)
		case !repeat || attempt == attempts:
			return Receipt{}, err
		}
	}
}

// settle finds out what became of an unconfirmed commit, and returns nil if it
// landed. That transaction holds the lease's lock until it ends, so what is read
// after taking the lock is final. A job that is being stopped still asks, briefly.
func (l *Lease) settle(ctx context.Context, commit error) (repeat bool, err error) {
	patient, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(settleTimeout, cancel) })()

	var runs []string
	err = l.writeAgain(patient, func(tx *graphdb.Tx) (err error) {
		if err := l.lockNode(tx); err != nil {
			return err
		}
		runs, err = column(tx, `MATCH (r:DenseRun {runId: $runId}) WHERE `+l.claim.owns("r")+` RETURN r.runId`, l.params())
		return err
	})
	switch {
	case err != nil:
		return false, fmt.Errorf("%w; the result of %s is either the old one or that of run %s, and `densejob status` tells which",
			commit, l.claim.Scope, l.claim.RunID)
	case len(runs) > 0:
		return false, nil
	default:
		return true, fmt.Errorf("%w; it did not land, and the last result stays", commit)
	}
}

// publication is one attempt at the publishing transaction.
type publication struct {
	tx      *graphdb.Tx
	scope   Scope
	runID   string
	started time.Time
	result  Result
	naming  graphdb.Naming

	// What prepare finds.
	old             *stored
	next            []successor
	nodes, suspects []string          // element ids of all members and suspects, and of the suspects alone
	stamps          map[string]string // of those, by element id

	// What write makes.
	Receipt
	remembered []Remembered // one for each of old.communities
	plan       review.Plan
	run        string    // element id of the new DenseRun
	now        time.Time // by the server's clock
	overdue    inventory // history to discard after the commit
}

func (p *publication) warn(warning string) {
	if !slices.Contains(p.Warnings, warning) {
		p.Warnings = append(p.Warnings, warning)
	}
}

func (p *publication) write() error {
	runs, err := keptRuns(p.tx, p.old.inventory)
	if err != nil {
		return err
	}
	for _, step := range []func() error{
		func() error { return p.identify(runs) },
		func() error { return withdrawLabels(p.tx, p.old) },
		func() error { return takeBackIDs(p.tx, p.old) },
		func() error { return archive(p.tx, p.old) },
		func() error { return p.writeRun(runs) },
		p.writeUnlisted, p.writeCommunities, p.writeMembers, p.writeSuspects, p.forgetDormant,
	} {
		if err := step(); err != nil {
			return err
		}
	}
	if runs, err = keptRuns(p.tx, p.old.inventory); err != nil { // now with the communities just archived
		return err
	}
	return p.forget(runs[min(len(runs), max(p.result.KeepRuns, 0)):])
}

func (p *publication) writeMembers() error {
	added, err := p.writeMemberships()
	if err != nil {
		return err
	}
	written, err := p.writeIDs()
	if err != nil {
		return err
	}
	return p.writeLedger(added, written)
}

// prepare reads and locks everything that the transaction will depend on.
func (p *publication) prepare(claim Claim) error {
	have, catalogued, err := claim.inventory(p.tx, publishedLabels...)
	if err != nil {
		return err
	}
	if err := p.locateMembers(); err != nil {
		return err
	}
	if !catalogued {
		if err := p.removeOtherLayout(); err != nil {
			return err
		}
	}
	if p.old, err = readStored(p.tx, have); err != nil {
		return err
	}
	if err := lock(p.tx, append(p.old.touchedNodes(), p.nodes...)); err != nil {
		return err
	}
	return p.confirmMembers()
}

// removeOtherLayout removes what the job left from before it was partitioned,
// or from when it was. The lease excludes every writer of those scopes.
func (p *publication) removeOtherLayout() error {
	layout := "x.partition IS NOT NULL"
	if p.scope.Partitioned {
		layout = "x.partition IS NULL"
	}
	// This scan spares most runs the longer one, which takes in the history.
	rows, err := p.tx.All(`MATCH (x:DenseResult|DenseCommunity {job: $job}) WHERE `+layout+` RETURN 1 LIMIT 1`, p.scope.with(nil))
	if err != nil || len(rows) == 0 {
		return err
	}
	others, err := scanInventories(p.tx, p.scope.Job, layout)
	if err != nil {
		return err
	}
	for _, have := range others {
		if !have.hasResult() {
			continue
		}
		if _, err := remove(p.tx, have); err != nil {
			return err
		}
	}
	return nil
}
