package theory_test

import (
	"context"
	"math"
	"math/big"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.org/sacert/fixtures/gen"
	"example.org/sacert/internal/oracle"
	"example.org/sacert/theory"
)

func spectrumOf(t rapid.TB, sys *theory.System, s theory.Schedule, floor float64) (theory.Spectrum, error) {
	var roots []*theory.Root
	for _, role := range sys.Roles() {
		_, root, err := must(sys.Side(role, s.Horizon)).Roots(context.Background(), s.Gains(role), floor)
		if err != nil {
			t.Fatal(err)
		}
		roots = append(roots, root)
	}
	return theory.HankelSpectrum(context.Background(), roots[0], roots[1])
}

// confirms reports whether every value is checked and found right.
func confirms(s theory.Spectrum, values ...float64) bool {
	unchecked, ok := s.Compare(context.Background(), values)
	return ok && unchecked == 0
}

func refuses(s theory.Spectrum, values ...float64) bool {
	_, ok := s.Compare(context.Background(), values)
	return !ok
}

// The input drives only the mode at ½, and the mode at 2 magnifies every rounding error.
func TestHiddenGrowthLeavesTheTrueHankelValue(t *testing.T) {
	a := dense(2, 1.25, 0.75, 0.75, 1.25)
	for _, b := range []float64{1, math.Pi} {
		for _, horizon := range []int{20, 30, 36, 40, 44, 45, 46, 60, 120, 1100} {
			sys := must(theory.NewSystem(a, dense(2, b, -b), dense(1, 0.1, 0)))
			dual := must(theory.NewSystem(a, dense(2, 0.1, 0), dense(1, b, -b)))
			varying := &theory.System{A: slices.Repeat(sys.A, horizon), B: sys.B, C: sys.C}
			want := 0.1 * b * (1 - math.Pow(0.25, float64(horizon))) / 0.75
			for _, sys := range []*theory.System{sys, dual, varying} {
				got := must(spectrumOf(t, sys, theory.Schedule{Horizon: horizon}, 0))
				if len(got.Values) != 1 || math.Abs(got.Values[0]-want) > got.Errors[0] || got.Errors[0] > 1e-7*want {
					t.Fatalf("b = %v over %d steps: got %+v, want %v", b, horizon, got, want)
				}
				if !confirms(got, want) || horizon >= 36 && horizon <= 120 && !confirms(got, want*(1+1e-8)) {
					t.Errorf("b = %v over %d steps: %+v does not confirm the truth", b, horizon, got)
				}
				for _, wrong := range []float64{0, 1.01 * want, 2 * want, 6e28} {
					if !refuses(got, wrong) || confirms(got, want, want/10) {
						t.Errorf("b = %v over %d steps: %+v accepts %v, or a second value", b, horizon, got, wrong)
					}
				}
			}
			if horizon > 120 {
				continue
			}
			for _, v := range hankelValues(sys, theory.Schedule{Horizon: horizon}, 0) {
				near(t, "the value from Factors", v, want, 1e-2, 0)
			}
		}
	}
}

func TestEachHankelValueIsConfirmedWithinItsOwnBound(t *testing.T) {
	ports := dense(2, 1, 0, 0, 1e-5)
	got := must(spectrumOf(t, must(theory.NewSystem(dense(2, 0, 0, 0, 0), ports, ports)), theory.Schedule{Horizon: 1}, 0))
	near(t, "values", got.Values, []float64{1, 1e-10}, 1e-14, 0)
	for _, wrong := range [][]float64{{1, 1e-7}, {1, 1.01e-10}, {1, 0}, {1 + 1e-9, 1e-10}, {1, 1e-10, 1e-20}, {math.NaN()}} {
		if !refuses(got, wrong...) {
			t.Errorf("%v is accepted", wrong)
		}
	}
}

// The values are the squares of the ports. The last two are too small to be listed.
func TestUnresolvedHankelValuesAreNeverConfirmed(t *testing.T) {
	ports := dense(3, 1, 0, 0, 0, 1e-6, 0, 0, 0, 1e-9)
	got := must(spectrumOf(t, must(theory.NewSystem(mat.NewDense(3, 3, nil), ports, ports)), theory.Schedule{Horizon: 1}, 0))
	near(t, "values", got.Values, []float64{1}, 1e-14, 0)
	if unchecked, ok := got.Compare(t.Context(), []float64{1, 1.01e-12}); !ok || unchecked != 1 {
		t.Errorf("a value with two digits gives %d unchecked, and %v", unchecked, ok)
	}
	for _, wrong := range [][]float64{{1, 1e-9}, {1, 2e-12}, {1, 1e-12, 1e-15}, {1, math.NaN()}} {
		if !refuses(got, wrong...) {
			t.Errorf("%v is accepted", wrong)
		}
	}
}

