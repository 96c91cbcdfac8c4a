package bound

import (
	"slices"

	"densejob/core/internal/model"
)

// reach is the scratch space for pruning by connectivity.
type reach struct {
	allowed, isChosen, seen, groupSeen model.Marks
	layer, nextLayer                   []int32
}

// markUnreachable rules out the free nodes that no path through at most slots
// free nodes connects to the first chosen one. It returns false if a chosen node
// is among them. It does nothing where the walk would cost far more than a bound.
func (b *brancher) markUnreachable(r *relaxation, fates []int8) bool {
	if len(b.chosen) == 0 || b.in.Linking == model.Unconnected {
		return true
	}
	b.allowed.Clear()
	b.isChosen.Clear()
	cost := 0
	for _, v := range r.nodes {
		b.allowed.Add(v)
		cost += b.in.Degree(v)
	}
	for _, v := range b.chosen {
		b.allowed.Add(v)
		b.isChosen.Add(v)
		cost += b.in.Degree(v)
	}
	if cost > 8*r.size() {
		return true
	}
	b.budget.Spend(2 * cost)

	b.seen.Clear()
	b.groupSeen.Clear()
	b.seen.Add(b.chosen[0])
	b.layer = append(b.layer[:0], b.chosen[0])
	for used := 0; len(b.layer) > 0; used++ {
		b.nextLayer = b.nextLayer[:0]
		for head := 0; head < len(b.layer); head++ {
			b.spreadFrom(b.layer[head], used < r.slots)
		}
		b.layer, b.nextLayer = b.nextLayer, b.layer
	}
	for v, node := range r.nodes {
		if !b.seen.Has(node) {
			fates[v] = leaves
		}
	}
	return !slices.ContainsFunc(b.chosen, func(v int32) bool { return !b.seen.Has(v) })
}

// spreadFrom queues v's neighbors: chosen ones cost no slot and stay in the layer.
func (b *brancher) spreadFrom(v int32, slotLeft bool) {
	visit := func(nodes []int32) {
		for _, u := range nodes {
			if b.isChosen.Has(u) && b.seen.Add(u) {
				b.layer = append(b.layer, u)
			} else if slotLeft && b.allowed.Has(u) && b.seen.Add(u) {
				b.nextLayer = append(b.nextLayer, u)
			}
		}
	}
	to, _ := b.in.Arcs(v)
	visit(to)
	for _, i := range b.in.Incident(v) {
		g := &b.in.Groups[i]
		if g.LinksAt > g.Size() || !b.groupSeen.Add(i) {
			continue
		}
		b.budget.Spend(2 * int(g.Size()))
		members := b.in.Members(g)
		if b.in.Linking != model.Tight || !slices.ContainsFunc(members, func(u int32) bool { return !b.allowed.Has(u) }) {
			visit(members)
		}
	}
}
