package graphdb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"github.com/google/uuid"
	"github.com/neo4j/neo4j-go-driver/v5/neo4j"
)

const (
	firstWait   = 100 * time.Millisecond
	longestWait = 4 * time.Second
	// mostShortages is how often one transaction may run out of the server's memory.
	// The server calls that transient, but the same work mostly fails again.
	mostShortages = 4
)

// Read runs work in a read-only transaction, and again in a new one after a
// transient failure. So work must begin by dropping what an earlier call left.
// When ctx ends, Read returns its error within a second.
func (db *DB) Read(ctx context.Context, work func(*Tx) error) error {
	return db.retry(ctx, neo4j.AccessModeRead, work)
}

// Write is like Read, but commits what work wrote if it returns nil. A commit
// that gets no answer is not repeated: the error is then [ErrUnknownCommit].
func (db *DB) Write(ctx context.Context, work func(*Tx) error) error {
	return db.retry(ctx, neo4j.AccessModeWrite, work)
}

// retry replaces the driver's own loop, whose clock starts with the first
// attempt and so has run out when a long scan fails. Here only waiting counts.
func (db *DB) retry(ctx context.Context, mode neo4j.AccessMode, work func(*Tx) error) error {
	var waited time.Duration
	shortages := 0
	for backOff := firstWait; ctx.Err() == nil; backOff = min(2*backOff, longestWait) {
		start, begun := time.Now(), false
		err := db.attempt(ctx, mode, func(tx *Tx) error {
			begun, tx.shortages = true, shortages
			return work(tx)
		})
		if err == nil || errors.Is(err, ErrUnknownCommit) {
			return err
		}
		if ctx.Err() != nil {
			break
		}
		if !begun {
			waited += time.Since(start)
		}
		if OutOfMemory(err) {
			shortages++
			// A read can try again with smaller batches. A write would be the same again.
			if shortages == mostShortages || mode == neo4j.AccessModeWrite {
				return giveUpOnMemory(err, mode)
			}
		}
		if !transient(err) || waited >= db.config.RetryFor {
			return err
		}
		// The jitter parts two writers that would otherwise deadlock again.
		wait := backOff/2 + rand.N(backOff/2)
		db.Pause(ctx, err, wait)
		waited += wait
	}
	return ctx.Err()
}

// Pause reports that work will be tried again after a failure, and waits until then or until ctx ends.
func (db *DB) Pause(ctx context.Context, failure error, wait time.Duration) {
	if db.config.OnRetry != nil {
		db.config.OnRetry(failure, wait)
	}
	select {
	case <-time.After(wait):
	case <-ctx.Done():
	}
}

func (db *DB) attempt(ctx context.Context, mode neo4j.AccessMode, work func(*Tx) error) error {
	// The driver interrupts a blocked read only if the context has a deadline.
	ctx, cancel := context.WithTimeout(ctx, math.MaxInt64/2)
	defer cancel()

	session := db.driver.NewSession(ctx, neo4j.SessionConfig{
		AccessMode:      mode,
		DatabaseName:    db.config.Database,
		BookmarkManager: db.bookmarks,
		FetchSize:       neo4j.FetchAll, // still streams, but never pauses for a round trip
	})
	defer hangUp(ctx, session)

	id := uuid.NewString()
	metadata := Params{"transaction": id}
	for key, value := range db.config.Metadata {
		metadata[key] = value
	}
	tx, err := session.BeginTransaction(ctx, neo4j.WithTxMetadata(metadata),
		neo4j.WithTxTimeout(cmp.Or(db.config.Timeout, defaultTimeout)))
	if err != nil {
		return db.explain(err)
	}
	if err := work(&Tx{ctx: ctx, db: db, tx: tx, id: id}); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	err = db.explain(tx.Commit(ctx))
	if err != nil && mode == neo4j.AccessModeWrite && !rolledBack(err) {
		return errors.Join(fmt.Errorf("%w: %w", ErrUnknownCommit, err), ctx.Err())
	}
	return err
}

// hangUp rolls back what is still open. If that takes long, as in the middle of
// a scan, the connection is dropped, and the server rolls back by itself.
func hangUp(ctx context.Context, session neo4j.SessionWithContext) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), hangUpTimeout)
	defer cancel()
	_ = session.Close(ctx) // the transaction's outcome is already settled
}
