package paper

import (
	"slices"

	"densejob/core/internal/brute"
	"densejob/hypergraph"
)

// This file transcribes the paper's pseudocode, slowly and on bit masks. Where
// the paper leaves a choice open, it makes the one that the solver documents.

// literalLink is f^core.
func literalLink(x brute.Tiny, core brute.Mask) brute.Function {
	return func(t brute.Mask) (value float64) {
		for e, members := range x.Edges {
			if members&core != 0 {
				value += x.Term(e, core|t) - x.Term(e, core)
			}
		}
		return value
	}
}

// literalAttach returns core with those nodes of t that add to f^core.
func literalAttach(x brute.Tiny, core, t brute.Mask) brute.Mask {
	attached := core
	for _, u := range t.Nodes() {
		if literalLink(x, core).MarginalIn(u, t) > 0 {
			attached |= brute.MaskOf(u)
		}
	}
	return attached
}

// literalStar is S^v of Algorithm 3.
func literalStar(x brute.Tiny, v hypergraph.Node) brute.Mask {
	centre := brute.MaskOf(v)
	return literalAttach(x, centre, brute.BatchGreedy(literalLink(x, centre), x.All&^centre, x.H.Rank()-1, x.K-1))
}

// literalSunflower is Procedure 1 on f restricted to ground, for a given disc.
func literalSunflower(x brute.Tiny, ground, disc brute.Mask, r int) brute.Mask {
	t, _ := brute.Peel(literalLink(x, disc), ground&^disc, x.K/r)
	return literalAttach(x, disc, t)
}

// literalRemoval is Procedure 2. It returns R and whether it is a component
// that was picked from T.
func literalRemoval(x brute.Tiny) (r brute.Mask, picked bool) {
	density := func(s brute.Mask) float64 { return x.F(s) / float64(s.Size()) }
	_, order := brute.Peel(x.F, x.All, 0)
	t := x.All
	for i := range len(order) - x.K + 1 {
		if s := brute.MaskOf(order[i:]...); density(s) >= density(t) {
			t = s
		}
	}
	for t.Size() > x.K {
		i := slices.IndexFunc(t.Nodes(), func(v hypergraph.Node) bool { return density(t&^brute.MaskOf(v)) > density(t) })
		if i < 0 {
			break
		}
		t &^= brute.MaskOf(t.Nodes()[i])
	}
	for _, v := range slices.Backward(order) {
		for _, c := range x.Components(t, false) {
			if t.Size() > x.K && c.Size() >= x.K && c&brute.MaskOf(v) != 0 {
				return c, true
			}
		}
	}
	return t, false
}

// literalPruning is the loop of Procedure 3, on a tree whose vertex i stands for
// parts[i] and has a parent of a lower number. It returns 𝕄.
func literalPruning(parts []brute.Mask, parent []int, k int) (m []brute.Mask) {
	var removed brute.Mask
	var subtree func(i int) brute.Mask
	subtree = func(i int) brute.Mask {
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
		for subtree(i).Size() > k {
			var branches brute.Mask
			for c := i + 1; c < len(parts); c++ {
				if parent[c] != i {
					continue
				}
				if float64((branches | subtree(c)).Size()) >= 2*third {
					break
				}
				branches |= subtree(c)
			}
			m, removed = append(m, parts[i]|branches), removed|branches
		}
		if s := subtree(i); float64(s.Size()) >= third {
			m, removed = append(m, s), removed|s
		}
	}
	if rest := subtree(0); rest != 0 {
		m = append(m, rest)
	}
	return m
}
