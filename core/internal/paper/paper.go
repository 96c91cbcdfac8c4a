// Package paper implements Chen, Hu, Wang and Ye, "Supermodular Maximization with
// Cardinality Constraints" (arXiv:2510.19191), one algorithm a file. It names
// algorithms, procedures and lemmas as the paper does; docs/paper.md lists them.
//
// Of a problem's constraints it heeds size, linking and availability, and not
// required nodes or quotas.
package paper

import (
	"context"
	"slices"

	"densejob/connectivity"
	"densejob/core/internal/marginal"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// Algorithm names one of the paper's algorithms.
type Algorithm string

// The algorithms, as core.Algorithm describes them.
const (
	Combined          Algorithm = "paper"
	Peeling           Algorithm = "peel"
	BatchGreedy       Algorithm = "batch-greedy"
	Stars             Algorithm = "stars"
	RemoveAttachMerge Algorithm = "remove-attach-merge"
	Greedy            Algorithm = "greedy"
)

// Answer is the best set that the paper's algorithms found.
type Answer struct {
	Members      []hypergraph.Node // ascending; nil if no feasible set was found
	Algorithm    Algorithm         // the part that found them
	RatioApplies bool              // whether the paper's approximation ratio holds
	Order        []hypergraph.Node // the peeling order of all available nodes, or nil
}

// Solve runs alg on p. If ctx ends it returns the best feasible set so far.
func Solve(ctx context.Context, p *model.Problem, alg Algorithm) Answer {
	return newRun(ctx, p, marginal.New(ctx, p), alg).solve()
}

// A bestSet is the best set offered so far; of equals, the first.
type bestSet struct {
	members   []hypergraph.Node
	value     float64
	algorithm Algorithm
}

func (s *bestSet) offer(members []hypergraph.Node, value float64, alg Algorithm) {
	if len(members) > 0 && (s.members == nil || value > s.value) {
		*s = bestSet{slices.Clone(members), value, alg}
	}
}

// run is what the paper's algorithms share while they solve one problem.
// Between their steps the current set of f is empty and no node is marked.
type run struct {
	ctx    context.Context
	p      *model.Problem
	f      *marginal.Function
	alg    Algorithm
	nodes  []hypergraph.Node // available, ascending
	walker *connectivity.Walker

	tight    bool   // on a graph tight connectivity is the ordinary kind, so false
	unlinked []bool // hyperedges that do not connect; nil for none
	rank     int    // r: the largest hyperedge that connects and, unless tight, can have value
	marks    []uint32

	ratio bool // cleared by a step that falls short of the paper's proofs
	order []hypergraph.Node
}

func newRun(ctx context.Context, p *model.Problem, f *marginal.Function, alg Algorithm) *run {
	r := &run{
		ctx: ctx, p: p, f: f, alg: alg, nodes: p.AvailableNodes(), marks: make([]uint32, p.H.Nodes()),
		tight: p.Linking == model.Tight && p.H.Rank() > 2, rank: 2, ratio: true,
	}
	if r.tight {
		r.findTightLinks()
	}
	r.walker = connectivity.NewWalker(p.H, r.links)
	for e := hypergraph.Edge(0); int(e) < p.H.Edges() && r.rank < p.H.Rank(); e++ {
		if size := len(p.H.Members(e)); size > r.rank && r.links(e) && (r.tight || f.Full(e) > 0) {
			r.rank = size
		}
	}
	return r
}

func (r *run) solve() Answer {
	var best bestSet
	var optimal bool
	if r.p.ExactSize && len(r.nodes) < r.p.K {
		return Answer{}
	}
	if r.p.Linking == model.Unconnected && r.alg != Stars && r.alg != RemoveAttachMerge {
		best, optimal = r.solveUnconnected()
	} else {
		best, optimal = r.solveLinked()
	}

	threshold := r.p.H.Rank() + 1 // the least k that the paper's ratios cover
	if r.p.Linking == model.Tight {
		threshold *= r.p.H.Rank()
	}
	tooSmall := r.p.K < threshold
	unmet := r.tight && best.members == nil
	if !optimal && !r.halted() && (tooSmall && r.alg == Combined || unmet) {
		optimal = r.newEnumeration(&best).all()
	}
	slices.Sort(best.members)
	applies := best.members != nil && (optimal || r.ratio && !tooSmall && !r.halted())
	return Answer{best.members, best.algorithm, applies, r.order}
}

// solveUnconnected runs Algorithms 1 and 2, either of them, or Appendix A's.
func (r *run) solveUnconnected() (best bestSet, optimal bool) {
	f, k := r.f, r.p.K
	if r.runs(Peeling) {
		r.order = peelAll(f, r.nodes, nil)
		members := lastNodes(r.order, k)
		best.offer(members, f.Gain(members), Peeling)
	}
	if r.alg == Greedy {
		members := r.growFreely(nil, k)
		best.offer(members, f.Gain(members), Greedy)
		r.ratio = false
	}
	if r.runs(BatchGreedy) && (best.members == nil || !r.halted()) {
		q := f.Grow(marginal.Ground(r.nodes))
		batches := newConstituentBatches(q)
		members := augment(q, k, batches.next)
		q.Close()
		best.offer(members, f.Gain(members), BatchGreedy)
		if batches.cut {
			ceilings := f.Ceilings()
			r.ratio = !slices.ContainsFunc(r.nodes, func(v hypergraph.Node) bool { return !best.secures(ceilings.Node(v, k)) })
		}
	}
	return best, len(r.nodes) <= k
}

// runs reports whether part is among the algorithms asked for.
func (r *run) runs(part Algorithm) bool { return r.alg == Combined || r.alg == part }

func (r *run) halted() bool { return r.f.Halted() || r.ctx.Err() != nil }

func (r *run) links(e hypergraph.Edge) bool { return r.unlinked == nil || !r.unlinked[e] }

// mark marks the nodes of a set until the function that it returns is called.
func (r *run) mark(set []hypergraph.Node) (unmark func()) {
	for i, v := range set {
		r.marks[v] = uint32(i + 1)
	}
	return func() {
		for _, v := range set {
			r.marks[v] = 0
		}
	}
}

func (r *run) marked(v hypergraph.Node) bool { return r.marks[v] > 0 }

// markedAt returns the index of v in the marked set.
func (r *run) markedAt(v hypergraph.Node) int { return int(r.marks[v]) - 1 }
