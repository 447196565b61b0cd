package theory_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.org/sacert/fixtures"
	"example.org/sacert/fixtures/gen"
	"example.org/sacert/theory"
)

func drawVector(t *rapid.T, n int) []float64 {
	return rapid.SliceOfN(rapid.Map(rapid.IntRange(-8, 8), func(k int) float64 { return float64(k) / 4 }), n, n).Draw(t, "vector")
}

// drawInRange draws a state that the actuators can reach, in units that suit the system.
func drawInRange(t *rapid.T, c gen.Case) []float64 {
	v := must(c.System.Side(theory.Actuators, c.Horizon)).Candidates()
	return product(dense(1, drawVector(t, v.RawMatrix().Rows)...), v).RawRowView(0)
}

func TestR7SteerReachesTheTargetWithEnergyInBand(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := gen.Any(5).Draw(t, "case")
		s, target := drawLossless(t, c, theory.Actuators), drawInRange(t, c)
		run, full := must(c.System.Steer(t.Context(), s, target, 0)), must(c.System.Steer(t.Context(), theory.Schedule{Horizon: c.Horizon}, target, 0))
		x := mat.NewDense(len(target), 1, nil)
		for k, u := range run.Inputs {
			applied := floats.MulTo(make([]float64, len(u)), u, s.Actuators[k])
			x.Add(product(c.System.A.At(k), x), product(c.System.B.At(k), dense(len(u), applied...)))
		}
		p, _ := exactGramians(c.System, theory.Actuators, s, 0)
		for i, want := range target {
			tolerance := 1e-8 * math.Sqrt(p.Dense().At(i, i))
			if tolerance == 0 { // a state that stays at zero, perhaps only by cancellation
				tolerance = 1e-10 * floats.Norm(target, 2)
			}
			near(t, "x(t) replayed and reported", []float64{x.At(i, 0), run.States[c.Horizon][i]}, []float64{want, want}, 0, tolerance)
		}
		if run.Rank != p.Rank() {
			t.Fatalf("got the rank %d, want %d", run.Rank, p.Rank())
		}
		near(t, "energy against xᵀPₛ⁺x", run.Energy, run.Cost, 1e-6, 0)
		inBand(t, "energy", run.Energy, full.Energy, leastEpsilon(c.System, theory.Actuators, s, 0))
	})
}

func TestR7NoiselessEstimateIsExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := gen.Any(5).Draw(t, "case")
		s := drawLossless(t, c, theory.Sensors)
		q, _ := exactGramians(c.System, theory.Sensors, s, 0)
		initial, units := drawVector(t, len(q)), make([]float64, len(q))
		for i := range units {
			if size := q.Dense().At(i, i); size > 0 {
				units[i] = 1 / math.Sqrt(size)
			}
		}
		run := must(c.System.Estimate(t.Context(), s, floats.MulTo(make([]float64, len(q)), initial, units), theory.Noise{}, 0))
		if run.Rank != q.Rank() {
			t.Fatalf("got the rank %d, want %d", run.Rank, q.Rank())
		}
		if run.Rank == len(q) {
			near(t, "x(0)", floats.DivTo(make([]float64, len(q)), run.Estimate, units), initial, 0, 1e-6)
		}
		again := must(c.System.Estimate(t.Context(), s, run.Estimate, theory.Noise{}, 0))
		near(t, "the readings from the estimate", again.Readings, run.Readings, 0, 1e-7)
	})
}

func TestR7CostAndCovarianceInBand(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, floor := gen.Any(4).Draw(t, "case"), floors.Draw(t, "floor")
		s, full, x := drawLossless(t, c, c.System.Roles()...), theory.Schedule{Horizon: c.Horizon}, drawInRange(t, c)
		cost := func(s theory.Schedule) float64 { return must(c.System.Steer(t.Context(), s, x, floor)).Cost }
		covariance := func(s theory.Schedule) float64 {
			return must(c.System.Estimate(t.Context(), s, x, theory.Noise{}, floor)).CovarianceTrace
		}
		inBand(t, "cost", cost(s), cost(full), leastEpsilon(c.System, theory.Actuators, s, floor))
		inBand(t, "covariance", covariance(s), covariance(full), leastEpsilon(c.System, theory.Sensors, s, floor))
	})
}

func TestFloorRegularises(t *testing.T) {
	// G = 4, Gₛ = 1 and F = 1.
	sys := must(theory.NewSystem(dense(1, 0), dense(1, 2), dense(1, 2)))
	s := theory.Schedule{Horizon: 1, Actuators: theory.Gains{{0.5}}, Sensors: theory.Gains{{0.5}}}
	steered := must(sys.Steer(t.Context(), s, []float64{6}, 0.25))
	near(t, "steering", *steered, theory.Steering{Inputs: [][]float64{{3}}, States: [][]float64{{0}, {3}}, Energy: 9, Miss: 3, Rank: 1, Cost: 18}, 1e-14, 0)
	estimated := must(sys.Estimate(t.Context(), s, []float64{6}, theory.Noise{}, 0.25))
	near(t, "estimation", *estimated, theory.Estimation{
		States: [][]float64{{6}}, Readings: [][]float64{{6}}, Estimate: []float64{3}, Error: 3, Rank: 1, CovarianceTrace: 0.5,
	}, 1e-14, 0)
}

