package refine

import (
	"math"

	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/linalg"
	"example.org/sacert/verify/internal/proof/gramian"
	"example.org/sacert/verify/internal/proof/rounding"
)

// Gramians are G + F and Gₛ + F in the scaled states, from a pass with T = I. Nothing
// changes them, so they may be read while the loop goes on.
type Gramians struct {
	pencil *gramian.Pencil
	scaled *gramian.Scaled
}

// A Factor is an upper triangular R with RᵀR equal to a Gramian.
type Factor struct {
	R        kernel.Matrix
	Relative float64 // estimates, generously, the relative error of ‖Ry‖ for any y
}

// Factors returns those of both, or false if float64 cannot hold them.
func (g Gramians) Factors() (factors [2]Factor, ok bool) {
	for i, gram := range []func() gramian.Gram{g.pencil.Base, g.pencil.Other} {
		factors[i], ok = factor(gram(), g.scaled)
		if !ok {
			break
		}
	}
	return factors, ok
}

func factor(g gramian.Gram, scaled *gramian.Scaled) (Factor, bool) {
	const maxExp = 400 // so that undoing the scales neither underflows nor overflows
	exps := make([]int, g.Mid.Cols)
	for j := range exps {
		exps[j] = scaled.Shift(j) + g.Shift
		if max(exps[j], -exps[j]) > maxExp {
			return Factor{}, false
		}
	}
	l, ok := linalg.Cholesky(g.Mid)
	if !ok {
		return Factor{}, false
	}
	// Inverse iteration overestimates the least eigenvalue, and is given a factor of 2 for that.
	// The drift moves ‖Ry‖. The radius and the factorisation's few roundings move its square.
	least, _ := linalg.LeastEigenvector(l, 8)
	least /= 2
	relative := g.Drift/math.Sqrt(least) + (g.Radius+0x1p-50*rounding.Trace(g.Mid))/(2*least)
	r := l.T().Ldexp(func(_, j int) int { return exps[j] })
	return Factor{r, relative}, least > 0x1p-400 && linalg.Finite(r)
}
