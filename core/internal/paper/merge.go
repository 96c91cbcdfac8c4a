package paper

import (
	"iter"
	"slices"

	"densejob/connectivity"
	"densejob/hypergraph"
)

// mergeComponents is Procedure 3. Given the components of R, each of fewer than
// k nodes, inside a connected set of n nodes, it offers best each big component
// and each set that pruneTree forms around the small ones. Together these are at
// most 6n/k+1 sets that hold all of R's value. It takes time linear in the pins.
func (r *run) mergeComponents(set []hypergraph.Node, components [][]hypergraph.Node, k int, best *bestSet) {
	var small [][]hypergraph.Node
	for _, c := range components {
		if 3*len(c) < k {
			small = append(small, c)
		} else if !r.f.Halted() {
			best.offer(c, r.f.Gain(c), RemoveAttachMerge)
		}
	}
	if len(small) == 0 {
		return
	}
	rootFirst := slices.Clone(set)
	slices.Reverse(rootFirst)
	tree, err := r.walker.SpanningTree(r.ctx, rootFirst, small)
	if err != nil {
		return
	}
	// A top may be a hub that is in many sets, so it stays pushed while they last.
	f, top, topValue := r.f, -1, 0.0
	for cut := range pruneTree(tree, k) {
		if cut.top != top {
			f.Pop(len(f.Pushed()))
			top, topValue = cut.top, f.Push(tree.Part(cut.top)...)
		}
		value := topValue + f.Push(cut.below...)
		best.offer(f.Pushed(), value, RemoveAttachMerge)
		if f.Pop(len(cut.below)); f.Halted() {
			break
		}
	}
	f.Pop(len(f.Pushed()))
}

// A treeCut is a connected set: a part of a tree and nodes that hang below it.
type treeCut struct {
	top      int
	below    []hypergraph.Node // valid until the next cut
	topStays bool              // only branches were pruned, not the whole subtree
}

// pruneTree covers a tree of n nodes, whose parts each have fewer than k/3, with
// at most 3n/k+1 connected sets of at most k nodes. Going up from the leaves it
// prunes branches of k/3 to 2k/3 nodes from a subtree of more than k, and then
// the subtree itself if it has k/3 or more. The thirds are exact, not rounded.
func pruneTree(tree *connectivity.Tree, k int) iter.Seq[treeCut] {
	return func(yield func(treeCut) bool) {
		size := make([]uint32, tree.Len()) // nodes left in each subtree
		var below []hypergraph.Node
		var collect func(first, end int) // less than k/3 deep, as any deeper subtree is gone
		collect = func(first, end int) {
			for c := first; c < end; c++ {
				if size[c] > 0 {
					below = append(below, tree.Part(c)...)
					collect(tree.Children(c))
				}
			}
		}
		for i := tree.Len() - 1; i >= 0; i-- {
			child, end := tree.Children(i)
			left := len(tree.Part(i))
			for _, s := range size[child:end] {
				left += int(s)
			}
			for left > k {
				for below = below[:0]; 3*(len(below)+int(size[child])) < 2*k; child++ {
					collect(child, child+1)
				}
				left -= len(below)
				if !yield(treeCut{top: i, below: below, topStays: true}) {
					return
				}
			}
			if 3*left < k && i > 0 {
				size[i] = uint32(left)
				continue
			}
			below = below[:0]
			if collect(child, end); !yield(treeCut{top: i, below: below}) {
				return
			}
		}
	}
}
