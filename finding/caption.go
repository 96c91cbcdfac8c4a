package finding

import (
	"cmp"
	"slices"
)

// captionNames is how many members a caption names.
const captionNames = 3

// Central returns the keys of the three most central members, whose names make the
// community's caption. Of equally central members, the lower key comes first.
//
// A member is central by its contribution to the value. Under the score surprise, and
// when there are no contributions, it is central by the weight that it shares.
func (f Finding) Central() []string {
	centrality := f.Contributions
	if f.Verdict != nil || centrality == nil {
		centrality = f.Shared
	}
	if centrality == nil {
		centrality = make([]float64, len(f.Members))
	}
	order := make([]int, len(f.Members))
	for m := range order {
		order[m] = m
	}
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(centrality[b], centrality[a]), cmp.Compare(f.Members[a], f.Members[b]))
	})
	var keys []string
	for _, m := range order[:min(len(order), captionNames)] {
		keys = append(keys, f.Members[m])
	}
	return keys
}
