package bound

import (
	"slices"

	"densejob/core/internal/model"
)

// spareStack bounds the memory of a proof: the relaxations along one branch may
// together be this much larger than the root.
const spareStack = 1 << 18

// brancher is a depth-first branch and bound for any instance. Each subproblem
// improves the split that it inherits, fixes the nodes whose loads decide their
// fate, and then tries one node in and out.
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
	fates []int8
}

func newBrancher(a *attempt, root *relaxation, capped bool) *brancher {
	return &brancher{
		attempt: a, splitter: splitter{meter: &a.budget}, root: root, capped: capped,
		scratch: make([]int32, a.in.Nodes()), reach: newReach(a.in, &a.budget), tracker: a.in.NewTracker(),
	}
}

func (b *brancher) refute() bool {
	b.chosen = append(b.chosen[:0], b.in.Required...)
	return b.descendInto(0, b.root, make([]int8, len(b.root.nodes)), 0)
}

// descendInto explores the parent under the fates, and reports whether it could
// finish.
func (b *brancher) descendInto(depth int, parent *relaxation, fates []int8, stacked int) bool {
	if depth == len(b.stack) {
		b.stack = append(b.stack, &level{})
	}
	defer func(size int) { b.chosen = b.chosen[:size] }(len(b.chosen))
	l := b.stack[depth]
	r := &l.relaxation
	for ; !b.budget.Empty() && stacked <= b.root.size()+spareStack; parent, fates = r, l.fates {
		b.apply(r, parent, fates)
		if r.slots == 0 || len(r.nodes) == 0 || b.in.ExactSize && len(r.nodes) < r.slots {
			return true
		}
		sum := b.tighten(r)
		l.fates = resize(l.fates, len(r.nodes))
		if sum <= b.cutoff || !b.markUnreachable(r, sum, l.fates) {
			return true
		}
		b.markOverQuota(r, l.fates)
		if b.markByLoad(r, sum, l.fates) {
			continue
		}
		v := b.branchNode(r, l.fates)
		l.fates[v] = joins
		if !b.descendInto(depth+1, r, l.fates, stacked+r.size()) {
			return false
		}
		l.fates[v] = leaves
	}
	return false
}

func (b *brancher) apply(r, parent *relaxation, fates []int8) {
	size := len(b.chosen)
	for v, fate := range fates {
		if fate == joins {
			b.chosen = append(b.chosen, parent.nodes[v])
		}
	}
	b.budget.Spend(5 * parent.size())
	r.restrict(parent, fates, b.scratch)
	if (len(b.chosen) > size || parent == b.root) && r.fixed > b.best.Value {
		b.offer(b.chosen)
	}
}

// tighten improves the split a little and returns the bound.
func (b *brancher) tighten(r *relaxation) float64 {
	if !b.capped {
		b.balance(r, 3)
		b.loads = r.plainLoads(b.loads)
		if sum := b.sum(r); sum <= b.cutoff {
			return sum
		}
	}
	b.index(r)
	sum := b.evaluate(r, b.capped)
	for step := 0; b.capped && step < 2 && sum > b.cutoff; step++ {
		b.descend(r, 4+step)
		sum = b.evaluate(r, step == 0)
	}
	return sum
}

// markByLoad fixes each node whose other fate would bring the bound down to the
// cutoff. It reports whether enough is fixed to bound again before branching.
func (b *brancher) markByLoad(r *relaxation, sum float64, fates []int8) bool {
	last, next := 0.0, 0.0
	if len(r.nodes) > r.slots {
		last, next = b.last, slices.Max(b.numbers[r.slots:])
	}
	sum = float64(sum * (1 + b.in.Precision.Slack)) // covers the cancellation below
	left, joined := 0, false
	for v, load := range b.loads {
		switch {
		case fates[v] == leaves || load < last && sum-last+load <= b.cutoff:
			fates[v] = leaves
			left++
		case load > next && sum-load+next <= b.cutoff:
			fates[v], joined = joins, true
		}
	}
	return joined || 8*left >= len(r.nodes)
}

// markOverQuota rules out the free nodes that the chosen ones leave no quota for.
func (b *brancher) markOverQuota(r *relaxation, fates []int8) {
	if !b.tracker.HasQuotas() {
		return
	}
	tracker := b.tracker.Clone()
	for _, v := range b.chosen {
		tracker.Add(v)
	}
	for v, node := range r.nodes {
		if !tracker.Admits(node) {
			fates[v] = leaves
		}
	}
}

// branchNode returns the undecided node whose leaving would destroy most: its
// base and its terms, each as far as its weakest member is likely to be in.
func (b *brancher) branchNode(r *relaxation, fates []int8) int {
	b.worth = resize(b.worth, len(r.nodes))
	for _, t := range r.terms {
		weakest := b.last
		for _, v := range r.pins[t.start:t.end] {
			weakest = min(weakest, b.loads[v])
		}
		for p := t.start; p < t.end && weakest >= 0.9*b.last; p++ {
			b.worth[r.pins[p]] += t.weight
		}
	}
	b.budget.Spend(3 * r.size())
	best, bestWorth := -1, -1.0
	for v, fate := range fates {
		if worth := b.worth[v] + b.loads[v] + r.base[v]; fate == stays && worth > bestWorth {
			best, bestWorth = v, worth
		}
	}
	return best
}
