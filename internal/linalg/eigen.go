package linalg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/internal/kernel"
)

// Finite reports whether a holds no infinity and no NaN.
func Finite(a kernel.Matrix) bool {
	for i := range a.Rows {
		// A sum is finite only if its terms are, but it may also overflow.
		if !finite(floats.Sum(a.Row(i))) && slices.ContainsFunc(a.Row(i), func(v float64) bool { return !finite(v) }) {
			return false
		}
	}
	return true
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// Eigenvalues returns the eigenvalues of the symmetric a in increasing order,
// or false when a is empty or not finite. It reads the upper triangle.
func Eigenvalues(a kernel.Matrix) ([]float64, bool) {
	t, ok := reduce(a)
	if !ok || !tridiagonalValues(t.diagonal, t.offDiagonal) {
		return nil, false
	}
	floats.Scale(t.unit, t.diagonal)
	return t.diagonal, true
}

// Eigen is Eigenvalues with the unit eigenvectors, one in each row.
func Eigen(a kernel.Matrix) ([]float64, kernel.Matrix, bool) {
	t, ok := reduce(a)
	if !ok {
		return nil, kernel.Matrix{}, false
	}
	vectors := kernel.Identity(a.Rows)
	if !divide(t.diagonal, t.offDiagonal, vectors) {
		return nil, kernel.Matrix{}, false
	}
	t.restore(vectors)
	floats.Scale(t.unit, t.diagonal)
	return t.diagonal, vectors, true
}
