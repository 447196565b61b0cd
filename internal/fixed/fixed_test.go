package fixed

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"golang.org/x/sys/cpu"
	"pgregory.net/rapid"

	"example.org/sacert/fixtures/gen"
	"example.org/sacert/internal/kernel"
)

func TestMain(m *testing.M) { gen.Main(m) }

func exact(x float64, exp int) *big.Float {
	v := new(big.Float).SetPrec(big.MaxPrec).SetFloat64(x)
	return v.SetMantExp(v, exp)
}

func distance(a, b *big.Float) *big.Float { return exact(0, 0).Abs(exact(0, 0).Sub(a, b)) }

// floats draws entries that sit on the edges of digits as often as not.
func floats(t *rapid.T, rows, cols int) kernel.Matrix {
	entry := rapid.OneOf(
		rapid.SampledFrom([]float64{0, 1, -1, half, -half, half - 1, 2 * half, 0x1p53 - 1, 5e-324, math.MaxFloat64}),
		rapid.Custom(func(t *rapid.T) float64 {
			return math.Ldexp(rapid.Float64Range(-1, 1).Draw(t, "fraction"), rapid.IntRange(-90, 90).Draw(t, "exp"))
		}))
	return kernel.Matrix{Rows: rows, Cols: cols, Stride: cols, Data: rapid.SliceOfN(entry, rows*cols, rows*cols).Draw(t, "entries")}
}

func TestArithmeticIsExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		k, shift := rapid.IntRange(1, 4).Draw(t, "k"), rapid.IntRange(-100, 100).Draw(t, "shift")
		a, b, c := floats(t, 2, k), floats(t, 3, k), floats(t, 2, 3)
		load := func(m kernel.Matrix) Matrix { return FromFloats(m, nil, Exact) }
		got := load(a).Mul(load(b).T()).Shift(shift).Sub(load(c)).Add(FromFloats(c, func(i, j int) int { return i - j }, Exact))
		for i := range 2 {
			for j := range 3 {
				want := exact(0, 0).Sub(exact(c.At(i, j), i-j), exact(c.At(i, j), 0))
				for l := range k {
					want.Add(want, exact(0, 0).Mul(exact(a.At(i, l), shift), exact(b.At(j, l), 0)))
				}
				if got.At(i, j).Cmp(want) != 0 {
					t.Fatalf("entry (%d, %d) is %v, want %v", i, j, got.At(i, j), want)
				}
			}
		}
	})
}

func TestIdentityAndSelectionMoveEntriesExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := floats(t, 2, 3)
		keep := rapid.SliceOfN(rapid.IntRange(0, 2), 0, 4).Draw(t, "keep")
		got := FromFloats(a, nil, Exact).Mul(Identity(3)).Mul(Select(3, keep))
		for i := range 2 {
			for j, column := range keep {
				if want := exact(a.At(i, column), 0); got.At(i, j).Cmp(want) != 0 {
					t.Fatalf("entry (%d, %d) is %v, want %v", i, j, got.At(i, j), want)
				}
			}
		}
	})
}

func TestRoundingStaysWithinItsBounds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, precision := floats(t, 2, 2), rapid.IntRange(-60, 130).Draw(t, "precision")
		whole := FromFloats(a, nil, Exact)
		square := whole.Mul(whole)
		exps := []int{square.RowExp(0), square.RowExp(1)}
		rounded, sum := square.Floats(exps), exact(0, 0)
		for at := range 4 {
			i, j := at/2, at%2
			for _, cut := range []Matrix{FromFloats(a, nil, precision), whole.Truncate(precision)} {
				if distance(cut.At(i, j), exact(a.At(i, j), 0)).Cmp(exact(1, -precision)) >= 0 {
					t.Fatalf("%v was cut to %v", a.At(i, j), cut.At(i, j))
				}
			}
			x, size := square.At(i, j), distance(square.At(i, j), exact(0, 0))
			if size.Cmp(exact(1, exps[i])) >= 0 {
				t.Fatalf("%v is not below 2^%d", x, exps[i])
			}
			bound := exact(0, 0).Mul(size, exact(4, -53))
			if distance(exact(rounded.At(i, j), exps[i]), x).Cmp(bound.Add(bound, exact(1, exps[i]-1074))) > 0 {
				t.Fatalf("%v was rounded to %v·2^%d", x, rounded.At(i, j), exps[i])
			}
			sum.Add(sum, exact(0, 0).Mul(x, x))
		}
		if sum.Cmp(exact(1, 2*square.NormExp())) > 0 {
			t.Fatalf("the norm exceeds 2^%d", square.NormExp())
		}
	})
}

// The largest digits, the largest inner size, and enough planes to overflow an uncarried int64.
func TestProductIsExactAtTheLimits(t *testing.T) {
	deep := 1030
	if !cpu.X86.HasAVX2 {
		deep = 300 // slow without vector kernels, and still enough to carry
	}
	for _, c := range []struct {
		planes, inner int
		digit         float64
	}{{deep, maxInner, -half}, {2, 3*maxInner + 1, half - 1}} {
		digits := slices.Repeat([]float64{c.digit}, c.planes*c.inner)
		row, column := Matrix{1, c.inner, 0, c.planes, digits}, Matrix{c.inner, 1, 0, c.planes, digits}
		want := exact(0, 0).Mul(row.At(0, 0), row.At(0, 0))
		if row.Mul(column).At(0, 0).Cmp(want.Mul(want, exact(float64(c.inner), 0))) != 0 {
			t.Errorf("%+v: the product is not exact", c)
		}
	}
}

func BenchmarkMul(b *testing.B) {
	const n = 200
	for _, precision := range []int{84, 168} {
		m := kernel.New(n, n)
		for i := range m.Data {
			m.Data[i] = rand.Float64()
		}
		x := FromFloats(m, nil, Exact)
		x = x.Mul(x).Mul(x.Mul(x)).Shift(-20).Truncate(precision)
		b.Run(fmt.Sprint(precision, "bits"), func(b *testing.B) {
			for b.Loop() {
				x.Mul(x)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/(n*n*n), "ns/multiply-add")
		})
	}
}
