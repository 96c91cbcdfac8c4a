// Package subtree finds the most valuable set of at most k nodes in a forest, by
// the dynamic programme for the tree knapsack problem.
//
// Each node has a table of the best value for each number of nodes taken from its
// subtree, and merges those of its children into it. Since no table is longer than
// its subtree is large, or than k, all merges together take O(nk) time (Maffioli, 1991).
package subtree

import (
	"math"
	"slices"

	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/core/internal/work"
)

// A Node is a node of a forest. A forest lists each parent before its children.
type Node struct {
	ID     int32   // the node's number in the instance
	Parent int32   // a position in the forest, or -1
	Profit float64 // paid if the node is in the set
	Edge   float64 // paid if its parent is too
}

// MaxCells limits nodes times k, since the programme keeps up to that many
// choices of four bytes, or twice as many without linking.
const MaxCells = 10 << 20

// The two states of a node.
const outside, inside = 0, 1

var impossible = math.Inf(-1)

// A choice says how many nodes a child's subtree supplies, times two, plus the child's state.
type choice int32

// cell is the programme's work on one node.
type cell struct {
	// best[state][j] is the most that j nodes of the subtree are worth, as far as it is merged.
	best [2][]float64
	// choices[state][j] is what this node supplied to that entry of its parent's table.
	choices  [2][]choice
	required int // in the subtree

	state, left int // in the answer; left counts the nodes not yet traced to a child
}

// Best returns the best set of a forest that meets the instance's constraints, but
// for quotas, and its value. It returns nil if there is none.
func Best(in *instance.Instance, forest []Node, meter *work.Meter) (set []int32, value float64) {
	linked, tracker := in.Linking != model.Unconnected, in.NewTracker()
	cells := make([]cell, len(forest)+1) // the last is above all roots, and never in the set
	above := len(forest)
	cells[above].best[outside] = []float64{0}
	for i, v := range forest {
		cells[i].best = [2][]float64{{0}, {impossible, v.Profit}}
		if tracker.Requires(v.ID) {
			cells[i].best[outside][0], cells[i].required = impossible, 1
		}
	}
	parentOf := func(i int) *cell {
		if forest[i].Parent < 0 {
			return &cells[above]
		}
		return &cells[forest[i].Parent]
	}

	top, size, value := -1, 0, impossible
	consider := func(i, state int) {
		for j, worth := range cells[i].best[state] {
			if j >= in.LeastSize && worth > value && cells[i].required == len(in.Required) {
				top, size, value = i, j, worth
			}
		}
	}
	m := merger{k: in.K, meter: meter}
	for i := range slices.Backward(forest) {
		c, parent := &cells[i], parentOf(i)
		parent.required += c.required
		if !linked {
			m.merge(parent, outside, c, 0)
		} else if consider(i, inside); c.required > 0 {
			c.best[outside][0] = impossible // a linked set leaves a subtree out as a whole
		}
		if forest[i].Parent >= 0 {
			m.merge(parent, inside, c, forest[i].Edge)
		}
		c.best = [2][]float64{}
	}
	if !linked {
		consider(above, outside)
	}
	if top < 0 {
		return nil, 0
	}

	if cells[top].left = size; linked {
		cells[top].state = inside
	}
	for i, v := range forest {
		c, parent := &cells[i], parentOf(i)
		if parent.left > 0 {
			chosen := c.choices[parent.state][parent.left]
			c.left, c.state = int(chosen/2), int(chosen%2)
			parent.left -= c.left
		}
		if c.state == inside {
			set = append(set, v.ID)
		}
	}
	return set, value
}

// merger is the scratch space of merge.
type merger struct {
	k      int
	meter  *work.Meter
	offers []float64 // the child's best for each number of nodes, in either state
	taken  []choice  // and how it comes about
}

// merge extends one of a parent's tables by a child's subtree. It is a (max, +) convolution.
func (m *merger) merge(parent *cell, state int, child *cell, edge float64) {
	m.offers, m.taken = m.offers[:0], m.taken[:0]
	for j, worth := range child.best[inside] {
		taken := choice(2*j + inside)
		if worth += edge; j < len(child.best[outside]) && child.best[outside][j] >= worth {
			worth, taken = child.best[outside][j], choice(2*j+outside)
		}
		m.offers, m.taken = append(m.offers, worth), append(m.taken, taken)
	}
	old := parent.best[state]
	merged := slices.Repeat([]float64{impossible}, min(m.k+1, len(old)+len(m.offers)-1))
	choices := make([]choice, len(merged))
	for i, own := range old {
		if own == impossible {
			continue
		}
		offers := m.offers[:min(len(m.offers), len(merged)-i)]
		for j, offer := range offers {
			if worth := own + offer; worth > merged[i+j] {
				merged[i+j], choices[i+j] = worth, m.taken[j]
			}
		}
		m.meter.Spend(4 + len(offers))
	}
	m.meter.Spend(128 + 3*len(merged) + 2*len(m.offers))
	parent.best[state], child.choices[state] = merged, choices
}

// ForestOf returns the instance as a forest, or nil if it has a cycle or a group.
func ForestOf(in *instance.Instance) []Node {
	if len(in.Groups) > 0 || in.Pairs() >= in.Nodes() {
		return nil
	}
	forest, seen, roots := make([]Node, 0, in.Nodes()), make([]bool, in.Nodes()), 0
	for root := range int32(in.Nodes()) {
		if seen[root] {
			continue
		}
		seen[root], forest, roots = true, append(forest, Node{ID: root, Parent: -1, Profit: in.Base[root]}), roots+1
		for i := len(forest) - 1; i < len(forest); i++ {
			to, weights := in.Arcs(forest[i].ID)
			for a, u := range to {
				if !seen[u] {
					seen[u], forest = true, append(forest, Node{u, int32(i), in.Base[u], weights[a]})
				}
			}
		}
	}
	if in.Pairs() != in.Nodes()-roots {
		return nil
	}
	return forest
}
