package ingest

import (
	"hash/maphash"

	"densejob/hypergraph"
)

// mirrorCheck notices, in constant space, that an input lists each pair as often
// in one direction as in the other. A pair adds its hash to a balance in one
// direction and takes it away in the other.
type mirrorCheck struct {
	balance       uint64
	pairs, larger bool
}

func (m *mirrorCheck) add(set []hypergraph.Node) {
	if len(set) > 2 {
		m.larger = true
		return
	}
	m.pairs = true
	a, b := set[0], set[1]
	hash := maphash.Comparable(seed, uint64(min(a, b))<<32|uint64(max(a, b)))
	if a > b {
		hash = -hash
	}
	m.balance += hash
}

func (m *mirrorCheck) mirrored() bool { return m.pairs && !m.larger && m.balance == 0 }
