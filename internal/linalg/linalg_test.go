package linalg

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/sacert/internal/kernel"
)

// sizes lie on both sides of every size at which a routine changes its method.
var sizes = []int{1, 2, 3, 5, 24, 25, 32, 33, 49, 50, 51, 98, 131}

func random(rows, cols int) kernel.Matrix {
	rng, m := rand.New(rand.NewPCG(uint64(rows), uint64(cols))), kernel.New(rows, cols)
	for i := range m.Data {
		m.Data[i] = rng.NormFloat64()
	}
	return m
}

func definite(n int) kernel.Matrix { return kernel.Gram(random(2*n+3, n), kernel.TN) }

func symmetric(n int, entry func(i, j int) float64) kernel.Matrix {
	m := kernel.New(n, n)
	for i := range n {
		for j := i; j < n; j++ {
			m.Set(i, j, entry(i, j))
			m.Set(j, i, m.At(i, j))
		}
	}
	return m
}

func banded(n int, diagonal, beside func(i int) float64) kernel.Matrix {
	return symmetric(n, func(i, j int) float64 {
		switch j - i {
		case 0:
			return diagonal(i)
		case 1:
			return beside(i)
		}
		return 0
	})
}

func near(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !floats.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance }) {
		t.Fatalf("%s (-want +got):\n%s", what, cmp.Diff(want, got, cmpopts.EquateApprox(0, tolerance)))
	}
}

// awkward returns matrices with repeated, clustered, graded and extreme eigenvalues.
func awkward(n int) map[string]kernel.Matrix {
	noise, one := random(n, n), func(int) float64 { return 1 }
	scaled := func(s float64) kernel.Matrix {
		return symmetric(n, func(i, j int) float64 { return s * noise.At(i, j) })
	}
	nearIdentity := scaled(1e-13)
	nearIdentity.AddDiagonal(1)
	return map[string]kernel.Matrix{
		"random": scaled(1), "huge": scaled(1e300), "tiny": scaled(1e-300), "zero": scaled(0),
		"identity": kernel.Identity(n), "near identity": nearIdentity,
		"ones":      symmetric(n, func(int, int) float64 { return 1 }),
		"low rank":  kernel.Gram(random(n/3+1, n), kernel.TN),
		"Hilbert":   symmetric(n, func(i, j int) float64 { return 1 / float64(i+j+1) }),
		"graded":    symmetric(n, func(i, j int) float64 { return noise.At(i, j) * math.Pow(0.03, float64(i+j)) }),
		"reversed":  symmetric(n, func(i, j int) float64 { return noise.At(i, j) * math.Pow(0.03, float64(2*n-i-j)) }),
		"chain":     banded(n, func(int) float64 { return 0 }, one),
		"Wilkinson": banded(n, func(i int) float64 { return math.Abs(float64(i - n/2)) }, one),
		"glued": banded(n, func(i int) float64 { return math.Abs(float64(i%11 - 5)) },
			func(i int) float64 { return math.Pow(1e-9, float64(i%11/10)) }),
	}
}

func TestEigenDiagonalises(t *testing.T) {
	for _, n := range sizes {
		for name, a := range awkward(n) {
			t.Run(fmt.Sprint(name, n), func(t *testing.T) {
				values, vectors, ok := Eigen(a)
				alone, okAlone := Eigenvalues(a)
				if !ok || !okAlone || !slices.IsSorted(values) {
					t.Fatalf("ok = %v and %v, values = %v", ok, okAlone, values)
				}
				tolerance := 1e-13 * floats.Norm(values, math.Inf(1))
				near(t, "values alone", alone, values, tolerance)
				near(t, "VVᵀ", kernel.Gram(vectors, kernel.NT).Data, kernel.Identity(n).Data, 1e-13)
				image := kernel.Mul(vectors, a, kernel.NN)
				for i, v := range values {
					floats.Scale(v, vectors.Row(i))
				}
				near(t, "VA", image.Data, vectors.Data, tolerance)
			})
		}
	}
}

