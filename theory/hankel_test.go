package theory_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.org/sacert/fixtures"
	"example.org/sacert/fixtures/gen"
	"example.org/sacert/internal/oracle"
	"example.org/sacert/theory"
)

// nearValues compares two lists of Hankel values, taking those left out as zero.
func nearValues(t rapid.TB, got, want []float64) {
	t.Helper()
	n := max(1, len(got), len(want))
	got, want = append(got, make([]float64, n-len(got))...), append(want, make([]float64, n-len(want))...)
	near(t, "Hankel values", got, want, 0, 1e-8*max(1, want[0]))
}

func svdValues(m mat.Matrix) []float64 {
	var svd mat.SVD
	svd.Factorize(m, mat.SVDNone)
	return svd.Values(nil)
}

func TestHankelValuesAreThoseOfTheHankelMatrix(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := gen.Any(5).Draw(t, "case")
		s := gen.Schedule(c).Draw(t, "schedule")
		nearValues(t, hankelValues(c.System, s, 0), svdValues(must(c.System.Hankel(s))))
	})
}

func TestHankelValuesTakeFactorsOfAnyHeight(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(rows int) *mat.Dense {
		m := mat.NewDense(rows, 60, nil)
		m.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, m)
		return m
	}
	for _, rows := range [][2]int{{60, 60}, {90, 7}, {7, 90}, {1, 1}} {
		p, q := draw(rows[0]), draw(rows[1])
		near(t, "values", must(theory.HankelValues(p, q)), svdValues(product(q, p.T())), 1e-10, 0)
	}
}

func TestHankelValuesDropRoundingNoise(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := gen.NonMinimal(5).Draw(t, "case")
		s := gen.Schedule(c).Draw(t, "schedule")
		_, p := exactGramians(c.System, theory.Actuators, s, 0)
		_, q := exactGramians(c.System, theory.Sensors, s, 0)
		if values, rank := hankelValues(c.System, s, 0), min(p.Rank(), q.Rank()); len(values) > rank {
			t.Fatalf("got %v from a Gramian of rank %d", values, rank)
		}
	})
}

func TestHankelValuesAtTheEndsOfFloat64(t *testing.T) {
	p, q := dense(2, 0x1p1000, 0, 0, 0x1p-1070), dense(2, 0x1p-1060, 0, 0, 0x1p1020)
	near(t, "values", must(theory.HankelValues(p, q)), []float64{0x1p-50, 0x1p-60}, 1e-15, 0)
	near(t, "values", must(theory.HankelValues(dense(1, 0x1p1000, 0), dense(1, 0, 0x1p1000))), nil, 0, 0)
	wantError(t, errorOf(theory.HankelValues(p, p)), "overflows float64")
}

func TestNastySystemsGiveNumbersOrErrors(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, floor := gen.Nasty(5).Draw(t, "case"), floors.Draw(t, "floor")
		s := gen.Schedule(c).Draw(t, "schedule")
		n, _, _ := c.System.Dims()
		ones := slices.Repeat([]float64{1}, n)
		var numbers []float64
		_, p, errP := must(c.System.Side(theory.Actuators, c.Horizon)).Factors(t.Context(), s.Actuators, floor)
		_, q, errQ := must(c.System.Side(theory.Sensors, c.Horizon)).Factors(t.Context(), s.Sensors, floor)
		if errP == nil && errQ == nil {
			numbers, _ = theory.HankelValues(p, q)
			for _, m := range theory.Metrics(numbers, n) {
				numbers = append(numbers, m.Value)
			}
		}
		if run, err := c.System.Steer(t.Context(), s, ones, floor); err == nil {
			numbers = append(numbers, run.Energy, run.Cost, run.Miss)
		}
		if run, err := c.System.Estimate(t.Context(), s, ones, theory.Noise{Deviation: 1}, floor); err == nil {
			numbers = append(numbers, run.Error, run.CovarianceTrace)
		}
		if slices.ContainsFunc(numbers, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
			t.Fatalf("got %v", numbers)
		}
	})
}

