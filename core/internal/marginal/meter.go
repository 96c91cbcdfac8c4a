package marginal

// A meter counts work, roughly in pins visited. Budgets are stated in work and
// not in seconds, so that they cut at the same point on every machine.
type meter struct {
	done         <-chan struct{}
	work         int64
	period, next int64 // Halted looks at done once a period
	halted       bool
}

// Charge adds to the work done.
func (m *meter) Charge(work int) { m.work += int64(work) }

// Work returns the work done so far.
func (m *meter) Work() int64 { return m.work }

// Halted reports whether the context has been seen to end. It is cheap enough
// for inner loops, and once true stays true.
func (m *meter) Halted() bool {
	if m.work >= m.next+m.period {
		m.next = m.work
		select {
		case <-m.done:
			m.halted = true
		default:
		}
	}
	return m.halted
}
