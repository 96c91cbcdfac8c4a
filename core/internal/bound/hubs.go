package bound

import (
	"math"
	"slices"

	"densejob/core/internal/model"
)

const (
	// Beyond maxHubSlots members, the count of a node's companions limits it little.
	maxHubSlots = 32
	// maxHubTable limits the tables that have a number for each node and slot.
	maxHubTable = 1 << 19
)

// hubs is a branch and bound for hypergraphs in which a few nodes lie in most hyperedges.
//
// It gives each term to its lightest member, which earns it only if the heavier ones are
// in the set too. The j-th heaviest member of a set has only j−1 of those, and
// trie.earnings caps what it can earn with so few. Dynamic programming over the nodes
// and their places in the set then gives the bound.
//
// That bound is loose only where terms disagree about which heavy nodes are in the set, so
// it branches on the heaviest first. Connectivity is left to the evaluator.
type hubs struct {
	*attempt
	*hubRoot
	stack    []trie
	chosen   []int32
	tracker  model.Tracker // of the chosen nodes
	fixings  []int8        // by rank; all undecided between steps
	ruledOut []int32       // the ranks that fixByPlace has fixed

	// Row i of both tables is for the i-th free node, and column j for j heavier members.
	// earns holds the most that the node earns, and ahead the most that it and all
	// lighter nodes do.
	earns, ahead []float64
	ranks        []int32 // of the free nodes
	scratch      []float64
}

// hubRoot is the whole problem, which the tasks share.
type hubRoot struct {
	root  *relaxation
	terms trie
	nodes []int32 // by rank
}

// newHubRoot returns nil if the method does not apply.
func newHubRoot(r *relaxation) *hubRoot {
	if r.slots == 0 || r.slots > maxHubSlots || len(r.nodes)*r.slots > maxHubTable || len(r.pins) == 2*len(r.terms) ||
		slices.ContainsFunc(r.terms, func(t term) bool { return t.curve != allOrNothing }) {
		return nil
	}
	terms, nodes := newTrie(r)
	return &hubRoot{r, terms, nodes}
}

func newHubs(a *attempt, root *hubRoot) *hubs {
	slots := root.root.slots
	h := &hubs{
		attempt: a, hubRoot: root, stack: make([]trie, slots+1), chosen: slices.Clone(a.in.Required), tracker: a.in.NewTracker(),
		fixings: make([]int8, len(root.nodes)), scratch: make([]float64, slots*(slots+1)),
	}
	for _, v := range h.chosen {
		h.tracker.Add(v)
	}
	return h
}

func (h *hubs) refute() bool {
	slots := h.root.slots
	h.stack[slots] = append(h.stack[slots][:0], h.terms...)
	return h.branch(slots, h.root.fixed, 0)
}

// branch explores the sets that add at most slots nodes of stack[slots] to the chosen
// ones, whose value is fixed. It reports whether it could finish.
func (h *hubs) branch(slots int, fixed float64, stacked int) bool {
	if fixed > h.best.Value {
		h.offer(h.chosen)
	}
	for t := h.stack[slots]; len(t) > 0; {
		if h.budget.Empty() || stacked > 2*len(h.terms)+spareStack {
			return false
		}
		if fixed+h.bound(t, slots) <= h.cutoff {
			return true
		}
		before := len(t)
		if h.fixByPlace(slots, fixed) {
			if t, _ = h.restrict(t, t, slots); len(t) == 0 || reboundPart*(before-len(t)) >= before {
				continue
			}
		}
		if hub := h.nodes[t[0].rank]; h.tracker.Admits(hub) {
			var gain float64
			h.fixings[t[0].rank] = fixedIn
			h.stack[slots-1], gain = h.restrict(h.stack[slots-1], t, slots-1)
			h.chosen = append(h.chosen, hub)
			h.tracker.Add(hub)
			finished := h.branch(slots-1, fixed+gain, stacked+len(t))
			h.tracker.Remove(hub)
			if h.chosen = h.chosen[:len(h.chosen)-1]; !finished {
				return false
			}
		}
		h.fixings[t[0].rank] = fixedOut
		t, _ = h.restrict(t, t, slots)
	}
	return true
}

// restrict applies the fixings to a trie, in the memory of another or its own, and resets
// them. It also returns what a node that is fixed in adds.
func (h *hubs) restrict(memory, t trie, slots int) (trie, float64) {
	hub := t[0].rank
	h.budget.Spend(32 + 6*len(t))
	restricted, gain := memory[:0].appendRestricted(t, h.fixings, slots, true)
	for _, rank := range h.ruledOut {
		h.fixings[rank] = undecided
	}
	h.fixings[hub], h.ruledOut = undecided, h.ruledOut[:0]
	return restricted, gain
}

// bound fills the tables, and returns the most that slots free nodes can add.
func (h *hubs) bound(t trie, slots int) float64 {
	h.budget.Spend(32 + len(t)*(6+slots))
	for h.ranks, h.earns = h.ranks[:0], h.earns[:0]; len(t) > 0; {
		first, children, siblings := t.split()
		children.earnings(h.scratch[:slots], h.scratch[slots:])
		for _, most := range h.scratch[:slots] {
			h.earns = append(h.earns, first.weight+most)
		}
		h.ranks, t = append(h.ranks, first.rank), siblings
	}
	width := slots + 1
	h.ahead = resize(h.ahead, (len(h.ranks)+1)*width)
	for i := len(h.ranks) - 1; i >= 0; i-- {
		row, next := h.ahead[i*width:], h.ahead[(i+1)*width:]
		for j, earned := range h.earns[i*slots : (i+1)*slots] {
			row[j] = max(next[j], earned+next[j+1])
		}
	}
	h.budget.Spend(6 * len(h.earns))
	return h.ahead[0]
}

// fixByPlace fixes out each node that keeps a set below the cutoff whatever its place, and
// reports whether there is one. It needs the tables.
func (h *hubs) fixByPlace(slots int, fixed float64) bool {
	behind := h.scratch[:slots+1] // the fixed value, and the most that j heavier nodes add
	for j := range behind {
		behind[j] = math.Inf(-1)
	}
	behind[0] = fixed
	for i, rank := range h.ranks {
		next, needed := h.ahead[(i+1)*(slots+1):], false
		for j := slots - 1; j >= 0; j-- {
			with := behind[j] + h.earns[i*slots+j]
			needed, behind[j+1] = needed || with+next[j+1] > h.cutoff, max(behind[j+1], with)
		}
		if !needed {
			h.fixings[rank], h.ruledOut = fixedOut, append(h.ruledOut, rank)
		}
	}
	return len(h.ruledOut) > 0
}
