package core

import (
	"context"
	"slices"

	"densejob/connectivity"
	"densejob/core/internal/marginal"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// paperAnswer is the best set that the paper's algorithms found.
type paperAnswer struct {
	members      []hypergraph.Node // ascending; nil if no feasible set was found
	algorithm    Algorithm         // the part that found them
	ratioApplies bool              // whether the paper's approximation ratio holds
	order        []hypergraph.Node // the peeling order of all available nodes, or nil
}

// runPaper runs alg, which is not Best, on p. If ctx ends it returns the best
// feasible set so far.
func runPaper(ctx context.Context, p *model.Problem, alg Algorithm) paperAnswer {
	return newPaperRun(ctx, p, marginal.New(ctx, p), alg).solve()
}

// A paperSet is the best set offered so far; of equals, the first.
type paperSet struct {
	members   []hypergraph.Node
	value     float64
	algorithm Algorithm
}

func (s *paperSet) offer(members []hypergraph.Node, value float64, alg Algorithm) {
	if len(members) > 0 && (s.members == nil || value > s.value) {
		*s = paperSet{slices.Clone(members), value, alg}
	}
}

// paperRun is what the paper's algorithms share while they solve one problem.
// Between their steps the current set of f is empty and no node is marked.
type paperRun struct {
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

func newPaperRun(ctx context.Context, p *model.Problem, f *marginal.Function, alg Algorithm) *paperRun {
	r := &paperRun{
		ctx: ctx, p: p, f: f, alg: alg, nodes: availableNodes(p), marks: make([]uint32, p.H.Nodes()),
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

func (r *paperRun) solve() paperAnswer {
	var best paperSet
	var optimal bool
	if r.p.ExactSize && len(r.nodes) < r.p.K {
		return paperAnswer{}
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
	if !optimal && !r.halted() && (tooSmall && r.alg == Paper || unmet) {
		optimal = r.newEnumeration(&best).all()
	}
	slices.Sort(best.members)
	applies := best.members != nil && (optimal || r.ratio && !tooSmall && !r.halted())
	return paperAnswer{best.members, best.algorithm, applies, r.order}
}

// solveUnconnected runs Algorithms 1 and 2, either of them, or Appendix A's.
func (r *paperRun) solveUnconnected() (best paperSet, optimal bool) {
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
func (r *paperRun) runs(part Algorithm) bool { return r.alg == Paper || r.alg == part }

func (r *paperRun) halted() bool { return r.f.Halted() || r.ctx.Err() != nil }

func (r *paperRun) links(e hypergraph.Edge) bool { return r.unlinked == nil || !r.unlinked[e] }

// fits reports whether a feasible set has room for all of members.
func (r *paperRun) fits(members []hypergraph.Node) bool {
	return len(members) <= r.p.K && !slices.ContainsFunc(members, func(v hypergraph.Node) bool { return !r.p.Available(v) })
}

// mark marks the nodes of a set until the function that it returns is called.
func (r *paperRun) mark(set []hypergraph.Node) (unmark func()) {
	for i, v := range set {
		r.marks[v] = uint32(i + 1)
	}
	return func() {
		for _, v := range set {
			r.marks[v] = 0
		}
	}
}

func (r *paperRun) marked(v hypergraph.Node) bool { return r.marks[v] > 0 }

// markedAt returns the index of v in the marked set.
func (r *paperRun) markedAt(v hypergraph.Node) int { return int(r.marks[v]) - 1 }

func (c Connectivity) linking() model.Linking {
	switch c {
	case Tight:
		return model.Tight
	case Unconnected:
		return model.Unconnected
	default:
		return model.Connected
	}
}
