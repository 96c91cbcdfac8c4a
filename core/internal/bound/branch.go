package bound

import (
	"slices"

	"densejob/core/internal/model"
)

const (
	// spareStack bounds the memory of a proof: the relaxations along one branch may
	// together be this much larger than the root.
	spareStack = 1 << 18
	// A subproblem inherits a good split, so it takes only branchSweeps of
	// balancing, or branchSteps of descent as short as those from warmStep on.
	branchSweeps, branchSteps, warmStep = 3, 2, 4
	// Once 1 in reboundPart of the free nodes is fixed out, a new bound is likely
	// to fix more, and is cheaper than a branch.
	reboundPart = 8
	// A node whose load is likelyIn times the k-th largest counts as a likely member.
	likelyIn = 0.9
)

// brancher is a depth-first branch and bound for any instance. Each subproblem
// improves the split that it inherits, fixes the nodes that their loads rule in or
// out, and then tries one node in and out.
type brancher struct {
	*attempt
	splitter
	root   *relaxation
	capped bool // whether the root's best split came from descend

	stack   []*level
	chosen  []int32 // the nodes fixed in
	scratch []int32
	worth   []float64
	reach   *reach
	tracker model.Tracker // of the empty set
}

type level struct {
	relaxation
	fixings []int8
}

func newBrancher(a *attempt, root *relaxation, capped bool) *brancher {
	return &brancher{
		attempt: a, splitter: splitter{meter: &a.budget}, root: root, capped: capped,
		scratch: make([]int32, a.in.Nodes()), reach: newReach(a.in, &a.budget), tracker: a.in.NewTracker(),
	}
}

func (b *brancher) refute() bool {
	b.chosen = append(b.chosen[:0], b.in.Required...)
	return b.branch(0, b.root, make([]int8, len(b.root.nodes)), 0)
}

// branch explores the parent under the fixings, and reports whether it could
// finish.
func (b *brancher) branch(depth int, parent *relaxation, fixings []int8, stacked int) bool {
	if depth == len(b.stack) {
		b.stack = append(b.stack, &level{})
	}
	defer func(size int) { b.chosen = b.chosen[:size] }(len(b.chosen))
	l := b.stack[depth]
	r := &l.relaxation
	for ; !b.budget.Empty() && stacked <= b.root.size()+spareStack; parent, fixings = r, l.fixings {
		b.apply(r, parent, fixings)
		if r.slots == 0 || len(r.nodes) == 0 || len(b.chosen)+len(r.nodes) < b.in.LeastSize {
			return true
		}
		sum := b.tighten(r)
		l.fixings = resize(l.fixings, len(r.nodes))
		if sum <= b.cutoff || !b.fixUnreachable(r, sum, l.fixings) {
			return true
		}
		b.fixOverQuota(r, l.fixings)
		if b.fixByLoad(r, sum, l.fixings) {
			continue
		}
		v := b.branchNode(r, l.fixings)
		l.fixings[v] = fixedIn
		if !b.branch(depth+1, r, l.fixings, stacked+r.size()) {
			return false
		}
		l.fixings[v] = fixedOut
	}
	return false
}

func (b *brancher) apply(r, parent *relaxation, fixings []int8) {
	size := len(b.chosen)
	for v, fixing := range fixings {
		if fixing == fixedIn {
			b.chosen = append(b.chosen, parent.nodes[v])
		}
	}
	b.budget.Spend(5 * parent.size())
	r.restrict(parent, fixings, b.scratch)
	if (len(b.chosen) > size || parent == b.root) && r.fixed > b.best.Value {
		b.offer(b.chosen)
	}
}

// tighten improves the split a little and returns the bound.
func (b *brancher) tighten(r *relaxation) float64 {
	if !b.capped {
		b.balance(r, branchSweeps)
		b.loads = r.plainLoads(b.loads)
		if sum := b.sum(r); sum <= b.cutoff {
			return sum
		}
	}
	b.index(r)
	sum := b.evaluate(r, b.capped)
	for step := 0; b.capped && step < branchSteps && sum > b.cutoff; step++ {
		b.descend(r, warmStep+step)
		sum = b.evaluate(r, step < branchSteps-1)
	}
	return sum
}

// fixByLoad is reduced-cost fixing: a node is fixed out if its joining would bring
// the bound down to the cutoff, and in if its leaving would. It reports whether
// enough is fixed to bound again before branching.
func (b *brancher) fixByLoad(r *relaxation, sum float64, fixings []int8) bool {
	last, next := 0.0, 0.0
	if len(r.nodes) > r.slots {
		last, next = b.last, slices.Max(b.numbers[r.slots:])
	}
	sum = float64(sum * (1 + b.in.Precision.Slack)) // covers the cancellation below
	left, joined := 0, false
	for v, load := range b.loads {
		switch {
		case fixings[v] == fixedOut || load < last && sum-last+load <= b.cutoff:
			fixings[v] = fixedOut
			left++
		case load > next && sum-load+next <= b.cutoff:
			fixings[v], joined = fixedIn, true
		}
	}
	return joined || reboundPart*left >= len(r.nodes)
}

// fixOverQuota rules out the free nodes that the chosen ones leave no quota for.
func (b *brancher) fixOverQuota(r *relaxation, fixings []int8) {
	if !b.tracker.HasQuotas() {
		return
	}
	tracker := b.tracker.Clone()
	for _, v := range b.chosen {
		tracker.Add(v)
	}
	for v, node := range r.nodes {
		if !tracker.Admits(node) {
			fixings[v] = fixedOut
		}
	}
}

// branchNode returns the undecided node whose leaving would destroy most: its
// base and its terms, each as far as its weakest member is likely to be in.
func (b *brancher) branchNode(r *relaxation, fixings []int8) int {
	b.worth = resize(b.worth, len(r.nodes))
	for _, t := range r.terms {
		weakest := b.last
		for _, v := range r.pins[t.start:t.end] {
			weakest = min(weakest, b.loads[v])
		}
		for p := t.start; p < t.end && weakest >= likelyIn*b.last; p++ {
			b.worth[r.pins[p]] += t.weight
		}
	}
	b.budget.Spend(3 * r.size())
	best, bestWorth := -1, -1.0
	for v, fixing := range fixings {
		if worth := b.worth[v] + b.loads[v] + r.base[v]; fixing == undecided && worth > bestWorth {
			best, bestWorth = v, worth
		}
	}
	return best
}
