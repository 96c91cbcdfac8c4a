package brute

import (
	"math"
	"slices"

	"densejob/hypergraph"
)

// A Function gives each set a value.
type Function func(Mask) float64

// MarginalIn is f(v | s∖{v}).
func (f Function) MarginalIn(v hypergraph.Node, s Mask) float64 {
	return f(s|MaskOf(v)) - f(s&^MaskOf(v))
}

// Peel is Algorithm 1. It returns S_k and v_n, v_(n−1), ..., v_(k+1).
func Peel(f Function, s Mask, k int) (Mask, []hypergraph.Node) {
	var removed []hypergraph.Node
	for s.Size() > k {
		least := s.Nodes()[0]
		for _, v := range s.Nodes() {
			if f.MarginalIn(v, s) < f.MarginalIn(least, s) {
				least = v
			}
		}
		s, removed = s&^MaskOf(least), append(removed, least)
	}
	return s, removed
}

// BatchGreedy is Algorithm 2, which ends here with the best single nodes.
// For r = 1 it is the algorithm of Appendix A.
func BatchGreedy(f Function, ground Mask, r, k int) (t Mask) {
	for k = min(k, ground.Size()); t.Size() < k; {
		if t.Size()+r > k {
			r = 1
		}
		best, bestValue := Mask(0), math.Inf(-1)
		(ground &^ t).Subsets(func(s Mask) {
			if s.Size() != r {
				return
			}
			if value := f(t | s); value > bestValue || value == bestValue && slices.Compare(s.Nodes(), best.Nodes()) < 0 {
				best, bestValue = s, value
			}
		})
		t |= best
	}
	return t
}
