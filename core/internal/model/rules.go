package model

// Rules are the constraints that only the search and the proofs know.
type Rules struct {
	Required []Node // every set holds these

	// A set shares at most the fraction MaxOverlap of the smaller of the two
	// with each earlier community.
	MaxOverlap float64
	Sizes      []int          // of the earlier communities
	Holders    map[Node][]int // the earlier communities that hold a node
}

// Quota returns how many members a set of the given size may share with an
// earlier community. The margin keeps 0.29·100 from rounding down to 28.
func (r *Rules) Quota(community, size int) int {
	smaller := min(size, r.Sizes[community])
	return min(smaller-1, int(float64(r.MaxOverlap*float64(smaller))+1e-9))
}

// Record makes a set an earlier community.
func (r *Rules) Record(set []Node) {
	if r.Holders == nil {
		r.Holders = map[Node][]int{}
	}
	for _, v := range set {
		r.Holders[v] = append(r.Holders[v], len(r.Sizes))
	}
	r.Sizes = append(r.Sizes, len(set))
}

// Allow reports whether a set of distinct nodes obeys the rules.
func (r *Rules) Allow(set []Node) bool {
	held, shared := make(map[Node]bool, len(set)), map[int]int{}
	for _, v := range set {
		held[v] = true
		for _, c := range r.Holders[v] {
			if shared[c]++; shared[c] > r.Quota(c, len(set)) {
				return false
			}
		}
	}
	for _, v := range r.Required {
		if !held[v] {
			return false
		}
	}
	return true
}
