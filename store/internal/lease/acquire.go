package lease

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/store/internal/stored"
)

// stallAfter is how long a rival without a valid lease may keep a lease node locked.
const stallAfter = 2 * time.Second

// contenders matches the lease nodes that exclude one another, the caller's included.
const contenders = `MATCH (l:DenseLease {job: $job})
	WHERE (l.partition IS NULL OR $partition IS NULL OR l.partition = $partition) `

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
	token := rand.Text()
	l := &Lease{db: db.WithMetadata("lease", token), claim: claim, token: token, stopped: make(chan struct{}), counters: newCounters()}
	for entered := false; l.acquired.IsZero(); {
		err := l.repeat(ctx, l.enter)
		if err == nil {
			entered, err = true, l.contend(ctx)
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

// enter creates the contender's node, which has no expiresAt until it is granted.
func (l *Lease) enter(tx *graphdb.Tx) error {
	if !l.claim.Catalog.Covers(l.claim.Scope) { // reading a catalog has checked the format
		if err := stored.CheckVersion(tx, l.claim.Job); err != nil {
			return err
		}
	}
	if err := l.checkFree(tx); err != nil {
		return err
	}
	return tx.Exec(`MERGE (l:DenseLease {token: $token})
		SET l.job = $job, l.partition = $partition, l.runId = $runId, l.holder = $holder`, l.params())
}

// contend runs grant, and clears away the transactions of rivals that have stalled.
func (l *Lease) contend(ctx context.Context) error {
	defer time.AfterFunc(stallAfter, func() { l.evict(ctx, l.lapsedRivals(ctx)) }).Stop()
	var ousted []string
	err := l.repeat(ctx, func(tx *graphdb.Tx) error {
		tokens, err := l.grant(tx)
		ousted = append(ousted, tokens...) // an unconfirmed attempt may have landed
		return err
	})
	if err == nil && !l.acquired.IsZero() {
		l.evict(ctx, ousted)
	}
	return err
}

// grant sets l.acquired, unless a rival has deleted the contender's node. It
// returns the tokens of the rivals whose nodes it deleted.
func (l *Lease) grant(tx *graphdb.Tx) ([]string, error) {
	l.acquired = time.Time{}
	// A node that appears after this statement is not locked, so it is not deleted either.
	locked, err := tx.Column(contenders+`WITH l ORDER BY l.token SET l.token = l.token RETURN elementId(l)`, l.params())
	if err != nil {
		return nil, err
	}
	if err := l.checkFree(tx); err != nil {
		return nil, err
	}
	rows, err := tx.All(`MATCH (l:DenseLease {token: $token})
		SET l.acquiredAt = datetime.realtime(), l.expiresAt = datetime.realtime() + duration({milliseconds: $ttl})
		RETURN l.acquiredAt.epochMillis`, l.params())
	if err != nil || len(rows) == 0 {
		return nil, err
	}
	l.acquired = time.UnixMilli(rows[0].At(0).Int()).In(time.FixedZone("Offset", 0))
	return tx.Column(`MATCH (l:DenseLease) WHERE elementId(l) IN $locked AND l.token <> $token
		WITH l, l.token AS token DELETE l RETURN token`, graphdb.Params{"locked": locked, "token": l.token})
}

func (l *Lease) checkFree(tx *graphdb.Tx) error {
	rows, err := tx.All(contenders+`AND l.token <> $token AND l.expiresAt > datetime.realtime()
		RETURN `+holderColumns+` LIMIT 1`, l.params())
	if err != nil || len(rows) == 0 {
		return err
	}
	rival := holderOf(l.claim.Job, rows[0])
	return fault.Mark(fault.ErrLeaseHeld, fmt.Errorf(
		"the lease of %s is held by %q (run %q) since %s; nothing was written; wait for that run to end, "+
			"or, if it has crashed, until %s, or free the lease with MATCH (l:DenseLease {runId: %[3]q}) DELETE l", rival.Scope, rival.Name, rival.RunID,
		rival.AcquiredAt.UTC().Format(time.RFC3339), rival.ExpiresAt.UTC().Format(time.RFC3339)))
}

// lapsedRivals returns the tokens of the rivals without a valid lease, if it can.
func (l *Lease) lapsedRivals(ctx context.Context) (tokens []string) {
	_ = l.db.Write(ctx, func(tx *graphdb.Tx) (err error) {
		tokens, err = tx.Column(contenders+`AND l.token <> $token
			AND (l.expiresAt IS NULL OR l.expiresAt <= datetime.realtime()) RETURN l.token`, l.params())
		return err
	})
	return tokens
}

// evict ends the open transactions of other leases. A process that is frozen, or
// whose machine has died, closes no connection, so its locks could last for hours.
// Safety does not rest on this, so a refusal only means waiting for those locks.
func (l *Lease) evict(ctx context.Context, tokens []string) {
	if len(tokens) == 0 {
		return
	}
	// As a write, this goes to the member of a cluster that runs those transactions.
	_ = l.db.Write(ctx, func(tx *graphdb.Tx) error {
		return tx.Exec(`SHOW TRANSACTIONS YIELD transactionId AS id, metaData WHERE metaData.lease IN $tokens
			TERMINATE TRANSACTIONS id YIELD message RETURN message`, graphdb.Params{"tokens": tokens})
	})
}