func TestHankelMatrixHoldsMarkovParameters(t *testing.T) {
	// CAᵏB = k + ½. The input of step 2 is the most recent, so its gain scales the first column.
	s := theory.Schedule{Horizon: 3, Actuators: theory.Gains{{1}, {1}, {2}}, Sensors: theory.Gains{{0}, {1}, {1}}}
	near(t, "H", must(fixtures.DoubleIntegrator().Hankel(s)).RawMatrix().Data, []float64{0, 0, 0, 3, 2.5, 3.5, 5, 3.5, 4.5}, 0, 0)
}

func TestHankelRefusesBadInput(t *testing.T) {
	one := dense(1, 1)
	wantError(t, errorOf(theory.HankelValues(one, nil)), "a factor is missing")
	wantError(t, errorOf(theory.HankelValues(one, dense(1, 1, 1))), "1 and 2 columns")
	wantError(t, errorOf(theory.HankelValues(one, dense(1, math.NaN()))), "infinity or NaN")
	wantError(t, errorOf(must(theory.NewSystem(one, one, nil)).Hankel(theory.Schedule{Horizon: 1})), "no sensors")
	wantError(t, errorOf(fixtures.IEEE39().Hankel(theory.Schedule{Horizon: 10000})), "the limit is")
	wantError(t, errorOf(must(theory.NewSystem(dense(1, 1e200), one, one)).Hankel(theory.Schedule{Horizon: 2})), "overflows")
}

func TestR1Separation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, floor := gen.Any(4).Draw(t, "case"), floors.Draw(t, "floor")
		s := drawLossless(t, c, c.System.Roles()...)
		epsilon := leastEpsilon(c.System, theory.Actuators, s, floor) + leastEpsilon(c.System, theory.Sensors, s, floor)
		full, scheduled := hankelValues(c.System, theory.Schedule{Horizon: c.Horizon}, floor), hankelValues(c.System, s, floor)
		// Only values well above the limit of resolution have the digits to be compared.
		resolved := 0
		for ; resolved < min(len(full), len(scheduled)) && full[resolved] > 1e-7*max(1, full[0]); resolved++ {
			inBand(t, "a Hankel value", scheduled[resolved], full[resolved], epsilon/2)
		}
		n, _, _ := c.System.Dims()
		got := theory.Metrics(scheduled[:resolved], n)
		for i, m := range theory.Metrics(full[:resolved], n) {
			if low, high := m.Band(epsilon + 1e-5); got[i].Name != m.Name || !(low <= got[i].Value && got[i].Value <= high) {
				t.Fatalf("%+v is outside [%v, %v]", got[i], low, high)
			}
		}
	})
}

func TestR1IsAttainedByUniformGains(t *testing.T) {
	sys, gains := fixtures.DoubleIntegrator(), theory.Gains{{2}, {2}, {2}}
	got := theory.Metrics(hankelValues(sys, theory.Schedule{Horizon: 3, Actuators: gains, Sensors: gains}, 0), 2)
	for i, m := range theory.Metrics(hankelValues(sys, theory.Schedule{Horizon: 3}, 0), 2) {
		low, want := m.Band(math.Log(16))
		if m.Degree < 0 {
			want = low
		} else if m.Name == "Hankel condition number" {
			want = m.Value
		}
		near(t, m.Name, got[i].Value, want, 1e-12, 0)
	}
}

func TestMetrics(t *testing.T) {
	valuesOf := func(values []float64, states int) map[string]float64 {
		byName := map[string]float64{}
		for _, m := range theory.Metrics(values, states) {
			byName[m.Name] = m.Value
		}
		return byName
	}
	want := map[string]float64{"Hankel norm": 4, "sum of Hankel values": 4.5, "trace of PQ": 16.25}
	near(t, "singular", valuesOf([]float64{4, 0.5, 0}, 3), want, 1e-14, 0)
	want["least eigenvalue of PQ"], want["geometric mean of PQ"], want["trace of inverse PQ"] = 0.25, 2, 4.0625
	want["log det PQ"], want["Hankel condition number"] = math.Log(4), 8
	near(t, "nonsingular", valuesOf([]float64{4, 0.5}, 2), want, 1e-14, 0)
	near(t, "huge", valuesOf([]float64{1e200, 1e199}, 2), map[string]float64{
		"Hankel norm": 1e200, "sum of Hankel values": 1.1e200, "log det PQ": 798 * math.Ln10, "Hankel condition number": 10,
	}, 1e-14, 0)
	near(t, "a determinant beyond float64", valuesOf(slices.Repeat([]float64{1e-3}, 500), 500)["geometric mean of PQ"], 1e-6, 1e-10, 0)
	near(t, "none", valuesOf(nil, 0), nil, 0, 0)
}

