package theory

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"

	"example.org/sacert/internal/kernel"
)

// singularValues returns the singular values of a in decreasing order, and
// destroys a. It is Golub and Kahan's bidiagonalisation, with both reflections
// applied to a row while it is in cache. gonum's SVD is slower.
func singularValues(a kernel.Matrix) ([]float64, bool) {
	if a.Rows < a.Cols {
		a = a.T()
	}
	var lapack gonum.Implementation
	// reflector overwrites x with the v for which I − tau·vvᵀ takes x to beta·e₁.
	reflector := func(x []float64) (beta, tau float64) {
		beta, tau = lapack.Dlarfg(len(x), x[0], x[1:], 1)
		x[0] = 1
		return beta, tau
	}
	n := a.Cols
	diagonal, above := make([]float64, n), make([]float64, n)
	column, sums := make([]float64, a.Rows), make([]float64, n)
	for k := range n {
		u := column[k:]
		for i := range u {
			u[i] = a.At(k+i, k)
		}
		var left, right float64
		if diagonal[k], left = reflector(u); k == n-1 {
			break
		}
		rest, w := a.View(k, k+1, len(u), n-k-1), sums[k+1:]
		clear(w)
		for i, ui := range u {
			floats.AddScaled(w, -left*ui, rest.Row(i))
		}
		v := rest.Row(0)
		floats.Add(v, w)
		above[k], right = reflector(v)
		for i := 1; i < len(u); i++ {
			row := rest.Row(i)
			floats.AddScaled(row, u[i], w)
			floats.AddScaled(row, -right*floats.Dot(row, v), v)
		}
	}
	ok := lapack.Dbdsqr(blas.Upper, n, 0, 0, 0, diagonal, above, nil, 1, nil, 1, nil, 1, make([]float64, 4*n))
	return diagonal, ok
}
