package seed

import (
	"cmp"
	"slices"

	"densejob/core/internal/model"
)

// window is a run of k nodes in the peeling order. A dense cluster collapses
// all at once when peeling reaches it, so its nodes form such a run.
type window struct {
	start int
	value float64
}

// bestWindows returns the most valuable windows that overlap little, best first.
// It values all windows in one pass, as the prefix sums of a difference array.
func bestWindows(p *model.Problem, order []model.Node) []window {
	k := min(p.K, len(order))
	if k == 0 {
		return nil
	}
	// Window i ends at position i. A node is in windows position to position+k−1.
	change := make([]float64, len(order)+k)
	position := slices.Repeat([]int32{-1}, p.H.Nodes())
	for i, v := range order {
		position[v] = int32(i)
		change[i] += p.H.NodeWeight(v)
		change[i+k] -= p.H.NodeWeight(v)
	}
	var at []int32
	for e := range uint32(p.H.Edges()) {
		members := p.H.Members(e)
		first, last := position[members[0]], position[members[0]]
		at = at[:0]
		for _, v := range members {
			if first, last = min(first, position[v]), max(last, position[v]); position[v] >= 0 {
				at = append(at, position[v])
			}
		}
		if !p.Reward.AllOrNothing() {
			slide(p, e, at, k, change)
		} else if first >= 0 && int(last-first) < k {
			change[last] += p.H.Weight(e)
			change[int(first)+k] -= p.H.Weight(e)
		}
	}

	var windows []window
	value, stride := 0.0, (k+1)/2
	for end := range order { // the best of every stride, since close ones are alike
		value += change[end]
		if start := end - k + 1; start >= 0 && start%stride == 0 {
			windows = append(windows, window{start, value})
		} else if start > 0 && value >= windows[len(windows)-1].value {
			windows[len(windows)-1] = window{start, value}
		}
	}
	slices.SortFunc(windows, func(a, b window) int { return cmp.Or(cmp.Compare(b.value, a.value), b.start-a.start) })
	return windows
}

// slide records a hyperedge's reward as its members, at the given positions,
// enter and leave the window.
func slide(p *model.Problem, e uint32, at []int32, k int, change []float64) {
	slices.Sort(at)
	size, weight := len(p.H.Members(e)), p.H.Weight(e)
	for entered, left := 0, 0; left < len(at); {
		if entered < len(at) && int(at[entered]) < int(at[left])+k {
			change[at[entered]] += float64(weight * p.Reward.Step(entered-left+1, size))
			entered++
		} else {
			change[int(at[left])+k] -= float64(weight * p.Reward.Step(entered-left, size))
			left++
		}
	}
}

// nearlyAll is the part of a table's bound that only its leading nodes can exceed.
const nearlyAll = 1 - 1e-9

// Starts returns up to count promising sets: the leading nodes of each table, and
// the best windows that are still mostly in no community.
func (s *Survey) Starts(count int) [][]model.Node {
	var starts [][]model.Node
	for _, sp := range s.splits {
		leading := sp.table.Survivors(s.query(), sp.table.Sum(s.query())*nearlyAll)
		starts = append(starts, collect(leading, s.p.K))
	}
	run := func(w window) []model.Node { return s.order[w.start:min(w.start+s.p.K, len(s.order))] }
	return append(starts, freshStarts(s, &s.windows, count-len(starts), run)...)
}

// freshStarts returns the fresh nodes of the first count items of a list whose
// nodes are mostly fresh. It drops the spent items that it passes from the list.
func freshStarts[T window | []model.Node](s *Survey, list *[]T, count int, nodesOf func(T) []model.Node) (starts [][]model.Node) {
	items, seen := *list, 0
	for ; seen < len(items) && len(starts) < count; seen++ {
		nodes := nodesOf(items[seen])
		start := slices.DeleteFunc(slices.Clone(nodes), func(v model.Node) bool { return !s.p.Fresh(v) })
		if 2*len(start) > len(nodes) {
			items[len(starts)] = items[seen]
			starts = append(starts, start)
		}
	}
	copy(items[seen-len(starts):], items[:len(starts)])
	*list = items[seen-len(starts):]
	return starts
}
