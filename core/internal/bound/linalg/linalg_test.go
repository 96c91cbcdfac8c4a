package linalg

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"densejob/core/internal/work"
)

func random(rng *rand.Rand, rows, columns int) Matrix {
	m := New(rows, columns)
	for i := range m.Data {
		m.Data[i] = rng.NormFloat64()
	}
	return m
}

// spectrum returns the eigenvalues by gonum, descending.
func spectrum(t *testing.T, a Matrix) []float64 {
	t.Helper()
	var e mat.EigenSym
	if !e.Factorize(mat.NewSymDense(a.Rows, slices.Clone(a.Data)), false) {
		t.Fatal("gonum found no eigenvalues")
	}
	values := e.Values(nil)
	slices.Reverse(values)
	return values
}

func TestProductAgreesWithGonumAndAcrossWorkers(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		inner := 1 + rng.IntN(20)
		a, b := random(rng, 1+rng.IntN(9), inner), random(rng, 1+rng.IntN(3*blockRows), inner)
		var want mat.Dense
		want.Mul(mat.NewDense(a.Rows, inner, a.Data), mat.NewDense(inner, b.Rows, b.Transposed().Data))
		got := Product(a, b, 1)
		if !mat.EqualApprox(&want, mat.NewDense(got.Rows, got.Columns, got.Data), 1e-12) || !slices.Equal(got.Data, Product(a, b, 3).Data) {
			t.Fatalf("wrong product of %d by %d rows of %d", a.Rows, b.Rows, inner)
		}
	}
}

func TestSubspaceFindsTheLeadingEigenvalues(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for trial := range 60 {
		n, meter := 1+rng.IntN(40), work.NewMeter(t.Context(), 1<<40)
		a := random(rng, n, n)
		if a.SetSymmetric(a); trial%2 == 0 { // of low rank, so that the Krylov space runs out
			factor := random(rng, n, rng.IntN(3))
			a = Product(factor, factor, 1)
		}
		s := NewSubspace(n, &meter, 1)
		for step := range 60 {
			s.Refine(a, min(1+step, 6), 2)
		}
		for i, want := range spectrum(t, a)[:min(n, 3)] {
			if math.Abs(s.Values[i]-want) > 1e-6 {
				t.Fatalf("trial %d: eigenvalue %d is %v, want %v", trial, i, s.Values[i], want)
			}
		}
	}
}

func TestCholeskyEndsOnlyOnPositiveDefiniteMatrices(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for trial := range 100 {
		n, meter := 1+rng.IntN(40), work.NewMeter(t.Context(), 1<<40)
		a := random(rng, n, n)
		a.SetSymmetric(a)
		least := []float64{-1e-10, 1e-10}[trial%2]
		for i, shift := 0, least-spectrum(t, a)[n-1]; i < n; i++ {
			a.Row(i)[i] += shift
		}
		if got := Cholesky(a, &meter); got != (least > 0) {
			t.Fatalf("trial %d: got %v for a least eigenvalue of %v", trial, got, least)
		}
	}
}
