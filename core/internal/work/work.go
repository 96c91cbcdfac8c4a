// Package work meters computation in units that do not depend on the machine.
//
// One unit is about one visit to an array element.
package work

import "context"

// pollEvery is how much work passes between two looks at the context.
const pollEvery = 1 << 18

// overdraft is how far past its budget a task may go to finish a step.
const overdraft = 1 << 25

// Meter is one task's budget. It is not safe for concurrent use.
type Meter struct {
	left, pollAt int64
	pollEvery    int64
	ended        <-chan struct{}
}

// NewMeter returns a budget that also runs out when ctx ends.
func NewMeter(ctx context.Context, units int64) Meter {
	return Meter{left: units, pollAt: units, pollEvery: pollEvery, ended: ctx.Done()}
}

// unlimited is more work than any task does.
const unlimited = 1 << 62

// NewUnlimited returns a meter that runs out only when ctx ends. It looks at ctx
// each time the given work has passed, so a task below that always finishes.
func NewUnlimited(ctx context.Context, pollEvery int64) Meter {
	return Meter{left: unlimited, pollAt: unlimited - pollEvery, pollEvery: pollEvery, ended: ctx.Done()}
}

// Refill starts a new budget, less what the last one was overdrawn by.
func (m *Meter) Refill(ctx context.Context, units int64) { *m = NewMeter(ctx, units+min(0, m.left)) }

// Spend records work.
func (m *Meter) Spend(units int) { m.left -= int64(units) }

// Left returns the units that remain. It falls as work is spent, and at once when
// Empty sees that the context has ended.
func (m *Meter) Left() int64 { return m.left }

// Empty reports whether the task must stop. It is cheap enough for inner loops.
func (m *Meter) Empty() bool {
	if m.left <= m.pollAt {
		m.pollAt = m.left - m.pollEvery
		select {
		case <-m.ended:
			m.left = -overdraft
		default:
		}
	}
	return m.left <= 0
}

// Overdrawn reports whether even a step that is useless when unfinished must
// stop. The overdraft lets a small budget complete one such step.
func (m *Meter) Overdrawn() bool { return m.Empty() && m.left <= -overdraft }
