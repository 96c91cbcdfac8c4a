package paper

import (
	"slices"

	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// solveLinked runs the connected algorithms and then makes their answer tight,
// or exactly k nodes large, as the problem asks. No step lowers the value but
// Appendix C's, since the objective is monotone.
func (r *run) solveLinked() (best bestSet, optimal bool) {
	p := r.p
	free := p.Linking == model.Unconnected
	best, parts := r.solveConnected(r.nodes, p.K, p.ExactSize && !free)
	if free && parts.count > 1 {
		r.ratio = false // the best set may span components
	}
	if parts.allSmall && !free {
		return best, true
	}
	if r.halted() {
		edge := r.heaviestEdge()
		best.offer(edge, r.f.Gain(edge), r.firstPart())
	}
	switch {
	case r.tight:
		return r.tighten(best, parts.bestSmall), false
	case !p.ExactSize || best.members == nil:
		return best, false
	case free:
		best.members = r.growFreely(best.members, p.K)
	default:
		best.members = r.growConnected(best.members, p.K)
	}
	if len(best.members) < p.K { // only the heaviest hyperedge can lie in too small a component
		return parts.bestSmall, false
	}
	best.value = r.f.Gain(best.members)
	return best, false
}

// componentSummary tells what solveConnected saw of the components.
type componentSummary struct {
	count     int
	allSmall  bool    // none has more than k nodes, so the answer is optimal
	bestSmall bestSet // the best of those that have at most k
}

// solveConnected returns the better of Algorithms 3 and 4, or the answer of one,
// over the components of the given ascending nodes. For k > r that is within
// O(n^((r−1)/2)) of the best connected set. A component of at most k nodes is
// taken whole, except that with exact one of fewer is passed over.
func (r *run) solveConnected(nodes []hypergraph.Node, k int, exact bool) (bestSet, componentSummary) {
	components, err := r.walker.Components(r.ctx, nodes)
	summary := componentSummary{count: len(components)}
	var large [][]hypergraph.Node
	for _, c := range components {
		switch {
		case len(c) > k:
			large = append(large, c)
		case (len(c) == k || !exact) && !r.f.Halted():
			summary.bestSmall.offer(c, r.f.Gain(c), r.firstPart())
		}
	}
	best := summary.bestSmall
	if err != nil || r.f.Halted() {
		return best, summary
	}
	if summary.allSmall = len(large) == 0; summary.allSmall {
		return best, summary
	}
	if r.runs(RemoveAttachMerge) {
		r.removeFromEach(nodes, large, k, &best)
	}
	if r.runs(Stars) && (best.members == nil || !r.halted()) {
		centres := slices.Concat(large...)
		unmark := r.mark(centres)
		centres = slices.DeleteFunc(slices.Clone(nodes), func(v hypergraph.Node) bool { return !r.marked(v) })
		unmark()
		r.ratio = r.exploreStars(centres, k, &best) && r.ratio
	}
	return best, summary
}

// removeFromEach runs Algorithm 4 on each of the large components of nodes. One
// peeling serves them all, as a removal changes nothing in other components.
func (r *run) removeFromEach(nodes []hypergraph.Node, large [][]hypergraph.Node, k int, best *bestSet) {
	loss := make([]float64, r.p.H.Nodes())
	order := peelAll(r.f, nodes, loss)
	if r.f.Halted() {
		return
	}
	if len(nodes) == len(r.nodes) {
		r.order = order
	}
	for i, c := range large {
		for _, v := range c {
			r.marks[v] = uint32(i + 1)
		}
		large[i] = c[:0]
	}
	for _, v := range order {
		if i := r.markedAt(v); i >= 0 {
			large[i], r.marks[v] = append(large[i], v), 0
		}
	}
	for _, c := range large {
		branch := r.removeAttachMerge(c, loss, k, best)
		// Below this size the sunflower's bound is unproven. Stars make up for
		// it, since k is then bounded by a function of r.
		if branch == branchSunflower && k/r.rank < r.rank-1 && !r.runs(Stars) {
			r.ratio = false
		}
		if branch == branchHalted || r.f.Halted() {
			return
		}
	}
}

// firstPart is the algorithm credited with an answer that needed no choice.
func (r *run) firstPart() Algorithm {
	if r.alg == Stars {
		return Stars
	}
	return RemoveAttachMerge
}

// heaviestEdge returns the members of the most valuable hyperedge that fits into
// a feasible set, or nil.
func (r *run) heaviestEdge() (members []hypergraph.Node) {
	heaviest := -1.0
	for e := range hypergraph.Edge(r.p.H.Edges()) {
		if full := r.f.Full(e); full > heaviest && r.p.Fits(r.p.H.Members(e)) {
			members, heaviest = r.p.H.Members(e), full
		}
	}
	return members
}
