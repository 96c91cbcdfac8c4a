package finding

import (
	"cmp"
	"slices"
	"strings"
)

// captionNames is how many members a caption names.
const captionNames = 3

// Caption joins the names of the three most central members, or their keys where
// they have no names. Of equally central members, the lower key comes first.
//
// A member is central by its contribution to the value. Under the score surprise, and
// when there are no contributions, it is central by the weight that it shares.
func (f Finding) Caption() string {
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
	var names []string
	for _, m := range order[:min(len(order), captionNames)] {
		name := f.Members[m]
		if f.Names != nil && f.Names[m] != "" {
			name = f.Names[m]
		}
		names = append(names, name)
	}
	return strings.Join(names, ", ")
}
