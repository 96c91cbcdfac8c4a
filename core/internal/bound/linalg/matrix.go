// Package linalg is the dense linear algebra of the semidefinite bound.
//
// Every result has the same bits on every processor and for any number of
// workers: sums run in a fixed order, and no product is fused with a sum. That is
// why gonum is not used, whose kernels add in another order on amd64 than elsewhere.
package linalg

import "densejob/internal/parallel"

// Matrix is a dense matrix, stored by rows.
type Matrix struct {
	Rows, Columns int
	Data          []float64
}

// New returns a matrix of zeros.
func New(rows, columns int) Matrix { return Matrix{rows, columns, make([]float64, rows*columns)} }

// Row returns row i, which shares the matrix's memory.
func (m Matrix) Row(i int) []float64 { return m.Data[i*m.Columns : (i+1)*m.Columns] }

// Slice returns the rows from first up to end, which share the matrix's memory.
func (m Matrix) Slice(first, end int) Matrix {
	return Matrix{end - first, m.Columns, m.Data[first*m.Columns : end*m.Columns]}
}

// Transposed returns a transposed copy.
func (m Matrix) Transposed() Matrix {
	t := New(m.Columns, m.Rows)
	for i := range m.Rows {
		for j, x := range m.Row(i) {
			t.Data[j*m.Rows+i] = x
		}
	}
	return t
}

// SetSymmetric makes m the mean of the square matrix a and its transpose. The two
// may be the same.
func (m Matrix) SetSymmetric(a Matrix) {
	const tile = 16 // keeps the columns that are read in the cache
	n := a.Rows
	for top := 0; top < n; top += tile {
		for j := range min(n, top+tile) {
			for i := max(top, j); i < min(n, top+tile); i++ {
				mean := (a.Data[i*n+j] + a.Data[j*n+i]) / 2
				m.Data[i*n+j], m.Data[j*n+i] = mean, mean
			}
		}
	}
}

// Dot returns the inner product of a and the start of b.
func Dot(a, b []float64) float64 {
	var s0, s1, s2, s3 float64
	for b = b[:len(a)]; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		s0 += float64(a[0] * b[0])
		s1 += float64(a[1] * b[1])
		s2 += float64(a[2] * b[2])
		s3 += float64(a[3] * b[3])
	}
	for i, x := range a {
		s0 += float64(x * b[i])
	}
	return (s0 + s1) + (s2 + s3)
}

// addScaled adds factor·x to y.
func addScaled(y []float64, factor float64, x []float64) {
	for i, xi := range x[:len(y)] {
		y[i] += float64(factor * xi)
	}
}

// blockRows is how many rows make one task.
const blockRows = 64

// EachBlock divides some rows among the workers, in blocks that do not depend on
// their number.
func EachBlock(workers, rows int, task func(first, end int)) {
	if rows <= blockRows {
		task(0, rows)
		return
	}
	parallel.Each(workers, (rows+blockRows-1)/blockRows, func(i int) { task(i*blockRows, min(rows, (i+1)*blockRows)) })
}

// SetProduct makes m the product of a and the transpose of b: its entries are the
// inner products of their rows.
func (m Matrix) SetProduct(a, b Matrix, workers int) {
	EachBlock(workers, b.Rows, func(first, end int) {
		for i := 0; i < a.Rows; i += 2 {
			i1 := min(i+1, a.Rows-1) // at an edge, the last row is computed again
			a0, a1, out0, out1 := a.Row(i), a.Row(i1), m.Row(i), m.Row(i1)
			for j := first; j < end; j += 3 {
				j1, j2 := min(j+1, end-1), min(j+2, end-1)
				out0[j], out0[j1], out0[j2], out1[j], out1[j1], out1[j2] = sixDots(a0, a1, b.Row(j), b.Row(j1), b.Row(j2))
			}
		}
	})
}

// sixDots returns the inner products of two rows with three. Six sums are as many
// as stay in amd64's registers.
func sixDots(a0, a1, b0, b1, b2 []float64) (s00, s01, s02, s10, s11, s12 float64) {
	a1, b0, b1, b2 = a1[:len(a0)], b0[:len(a0)], b1[:len(a0)], b2[:len(a0)]
	for i, x := range a0 {
		y := a1[i]
		s00 += float64(x * b0[i])
		s10 += float64(y * b0[i])
		s01 += float64(x * b1[i])
		s11 += float64(y * b1[i])
		s02 += float64(x * b2[i])
		s12 += float64(y * b2[i])
	}
	return s00, s01, s02, s10, s11, s12
}

// Product returns the product of a and the transpose of b.
func Product(a, b Matrix, workers int) Matrix {
	m := New(a.Rows, b.Rows)
	m.SetProduct(a, b, workers)
	return m
}

// Cost converts a number of multiplications into units of work. Those of a dense
// kernel take far less time than a visit to a sparse array.
func Cost(multiplications int) int { return multiplications / 3 }
