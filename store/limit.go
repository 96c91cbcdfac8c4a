package store

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/dustin/go-humanize"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

// A memoryLimit is how many bytes of the server's memory one transaction may take. The zero value is no limit.
type memoryLimit struct {
	bytes   int64
	setting string
}

// smallChange is a size that any server can hold, so that a small result need not ask for the limit.
const smallChange = 2 << 20

// memoryLimit returns a function that reads the server's limit. All transactions share a
// pool, and one that fills it fails the others too, so the job takes at most half of that.
// If the server does not show its settings to this user, there is no known limit.
func (l *Lease) memoryLimit(ctx context.Context) func() memoryLimit {
	return sync.OnceValue(func() (limit memoryLimit) {
		_ = l.held.Read(ctx, func(tx *graphdb.Tx) error {
			return tx.Each(`SHOW SETTINGS 'db.memory.transaction.max', 'db.memory.transaction.total.max', 'dbms.memory.transaction.total.max'
				YIELD name, value`, nil, func(row graphdb.Row) error {
				setting := row.At(0).String()
				size, _ := humanize.ParseBytes(row.At(1).String()) // What cannot be read is no limit.
				bytes := int64(min(size, math.MaxInt64))           //nolint:gosec // It was cut to fit.
				if setting != "db.memory.transaction.max" {
					bytes /= 2
				}
				if bytes > 0 && (limit.bytes == 0 || bytes < limit.bytes) {
					limit = memoryLimit{bytes, setting}
				}
				return nil
			})
		})
		return limit
	})
}

// checkMemory refuses a change that is too large for one transaction.
func (p *publication) checkMemory(needed int64) error {
	if p.result.InSteps || needed <= smallChange {
		return nil
	}
	limit := p.memoryLimit()
	if limit.bytes == 0 || needed <= limit.bytes {
		return nil
	}
	return fault.Mark(fault.ErrTooLarge, fmt.Errorf("one transaction would take about %d MiB of the server's memory, but %s leaves it %d MiB; %s, or raise %[2]s",
		needed>>20, limit.setting, limit.bytes>>20, stepsAdvice))
}
