package paper

import (
	"slices"

	"densejob/hypergraph"
)

// densestSuffix returns the densest set of at least k nodes that peeling passes
// through, the smallest if several tie. For rank r its density is at least
// opt/(k(r+1)) (Theorem 1.1, after Chekuri, Quanrud and Torres).
func densestSuffix(order []hypergraph.Node, loss []float64, k int) []hypergraph.Node {
	value, bestDensity, bestSize := 0.0, 0.0, k
	for size := 1; size <= len(order); size++ {
		value += loss[order[len(order)-size]]
		if density := value / float64(size); size >= k && density > bestDensity {
			bestDensity, bestSize = density, size
		}
	}
	return order[len(order)-bestSize:]
}

// removeElements is Procedure 2 on a connected set of more than k nodes, given
// in peeling order. It returns the components of R: either one of at least k
// nodes, in peeling order, or several of fewer. It returns none if the run halts.
//
// The procedure's loop has nothing to do here. If the densest suffix had more
// than k nodes and a removable one, the node of least marginal value would be
// removable too, and the next suffix would be denser.
func (r *run) removeElements(order []hypergraph.Node, loss []float64, k int) [][]hypergraph.Node {
	dense := slices.Clone(densestSuffix(order, loss, k))
	slices.Reverse(dense) // so that the component that peeling kept longest comes first
	components, err := r.walker.Components(r.ctx, dense)
	if err != nil {
		return nil
	}
	i := slices.IndexFunc(components, func(c []hypergraph.Node) bool { return len(c) >= k })
	if i < 0 {
		return components
	}
	defer r.mark(components[i])()
	dense = slices.DeleteFunc(dense, func(v hypergraph.Node) bool { return !r.marked(v) })
	slices.Reverse(dense)
	return [][]hypergraph.Node{dense}
}

// removalBranch tells which way Algorithm 4 went.
type removalBranch int

const (
	branchHalted removalBranch = iota
	branchExactlyK
	branchSunflower
	branchMerge
)

// removeAttachMerge is Algorithm 4 on a connected set of more than k nodes,
// given in peeling order. It offers best a connected set of at most k of them
// whose value is within O((n/k)^(r−1)) of the best k-set's, for k > r.
func (r *run) removeAttachMerge(order []hypergraph.Node, loss []float64, k int, best *bestSet) removalBranch {
	components := r.removeElements(order, loss, k)
	switch {
	case len(components) == 0:
		return branchHalted
	case len(components) > 1:
		r.mergeComponents(order, components, k, best)
		return branchMerge
	case len(components[0]) == k:
		best.offer(components[0], r.f.Gain(components[0]), RemoveAttachMerge)
		return branchExactlyK
	}
	flower := r.sunflower(components[0], k)
	best.offer(flower, r.f.Gain(flower), RemoveAttachMerge)
	return branchSunflower
}
