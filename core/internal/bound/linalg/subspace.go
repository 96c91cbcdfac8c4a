package linalg

import (
	"math"
	"math/rand/v2"

	"densejob/core/internal/work"
)

// Subspace follows the leading eigenvectors of a symmetric matrix that changes
// little from one step to the next. Its results are estimates.
type Subspace struct {
	Values  []float64 // descending
	Vectors Matrix    // as orthonormal rows

	random  *rand.Rand
	meter   *work.Meter
	workers int
}

// NewSubspace returns a subspace with no vectors yet, for matrices of order n.
func NewSubspace(n int, meter *work.Meter, workers int) *Subspace {
	return &Subspace{Vectors: New(0, n), random: rand.New(rand.NewPCG(1, 1)), meter: meter, workers: workers}
}

// Refine moves to the count best vectors for a, by the Rayleigh–Ritz method on the
// block Krylov space of V, aV, ..., a^depth·V. V holds the present vectors, and
// random ones if those are too few. It takes about (depth+1)·count·n² multiplications.
func (s *Subspace) Refine(a Matrix, count, depth int) {
	n := a.Rows
	count = min(count, n)
	basis := New(min(n, count*(depth+1)), n)
	images := New(basis.Rows, n)
	copy(basis.Slice(0, count).Data, s.Vectors.Data)
	for first := 0; first < basis.Rows; first += count {
		end := min(first+count, basis.Rows)
		if first > 0 {
			copy(basis.Slice(first, end).Data, images.Slice(first-count, first).Data)
		}
		for i := max(first, min(count, s.Vectors.Rows)); i < end; i++ {
			s.orthonormalize(basis, i)
		}
		images.Slice(first, end).SetProduct(basis.Slice(first, end), a, s.workers)
	}
	projected := Product(basis, images, s.workers)
	projected.SetSymmetric(projected)
	values, mixtures := eigen(projected, s.meter)
	s.Values, s.Vectors = values[:count], Product(mixtures.Slice(0, count), basis.Transposed(), s.workers)
	s.meter.Spend(Cost(basis.Rows * n * (n + 6*basis.Rows)))
}

// orthonormalize makes row i a unit vector at right angles to the rows above, by
// the Gram–Schmidt process. A row that lies in their span is drawn anew.
func (s *Subspace) orthonormalize(basis Matrix, i int) {
	const (
		// A pass that leaves less than accurate of the length has cancelled digits, and
		// is repeated. One that leaves less than vanished has left only rounding error.
		accurate, vanished = 0.5, 1e-12
		maxPasses          = 8
	)
	row := basis.Row(i)
	for range maxPasses {
		before := math.Sqrt(Dot(row, row))
		for j := range i {
			addScaled(row, -Dot(row, basis.Row(j)), basis.Row(j))
		}
		after := math.Sqrt(Dot(row, row))
		for j := range row {
			if after > vanished*before {
				row[j] /= after
			} else {
				row[j] = float64(s.random.Int32() - 1<<30)
			}
		}
		if after > accurate*before {
			return
		}
	}
}
