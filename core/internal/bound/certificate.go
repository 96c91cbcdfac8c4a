package bound

import (
	"math"
	"slices"

	"densejob/core/internal/bound/linalg"
)

const (
	// krylovDepth is the number of steps that estimate the multipliers' largest eigenvalue.
	krylovDepth = 40
	// The diagonal is first raised by as much as costs firstMargin of the bound, and
	// by marginGrowth times more after each of at most maxFactorings failures.
	firstMargin   = 2e-4
	marginGrowth  = 4
	maxFactorings = 6
)

// certify returns a bound from the present multipliers, or +Inf if it finds none. It
// estimates their largest eigenvalue, and tries ceilings ever further above that.
func (a *admm) certify() float64 {
	if a.meter.Overdrawn() {
		return math.Inf(1)
	}
	a.setMultipliers()
	a.scratch.SetSymmetric(a.scratch)
	top := linalg.NewSubspace(a.state.Rows, a.meter, a.workers)
	top.Refine(a.scratch, 1, krylovDepth)
	margin := firstMargin * max(1, a.objective) / float64(a.slots)
	for tried := 0; tried < maxFactorings && !a.meter.Overdrawn(); tried++ {
		if bound, ok := a.certifyUnder(top.Values[0] + margin); ok {
			return bound
		}
		margin *= marginGrowth
	}
	return math.Inf(1)
}

// certifyUnder returns a bound that is true whatever the multipliers U are, unless the
// ceiling is too low.
//
// Let S be ceiling·I less the symmetric part of U. If a Cholesky factorization shows S
// to be semidefinite, then xᵀSx ≥ 0, so adding that lowers no set's value. The sum is
// again a weighted graph, with weights of either sign, and the rest of U splits them.
// Its capped loads give the bound.
func (a *admm) certifyUnder(ceiling float64) (bound float64, ok bool) {
	a.setMultipliers()
	bound = a.boundWith(a.scratch, ceiling)
	s := a.scratch
	s.SetSymmetric(s)
	for i := range s.Data {
		s.Data[i] = -s.Data[i]
	}
	for i := range s.Rows {
		s.Row(i)[i] += ceiling
	}
	return bound, linalg.Cholesky(s, a.meter) && !math.IsNaN(bound)
}

// certificateCost returns the work to hold back for a last step and its certificate,
// if one factorization fails.
func (a *admm) certificateCost() int64 {
	order := a.state.Rows
	return int64(linalg.Cost(order*order)) * int64(2*order/3+krylovDepth+8*maxRank)
}

// setMultipliers puts the multipliers into the scratch matrix.
func (a *admm) setMultipliers() {
	for i, y := range a.lift().Data {
		a.scratch.Data[i] = a.penalty * (a.state.Data[i] - y)
	}
	a.meter.Spend(3 * len(a.scratch.Data))
}

// boundWith returns a bound on f(x) + xᵀ(ceiling·I − u)x, with an allowance for
// rounding in it and in the factorization.
func (a *admm) boundWith(u linalg.Matrix, ceiling float64) float64 {
	n := len(a.base)
	loads, shares := slices.Clone(a.outside), make([]float64, n)
	largest := 1 + math.Abs(ceiling) // the core's own numbers are at most 1
	for _, x := range u.Data {
		largest = max(largest, math.Abs(x))
	}
	for i := range n {
		row := u.Row(i)
		for j := range shares {
			shares[j] = -row[j]
		}
		for _, arc := range a.arcs[i] {
			shares[arc.to] += arc.half
		}
		shares[i] = 0
		own := a.base[i] + ceiling - row[i] - float64(anchor*(row[n]+u.Row(n)[i]))
		loads = append(loads, own+largestPositive(shares, a.slots-1))
	}
	a.meter.Spend(6 * n * n)
	sum := float64(anchor*anchor*(ceiling-u.Row(n)[n])) + largestPositive(loads, a.slots)

	// A set's vector has entries that sum to at most mass, so the sum above and xᵀSx
	// each have terms whose sizes sum to at most 2·largest·mass². The factorization
	// errs by (n+2)·2⁻⁵³ of that and the sums by less than (2·slots+16)·2⁻⁵³. Four
	// times as much covers the errors of higher order, and underflow.
	mass := float64(a.slots+1) + anchor
	return sum + float64(largest*mass*mass*float64(n+2*a.slots+18)*0x1p-50)
}

// largestPositive returns the greatest sum of at most m of the numbers, which it
// overwrites.
func largestPositive(numbers []float64, m int) (sum float64) {
	if numbers = above(numbers, numbers, 0); min(m, len(numbers)) > 0 {
		sum, _ = Largest(numbers, min(m, len(numbers)))
	}
	return sum
}
