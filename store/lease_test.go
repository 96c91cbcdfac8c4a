package store

import (
	"context"
	"errors"
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"densejob/internal/fault"
)

const expireLeases = `MATCH (l:DenseLease) SET l.expiresAt = datetime() - duration('PT1S')`

func TestLeasesExcludeEachOther(t *testing.T) {
	w := emptyWorld(t)
	for _, test := range []struct {
		first, second Scope
		held          bool
	}{
		{rings, rings, true}, {rings, part("a"), true}, {part("a"), rings, true}, {part("a"), part("a"), true},
		{rings, other, false}, {part("a"), part("b"), false}, {part(""), part("a"), false},
	} {
		first := w.acquire(claimOf(test.first))
		second, err := Acquire(t.Context(), w.db, claimOf(test.second))
		if test.held {
			require.ErrorIs(t, err, fault.ErrLeaseHeld)
			require.ErrorContains(t, err, fmt.Sprintf(`:%d" (run %q)`, os.Getpid(), first.claim.RunID))
		} else {
			require.NoError(t, err)
			require.NoError(t, second.Release())
		}
		require.NoError(t, first.Release())
		w.expect(`MATCH (n) RETURN n`)
	}
}

func TestExactlyOneOfManyContendersWins(t *testing.T) {
	w := emptyWorld(t)
	for round := range 12 {
		leases := make([]*Lease, 6)
		ctx, crash := context.WithCancel(t.Context())
		t.Cleanup(crash)
		var running []<-chan error
		for i := range leases {
			running = append(running, background(func() (err error) {
				leases[i], err = Acquire(ctx, w.db, claimOf(rings))
				return err
			}))
		}
		var winners []*Lease
		for i, done := range running {
			if err := <-done; !errors.Is(err, fault.ErrLeaseHeld) {
				require.NoError(t, err)
				winners = append(winners, leases[i])
			}
		}
		require.Len(t, winners, 1)
		w.expect(`MATCH (l:DenseLease) RETURN l.runId`, winners[0].claim.RunID)
		if round%2 == 0 {
			crash()
			w.rows(expireLeases)
		} else {
			require.NoError(t, winners[0].Release())
		}
	}
}

func TestALeaseIsRenewedAndItsLossStopsTheWork(t *testing.T) {
	w := emptyWorld(t)
	lease := w.acquire(Claim{Scope: rings, RunID: "run", TTL: 300 * time.Millisecond})
	w.eventually("the lease outlives its first term", func() bool {
		return len(w.rows(`MATCH (l:DenseLease) WHERE l.expiresAt > l.acquiredAt + duration('PT0.7S') RETURN l`)) == 1
	})
	require.NoError(t, lease.Context().Err())

	w.rows(`MATCH (l:DenseLease) DELETE l`)
	w.eventually("the work is cancelled", func() bool { return lease.Context().Err() != nil })
	require.ErrorIs(t, context.Cause(lease.Context()), fault.ErrLeaseHeld)
}

func TestAStalledHolderCannotPublishAfterItsSuccessor(t *testing.T) {
	w := newWorld(t)
	stalled := w.acquire(claimOf(rings))
	w.rows(expireLeases)
	successor := w.acquire(claimOf(rings))
	_, err := successor.Publish(t.Context(), groups("abc"))
	require.NoError(t, err)
	before := w.everything()

	_, err = stalled.Publish(t.Context(), groups("de"))
	require.ErrorIs(t, err, fault.ErrLeaseHeld)
	require.NoError(t, stalled.Release())
	require.Equal(t, before, w.everything(), "the successor keeps its result and its lease")
}

func TestALeaseLostDuringTheTransactionStopsIt(t *testing.T) {
	w := newWorld(t)
	user := w.begin(`MATCH (n {key: 'a'}) SET n.key = 'a'`)
	published := w.publishLater(rings, groups("abc"))
	w.awaitBlocked()
	w.rows(expireLeases)
	w.acquire(claimOf(rings))
	require.NoError(t, user.commit())
	require.ErrorIs(t, <-published, fault.ErrLeaseHeld)
	w.expect(`MATCH (n:DenseCommunity|DenseMember|DenseRun) RETURN n`)
}

func TestALeaseLostWhileWaitingForALockStopsTheWait(t *testing.T) {
	w := newWorld(t)
	w.begin(`MATCH (n {key: 'a'}) SET n.key = 'a'`)
	lease := w.acquire(Claim{Scope: rings, RunID: "run", TTL: time.Second})
	published := background(func() error {
		_, err := lease.Publish(lease.Context(), groups("abc"))
		return err
	})
	w.awaitBlocked()
	w.rows(`MATCH (l:DenseLease) DELETE l`)
	require.ErrorIs(t, <-published, fault.ErrLeaseHeld)
}

func TestAnExpiredLeaseThatNobodyTookIsStillGood(t *testing.T) {
	w := newWorld(t)
	lease := w.acquire(claimOf(rings))
	w.rows(expireLeases)
	status, err := Status(t.Context(), w.db, rings.Job)
	require.NoError(t, err)
	require.True(t, status.Holders[0].Expired)

	_, err = lease.Publish(t.Context(), groups("ab"))
	require.NoError(t, err)
	require.Equal(t, "ab", w.labelled("DenseMember"))
}

func TestOtherClientsTerminatedTransactionsDoNotStopARun(t *testing.T) {
	w := newWorld(t)
	const idle = 30 // the server trips over one only if it lists it before the run's own
	others := w
	others.db = w.db.WithMetadata("idle", "yes")
	for range idle {
		others.begin(`RETURN 1`)
	}
	require.Len(t, w.rows(`SHOW TRANSACTIONS YIELD transactionId AS id, metaData WHERE metaData.idle = 'yes'
		TERMINATE TRANSACTIONS id YIELD message RETURN message`), idle)
	w.publish(rings, groups("abc"))
	require.Equal(t, "abc", w.labelled("DenseMember"))
	w.leaseIsFree()
}
