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
	size  int          // of the whole set; the part stays smaller, so splitting ends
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

// A pool holds candidates in the order of byPromise. It stays small enough, a few for
// each community asked for and each resolution, that a sorted slice does.
type pool []candidate

func (p *pool) push(candidates ...candidate) {
	for _, c := range candidates {
		at, present := slices.BinarySearchFunc(*p, c, byPromise)
		if !present {
			*p = slices.Insert(*p, at, c)
		} else if c.Feasible {
			(*p)[at].Feasible = true
		}
	}
}

func (p *pool) pop() (candidate, bool) {
	last := len(*p) - 1
	if last < 0 {
		return candidate{}, false
	}
	c := (*p)[last]
	*p = (*p)[:last]
	return c, true
}