func TestR2Counterexample(t *testing.T) {
	joint := func(sys *theory.System, s theory.Schedule) []float64 {
		p, ps := exactGramians(sys, theory.Actuators, s, 0)
		q, qs := exactGramians(sys, theory.Sensors, s, 0)
		return []float64{leastEpsilon(sys, theory.Actuators, s, 0), leastEpsilon(sys, theory.Sensors, s, 0), oracle.JointEpsilon(p, q, ps, qs)}
	}
	sys, s := fixtures.Counterexample()
	near(t, "εₐ, εₛ and Definition 3's", joint(sys, s), []float64{0, math.Log(16.0 / 9), 1.89565}, 0, 5e-6)
	near(t, "full values", hankelValues(sys, theory.Schedule{Horizon: 2}, 0), []float64{16, 2}, 1e-14, 0)
	near(t, "scheduled values", hankelValues(sys, s, 0), []float64{math.Sqrt(272.953), math.Sqrt(3.29727)}, 1e-6, 0)
	onOff := theory.Schedule{Horizon: 4, Sensors: theory.Gains{{1}, {1}, {1}, {0}}}
	near(t, "on/off", joint(sys, onOff), []float64{0, math.Ln2, 1.66418}, 0, 5e-6)

	sys.B[0] = dense(2, 1, 1) // P = 2I, where Definition 3 follows from the sides
	near(t, "with P a multiple of I", joint(sys, s), []float64{0, math.Log(16.0 / 9), math.Log(16.0 / 9)}, 0, 1e-14)
}

// The paper weighs CAᵗ⁻¹⁻ᵏ with the gain of step k, which reverses the schedule.
func TestErratumOrderOfReadings(t *testing.T) {
	sys := must(theory.NewSystem(dense(1, 0.125), nil, dense(1, 1)))
	side := must(sys.Side(theory.Sensors, 2))
	firstOnly, printed := theory.Gains{{1}, {0}}, theory.Gains{{0}, {1}}
	y := must(sys.Estimate(t.Context(), theory.Schedule{Horizon: 2, Sensors: firstOnly}, []float64{1}, theory.Noise{}, 0)).Readings
	got := []float64{y[0][0]*y[0][0] + y[1][0]*y[1][0], must(side.Gramian(firstOnly)).At(0, 0), must(side.Gramian(printed)).At(0, 0)}
	near(t, "the output's energy, Qₛ and the printed Qₛ", got, []float64{1, 1, 1.0 / 64}, 0, 0)
}

// The paper equates the Hankel values with the eigenvalues of PQ, not their roots.
func TestErratumHankelValuesAreRoots(t *testing.T) {
	sys, s := fixtures.IEEE39(), theory.Schedule{Horizon: 20}
	var eigen mat.Eigen
	eigen.Factorize(product(must(must(sys.Side(theory.Actuators, 20)).Gramian(nil)), must(must(sys.Side(theory.Sensors, 20)).Gramian(nil))), mat.EigenNone)
	printed := 0.0
	for _, v := range eigen.Values(nil) {
		printed = max(printed, real(v))
	}
	if got := fmt.Sprintf("%.4f %.4f %.4f", svdValues(must(sys.Hankel(s)))[0], hankelValues(sys, s, 0)[0], printed); got != "0.8036 0.8036 0.6457" {
		t.Errorf("‖H‖, σ₁ and the printed σ₁ are %s", got)
	}
}
