// Package links holds what the solver and the description of a finding both need to
// know of a set's hyperedges: which they are, and what each counts for.
package links

// most is the most that one hyperedge counts for. Beyond eight members an identifier
// is a workplace or a public network rather than a secret, so further members dilute
// it instead of adding to it.
const most = 7

// Whole returns what a whole hyperedge counts for: the edges that it takes to connect
// its members, up to seven. Its pairs share that equally.
func Whole(size int) float64 { return float64(min(size-1, most)) }

// PairShare returns the part of a hyperedge's pairs that some of its members form.
func PairShare(inside, size int) float64 {
	return float64(inside) * float64(inside-1) / (float64(size) * float64(size-1))
}

// Inside returns what a hyperedge counts for in a set that holds some of its members.
func Inside(inside, size int) float64 { return float64(Whole(size) * PairShare(inside, size)) }
