package linalg

import (
	"math"

	"densejob/core/internal/instance"
	"densejob/core/internal/work"
)

const (
	// Jacobi's method leaves entries below negligible times the matrix's norm. It
	// converges quadratically, so maxSweeps is reached only on numbers that are not finite.
	negligible = 1e-9
	maxSweeps  = 30
)

// eigen returns the eigenvalues of a small symmetric matrix, descending, and the
// eigenvectors as rows. It is the cyclic Jacobi method, and destroys the matrix.
func eigen(a Matrix, meter *work.Meter) (values []float64, vectors Matrix) {
	n := a.Rows
	rotated, small := New(n, n), negligible*math.Sqrt(Dot(a.Data, a.Data))
	for i := range n {
		rotated.Row(i)[i] = 1
	}
	for sweep, rotations := 0, 1; sweep < maxSweeps && rotations > 0; sweep++ {
		rotations = 0
		for p := range n {
			for q := p + 1; q < n; q++ {
				if math.Abs(a.Row(p)[q]) > small {
					annihilate(a, rotated, p, q)
					rotations++
				}
			}
		}
		meter.Spend(n*n + rotations*(16+2*n))
	}
	diagonal := make([]float64, n)
	for i := range n {
		diagonal[i] = a.Row(i)[i]
	}
	vectors = New(n, n)
	for i, from := range instance.Descending(diagonal) {
		values = append(values, diagonal[from])
		copy(vectors.Row(i), rotated.Row(int(from)))
	}
	return values, vectors
}

// annihilate rotates rows and columns p and q of a so that their common entry
// becomes 0, and rotates those rows of vectors too.
func annihilate(a, vectors Matrix, p, q int) {
	rowP, rowQ := a.Row(p), a.Row(q)
	pp, qq, pq := rowP[p], rowQ[q], rowP[q]
	cotangent := (qq - pp) / (2 * pq) // of twice the angle
	tangent := math.Copysign(1, cotangent) / (math.Abs(cotangent) + math.Sqrt(float64(cotangent*cotangent)+1))
	cosine := 1 / math.Sqrt(float64(tangent*tangent)+1)
	rotate(rowP, rowQ, cosine, tangent*cosine)
	rotate(vectors.Row(p), vectors.Row(q), cosine, tangent*cosine)
	rowP[p], rowQ[q], rowP[q], rowQ[p] = pp-float64(tangent*pq), qq+float64(tangent*pq), 0, 0
	for i := range a.Rows {
		a.Data[i*a.Rows+p], a.Data[i*a.Rows+q] = rowP[i], rowQ[i]
	}
}

func rotate(x, y []float64, cosine, sine float64) {
	for i, yi := range y[:len(x)] {
		x[i], y[i] = float64(cosine*x[i])-float64(sine*yi), float64(sine*x[i])+float64(cosine*yi)
	}
}
