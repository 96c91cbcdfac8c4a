package links

import "densejob/hypergraph"

// Split calls visit for each hyperedge and each of some disjoint sets that it meets, with the
// number of its members in that set. setOf holds each node's set, or a negative number. Split
// reads the index once in order, so it is far quicker than [Touched] for sets that cover most nodes.
func Split(h *hypergraph.Index, setOf []int32, sets int, visit func(e hypergraph.Edge, set int32, inside int)) {
	counts := make([]int32, sets)
	for e := range hypergraph.Edge(h.Edges()) { //nolint:gosec // An index numbers its hyperedges in 32 bits.
		members := h.Members(e)
		for _, v := range members {
			if set := setOf[v]; set >= 0 {
				counts[set]++
			}
		}
		for _, v := range members {
			if set := setOf[v]; set >= 0 && counts[set] > 0 {
				visit(e, set, int(counts[set]))
				counts[set] = 0
			}
		}
	}
}
