package bysurprise

import (
	"cmp"
	"container/heap"
	"slices"

	"densejob/core/internal/model"
	"densejob/core/internal/paper"
	"densejob/core/internal/search"
)

// A candidate is a set that may become a community. Until it has been climbed it is
// not Feasible, and its Surprise is an estimate.
type candidate struct {
	search.Peak
	source paper.Algorithm
	origin origin
	whole  bool // it is a peak that does not fall apart
}

// An origin limits the climb of a part of a split set, which would otherwise only
// climb back. The zero origin limits nothing.
type origin struct {
	most  int          // members that the part may grow to
	parts []model.Node // the members of all parts, ascending; the part takes no more of them
}

// byPromise orders the candidates from the least surprising to the most, and equal
// sets next to each other.
func byPromise(a, b candidate) int {
	if order := cmp.Compare(a.Surprise, b.Surprise); order != 0 {
		return order
	}
	return slices.Compare(b.Members, a.Members)
}

// A pool holds candidates, with the most promising on top. It is a heap.Interface.
type pool []candidate

func (p *pool) Len() int           { return len(*p) }
func (p *pool) Less(i, j int) bool { return byPromise((*p)[i], (*p)[j]) > 0 }
func (p *pool) Swap(i, j int)      { (*p)[i], (*p)[j] = (*p)[j], (*p)[i] }
func (p *pool) Push(c any)         { *p = append(*p, c.(candidate)) }

func (p *pool) Pop() any {
	last := (*p)[len(*p)-1]
	*p = (*p)[:len(*p)-1]
	return last
}

func (p *pool) push(candidates ...candidate) {
	*p = slices.Grow(*p, len(candidates))
	for _, c := range candidates {
		heap.Push(p, c)
	}
}

// pop removes the top and its copies, since many climbs end on one peak. It prefers a
// copy on which most work has been done.
func (p *pool) pop() (top candidate, ok bool) {
	for len(*p) > 0 && (!ok || slices.Equal((*p)[0].Members, top.Members)) {
		if c := heap.Pop(p).(candidate); !top.Feasible || c.whole && !top.whole {
			top, ok = c, true
		}
	}
	return top, ok
}
