package store

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"time"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

const (
	// releaseTimeout and settleTimeout together leave a stopped job time to exit within 5 seconds.
	releaseTimeout = 2 * time.Second
	settleTimeout  = time.Second
	// renewalPatience is the least time for which a renewal waits for its answer.
	renewalPatience = 3 * time.Second
)

// Claim asks for the lease of a scope. A whole job's lease and the leases of its
// partitions exclude each other.
type Claim struct {
	Scope
	RunID string        // must differ from that of every earlier run of the scope
	TTL   time.Duration // how long the lease outlives a holder that has crashed
}

// Lease is the right to write to a scope. It renews itself until it is released.
//
// It is a node with a random token. Whoever takes a lease over deletes that node,
// and each change to a result locks the node before it commits. So a holder that
// stalls for any length of time cannot write after its successor has begun.
type Lease struct {
	db       *graphdb.DB
	claim    Claim
	token    string
	acquired time.Time

	ctx     context.Context
	cancel  context.CancelCauseFunc
	stopped chan struct{} // closed when renewal has ended
}

// Acquire takes a lease, or fails at once and names the holder. It refuses a job
// that is stored in a newer format.
//
// No uniqueness constraint is needed. Each contender commits a node of its own
// and then locks all rival nodes that it can see. Of two contenders at least one
// sees the other, so they meet at a lock, and the second finds either a granted
// rival or its own node deleted.
func Acquire(ctx context.Context, db *graphdb.DB, claim Claim) (*Lease, error) {
	if claim.TTL <= 0 {
		return nil, fault.New(fault.ErrSettings, "the lease must last some time; set --lease to a duration such as 60s")
	}
	l := &Lease{db: db, claim: claim, token: rand.Text(), stopped: make(chan struct{})}
	for entered := false; l.acquired.IsZero(); entered = true {
		err := writeAgain(ctx, db, l.enter)
		if err == nil {
			entered, err = true, writeAgain(ctx, db, l.grant)
		}
		if err != nil {
			if entered || errors.Is(err, graphdb.ErrUnknownCommit) {
				_ = l.leave(ctx) // err says more, and the next holder deletes what is left
			}
			return nil, err
		}
	}
	l.ctx, l.cancel = context.WithCancelCause(ctx)
	go l.keep()
	return l, nil
}

// Context returns a child of Acquire's context that also ends when the lease is
// lost or released. [context.Cause] then tells of the loss.
func (l *Lease) Context() context.Context { return l.ctx }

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

// contenders matches the lease nodes that exclude one another, the caller's included.
const contenders = `MATCH (l:DenseLease {job: $job})
	WHERE (l.partition IS NULL OR $partition IS NULL OR l.partition = $partition) `

func (l *Lease) params() graphdb.Params {
	host, _ := os.Hostname() // the process id alone will do
	return l.claim.with(graphdb.Params{
		"token": l.token, "runId": l.claim.RunID, "ttl": l.claim.TTL.Milliseconds(),
		"holder": fmt.Sprintf("%s:%d", host, os.Getpid()),
	})
}

// enter creates the contender's node, which has no expiresAt until it is granted.
func (l *Lease) enter(tx *graphdb.Tx) error {
	if err := checkVersion(tx, l.claim.Job); err != nil {
		return err
	}
	if err := l.checkFree(tx); err != nil {
		return err
	}
	return tx.Exec(`MERGE (l:DenseLease {token: $token})
		SET l.job = $job, l.partition = $partition, l.runId = $runId, l.holder = $holder`, l.params())
}

// grant sets l.acquired, unless a rival has deleted the contender's node.
func (l *Lease) grant(tx *graphdb.Tx) error {
	l.acquired = time.Time{}
	// A node that appears after this statement is not locked, so it is not deleted either.
	locked, err := column(tx, contenders+`WITH l ORDER BY l.token SET l.token = l.token RETURN elementId(l)`, l.params())
	if err != nil {
		return err
	}
	if err := l.checkFree(tx); err != nil {
		return err
	}
	rows, err := tx.All(`MATCH (l:DenseLease {token: $token})
		SET l.acquiredAt = datetime.realtime(), l.expiresAt = datetime.realtime() + duration({milliseconds: $ttl})
		RETURN l.acquiredAt`, l.params())
	if err != nil || len(rows) == 0 {
		return err
	}
	l.acquired = rows[0].At(0).Time()
	return tx.Exec(`MATCH (l:DenseLease) WHERE elementId(l) IN $locked AND l.token <> $token DELETE l`,
		graphdb.Params{"locked": locked, "token": l.token})
}

func (l *Lease) checkFree(tx *graphdb.Tx) error {
	rows, err := tx.All(contenders+`AND l.token <> $token AND l.expiresAt > datetime.realtime()
		RETURN `+leaseColumns+` LIMIT 1`, l.params())
	if err != nil || len(rows) == 0 {
		return err
	}
	rival := holderOf(l.claim.Job, rows[0])
	return fault.Mark(fault.ErrLeaseHeld, fmt.Errorf(
		"the lease of %s is held by %q (run %q) since %s; nothing was written; wait for that run to end, "+
			"or, if it has crashed, until %s", rival.Scope, rival.Name, rival.RunID,
		rival.AcquiredAt.UTC().Format(time.RFC3339), rival.ExpiresAt.UTC().Format(time.RFC3339)))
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
		"the lease of %s was lost: it was deleted, or it expired and another run took it; this run published nothing there; "+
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
		err := writeAgain(ctx, l.db, l.hold)
		cancel()
		if errors.Is(err, fault.ErrLeaseHeld) {
			l.cancel(err)
		}
	}
}

func (l *Lease) leave(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), releaseTimeout)
	defer cancel()
	return writeAgain(ctx, l.db, func(tx *graphdb.Tx) error {
		return tx.Exec(`MATCH (l:DenseLease {token: $token}) DELETE l`, l.params())
	})
}