// A mode at 2 that is not driven widens float64's bounds until the second value, 1e-10, is not listed.
func TestPrecisionIsRaisedForASmallHankelValue(t *testing.T) {
	a := dense(3, 1.25, 0.75, 0, 0.75, 1.25, 0, 0, 0, 0)
	sys := must(theory.NewSystem(a, dense(3, 1, 0, -1, 0, 0, 1e-5), dense(2, 1, 0, 0, 0, 0, 1e-5)))
	got := must(spectrumOf(t, sys, theory.Schedule{Horizon: 10}, 0))
	first := (1 - 0x1p-20) / 0.75
	near(t, "values", got.Values, []float64{first}, 1e-7, 0)
	if !confirms(got, first, 1e-10) || !refuses(got, first, 1e-7) || !refuses(got, first, 1e-9) {
		t.Errorf("%+v does not tell the second value from its multiples", got)
	}
}

// The squares of the values sum to the trace of PQ, which the oracle has exactly.
func TestHankelErrorBoundsHoldTheExactTrace(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := rapid.OneOf(gen.Nasty(4), gen.NonMinimal(4), gen.Any(4)).Draw(t, "case")
		s, floor := gen.Schedule(c).Draw(t, "schedule"), floors.Draw(t, "floor")
		got, err := spectrumOf(t, c.System, s, floor)
		if err != nil {
			return // an overflow
		}
		_, p := exactGramians(c.System, theory.Actuators, s, floor)
		_, q := exactGramians(c.System, theory.Sensors, s, floor)
		n, _, _ := c.System.Dims()
		var low, high float64
		for i, v := range got.Values {
			low = math.Hypot(low, v-got.Errors[i])
			high = math.Hypot(high, v+got.Errors[i])
		}
		high = math.Hypot(high, math.Sqrt(float64(n))*got.Rest)
		want, _ := new(big.Float).SetPrec(64).Sqrt(oracle.TraceOfProduct(p, q)).Float64()
		if !(low <= want && want <= high+1e-322) {
			t.Fatalf("√tr PQ = %v is outside [%v, %v]: %+v", want, low, high, got)
		}
	})
}

func TestHankelSpectrumRefusesBadInput(t *testing.T) {
	root := func(n int) *theory.Root {
		ones := mat.NewDense(n, n, slices.Repeat([]float64{1}, n*n))
		full, _, _ := must(must(theory.NewSystem(ones, ones, nil)).Side(theory.Actuators, 2)).Roots(t.Context(), nil, 0)
		return full
	}
	wantError(t, errorOf(theory.HankelSpectrum(t.Context(), root(1), nil)), "a root is missing")
	wantError(t, errorOf(theory.HankelSpectrum(t.Context(), root(1), root(2))), "different numbers of states")
}

func TestRootOfTakesTheCallersFactorAndError(t *testing.T) {
	sys := must(theory.NewSystem(dense(2, 0, 0, 0, 0), dense(2, 3, 0, 0, 2), dense(2, 1, 0, 0, 1)))
	actuators, sensors := must(sys.Side(theory.Actuators, 1)), must(sys.Side(theory.Sensors, 1))
	factor := dense(2, 3, 0, 0, 2)
	p := must(actuators.RootOf(nil, 0, factor, 1e-5))
	q := must(sensors.RootOf(nil, 0, dense(2, 0, 1, 1, 0), 0))
	got := must(theory.HankelSpectrum(t.Context(), p, q))
	near(t, "the values", got.Values, []float64{3, 2}, 1e-15, 0)
	near(t, "their errors", got.Errors, []float64{3e-5, 2e-5}, 1e-3, 0)

	wantError(t, errorOf(actuators.RootOf(nil, 0, nil, 0)), "must be 2×2")
	wantError(t, errorOf(actuators.RootOf(nil, 0, dense(1, 3, 2), 0)), "must be 2×2")
	wantError(t, errorOf(actuators.RootOf(nil, -1, factor, 0)), "floor")
	wantError(t, errorOf(actuators.RootOf(theory.Gains{{1}}, 0, factor, 0)), "")
	for _, relative := range []float64{-1, 1, math.NaN()} {
		wantError(t, errorOf(actuators.RootOf(nil, 0, factor, relative)), "relative error")
	}
}
