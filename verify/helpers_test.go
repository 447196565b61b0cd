package verify

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.org/sacert/fixtures/gen"
	"example.org/sacert/internal/oracle"
	"example.org/sacert/theory"
)

func TestMain(m *testing.M) { gen.Main(m) }

// tester is what testing.T and rapid.T share.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func matrix(rows ...[]float64) *mat.Dense {
	m := mat.NewDense(len(rows), len(rows[0]), nil)
	for i, row := range rows {
		m.SetRow(i, row)
	}
	return m
}

func diag(entries ...float64) *mat.Dense {
	return mat.DenseCopyOf(mat.NewDiagDense(len(entries), entries))
}

func column(entries ...float64) *mat.Dense { return mat.NewDense(len(entries), 1, entries) }

func ones(n int) *mat.Dense { return column(theory.AllOn(1, n)[0]...) }

// driven returns the system with actuators alone.
func driven(a, b mat.Matrix) *theory.System { return must(theory.NewSystem(a, b, nil)) }

func gaussian(rng *rand.Rand, rows, cols int) *mat.Dense {
	m := mat.NewDense(rows, cols, nil)
	m.Apply(func(_, _ int, _ float64) float64 { return rng.NormFloat64() }, m)
	return m
}

func orthogonal(rng *rand.Rand, n int) *mat.Dense {
	var qr mat.QR
	var q mat.Dense
	qr.Factorize(gaussian(rng, n, n))
	qr.QTo(&q)
	return &q
}

func rotation(angle float64) *mat.Dense {
	sin, cos := math.Sincos(angle)
	return matrix([]float64{cos, -sin}, []float64{sin, cos})
}

// jordan returns a Jordan block, in the basis q if that is not nil.
func jordan(n int, eigenvalue float64, q *mat.Dense) *mat.Dense {
	a := mat.NewDense(n, n, nil)
	for i := range n {
		if a.Set(i, i, eigenvalue); i > 0 {
			a.Set(i-1, i, 1)
		}
	}
	if q != nil {
		a.Product(q, mat.DenseCopyOf(a), q.T())
	}
	return a
}

// uneven returns gains between ½ and 3/2, both of which occur.
func uneven(horizon, channels int) theory.Gains {
	gains := theory.AllOn(horizon, channels)
	for k, row := range gains {
		for i := range row {
			row[i] = []float64{0.5, 1.5, 1, 0.75, 1.25}[(k+2*i)%5]
		}
	}
	return gains
}

func checkActuators(t *testing.T, sys *theory.System, gains theory.Gains, r SideRequest) *Certificate {
	t.Helper()
	return must(Check(t.Context(), sys, theory.Schedule{Horizon: len(gains), Actuators: gains}, Request{Actuators: r}))
}

func integers(t tester, w *Witness) []*big.Int {
	t.Helper()
	if w == nil {
		t.Fatalf("there is no witness")
	}
	var y []*big.Int
	for _, text := range w.Exact {
		entry, ok := new(big.Int).SetString(text, 10)
		if !ok {
			t.Fatalf("the witness holds %q", text)
		}
		y = append(y, entry)
	}
	return y
}

// assertEncloses asks the oracle whether e holds the least ε of the two Gramians.
func assertEncloses(t tester, what string, e Enclosure, full, scheduled oracle.Matrix) {
	t.Helper()
	if e.Upper < inf && !oracle.Accurate(full, scheduled, e.Upper) {
		t.Fatalf("%s: ε exceeds the upper end of %v", what, e)
	}
	if e.Lower > 0 && oracle.Accurate(full, scheduled, e.Lower) {
		t.Fatalf("%s: ε is below the lower end of %v", what, e)
	}
	if !(e.Lower >= 0 && e.Lower <= e.Upper) {
		t.Fatalf("%s: %v is no enclosure", what, e)
	}
}
