// Package lease makes sure that a scope has at most one writer.
//
// A lease is a node with a random token. Whoever takes a lease over deletes that node, and
// each transaction of [Lease.Write] locks the node before it commits. So a holder that
// stalls for any length of time cannot write after its successor has begun.
package lease

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync/atomic"
	"time"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/store/internal/stored"
)

const (
	// releaseTimeout and settleTimeout together leave a stopped job time to exit within 5 seconds.
	releaseTimeout = 2 * time.Second
	settleTimeout  = time.Second
	// renewalPatience is the least time for which a renewal waits for its answer.
	renewalPatience = 3 * time.Second
	// attempts bounds the repeats of a transaction beyond those that graphdb makes.
	attempts = 5
)

// Claim asks for the lease of a scope.
type Claim struct {
	stored.Scope
	RunID   string
	TTL     time.Duration
	Catalog *stored.Catalog
}

// Lease is the right to write to a scope. It renews itself until it is released.
type Lease struct {
	db       *graphdb.DB // marks its transactions with the token, so that a successor can end them
	claim    Claim
	token    string
	acquired time.Time
	writes   atomic.Int64 // It counts the transactions of Write.
	// counters holds the names of the lease's properties that no running Write uses.
	counters chan string

	ctx     context.Context
	cancel  context.CancelCauseFunc
	stopped chan struct{} // closed when renewal has ended
}

// Context returns a child of Acquire's context that also ends when the lease is
// lost or released. [context.Cause] then tells of the loss.
func (l *Lease) Context() context.Context { return l.ctx }

// Acquired returns when the lease was granted, by the server's clock.
func (l *Lease) Acquired() time.Time { return l.acquired }

// Release frees the lease, even if Acquire's context has ended. If it fails, the
// lease expires by itself.
func (l *Lease) Release() error {
	l.cancel(nil)
	err := l.leave(l.ctx)
	<-l.stopped
	if err != nil {
		return fmt.Errorf("the lease of %s was not freed, and expires within %s: %w", l.claim.Scope, l.claim.TTL, err)
	}
	return nil
}

func (l *Lease) params() graphdb.Params {
	host, _ := os.Hostname() // the process id alone will do
	return l.claim.With(graphdb.Params{
		"token": l.token, "runId": l.claim.RunID, "ttl": l.claim.TTL.Milliseconds(),
		"holder": fmt.Sprintf("%s:%d", host, os.Getpid()),
	})
}

// repeat runs a transaction that does no harm if it commits twice.
func (l *Lease) repeat(ctx context.Context, work func(*graphdb.Tx) error) (err error) {
	for range attempts {
		err = l.db.Write(ctx, work)
		if !errors.Is(err, graphdb.ErrUnknownCommit) && !raced(err) {
			break
		}
	}
	return err
}

// raced reports whether another client spoiled a transaction: it deleted a node
// between the match and the lock, or ended the transaction. A repeat then either
// works or finds the cause, such as a missing member or a lost lease.
func raced(err error) bool {
	return slices.Contains([]string{
		"Neo.ClientError.Statement.EntityNotFound",
		"Neo.ClientError.Transaction.Terminated",
		"Neo.ClientError.Transaction.LockClientStopped",
	}, graphdb.Code(err))
}

// hold locks the lease until the transaction ends, and extends it. A lease that
// has expired but was not taken over is still good, as nobody else has written.
func (l *Lease) hold(tx *graphdb.Tx) error {
	if err := l.lockNode(tx); err != nil {
		return err
	}
	rows, err := tx.All(`MATCH (l:DenseLease {token: $token})
		SET l.expiresAt = datetime.realtime() + duration({milliseconds: $ttl}) RETURN 1`, l.params())
	if err != nil || len(rows) > 0 {
		return err
	}
	return fault.Mark(fault.ErrLeaseHeld, fmt.Errorf(
		"the lease of %s was lost: it was deleted, or it expired and another run took it; this run stopped writing there; "+
			"raise --lease if the job or the database stalls for longer than %s", l.claim.Scope, l.claim.TTL))
}

// lockNode is a statement of its own, so that what follows reads the state after the wait.
func (l *Lease) lockNode(tx *graphdb.Tx) error {
	return tx.Exec(`MATCH (l:DenseLease {token: $token}) SET l.token = l.token`, l.params())
}

// keep renews the lease. A renewal that fails does not stop the work, since the
// server may be back in time, and publishing checks the lease anyway.
func (l *Lease) keep() {
	defer close(l.stopped)
	interval := max(l.claim.TTL/3, time.Millisecond)
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for {
		select {
		case <-l.ctx.Done():
			return
		case <-ticker.C:
		}
		ctx, cancel := context.WithTimeout(l.ctx, max(interval, renewalPatience))
		err := l.repeat(ctx, l.hold)
		cancel()
		if errors.Is(err, fault.ErrLeaseHeld) {
			l.cancel(err)
		}
	}
}

func (l *Lease) leave(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), releaseTimeout)
	defer cancel()
	return l.repeat(ctx, func(tx *graphdb.Tx) error {
		return tx.Exec(`MATCH (l:DenseLease {token: $token}) DELETE l`, l.params())
	})
}
