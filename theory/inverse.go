package theory

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/linalg"
)

// pseudoInverse inverts the upper triangular r on the directions that float64
// resolves. The inverse is whitener·basisᵀ, where both have a column for each such
// direction and r·whitener = basis is orthonormal. State j is measured in units of
// sizes[j], so that the choice of directions does not depend on the model's units.
func pseudoInverse(r kernel.Matrix, sizes []float64) (whitener, basis kernel.Matrix, err error) {
	const resolution = 0x1p-46 // the least singular value kept, against the largest
	n := r.Rows
	lower := r.T()
	for j := range n {
		perUnit(lower.Row(j), sizes[j])
	}
	whitener, basis = linalg.InvertLower(lower).T(), kernel.Identity(n)
	if !linalg.Finite(whitener) || !(floats.Norm(whitener.Data, 2)*floats.Norm(lower.Data, 2)*resolution < 1) {
		var svd mat.SVD
		if !linalg.Finite(lower) || !svd.Factorize(lower.Dense(), mat.SVDThin) {
			return whitener, basis, errors.New("the Gramian could not be inverted; rescale the gains")
		}
		var u, v mat.Dense
		svd.UTo(&u)
		svd.VTo(&v)
		values := svd.Values(nil)[:svd.Rank(resolution)]
		whitener, basis = kernel.Of(&u).View(0, 0, n, len(values)).Clone(), kernel.Of(&v).View(0, 0, n, len(values))
		for j := range n {
			floats.Div(whitener.Row(j), values)
		}
	}
	for j := range n {
		perUnit(whitener.Row(j), sizes[j])
	}
	return whitener, basis, nil
}

// perUnit divides x by size. A state of size zero takes no part, and gets zeros.
func perUnit(x []float64, size float64) {
	if size == 0 {
		clear(x)
		return
	}
	for i := range x {
		x[i] /= size
	}
}

// times returns m·x.
func times(m kernel.Matrix, x []float64) []float64 {
	y := make([]float64, m.Rows)
	for i := range y {
		y[i] = floats.Dot(m.Row(i), x)
	}
	return y
}

// transposeTimes returns mᵀ·x.
func transposeTimes(m kernel.Matrix, x []float64) []float64 {
	y := make([]float64, m.Cols)
	for i, v := range x {
		floats.AddScaled(y, v, m.Row(i))
	}
	return y
}

func finite(values ...float64) bool { return linalg.Finite(kernel.Vector(values)) }

func checkState(name string, x []float64, n int) error {
	if len(x) != n {
		return fmt.Errorf("the %s has %d entries but the system has %d states; give one for each", name, len(x), n)
	}
	for i, v := range x {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return fmt.Errorf("the %s has %v for state %d; give a finite number", name, v, i+1)
		}
	}
	return nil
}
