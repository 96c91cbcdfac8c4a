package lease

import (
	"context"
	"errors"
	"fmt"
	"time"

	"densejob/internal/graphdb"
)

// After it has given way to another writer, a transaction pauses. Each pause is twice as long as the last.
const firstPause, longestPause = 250 * time.Millisecond, 4 * time.Second

// A stamp is what a write leaves on the lease's node, to show later that it has landed.
type stamp struct {
	counter string // It is the name of the property.
	number  int64
}

// newCounters returns a property for each of the two writes that may run at once, so that
// one never overwrites a stamp that the other has yet to look for.
func newCounters() chan string {
	counters := make(chan string, 2)
	counters <- "writes"
	counters <- "otherWrites"
	return counters
}

// Write runs work in a transaction that commits exactly once, and only while the lease is held.
// It may call work several times, so work must change nothing in memory that outlasts it.
//
// If work has to wait for a lock, Write rolls back, so that others do not wait for work's own
// locks, and tries again until ctx ends. If the commit gets no answer, Write finds out
// whether it landed. An error says so where even that was impossible.
func (l *Lease) Write(ctx context.Context, work func(*graphdb.Tx) error) error {
	own := stamp{counter: <-l.counters, number: l.writes.Add(1)}
	defer func() { l.counters <- own.counter }()
	pause := firstPause
	for failures := 0; ; {
		err := l.db.Write(ctx, func(tx *graphdb.Tx) error {
			if err := tx.Yielding(func() error { return work(tx) }); err != nil {
				return err
			}
			// This comes last, so that the lease can be renewed and freed while work runs.
			return l.holdAndStamp(tx, own)
		})
		canRepeat := raced(err)
		if errors.Is(err, graphdb.ErrUnknownCommit) {
			canRepeat, err = l.settle(ctx, own, err)
		}
		switch {
		case errors.Is(err, graphdb.ErrYielded):
			l.db.Pause(ctx, err, pause)
			pause = min(2*pause, longestPause)
		case errors.Is(err, context.Canceled) && !errors.Is(err, graphdb.ErrUnknownCommit):
			return context.Cause(ctx)
		case !canRepeat || failures+1 == attempts:
			return err
		default:
			failures++
		}
	}
}

// Read runs work in a transaction that only reads, on the server that has all that was written.
func (l *Lease) Read(ctx context.Context, work func(*graphdb.Tx) error) error {
	err := l.repeat(ctx, work)
	if errors.Is(err, context.Canceled) {
		return context.Cause(ctx)
	}
	return err
}

// holdAndStamp holds the lease, and leaves the number of this write on its node.
func (l *Lease) holdAndStamp(tx *graphdb.Tx, own stamp) error {
	if err := l.hold(tx); err != nil {
		return err
	}
	return tx.Exec(`MATCH (l:DenseLease {token: $token}) SET l[$counter] = $number`,
		graphdb.Params{"token": l.token, "counter": own.counter, "number": own.number})
}

// settle finds out what became of an unconfirmed commit, and returns no error if it landed.
// That transaction holds the lease's lock until it ends, so what is read after taking the
// lock is final. A job that is being stopped still asks, briefly.
func (l *Lease) settle(ctx context.Context, own stamp, commit error) (canRepeat bool, err error) {
	patient, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(settleTimeout, cancel) })()

	landed := false
	err = l.repeat(patient, func(tx *graphdb.Tx) error {
		if err := l.lockNode(tx); err != nil {
			return err
		}
		params := l.params()
		params["counter"], params["number"] = own.counter, own.number
		// If another run has taken the lease since, only a complete result shows that the commit landed.
		row, err := tx.One(`RETURN EXISTS { MATCH (l:DenseLease {token: $token}) WHERE l[$counter] = $number }
			OR EXISTS { MATCH (h:DenseResult {runId: $runId, complete: true}) WHERE `+l.claim.Owns("h")+` }`, params)
		landed = err == nil && row.At(0).Bool()
		return err
	})
	switch {
	case err != nil:
		return false, fmt.Errorf("%w; the result of %s is either the old one or that of run %s, and `densejob status` tells which",
			commit, l.claim.Scope, l.claim.RunID)
	case landed:
		return false, nil
	}
	return true, fmt.Errorf("%w; it did not land", commit)
}
