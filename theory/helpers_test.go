package theory_test

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.org/sacert/fixtures/gen"
	"example.org/sacert/internal/oracle"
	"example.org/sacert/theory"
)

func TestMain(m *testing.M) { gen.Main(m) }

var (
	roles  = rapid.SampledFrom([]theory.Role{theory.Actuators, theory.Sensors})
	floors = rapid.SampledFrom([]float64{0, 1e-12, 0.25})
)

// must unwraps a result in a test that is not about its error.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func errorOf[T any](_ T, err error) error { return err }

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

// near compares floats, or slices of them, within a relative or an absolute tolerance.
func near[T any](t rapid.TB, what string, got, want T, relative, absolute float64) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(relative, absolute), cmpopts.EquateEmpty()); diff != "" {
		t.Fatalf("%s (-want +got):\n%s", what, diff)
	}
}

// nearGramian compares entry (i, j) relative to √(wantᵢᵢ·wantⱼⱼ), which ignores units.
func nearGramian(t rapid.TB, got, want mat.Matrix) {
	t.Helper()
	n, _ := want.Dims()
	for i := range n {
		for j := range n {
			near(t, "Gramian entry", got.At(i, j), want.At(i, j), 0, 1e-9*math.Sqrt(want.At(i, i)*want.At(j, j)))
		}
	}
}

// inBand requires got to lie within exp(±ε) of full, but for rounding.
func inBand(t rapid.TB, what string, got, full, epsilon float64) {
	t.Helper()
	if got != full && !(math.Abs(math.Log(got/full)) <= epsilon+1e-5) {
		t.Fatalf("%s went from %v to %v, outside exp(±%v)", what, full, got, epsilon)
	}
}

func dense(rows int, entries ...float64) *mat.Dense {
	return mat.NewDense(rows, len(entries)/rows, entries)
}

func product(factors ...mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Product(factors...)
	return &m
}

func mapped(list theory.Matrices, f func(*mat.Dense) mat.Matrix) (out theory.Matrices) {
	for _, m := range list {
		out = append(out, mat.DenseCopyOf(f(m)))
	}
	return out
}

func scheduledFactor(sys *theory.System, role theory.Role, s theory.Schedule, floor float64) *mat.Dense {
	_, factor, err := must(sys.Side(role, s.Horizon)).Factors(context.Background(), s.Gains(role), floor)
	return must(factor, err)
}

func hankelValues(sys *theory.System, s theory.Schedule, floor float64) []float64 {
	return must(theory.HankelValues(scheduledFactor(sys, theory.Actuators, s, floor), scheduledFactor(sys, theory.Sensors, s, floor)))
}

func exactGramians(sys *theory.System, role theory.Role, s theory.Schedule, floor float64) (full, scheduled oracle.Matrix) {
	return oracle.Gramians(sys, role, s.Horizon, s.Gains(role), floor)
}

func leastEpsilon(sys *theory.System, role theory.Role, s theory.Schedule, floor float64) float64 {
	_, above := oracle.LeastEpsilon(exactGramians(sys, role, s, floor))
	return above
}

// drawLossless draws a schedule whose ε is finite on the given sides.
func drawLossless(t *rapid.T, c gen.Case, sides ...theory.Role) theory.Schedule {
	s := gen.Schedule(c).Draw(t, "schedule")
	for _, role := range sides {
		if full, scheduled := exactGramians(c.System, role, s, 0); full.Rank() == scheduled.Rank() {
			continue
		}
		for _, row := range s.Gains(role) {
			for i, gain := range row {
				row[i] = max(gain, 0.125)
			}
		}
	}
	return s
}
