package theory

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/linalg"
)

// pseudoInverse inverts the upper triangular r on the directions that float64
// resolves. The inverse is whitener·basisᵀ, where both have a column for each such
// direction and r·whitener = basis is orthonormal. State j is measured in units of
// sizes[j], so that the choice of directions does not depend on the model's units.
func pseudoInverse(r kernel.Matrix, sizes []float64) (whitener, basis kernel.Matrix, err error) {
	const resolution = 0x1p-46 // the weakest direction kept, against the strongest
	n := r.Rows
	lower := r.T()
	for j := range n {
		perUnit(lower.Row(j), sizes[j])
	}
	whitener, basis = linalg.InvertLower(lower).T(), kernel.Identity(n)
	if !linalg.Finite(whitener) || !(floats.Norm(whitener.Data, 2)*floats.Norm(lower.Data, 2)*resolution < 1) {
		if !linalg.Finite(lower) {
			return whitener, basis, errors.New("the Gramian could not be inverted; rescale the gains")
		}
		whitener, basis = truncatedInverse(lower.T(), resolution)
	}
	for j := range n {
		perUnit(whitener.Row(j), sizes[j])
	}
	return whitener, basis, nil
}

// truncatedInverse is pseudoInverse for a square m that may be singular, which it
// overwrites. Pivoted QR gives m ≈ basis·T, where T has a row for each direction
// kept, and then Tᵀ = ZS gives whitener = T⁺ = ZS⁻ᵀ.
func truncatedInverse(m kernel.Matrix, resolution float64) (whitener, basis kernel.Matrix) {
	n := m.Rows
	tau, work := make([]float64, n), make([]float64, 128*(n+1)) // room for LAPACK's blocked code
	order := slices.Repeat([]int{-1}, n)
	lapack64.Geqp3(general(m), order, tau, work, len(work))
	rank, strongest := 0, 0.0
	for ; rank < n && math.Abs(m.At(rank, rank)) > resolution*strongest; rank++ {
		strongest = max(strongest, floats.Norm(m.Row(rank)[rank:], 2))
	}
	z := kernel.New(n, rank)
	if rank == 0 {
		return z, z
	}
	for i := range rank {
		for j := i; j < n; j++ {
			z.Row(order[j])[i] = m.At(i, j)
		}
	}
	basis = m.View(0, 0, n, rank)
	lapack64.Orgqr(general(basis), tau[:rank], work, len(work))

	lapack64.Geqrf(general(z), tau[:rank], work, len(work))
	lower := z.View(0, 0, rank, rank).T() // Sᵀ, once the reflectors are cleared from it
	for i := range rank {
		clear(lower.Row(i)[i+1:])
	}
	lapack64.Orgqr(general(z), tau[:rank], work, len(work))
	return kernel.Mul(z, linalg.InvertLower(lower), kernel.NN), basis
}

// general shares m's storage with LAPACK.
func general(m kernel.Matrix) blas64.General {
	return blas64.General{Rows: m.Rows, Cols: m.Cols, Stride: m.Stride, Data: m.Data}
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
