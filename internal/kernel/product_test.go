package kernel

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func eachKernel(f func(name string)) {
	defer func(k microKernel) { active = k }(active)
	for _, active = range available() {
		f(active.name)
	}
}

// random returns a view with a stride of its own, filled by draw.
func random(rows, cols int, draw func() float64) Matrix {
	m := New(rows+2, cols+3)
	for i := range m.Data {
		m.Data[i] = draw()
	}
	return m.View(1, 2, rows, cols)
}

// On small integers every order of summation is exact, so each kernel must
// match the schoolbook product bit for bit, and leave its surroundings alone.
func TestKernelsMatchSchoolbookProduct(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	digit := func() float64 { return float64(rng.IntN(201) - 100) }
	shapes := [][3]int{{0, 3, 2}, {3, 0, 2}, {9, 257, 25}, {17, 5, 243}, {250, 3, 7}, {8, 513, 24}}
	shapes = append(shapes, [3]int{2*bandStride + 9, depth + 3, 2*maxTileCols + 50}) // whose transposed bands are copied
	for n := 1; n < 28; n++ {
		shapes = append(shapes, [3]int{n, 1 + n%7, 28 - n})
	}
	for _, s := range shapes {
		a, b := random(s[0], s[1], digit), random(s[1], s[2], digit)
		want, gram := schoolbook(a, b), schoolbook(a, a.T())
		eachKernel(func(name string) {
			packed, frame := New(s[0], s[2]), New(s[0]+2, s[2]+2)
			Pack(b).Apply(packed, a)
			AddMul(frame.View(1, 1, s[0], s[2]), 2, a, b, NN)
			frame.View(1, 1, s[0], s[2]).AddScaled(-2, want)
			got := []Matrix{Mul(a, b, NN), Mul(a, b.T(), NT), Mul(a.T(), b, TN), packed, Gram(a, NT), Gram(a.T(), TN), frame}
			if diff := cmp.Diff([]Matrix{want, want, want, want, gram, gram, New(s[0]+2, s[2]+2)}, got, sameEntries); diff != "" {
				t.Errorf("%s, shape %v:\n%s", name, s, diff)
			}
		})
	}
}

var sameEntries = cmp.Comparer(func(a, b Matrix) bool {
	for i, v := range a.Data {
		if v != b.Data[i] {
			return false
		}
	}
	return a.Rows == b.Rows && a.Cols == b.Cols
})

func schoolbook(a, b Matrix) Matrix {
	c := New(a.Rows, b.Cols)
	for i := range a.Rows {
		for l := range a.Cols {
			for j := range b.Cols {
				c.Data[i*c.Stride+j] += a.At(i, l) * b.At(l, j)
			}
		}
	}
	return c
}

func TestKernelsKeepTheTrustedBound(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	exact := func(x float64) *big.Float { return new(big.Float).SetPrec(5000).SetFloat64(x) }
	for _, centre := range []int{0, -530} { // the second underflows
		for _, k := range []int{1, 2, 7, 300} {
			draw := func() float64 { return math.Ldexp(rng.NormFloat64(), centre+rng.IntN(20)-10) }
			a, b := random(9, k, draw), random(k, 25, draw)
			eachKernel(func(name string) {
				c := Mul(a, b, NN)
				for at, v := range c.Data {
					miss, bound := exact(v), exact(0)
					for l := range k {
						term := exact(a.At(at/c.Cols, l))
						miss.Sub(miss, term.Mul(term, exact(b.At(l, at%c.Cols))))
						bound.Add(bound, term.Abs(term))
					}
					bound.Mul(bound, exact(float64(k)*0x1p-53)).Add(bound, exact(float64(k)*0x1p-1074))
					if miss.Abs(miss).Cmp(bound) > 0 {
						t.Fatalf("%s, k = %d: error %.3g exceeds %.3g", name, k, miss, bound)
					}
				}
			})
		}
	}
}

func TestZeroTimesInfinityIsNaN(t *testing.T) {
	eachKernel(func(name string) {
		if got := Mul(Vector([]float64{0, 1}), Vector([]float64{math.Inf(1), 1}), NT).At(0, 0); !math.IsNaN(got) {
			t.Errorf("%s: 0·Inf + 1 = %v", name, got)
		}
	})
}

func TestThreadCountChangesNoBit(t *testing.T) {
	a := random(333, 301, rand.New(rand.NewPCG(5, 6)).NormFloat64)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	products := func() []Matrix { return []Matrix{Mul(a, a, NT), Gram(a, TN), MulSymmetricSingle(a, a, TN)} }
	one := products()
	runtime.GOMAXPROCS(3)
	if !cmp.Equal(one, products(), sameEntries) {
		t.Error("three threads and one disagree")
	}
}

func BenchmarkMul(b *testing.B) {
	for _, n := range []int{200, 1000} {
		x, c := random(n, n, rand.Float64).Clone(), New(n, n)
		eachKernel(func(name string) {
			for op, label := range []string{"NN", "NT", "TN"} {
				b.Run(fmt.Sprintf("%s/%s/%d", name, label, n), func(b *testing.B) {
					for b.Loop() {
						AddMul(c, 1, x, x, Op(op))
					}
					b.ReportMetric(2*float64(n*n*n)*float64(b.N)/b.Elapsed().Seconds()/1e9, "GFLOP/s")
				})
			}
		})
	}
}

// After a 1, terms of 2⁻⁵³ are lost one by one, unless their block is summed apart.
func TestALongSumLosesNoMoreThanItsRoundings(t *testing.T) {
	defer func(k microKernel) { active = k }(active)
	const k, unit = 20 * depth, 0x1p-53
	a, b := New(maxTileRows+1, k), New(k, maxTileCols+1)
	for at := range a.Data {
		a.Data[at] = 1
	}
	for at := range b.Data {
		b.Data[at] = unit
	}
	copy(b.Row(0), a.Row(0))
	for _, active = range available() {
		for _, sum := range Mul(a, b, NN).Data {
			lost := k - 1 - (sum-1)/unit
			if !(lost <= float64(Roundings(k))) {
				t.Fatalf("%s lost %v terms, and claims %d roundings", active.name, lost, Roundings(k))
			}
		}
	}
}
