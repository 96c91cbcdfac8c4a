package store

import (
	"context"
	"time"

	"densejob/database"
	"densejob/internal/fault"
	"densejob/store/internal/lease"
	"densejob/store/internal/stored"
)

// ErrLeaseHeld means that another run holds the lease, or has taken it over. Test for it with [errors.Is].
var ErrLeaseHeld = fault.ErrLeaseHeld

// Claim asks for the lease of a scope. A whole job's lease and the leases of its
// partitions exclude each other.
type Claim struct {
	Scope
	RunID string        // It must differ from that of every earlier run of the scope.
	TTL   time.Duration // It says how long the lease outlives a holder that has crashed.

	// PartitionBy is the property whose value the scope's partition is.
	PartitionBy string
	// Catalog, if set, spares a partition the scans of the other partitions' results.
	Catalog *Catalog
}

func (c Claim) scope() stored.Scope { return stored.Scope(c.Scope) }

func (c Claim) catalog() *stored.Catalog {
	if c.Catalog == nil {
		return nil
	}
	return c.Catalog.catalog
}

// Lease is the right to write to a scope. It renews itself until it is released. A holder
// that stalls for any length of time cannot write after its successor has begun.
type Lease struct {
	held  *lease.Lease
	claim Claim
}

// Acquire takes a lease, or fails at once and names the holder. It refuses a job
// that is stored in a newer format.
func Acquire(ctx context.Context, db *database.DB, claim Claim) (*Lease, error) {
	held, err := lease.Acquire(ctx, db, lease.Claim{Scope: claim.scope(), RunID: claim.RunID, TTL: claim.TTL, Catalog: claim.catalog()})
	if err != nil {
		return nil, err
	}
	return &Lease{held, claim}, nil
}

// Context returns a child of Acquire's context that also ends when the lease is
// lost or released. [context.Cause] then tells of the loss.
func (l *Lease) Context() context.Context { return l.held.Context() }

// Release frees the lease, even if Acquire's context has ended. If it fails, the
// lease expires by itself.
func (l *Lease) Release() error { return l.held.Release() }
