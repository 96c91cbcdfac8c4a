package bound

import (
	"math"

	"densejob/core/internal/bound/linalg"
	"densejob/core/internal/work"
)

const (
	// overRelaxation lengthens each step. The method converges for any factor below 2.
	overRelaxation = 1.7
	// anchor is the constant that is appended to a set's vector. Any would do; this one
	// converged fastest.
	anchor = 2.0
	// The method follows spareVectors more eigenvectors than it used last, and at most
	// maxRank. Leaving others out slows it, but cannot make the bound false.
	spareVectors, maxRank = 4, 48
	// Every balanceEvery steps the penalty changes by a factor of at most maxChange,
	// toward the one at which the primal residual is residualRatio times the dual.
	balanceEvery, maxChange, residualRatio = 3, 1.5, 2
	// The bound is certified every certifyEvery steps, or after a quarter more steps
	// if that is later. A run ends once that moves it by less than stalled of the gap.
	certifyEvery, stalled = 20, 0.02
)

// admm solves the doubly non-negative relaxation of a core.
//
// Write a set as a vector x of zeros and ones, and append a constant, the anchor.
// The value of the set is linear in the lifted matrix xxᵀ. The relaxation admits every
// matrix that shares two properties with those: it is positive semidefinite with a
// small trace, and each row meets the constraints of rowProjector. The alternating
// direction method of multipliers (ADMM) projects onto the two in turn.
//
// The first projection needs only the eigenvectors with large eigenvalues. They
// are few and move slowly, so an iteration takes O(n²·rank) time and not O(n³).
type admm struct {
	*coreGraph
	meter   *work.Meter
	workers int

	penalty float64
	// The lifted matrix is factor·factorᵀ, and the multipliers are penalty·(state − lifted).
	state, factor linalg.Matrix
	scratch       linalg.Matrix
	leading       *linalg.Subspace

	steps int
	// Of the last lifted matrix: its value, which nears the relaxation's optimum from
	// either side, and its squared distance from the projected rows.
	objective, infeasibility float64
}

func newADMM(c *coreGraph, meter *work.Meter, workers int) *admm {
	order := len(c.base) + 1
	a := &admm{
		coreGraph: c, meter: meter, workers: workers,
		state: linalg.New(order, order), scratch: linalg.New(order, order), factor: linalg.New(order, 0),
		leading: linalg.NewSubspace(order, meter, workers),
	}
	squares := 0.0
	for _, arcs := range c.arcs {
		for _, arc := range arcs {
			squares += float64(arc.half * arc.half)
		}
	}
	a.penalty = max(1, math.Sqrt(squares)) / float64(c.slots)
	return a
}

// run iterates until the bound reaches the cutoff or stalls, or the work runs out.
// It returns the least bound that it certified.
func (a *admm) run(cutoff float64) float64 {
	best, last := math.Inf(1), math.Inf(1)
	for best > cutoff && !a.meter.Empty() {
		for end := a.steps + max(certifyEvery, a.steps/4); a.steps < end && a.meter.Left() > a.certificateCost() && !a.meter.Empty(); {
			a.iterate()
		}
		bound := math.Ldexp(a.certify(), a.exponent)
		if best = min(best, bound); math.Abs(last-bound) < stalled*(bound-cutoff) || a.meter.Left() <= a.certificateCost() {
			break
		}
		last = bound
	}
	return best
}

// iterate takes one step of the method.
func (a *admm) iterate() {
	before := a.factor
	a.projectRows()
	a.projectSpectrum()
	if a.steps++; a.steps%balanceEvery == 0 {
		a.rebalance(before)
	}
}

