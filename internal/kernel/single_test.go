package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// smallIntegers returns a view of entries whose products are exact in float32, with zeros where keep says no.
func smallIntegers(rng *rand.Rand, rows, cols int, keep func(i, j int) bool) Matrix {
	m := New(rows+1, cols+3).View(1, 2, rows, cols)
	for i := range rows {
		for j := range cols {
			if keep(i, j) {
				m.Set(i, j, float64(rng.IntN(19)-9))
			}
		}
	}
	return m
}

func TestSingleAndTriangularProductsAreExactOnIntegers(t *testing.T) {
	defer func(k microKernel) { active = k }(active)
	rng := rand.New(rand.NewPCG(1, 2))
	full := func(_, _ int) bool { return true }
	lower := func(i, j int) bool { return j <= i }
	upper := func(i, j int) bool { return j >= i }
	for _, c := range []struct {
		rows, inner, cols int
		left, right       func(i, j int) bool
	}{
		{1, 1, 1, full, full}, {13, 7, 50, full, full}, {21, 300, 251, full, full},
		{9, 270, 270, full, upper}, {270, 270, 9, lower, full}, {61, 61, 61, lower, upper}, {61, 61, 61, upper, lower},
	} {
		a, b := smallIntegers(rng, c.rows, c.inner, c.left), smallIntegers(rng, c.inner, c.cols, c.right)
		want := New(c.rows, c.cols)
		for i := range c.rows {
			for l, v := range a.Row(i) {
				want.View(i, 0, 1, c.cols).AddScaled(v, Vector(b.Row(l)))
			}
		}
		for _, active = range available() {
			for name, multiply := range map[string]func(Matrix){
				"double NN":     func(m Matrix) { AddMul(m, 1, a, b, NN) },
				"double NT":     func(m Matrix) { AddMul(m, 1, a, b.T(), NT) },
				"double packed": func(m Matrix) { Pack(b).Apply(m, a) },
				"single NN":     func(m Matrix) { AddMulSingle(m, a, b, NN) },
				"single NT":     func(m Matrix) { AddMulSingle(m, a, b.T(), NT) },
				"single TN":     func(m Matrix) { AddMulSingle(m, a.T(), b, TN) },
				"single packed": func(m Matrix) { PackSingle(b).Apply(m, a) },
			} {
				got := New(c.rows, c.cols)
				multiply(got)
				if !slices.Equal(got.Data, want.Data) {
					t.Errorf("%s, %s: the %d×%d×%d product is wrong", active.name, name, c.rows, c.inner, c.cols)
				}
			}
			gram := Gram(b, TN)
			if !slices.Equal(MulSymmetricSingle(b, b, TN).Data, gram.Data) {
				t.Errorf("%s: the Gram matrix of %d×%d is wrong", active.name, c.inner, c.cols)
			}
			triangle := New(c.cols, c.cols)
			AddLowerSingle(triangle, b, b, TN)
			for i := range gram.Rows {
				clear(gram.Row(i)[i+1:])
			}
			if !slices.Equal(triangle.Data, gram.Data) {
				t.Errorf("%s: the lower triangle of the Gram matrix of %d×%d is wrong", active.name, c.inner, c.cols)
			}
		}
	}
}

func TestATriangularFactorLetsEveryNaNThrough(t *testing.T) {
	const n = 30
	for at := range n * n {
		m := New(n, n)
		m.Data[at] = math.NaN()
		if !math.IsNaN(Mul(m, New(n, n), NN).Data[at]) || !math.IsNaN(Mul(New(n, n), m, NN).Data[at]) {
			t.Fatalf("the NaN in entry %d was lost", at)
		}
	}
}

func TestNarrowingMatchesItsTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	src := make([]float64, 50)
	for i := range src {
		src[i] = math.Ldexp(rng.NormFloat64(), -2*i)
	}
	for _, k := range available() {
		if k.narrowFours == nil {
			continue
		}
		got, want := make([]float32, 60), make([]float32, 60)
		k.narrowFours(got, 11, src, 10, 5, 8)
		narrowRowsGeneric(want, 11, src, 10, 5, 8)
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", k.name, got, want)
		}
	}
}
