package model

import (
	"maps"
	"slices"
)

// overlap is the Quota whose classes are the earlier communities.
type overlap struct {
	fraction float64
	sizes    []int          // by community
	holders  map[Node][]int // the communities that hold a node
}

func (o *overlap) Classes() int           { return len(o.sizes) }
func (o *overlap) ClassesOf(v Node) []int { return o.holders[v] }

func (o *overlap) Most(community, size int) int {
	const margin = 1e-9 // keeps 0.29·100 from rounding down to 28
	smaller := min(size, o.sizes[community])
	return min(smaller-1, int(float64(o.fraction*float64(smaller))+margin))
}

func (o *overlap) add(set []Node) {
	for _, v := range set {
		o.holders[v] = append(o.holders[v], len(o.sizes))
	}
	o.sizes = append(o.sizes, len(set))
}

func (o *overlap) nodes() []Node { return slices.Collect(maps.Keys(o.holders)) }
