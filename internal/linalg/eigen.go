package linalg

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"example.org/sacert/internal/kernel"
)

// Finite reports whether a holds no infinity and no NaN.
func Finite(a kernel.Matrix) bool {
	for i := range a.Rows {
		for _, v := range a.Row(i) {
			if !(math.Abs(v) <= math.MaxFloat64) {
				return false
			}
		}
	}
	return true
}

// Eigenvalues returns the eigenvalues of the symmetric a in increasing order,
// or false when a is empty or not finite.
func Eigenvalues(a kernel.Matrix) ([]float64, bool) {
	var e mat.EigenSym
	if a.Rows == 0 || !Finite(a) || !e.Factorize(mat.NewSymDense(a.Rows, a.Clone().Data), false) {
		return nil, false
	}
	return e.Values(nil), true
}

// Eigen is Eigenvalues with the unit eigenvectors, one in each row.
func Eigen(a kernel.Matrix) ([]float64, kernel.Matrix, bool) {
	var e mat.EigenSym
	if a.Rows == 0 || !Finite(a) || !e.Factorize(mat.NewSymDense(a.Rows, a.Clone().Data), true) {
		return nil, kernel.Matrix{}, false
	}
	var vectors mat.Dense
	e.VectorsTo(&vectors)
	return e.Values(nil), kernel.Of(&vectors).T(), true
}
