package finding

import "slices"

// captionNames is how many members a caption names.
const captionNames = 3

// MostCentral returns a finding of only the three most central members, whose names make the
// community's caption. It has their keys in Members, the most central first, and their
// centrality in Shared. Of equally central members, the lower key comes first.
//
// A member is central by its contribution to the value. Under the score surprise, and
// when there are no contributions, it is central by the weight that it shares.
func (f Finding) MostCentral() Finding {
	centrality := f.Contributions
	if f.Verdict != nil || centrality == nil {
		centrality = f.Shared
	}
	if centrality == nil {
		centrality = make([]float64, len(f.Members))
	}
	best := Finding{Members: make([]string, 0, captionNames+1), Shared: make([]float64, 0, captionNames+1)}
	for m, key := range f.Members {
		at := len(best.Members)
		for at > 0 && (centrality[m] > best.Shared[at-1] || centrality[m] == best.Shared[at-1] && key < best.Members[at-1]) {
			at--
		}
		kept := min(len(best.Members)+1, captionNames)
		best.Members = slices.Insert(best.Members, at, key)[:kept]
		best.Shared = slices.Insert(best.Shared, at, centrality[m])[:kept]
	}
	return best
}
