package instance

import "slices"

// clusterRounds is how many spanning forests Clusters tries. A short cycle escapes one
// of them only if that reaches its nodes along three separate, long branches.
const clusterRounds = 3

// Clusters labels each node with the least node of its cluster. A cluster holds the
// members of each group that links, and the nodes of each short cycle that one pair closes
// in a breadth-first spanning forest. It takes O(longest·pins) time.
func (in *Instance) Clusters(longest int) []int32 {
	trees := newForest(in.Nodes())
	in.joinGroups(trees)
	roots := make([]int32, in.Nodes())
	for v := range roots {
		roots[v] = int32(v)
	}
	var cycle []int32
	for range clusterRounds {
		var parent, depth []int32
		roots, parent, depth = in.spanningForest(roots)
		slices.Reverse(roots) // the next round starts at the far end
		for v := range int32(in.Nodes()) {
			to, _ := in.Arcs(v)
			for _, u := range to {
				if u < v || parent[u] == v || parent[v] == u || trees.root(u) == trees.root(v) {
					continue
				}
				a, b := u, v
				for cycle = cycle[:0]; a != b && len(cycle) < longest-1; a = parent[a] {
					if depth[a] < depth[b] {
						a, b = b, a
					}
					cycle = append(cycle, a)
				}
				for i := 0; a == b && i < len(cycle); i++ {
					trees.join(a, cycle[i])
				}
			}
		}
	}
	return trees.roots()
}

// spanningForest searches the pairs breadth first, from each of the roots that it has not
// reached yet. It returns the nodes in the order of their visits.
func (in *Instance) spanningForest(roots []int32) (order, parent, depth []int32) {
	parent, depth = slices.Repeat([]int32{-1}, in.Nodes()), make([]int32, in.Nodes())
	for _, root := range roots {
		if parent[root] >= 0 {
			continue
		}
		parent[root], order = root, append(order, root)
		for next := len(order) - 1; next < len(order); next++ {
			v := order[next]
			to, _ := in.Arcs(v)
			for _, u := range to {
				if parent[u] < 0 {
					parent[u], depth[u], order = v, depth[v]+1, append(order, u)
				}
			}
		}
	}
	return order, parent, depth
}
