package oracle

import (
	"math"
	"math/big"
)

// JointEpsilon returns the least ε of the paper's Definition 3, which compares
// √Qₛ Pₛ √Qₛ with √Q P √Q. P and Q must be nonsingular. It alone is not exact: it
// doubles the precision of the roots until two results agree to 15 digits, or to 1e-30.
func JointEpsilon(p, q, ps, qs Matrix) float64 {
	n := len(p)
	if p.Rank() < n || q.Rank() < n {
		panic("oracle: Definition 3 needs nonsingular Gramians")
	}
	if ps.Rank() < n || qs.Rank() < n {
		return math.Inf(1)
	}
	previous := math.NaN()
	for bits := uint(128); ; bits *= 2 {
		_, epsilon := LeastEpsilon(p.congruent(q.root(bits)), ps.congruent(qs.root(bits)))
		if !math.IsInf(epsilon, 1) && math.Abs(epsilon-previous) <= 1e-15*epsilon+1e-30 {
			return epsilon
		}
		previous = epsilon
	}
}

// root returns the symmetric square root of the positive definite m, by Jacobi's
// rotations at the given precision.
func (m Matrix) root(bits uint) Matrix {
	const maxSweeps = 60 // they converge quadratically, in about ten
	number := func() *big.Float { return new(big.Float).SetPrec(bits) }
	n, one := len(m), big.NewFloat(1)
	a, vectors := build(n, n, func(i, j int) *big.Float { return number().Set(m[i][j]) }), identity(n)
	for sweep, moved := 0, true; moved && sweep < maxSweeps; sweep++ {
		moved = false
		for i := range n {
			for j := range i {
				if a[i][j].Sign() == 0 || a[i][j].MantExp(nil) < (a[i][i].MantExp(nil)+a[j][j].MantExp(nil))/2-int(bits) {
					continue
				}
				moved = true
				// The tangent is the smaller root of t² + 2θt − 1.
				theta := number().Quo(number().Sub(a[j][j], a[i][i]), add(a[i][j], a[i][j]))
				secant := func(x *big.Float) *big.Float { return number().Sqrt(number().Add(mul(x, x), one)) }
				tangent := number().Quo(one, number().Add(number().Abs(theta), secant(theta)))
				if theta.Sign() < 0 {
					tangent.Neg(tangent)
				}
				cos := number().Quo(one, secant(tangent))
				sin := number().Mul(tangent, cos)
				rotate := func(x, y **big.Float) {
					*x, *y = number().Sub(mul(cos, *x), mul(sin, *y)), number().Add(mul(sin, *x), mul(cos, *y))
				}
				for k := range n {
					rotate(&a[k][i], &a[k][j])
					rotate(&vectors[k][i], &vectors[k][j])
				}
				for k := range n {
					rotate(&a[i][k], &a[j][k])
				}
				a[i][j], a[j][i] = number(), number()
			}
		}
	}
	roots := identity(n)
	for i := range n {
		roots[i][i] = number().Sqrt(number().Abs(a[i][i]))
	}
	product := roots.congruent(vectors)
	return symmetric(n, func(i, j int) *big.Float { return number().Set(product[i][j]) })
}
