package bound

import (
	"slices"

	"densejob/core/internal/instance"
)

// trie holds the terms of an all-or-nothing relaxation, each spelled from its lightest
// member to its heaviest. Nodes are known by their rank, and rank 0 is the heaviest hub.
//
// Its entries are in preorder, with siblings by ascending rank. Every free node has an
// entry at the top level, whose weight is its base.
type trie []prefix

// prefix stands for the nodes on the path to it.
type prefix struct {
	weight float64 // what exactly those nodes pay together
	rank   int32
	size   int32 // of its subtree, in entries
}

// newTrie also returns the instance's number for each rank.
func newTrie(r *relaxation) (t trie, nodes []int32) {
	degrees := slices.Clone(r.base)
	for _, term := range r.terms {
		for _, v := range r.pins[term.start:term.end] {
			degrees[v] += term.weight
		}
	}
	terms, ranks := slices.Clone(r.terms), make([]int32, len(r.nodes))
	spelled := make([]int32, len(r.pins), len(r.pins)+len(r.nodes))
	for rank, v := range instance.Descending(degrees) {
		ranks[v], nodes = int32(rank), append(nodes, r.nodes[v])
		terms = append(terms, term{weight: r.base[v], start: int32(len(spelled)), end: int32(len(spelled)) + 1})
		spelled = append(spelled, int32(rank))
	}
	for p, v := range r.pins {
		spelled[p] = ranks[v]
	}
	word := func(t term) []int32 { return spelled[t.start:t.end] }
	for _, term := range r.terms {
		slices.Sort(word(term))
		slices.Reverse(word(term))
	}
	slices.SortFunc(terms, func(a, b term) int {
		if order := slices.Compare(word(a), word(b)); order != 0 {
			return order
		}
		return int(a.start - b.start)
	})
	var path []int // the entries of the last term
	for _, term := range terms {
		shared := 0
		for shared < min(len(path), len(word(term))) && t[path[shared]].rank == word(term)[shared] {
			shared++
		}
		for path = path[:shared]; len(path) < len(word(term)); {
			path, t = append(path, len(t)), append(t, prefix{rank: word(term)[len(path)]})
		}
		t[path[len(path)-1]].weight += term.weight
		for _, at := range path {
			t[at].size = int32(len(t) - at)
		}
	}
	return t, nodes
}

// split returns the first entry, the subtrees of its children, and those of its siblings.
func (t trie) split() (first prefix, children, siblings trie) {
	return t[0], t[1:t[0].size], t[t[0].size:]
}

// appendRestricted appends what the fixings, by rank, leave of some sibling subtrees, down
// to the given depth. Only the heaviest node may be fixed in. Its entries are leaves,
// and the sum of their weights is returned for the parent. The source may lie in t's own
// spare capacity.
func (t trie) appendRestricted(source trie, fixings []int8, depth int, top bool) (_ trie, joined float64) {
	for len(source) > 0 {
		first, children, siblings := source.split()
		switch source = siblings; {
		case fixings[first.rank] == fixedIn:
			joined = first.weight
		case fixings[first.rank] == undecided && depth > 0:
			at, gained := len(t), 0.0
			if t = append(t, first); len(children) > 0 {
				t, gained = t.appendRestricted(children, fixings, depth-1, false)
			}
			t[at].weight, t[at].size = first.weight+gained, int32(len(t)-at)
			if !top && t[at].weight == 0 && t[at].size == 1 {
				t = t[:at]
			}
		}
	}
	return t, joined
}

// earnings sets most[m] to a bound on what some sibling subtrees pay to a set that has m
// members heavier than their parent. If the lightest of those is one of the siblings,
// it has only m−1 heavier ones in turn. The scratch space holds the deeper levels.
func (t trie) earnings(most, scratch []float64) {
	clear(most)
	below := scratch[:len(most)-1]
	for len(t) > 0 && len(below) > 0 {
		first, children, siblings := t.split()
		t = siblings
		children.earnings(below, scratch[len(below):])
		for m := len(below); m > 0; m-- {
			if sum := most[m-1] + first.weight + below[m-1]; sum > most[m] {
				most[m] = sum
			}
		}
	}
}