// projectSpectrum sets the factor from the semidefinite matrix that is nearest to
// the state. It lowers all eigenvalues alike until the positive ones fit the trace.
func (a *admm) projectSpectrum() {
	order := a.state.Rows
	a.scratch.SetSymmetric(a.state)
	a.leading.Refine(a.scratch, min(maxRank, a.factor.Columns+spareVectors), 1)
	rank, shift, excess := 0, 0.0, -float64(a.slots)-anchor*anchor
	for _, value := range a.leading.Values {
		if value <= shift {
			break
		}
		rank, excess = rank+1, excess+value
		shift = max(0, excess/float64(rank))
	}
	a.factor = a.leading.Vectors.Slice(0, rank).Transposed()
	for j, value := range a.leading.Values[:rank] {
		length := math.Sqrt(max(0, value-shift))
		for i := range order {
			a.factor.Row(i)[j] *= length
		}
	}
	a.meter.Spend(order * order)
}

// fill returns how many places of a set the lifted matrix fills from the core.
func (a *admm) fill() float64 { return linalg.Dot(a.factor.Data, a.factor.Data) - anchor*anchor }

// lift puts the lifted matrix into the scratch matrix.
func (a *admm) lift() linalg.Matrix {
	a.scratch.SetProduct(a.factor, a.factor, a.workers)
	a.meter.Spend(linalg.Cost(len(a.scratch.Data) * (a.factor.Columns + 4)))
	return a.scratch
}

// projectRows reflects the state in the lifted matrix, moves it along the
// objective, projects each row, and adds to the state how far the result lies from
// the lifted matrix. That is ADMM in the form of Douglas and Rachford.
func (a *admm) projectRows() {
	n, lifted := len(a.base), a.lift()
	anchorState, anchorLifted := a.state.Row(n), lifted.Row(n)
	earned, squares := make([]float64, n), make([]float64, n)
	linalg.EachBlock(a.workers, n, func(first, end int) {
		p := rowProjector{companions: a.slots - 1, weight: 1 + 2*anchor*anchor}
		target := make([]float64, n+1)
		for i := first; i < end; i++ {
			state, y := a.state.Row(i), lifted.Row(i)
			for j := range target {
				target[j] = y[j] + y[j] - state[j]
			}
			gain := a.base[i] - a.rent()
			earned[i] = float64(gain * y[i])
			for _, arc := range a.arcs[i] {
				target[arc.to] += arc.half / a.penalty
				earned[i] += float64(arc.half * y[arc.to])
			}
			// The membership stands on the diagonal, and in the anchor's row and column.
			membership := target[i] + gain/a.penalty + float64(anchor*(target[n]+y[n]+y[n]-anchorState[i]))
			target[i] = 0
			x, shift := p.project(target[:n], membership/p.weight)
			for j, t := range target {
				target[j] = min(x, max(0, t-shift))
			}
			target[i], target[n] = x, float64(anchor*x)
			for j, z := range target {
				target[j] = z - y[j]
				state[j] += float64(overRelaxation * target[j])
			}
			anchorState[i] += float64(overRelaxation * target[n])
			squares[i] = linalg.Dot(target, target)
		}
	})
	anchorState[n] += float64(overRelaxation * (anchor*anchor - anchorLifted[n]))
	a.objective = float64(a.rent() * float64(a.slots))
	a.infeasibility = 0
	for i := range n {
		a.objective += earned[i]
		a.infeasibility += squares[i]
	}
	a.meter.Spend(6 * n * n)
}

// rebalance is residual balancing. It raises the penalty if the lifted matrix is
// far from meeting the rows' constraints and hardly moves, and lowers it in the
// opposite case. The multipliers stay as they are.
func (a *admm) rebalance(lastFactor linalg.Matrix) {
	old, present := lastFactor.Transposed(), a.factor.Transposed()
	inner := func(f, g linalg.Matrix) float64 { // of the two lifted matrices
		m := linalg.Product(f, g, 1)
		return linalg.Dot(m.Data, m.Data)
	}
	movement := inner(old, old) + inner(present, present) - float64(2*inner(old, present))
	if movement <= 0 || a.infeasibility == 0 {
		return
	}
	change := min(maxChange, max(1/maxChange, math.Sqrt(math.Sqrt(a.infeasibility/movement)/residualRatio)))
	for i, y := range a.lift().Data {
		a.state.Data[i] = y + (a.state.Data[i]-y)/change
	}
	a.penalty *= change
	a.meter.Spend(len(a.state.Data))
}
