package store

import (
	"context"

	"densejob/database"
	"densejob/store/internal/stored"
	"densejob/store/internal/write"
)

// Forget removes some members' keys and display names from all that the claim's scope
// stores, under a lease of its own. For a whole job that includes its partitions. Decisions
// and notes stay. It returns how many of the job's nodes it changed.
func Forget(ctx context.Context, db *database.DB, claim Claim, keys []string) (changed int, err error) {
	err = underLease(ctx, db, claim, func(all []stored.Inventory, transact, _ write.Transact) error {
		for _, have := range all {
			w := &write.Writer{State: &stored.State{Scope: have.Scope}, Transact: transact, InSteps: true}
			count, err := w.Forget(have.Of(stored.AllLabels...), keys)
			changed += count
			if err != nil {
				return err
			}
		}
		return nil
	})
	return changed, err
}