func TestEigenvaluesMatchGonum(t *testing.T) {
	a := definite(70)
	var reference mat.EigenSym
	reference.Factorize(mat.NewSymDense(a.Rows, a.Data), false)
	values, _ := Eigenvalues(a)
	near(t, "values", values, reference.Values(nil), 1e-10)
}

func TestBadMatricesAreRefused(t *testing.T) {
	for _, a := range []kernel.Matrix{{}, kernel.Vector([]float64{math.NaN()}), kernel.Vector([]float64{math.Inf(1)})} {
		_, valuesOK := Eigenvalues(a)
		if _, _, ok := Eigen(a); ok || valuesOK {
			t.Errorf("%v was diagonalised", a.Data)
		}
	}
	for _, last := range []float64{0, -1, math.NaN(), math.Inf(1)} {
		a := kernel.Identity(60)
		a.Set(59, 59, last)
		if _, ok := Cholesky(a); ok {
			t.Errorf("the pivot %v was accepted", last)
		}
	}
}

func TestUpdateRowMatchesGeneric(t *testing.T) {
	for n := 1; n < 30; n++ {
		got, want := random(5, n), random(5, n)
		sum := updateRow(got.Row(0), got.Row(1), got.Row(2), got.Row(3), got.Row(4))
		wantSum := updateRowGeneric(want.Row(0), want.Row(1), want.Row(2), want.Row(3), want.Row(4))
		near(t, "rows and sum", append(got.Data, sum), append(want.Data, wantSum), 1e-13)
	}
}

func TestCholeskyFactorsAndInverts(t *testing.T) {
	for _, n := range sizes {
		a := definite(n)
		l, ok := Cholesky(a)
		if !ok {
			t.Fatalf("a definite matrix of size %d was refused", n)
		}
		near(t, "LLᵀ", kernel.Gram(l, kernel.NT).Data, a.Data, 1e-11)
		near(t, "L⁻¹L", kernel.Mul(InvertLower(l), l, kernel.NN).Data, kernel.Identity(n).Data, 1e-13)
		x := random(n, 7)
		b := kernel.Mul(l, x, kernel.NN)
		SolveLower(l, b)
		near(t, "L⁻¹Lx", b.Data, x.Data, 1e-12)
	}
}

func TestLeastEigenvector(t *testing.T) {
	l, _ := Cholesky(banded(2, func(int) float64 { return 2 }, func(int) float64 { return 1 }))
	value, x := LeastEigenvector(l, 60)
	near(t, "value, and the product of the entries", []float64{value, x[0] * x[1]}, []float64{1, -0.5}, 1e-12)
}

func TestTriangleKeepsTheGramMatrix(t *testing.T) {
	for _, n := range sizes {
		for _, count := range []int{1, n, 600} {
			rows, triangle := random(count, n), NewTriangle(n)
			for i := range count {
				triangle.Add(2, rows.Row(i))
			}
			rows.Scale(2)
			r := triangle.R()
			near(t, "RᵀR", kernel.Gram(r, kernel.TN).Data, kernel.Gram(rows, kernel.TN).Data, 1e-9)
			for i := range n {
				near(t, "below the diagonal", r.Row(i)[:i], make([]float64, i), 0)
			}
		}
	}
}

func benchmark(b *testing.B, run func(a kernel.Matrix)) {
	for _, n := range []int{20, 200, 1000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			a := definite(n)
			for b.Loop() {
				run(a)
			}
		})
	}
}

func BenchmarkEigen(b *testing.B)       { benchmark(b, func(a kernel.Matrix) { Eigen(a) }) }
func BenchmarkEigenvalues(b *testing.B) { benchmark(b, func(a kernel.Matrix) { Eigenvalues(a) }) }
func BenchmarkCholesky(b *testing.B)    { benchmark(b, func(a kernel.Matrix) { Cholesky(a) }) }
func BenchmarkInvertLower(b *testing.B) { benchmark(b, func(a kernel.Matrix) { InvertLower(a) }) }

func BenchmarkTriangle(b *testing.B) {
	benchmark(b, func(a kernel.Matrix) {
		triangle := NewTriangle(a.Cols)
		for i := range a.Rows {
			triangle.Add(1, a.Row(i))
		}
		triangle.R()
	})
}
