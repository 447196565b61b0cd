package refine

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/linalg"
)

// nearIdentity returns a symmetric matrix whose eigenvalues lie within about a tenth of 1.
func nearIdentity(rng *rand.Rand, n int) kernel.Matrix {
	s := kernel.Identity(n)
	for i := range n {
		for j := range i {
			v := rng.NormFloat64() / (20 * math.Sqrt(float64(n)))
			s.Set(i, j, v)
			s.Set(j, i, v)
		}
	}
	return s
}

func TestSchattenNormAndDerivativeMatchTheEigenvalues(t *testing.T) {
	const n, epsilon, step = 40, 0.1, 1e-6
	rng := rand.New(rand.NewPCG(1, 2))
	for _, squarings := range []int{firstSquarings, firstSquarings + 1} {
		p := math.Ldexp(1, squarings) + 2
		fromEigenvalues := func(s kernel.Matrix) float64 {
			values, _ := linalg.Eigenvalues(s)
			floats.AddConst(-math.Cosh(epsilon), values)
			return floats.Norm(values, p) / math.Sinh(epsilon)
		}
		s := nearIdentity(rng, n)
		direction := nearIdentity(rng, n)
		moved := s.Clone()
		moved.AddScaled(step, direction)
		want := fromEigenvalues(s)
		wantSlope := (fromEigenvalues(moved) - want) / step

		got, derivative := schatten{epsilon, squarings}.evaluate(s)
		slope := floats.Dot(derivative.Data, direction.Data)
		if !(math.Abs(got/want-1) < 1e-5 && math.Abs(slope/wantSlope-1) < 1e-3) {
			t.Errorf("p = %v: the norm is %v with a slope of %v, want %v and %v", p, got, slope, want, wantSlope)
		}
	}
}

func TestSchattenNormIsInfiniteWhereItOverflows(t *testing.T) {
	s := kernel.Identity(3)
	s.Set(0, 0, 1e30)
	if got, _ := (schatten{0.1, firstSquarings}).evaluate(s); !math.IsInf(got, 1) {
		t.Errorf("the norm is %v", got)
	}
}
