package scan

import (
	"cmp"
	"slices"

	"densejob/hypergraph"
)

// idTable maps ids to provisional node numbers. Ids that lie close
// together index an array, and others are searched, so that it takes at most 28
// bytes a node however they are spread.
type idTable struct {
	entries []entry           // by id
	direct  []hypergraph.Node // by id less the least one; nil if that would be mostly gaps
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
	least := t.entries[0].id()
	if span := t.entries[len(t.entries)-1].id() - least + 1; span <= 4*int64(len(t.entries)) {
		t.direct = slices.Repeat([]hypergraph.Node{unrelated}, int(span))
		for _, e := range t.entries {
			t.direct[e.id()-least] = e.node
		}
	}
}

// find returns unrelated for an id that was not added.
func (t *idTable) find(id int64) hypergraph.Node {
	if t.direct != nil {
		if i := id - t.entries[0].id(); 0 <= i && i < int64(len(t.direct)) {
			return t.direct[i]
		}
		return unrelated
	}
	if i, ok := slices.BinarySearchFunc(t.entries, id, func(e entry, id int64) int { return cmp.Compare(e.id(), id) }); ok {
		return t.entries[i].node
	}
	return unrelated
}

// idsOf returns the first ids that map to a node. It searches the whole table.
func (t *idTable) idsOf(node hypergraph.Node, most int) (ids []int64) {
	for _, e := range t.entries {
		if e.node == node && len(ids) < most {
			ids = append(ids, e.id())
		}
	}
	return ids
}
