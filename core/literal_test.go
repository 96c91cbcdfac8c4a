package core

import (
	"math"
	"slices"

	"densejob/hypergraph"
)

// This file transcribes the paper's pseudocode, slowly and on bit masks. Where
// the paper leaves a choice open, it makes the one that the solver documents.

type setFunction func(nodeMask) float64

// marginalIn is f(v | s∖{v}).
func (f setFunction) marginalIn(v hypergraph.Node, s nodeMask) float64 {
	return f(s|maskOf(v)) - f(s&^maskOf(v))
}

// literalPeel is Algorithm 1. It returns S_k and v_n, v_(n−1), ..., v_(k+1).
func literalPeel(f setFunction, s nodeMask, k int) (nodeMask, []hypergraph.Node) {
	var removed []hypergraph.Node
	for s.size() > k {
		least := s.nodes()[0]
		for _, v := range s.nodes() {
			if f.marginalIn(v, s) < f.marginalIn(least, s) {
				least = v
			}
		}
		s, removed = s&^maskOf(least), append(removed, least)
	}
	return s, removed
}

// literalBatchGreedy is Algorithm 2, which ends here with the best single nodes.
// For r = 1 it is the algorithm of Appendix A.
func literalBatchGreedy(f setFunction, ground nodeMask, r, k int) (t nodeMask) {
	for k = min(k, ground.size()); t.size() < k; {
		if t.size()+r > k {
			r = 1
		}
		best, bestValue := nodeMask(0), math.Inf(-1)
		(ground &^ t).subsets(func(s nodeMask) {
			if s.size() != r {
				return
			}
			if value := f(t | s); value > bestValue || value == bestValue && slices.Compare(s.nodes(), best.nodes()) < 0 {
				best, bestValue = s, value
			}
		})
		t |= best
	}
	return t
}

// literalLink is f^core.
func (x tiny) literalLink(core nodeMask) setFunction {
	return func(t nodeMask) (value float64) {
		for e, members := range x.edges {
			if members&core != 0 {
				value += x.term(e, core|t) - x.term(e, core)
			}
		}
		return value
	}
}

// literalAttach returns core with those nodes of t that add to f^core.
func (x tiny) literalAttach(core, t nodeMask) nodeMask {
	attached := core
	for _, u := range t.nodes() {
		if x.literalLink(core).marginalIn(u, t) > 0 {
			attached |= maskOf(u)
		}
	}
	return attached
}

// literalStar is S^v of Algorithm 3.
func (x tiny) literalStar(v hypergraph.Node) nodeMask {
	centre := maskOf(v)
	return x.literalAttach(centre, literalBatchGreedy(x.literalLink(centre), x.all&^centre, x.H.Rank()-1, x.K-1))
}

// literalSunflower is Procedure 1 on f restricted to ground, for a given disc.
func (x tiny) literalSunflower(ground, disc nodeMask, r int) nodeMask {
	t, _ := literalPeel(x.literalLink(disc), ground&^disc, x.K/r)
	return x.literalAttach(disc, t)
}

// literalRemoval is Procedure 2. It returns R and whether it is a component
// that was picked from T.
func (x tiny) literalRemoval() (r nodeMask, picked bool) {
	density := func(s nodeMask) float64 { return x.f(s) / float64(s.size()) }
	_, order := literalPeel(x.f, x.all, 0)
	t := x.all
	for i := range len(order) - x.K + 1 {
		if s := maskOf(order[i:]...); density(s) >= density(t) {
			t = s
		}
	}
	for t.size() > x.K {
		i := slices.IndexFunc(t.nodes(), func(v hypergraph.Node) bool { return density(t&^maskOf(v)) > density(t) })
		if i < 0 {
			break
		}
		t &^= maskOf(t.nodes()[i])
	}
	for _, v := range slices.Backward(order) {
		for _, c := range x.components(t, false) {
			if t.size() > x.K && c.size() >= x.K && c&maskOf(v) != 0 {
				return c, true
			}
		}
	}
	return t, false
}

// literalPruning is the loop of Procedure 3, on a tree whose vertex i stands for
// parts[i] and has a parent of a lower number. It returns 𝕄.
func literalPruning(parts []nodeMask, parent []int, k int) (m []nodeMask) {
	var removed nodeMask
	var subtree func(i int) nodeMask
	subtree = func(i int) nodeMask {
		s := parts[i]
		for c := i + 1; c < len(parts); c++ {
			if parent[c] == i {
				s |= subtree(c)
			}
		}
		return s &^ removed
	}
	third := float64(k) / 3
	for i := len(parts) - 1; i >= 0; i-- {
		for subtree(i).size() > k {
			var branches nodeMask
			for c := i + 1; c < len(parts); c++ {
				if parent[c] != i {
					continue
				}
				if float64((branches | subtree(c)).size()) >= 2*third {
					break
				}
				branches |= subtree(c)
			}
			m, removed = append(m, parts[i]|branches), removed|branches
		}
		if s := subtree(i); float64(s.size()) >= third {
			m, removed = append(m, s), removed|s
		}
	}
	if rest := subtree(0); rest != 0 {
		m = append(m, rest)
	}
	return m
}
