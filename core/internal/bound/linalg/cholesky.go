package linalg

import (
	"math"

	"densejob/core/internal/work"
)

// Cholesky overwrites the lower triangle of a symmetric matrix A with a factor L,
// and reports whether it got to the end. It stops at a pivot that is not positive,
// or when the meter is overdrawn.
//
// If it got to the end, A is positive semidefinite but for rounding: entry (i, j)
// of LLᵀ − A is at most γ·√(AᵢᵢAⱼⱼ)/(1−γ) in size, for γ = (n+1)u/(1−(n+1)u) and
// u = 2⁻⁵³. That is the usual backward error, and holds for any order of the sums.
func Cholesky(a Matrix, meter *work.Meter) bool {
	for i := range a.Rows {
		row := a.Row(i)
		for j := range i {
			above := a.Row(j)
			row[j] = (row[j] - Dot(row[:j], above)) / above[j]
		}
		pivot := row[i] - Dot(row[:i], row)
		if meter.Spend(Cost(i * (i + 16))); !(pivot > 0) || meter.Overdrawn() {
			return false
		}
		row[i] = math.Sqrt(pivot)
	}
	return true
}
