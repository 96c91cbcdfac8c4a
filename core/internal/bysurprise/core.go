package bysurprise

import (
	"slices"

	"densejob/core/internal/model"
	"densejob/hypergraph"
	"densejob/internal/links"
)

// coreOf returns the members that hold a connected set together, in the set's order.
//
// A relative or a bystander hangs on a group by one member. So the core starts as the
// heaviest block, a part that no single member's leaving would split. Members with less than half
// of the block's links per member are then dropped. A set that is nearly a tree has no block to
// speak of, and its core is the members that join its blocks.
func coreOf(h *hypergraph.Index, set []model.Node) (core []model.Node) {
	b := blocksOf(h, set)
	inCore := withoutWeakMembers(b.heaviest, len(set))
	treeLike := b.heaviestWeight < b.weight/treeShare || len(b.heaviest) == 1 && len(b.all) > 1 && b.heaviestWeight <= b.weight/2
	for m, v := range set {
		if treeLike && (b.blocks[m] > 1 || inCore[m] && len(b.heaviest) > 1) || !treeLike && inCore[m] {
			core = append(core, v)
		}
	}
	if len(core) == 0 {
		return set
	}
	return core
}

// A set is nearly a tree if its heaviest block holds less than one part in treeShare of its links.
const treeShare = 4

// withoutWeakMembers marks the members of a block that stay once the weak ones are dropped.
func withoutWeakMembers(block []tie, members int) []bool {
	stays := make([]bool, members)
	for _, t := range block {
		for _, pin := range t.members {
			stays[pin.Member()] = true
		}
	}
	for dropped := true; dropped; {
		own, total, size := make([]float64, members), 0.0, 0.0
		for _, t := range block {
			left := slices.DeleteFunc(slices.Clone(t.members), func(pin links.Pin) bool { return !stays[pin.Member()] })
			for _, pin := range left {
				own[pin.Member()] += float64(t.weight * float64(len(left)-1))
			}
			total += t.inside(len(left))
		}
		for _, in := range stays {
			if in {
				size++
			}
		}
		dropped = false
		for m := range stays {
			if stays[m] && 2*own[m]*size < total*(1-1e-9) {
				stays[m], dropped = false, true
			}
		}
	}
	return stays
}
