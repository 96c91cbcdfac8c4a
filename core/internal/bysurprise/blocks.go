package bysurprise

import (
	"slices"

	"densejob/core/internal/model"
	"densejob/hypergraph"
	"densejob/internal/links"
)

// A tie is a hyperedge with two or more members in a set, by their positions there.
type tie struct {
	members []links.Pin
	weight  float64 // of each of their pairs
}

func (t tie) inside(members int) float64 {
	return float64(t.weight * float64(members*(members-1)/2))
}

// blocksOf finds the blocks of a connected set: the parts that no single member's leaving would split.
func blocksOf(h *hypergraph.Index, set []model.Node) *blockSearch {
	b := &blockSearch{ties: make([][]int, len(set)), order: make([]int, len(set)), blocks: make([]int, len(set))}
	var kept []links.Pin
	for e, pins := range links.Touched(h, set) {
		if len(pins) > 1 {
			kept = append(kept, pins...)
			t := tie{kept[len(kept)-len(pins):], h.Weight(e) * links.PairShare(2, len(h.Members(e)))}
			for _, pin := range pins {
				b.ties[pin.Member()] = append(b.ties[pin.Member()], len(b.all))
			}
			b.all, b.weight = append(b.all, t), b.weight+t.inside(len(pins))
		}
	}
	b.tieOrder, b.open = make([]int, len(b.all)), make([]tie, 0, len(b.all))
	b.visitMember(0)
	return b
}

// nearlyACircle reports whether one block holds nine tenths of the weight, with at most three ties for two members.
func (b *blockSearch) nearlyACircle() bool {
	return b.heaviestWeight >= 0.9*b.weight && 2*len(b.all) <= 3*len(b.ties)
}

// A blockSearch finds the blocks of a connected set by depth-first search (Hopcroft and
// Tarjan, 1973), through members and ties in turn. Only a member can separate two blocks.
type blockSearch struct {
	all             []tie
	ties            [][]int // of each member
	order, tieOrder []int   // in which they were reached, from 1
	reached         int
	open            []tie // reached, and in no block yet

	blocks         []int // how many each member is in
	heaviest       []tie
	heaviestWeight float64
	weight         float64 // of all
}

// visitMember returns the earliest member or tie that the search below m can reach.
func (b *blockSearch) visitMember(m int) (low int) {
	if b.order[m] > 0 {
		return b.order[m]
	}
	b.reached++
	b.order[m], low, b.blocks[m] = b.reached, b.reached, min(m, 1)
	for _, t := range b.ties[m] {
		first := len(b.open)
		below := b.visitTie(t)
		if low = min(low, below); below >= b.order[m] && len(b.open) > first {
			b.closeBlock(first)
			b.blocks[m]++
		}
	}
	return low
}

func (b *blockSearch) visitTie(t int) (low int) {
	if b.tieOrder[t] > 0 {
		return b.tieOrder[t]
	}
	b.reached++
	b.tieOrder[t], low, b.open = b.reached, b.reached, append(b.open, b.all[t])
	for _, pin := range b.all[t].members {
		low = min(low, b.visitMember(pin.Member()))
	}
	return low
}

func (b *blockSearch) closeBlock(first int) {
	weight := 0.0
	for _, t := range b.open[first:] {
		weight += t.inside(len(t.members))
	}
	if weight > b.heaviestWeight {
		b.heaviest, b.heaviestWeight = slices.Clone(b.open[first:]), weight
	}
	b.open = b.open[:first]
}
