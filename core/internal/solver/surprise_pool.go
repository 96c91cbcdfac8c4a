package solver

import (
	"cmp"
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

// A pool is a binary heap of candidates, with the most promising on top.
type pool []candidate

func (p *pool) push(candidates ...candidate) {
	for _, c := range candidates {
		heap := append(*p, c)
		for i := len(heap) - 1; i > 0 && byPromise(heap[i], heap[(i-1)/2]) > 0; i = (i - 1) / 2 {
			heap[i], heap[(i-1)/2] = heap[(i-1)/2], heap[i]
		}
		*p = heap
	}
}

// pop removes the top and its copies, since many climbs end on one peak. It prefers a
// copy that has been climbed.
func (p *pool) pop() (top candidate, ok bool) {
	for len(*p) > 0 && (!ok || slices.Equal((*p)[0].Members, top.Members)) {
		if c := p.removeTop(); !top.Feasible {
			top, ok = c, true
		}
	}
	return top, ok
}

func (p *pool) removeTop() candidate {
	heap, last := *p, len(*p)-1
	top := heap[0]
	heap[0], heap = heap[last], heap[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && byPromise(heap[child+1], heap[child]) > 0 {
			child++
		}
		if byPromise(heap[child], heap[i]) <= 0 {
			break
		}
		heap[i], heap[child] = heap[child], heap[i]
	}
	*p = heap
	return top
}
