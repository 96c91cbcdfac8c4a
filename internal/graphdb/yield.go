package graphdb

import (
	"context"
	"errors"
	"time"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"
)

// ErrYielded means that a transaction was rolled back because another held a lock that it needed.
var ErrYielded = errors.New("another transaction holds a lock that the job needs")

const (
	// lockPatience is how long a statement may wait for locks. While it waits, every
	// writer that needs one of its own locks waits too.
	lockPatience = 400 * time.Millisecond
	// watchTimeout bounds one look at the server's transactions.
	watchTimeout = 2 * time.Second
)

// Yielding runs work, and ends the transaction if one of its statements waits long for a
// lock. It then returns [ErrYielded].
//
// Neo4j has no lock timeout for a single transaction. So a second connection watches
// this one, and terminates it. A user needs no privilege to do that to their own transactions.
func (t *Tx) Yielding(work func() error) error {
	done, terminated := make(chan struct{}), make(chan bool)
	go func() { terminated <- t.watchForLocks(done) }()
	err := work()
	close(done)
	if <-terminated && t.ctx.Err() == nil {
		return ErrYielded
	}
	return err
}

func (t *Tx) watchForLocks(done <-chan struct{}) (terminated bool) {
	for pause := lockPatience; !terminated; pause = lockPatience / 2 {
		select {
		case <-done:
			return false
		case <-time.After(pause):
		}
		ctx, cancel := context.WithTimeout(t.ctx, watchTimeout)
		// As a write, this goes to the member of a cluster that runs the transaction.
		// If it fails, the transaction merely waits longer.
		_ = t.db.attempt(ctx, neo4j.AccessModeWrite, func(watcher *Tx) error {
			rows, err := watcher.All(`SHOW TRANSACTIONS YIELD transactionId AS id, metaData, status, currentQueryWaitTime AS waited
				WHERE metaData.transaction = $id AND status STARTS WITH 'Blocked' AND waited.milliseconds >= $patience
				TERMINATE TRANSACTIONS id YIELD message RETURN message`, Params{"id": t.id, "patience": lockPatience.Milliseconds()})
			terminated = len(rows) > 0
			return err
		})
		cancel()
	}
	return true
}