func TestLostDirectionsShowAsMissAndError(t *testing.T) {
	sys := must(theory.NewSystem(dense(2, 0.5, 0.25, 0.25, 0.5), dense(2, 1, 1), dense(1, 1, 1)))
	off := theory.Gains{{0}, {0}, {0}}
	for rank, gains := range []theory.Gains{off, nil} {
		s, x := theory.Schedule{Horizon: 3, Actuators: gains, Sensors: gains}, []float64{3, 1}
		steered, estimated := must(sys.Steer(t.Context(), s, x, 0)), must(sys.Estimate(t.Context(), s, x, theory.Noise{}, 0))
		miss := []float64{math.Sqrt(10), math.Sqrt2}[rank]
		near(t, "miss and error", []float64{steered.Miss, estimated.Error}, []float64{miss, miss}, 1e-12, 0)
		near(t, "ranks", []int{steered.Rank, estimated.Rank}, []int{rank, rank}, 0, 0)
	}
}

func TestIllConditionedSystemsAreSteeredAndEstimated(t *testing.T) {
	unstable := must(theory.NewSystem(dense(2, 2, 0, 0, 0.5), dense(2, 1, 1), nil))
	near(t, "miss with P beyond float64", must(unstable.Steer(t.Context(), theory.Schedule{Horizon: 600}, []float64{1, 1}, 0)).Miss, 0, 0, 1e-10)

	sys, s, x := modes(14), theory.Schedule{Horizon: 14}, make([]float64, 14)
	x[5] = 1
	near(t, "miss", must(sys.Steer(t.Context(), s, x, 0)).Miss, 0, 0, 1e-4)
	near(t, "error", must(sys.Estimate(t.Context(), s, x, theory.Noise{}, 0)).Error, 0, 0, 1e-4)

	// Beyond float64, a run must still come closer than no input would.
	hopeless := modes(30)
	hopeless.A[0].Scale(0.5, hopeless.A[0])
	x = append(x, make([]float64, 16)...)
	if run := must(hopeless.Steer(t.Context(), theory.Schedule{Horizon: 30}, x, 0)); run.Rank >= 30 || !(run.Miss < 1) {
		t.Errorf("got the rank %d and a miss of %v", run.Rank, run.Miss)
	}
}

func TestMeanSquaredErrorIsTheCovarianceTrace(t *testing.T) {
	const runs = 2000
	sys, s := fixtures.DoubleIntegrator(), theory.Schedule{Horizon: 4, Sensors: theory.Gains{{2}, {0}, {0.5}, {3}}}
	estimate := func(seed uint64) *theory.Estimation {
		return must(sys.Estimate(t.Context(), s, []float64{1, -1}, theory.Noise{Deviation: 3, Seed: seed}, 0))
	}
	mean := 0.0
	for seed := range uint64(runs) {
		mean += math.Pow(estimate(seed).Error, 2) / runs
	}
	near(t, "mean squared error", mean, 9*estimate(0).CovarianceTrace, 0.1, 0)
	near(t, "a second run with the seed", estimate(7), estimate(7), 0, 0)
	near(t, "the reading of a sensor that is off", estimate(7).Readings[1], []float64{0}, 0, 0)
}

func TestSimulationRefusesBadInput(t *testing.T) {
	sys, s, x := fixtures.DoubleIntegrator(), theory.Schedule{Horizon: 2}, []float64{1, 0}
	huge := slices.Repeat([]float64{math.MaxFloat64}, 2)
	wantError(t, errorOf(sys.Steer(t.Context(), s, x[:1], 0)), "the target has 1 entries but the system has 2 states")
	wantError(t, errorOf(sys.Steer(t.Context(), theory.Schedule{}, x, 0)), "the horizon is 0")
	wantError(t, errorOf(sys.Steer(t.Context(), s, x, -1)), "the floor is -1")
	wantError(t, errorOf(sys.Steer(t.Context(), s, huge, 0)), "overflows")
	wantError(t, errorOf(sys.Estimate(t.Context(), s, []float64{0, math.NaN()}, theory.Noise{}, 0)), "NaN for state 2")
	wantError(t, errorOf(sys.Estimate(t.Context(), s, x, theory.Noise{Deviation: -1}, 0)), "standard deviation -1")
	wantError(t, errorOf(sys.Estimate(t.Context(), s, huge, theory.Noise{}, 0)), "overflows")
}

// With B = C = uuᵀ + vvᵀ and A = 0, the least solutions lie in the span of u and v.
func TestSingularGramiansGiveTheLeastSolution(t *testing.T) {
	u, v := []float64{1, 1, 1, 1}, []float64{1, -1, 1, -1}
	ports := mat.NewDense(4, 4, nil)
	ports.Apply(func(i, j int, _ float64) float64 { return u[i]*u[j] + v[i]*v[j] }, ports)
	sys := &theory.System{A: theory.Matrices{mat.NewDense(4, 4, nil)}, B: theory.Matrices{ports}, C: theory.Matrices{ports}}
	state, nearest := []float64{4, 2, 0, 0}, []float64{2, 1, 2, 1}
	steered, err := sys.Steer(t.Context(), theory.Schedule{Horizon: 1}, state, 0)
	if err != nil {
		t.Fatal(err)
	}
	if steered.Rank != 2 || !floats.EqualApprox(steered.States[1], nearest, 1e-12) || math.Abs(steered.Cost-10.0/16) > 1e-12 {
		t.Errorf("steering gave %+v", steered)
	}
	estimated, err := sys.Estimate(t.Context(), theory.Schedule{Horizon: 1}, state, theory.Noise{}, 0)
	if err != nil {
		t.Fatal(err)
	}
	if estimated.Rank != 2 || !floats.EqualApprox(estimated.Estimate, nearest, 1e-12) || math.Abs(estimated.CovarianceTrace-2.0/16) > 1e-12 {
		t.Errorf("estimating gave %+v", estimated)
	}
}
