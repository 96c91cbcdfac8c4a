package model

// Marks is a set of small numbers that can be emptied in constant time.
type Marks struct {
	stamp []uint32
	now   uint32
}

// NewMarks returns an empty set for the numbers below n.
func NewMarks(n int) Marks { return Marks{make([]uint32, n), 1} }

// Clear empties the set.
func (m *Marks) Clear() {
	if m.now++; m.now == 0 {
		clear(m.stamp)
		m.now = 1
	}
}

// Has reports whether i is in the set.
func (m *Marks) Has(i int32) bool { return m.stamp[i] == m.now }

// Add puts i in the set and reports whether it is new.
func (m *Marks) Add(i int32) bool {
	isNew := m.stamp[i] != m.now
	m.stamp[i] = m.now
	return isNew
}
