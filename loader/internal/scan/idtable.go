package scan

import (
	"cmp"
	"slices"

	"densejob/hypergraph"
)

// idTable maps a session's ids to provisional node numbers. It takes 13 bytes a
// node however the ids are spread, and a look-up in evenly spread ids touches two
// or three cache lines.
type idTable struct {
	entries []entry
	shift   int
	starts  []uint32 // where the ids with each value of (id - least id) >> shift begin
}

// entry holds the id in halves, so that it has no padding.
type entry struct {
	high, low uint32
	node      hypergraph.Node
}

func (e entry) id() int64 { return int64(e.high)<<32 | int64(e.low) }

func (t *idTable) add(id int64, node hypergraph.Node) {
	t.entries = append(t.entries, entry{uint32(id >> 32), uint32(id), node})
}

// seal must come after the last add and before the first find.
func (t *idTable) seal() {
	if len(t.entries) == 0 {
		return
	}
	slices.SortFunc(t.entries, func(a, b entry) int { return cmp.Compare(a.id(), b.id()) })
	last := t.entries[len(t.entries)-1].id()
	for t.bucket(last) > int64(len(t.entries)/4) {
		t.shift++
	}
	t.starts = make([]uint32, t.bucket(last)+2)
	for _, e := range t.entries {
		t.starts[t.bucket(e.id())+1]++
	}
	for b := 1; b < len(t.starts); b++ {
		t.starts[b] += t.starts[b-1]
	}
}

func (t *idTable) bucket(id int64) int64 { return (id - t.entries[0].id()) >> t.shift }

func (t *idTable) find(id int64) (hypergraph.Node, bool) {
	if len(t.entries) == 0 {
		return 0, false
	}
	if i := id - t.entries[0].id(); 0 <= i && i < int64(len(t.entries)) && t.entries[i].id() == id {
		return t.entries[i].node, true // the ids have no gaps, as after a bulk import
	}
	b := t.bucket(id)
	if b < 0 || b >= int64(len(t.starts)-1) {
		return 0, false
	}
	bucket := t.entries[t.starts[b]:t.starts[b+1]]
	i, found := slices.BinarySearchFunc(bucket, id, func(e entry, id int64) int { return cmp.Compare(e.id(), id) })
	if !found {
		return 0, false
	}
	return bucket[i].node, true
}
