package theory_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.org/sacert/fixtures"
	"example.org/sacert/fixtures/gen"
	"example.org/sacert/internal/oracle"
	"example.org/sacert/theory"
)

func TestGramiansMatchSimulation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, role := gen.Any(5).Draw(t, "case"), roles.Draw(t, "role")
		s, side := gen.Schedule(c).Draw(t, "schedule"), must(c.System.Side(role, c.Horizon))
		full, scheduled := exactGramians(c.System, role, s, 0)
		nearGramian(t, must(side.Gramian(nil)), full.Dense())
		nearGramian(t, must(side.Gramian(s.Gains(role))), scheduled.Dense())
		nearGramian(t, product(side.Candidates().T(), side.Candidates()), full.Dense())
	})
}

func TestCandidatesAreOrderedByAge(t *testing.T) {
	sys := &theory.System{
		A: theory.Matrices{dense(1, 2), dense(1, 3), dense(1, 5)},
		B: theory.Matrices{dense(1, 1, -1)},
		C: theory.Matrices{dense(1, 1), dense(1, 7), dense(1, 11)},
	}
	for role, want := range map[theory.Role][]float64{theory.Actuators: {1, -1, 5, -5, 15, -15}, theory.Sensors: {1, 14, 66}} {
		near(t, string(role), must(sys.Side(role, 3)).Candidates().RawMatrix().Data, want, 0, 0)
	}
}

func TestFactorsSquareToFlooredGramians(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, role, floor := gen.Any(5).Draw(t, "case"), roles.Draw(t, "role"), floors.Draw(t, "floor")
		s := gen.Schedule(c).Draw(t, "schedule")
		full, scheduled, err := must(c.System.Side(role, c.Horizon)).Factors(t.Context(), s.Gains(role), floor)
		if err != nil {
			t.Fatal(err)
		}
		wantFull, wantScheduled := exactGramians(c.System, role, s, floor)
		nearGramian(t, product(full.T(), full), wantFull.Dense())
		nearGramian(t, product(scheduled.T(), scheduled), wantScheduled.Dense())
	})
}

// modes has A = diag(1, …, n)/16 and a single channel that touches every state.
// Its Gramians have a condition number of about 1e22 at n = 14.
func modes(n int) *theory.System {
	ones, poles := slices.Repeat([]float64{1}, n), make([]float64, n)
	for i := range poles {
		poles[i] = float64(i+1) / 16
	}
	return must(theory.NewSystem(mat.NewDiagDense(n, poles), dense(n, ones...), dense(1, ones...)))
}

func TestFactorsKeepWeakDirections(t *testing.T) {
	for n := 2; n <= 14; n++ {
		sys, s := modes(n), theory.Schedule{Horizon: n}
		r := scheduledFactor(sys, theory.Actuators, s, 0)
		// The candidates form a Vandermonde matrix, whose determinant is known.
		got, want := 1.0, 1.0
		for i := range n {
			got *= math.Abs(r.At(i, i))
			for j := range i {
				want *= float64(i-j) / 16
			}
		}
		near(t, "det R", got, want, 1e-5, 0)
	}
}

func TestFactorsSpanSeveralBatches(t *testing.T) {
	sys := fixtures.IEEE39()
	sys.B[0].Zero()
	sys.B[0].Set(0, 0, 1) // too few actuators for Cholesky, unlike the sensors
	sys.B[0] = product(sys.B[0], dense(10, slices.Repeat([]float64{1}, 100)...))
	for _, role := range sys.Roles() {
		v, r := must(sys.Side(role, 130)).Candidates(), scheduledFactor(sys, role, theory.Schedule{Horizon: 130}, 0)
		nearGramian(t, product(r.T(), r), product(v.T(), v))
	}
}

func TestFactorsOutlastTheGramian(t *testing.T) {
	sys := must(theory.NewSystem(dense(2, 2, 0, 0, 0.5), dense(2, 1, 1), dense(1, 0x1p-900, 0)))
	wantError(t, errorOf(must(sys.Side(theory.Actuators, 600)).Gramian(nil)), "overflows float64 over 600 steps")
	r := scheduledFactor(sys, theory.Actuators, theory.Schedule{Horizon: 600}, 0)
	near(t, "R's diagonal", []float64{math.Abs(r.At(0, 0)), math.Abs(r.At(1, 1))}, []float64{0x1p600 / math.Sqrt(3), math.Sqrt(4.0 / 3)}, 1e-12, 0)
	r = scheduledFactor(sys, theory.Sensors, theory.Schedule{Horizon: 2}, 0)
	near(t, "a tiny R", math.Abs(r.At(0, 0)), math.Sqrt(5)*0x1p-900, 1e-12, 0)
	_, _, err := must(sys.Side(theory.Actuators, 1100)).Factors(t.Context(), nil, 0)
	wantError(t, err, "overflows float64 over 1100 steps")
}

func TestDuality(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := gen.Any(5).Draw(t, "case")
		backwards := func(list theory.Matrices) theory.Matrices {
			list = mapped(list[:min(len(list), c.Horizon)], (*mat.Dense).T)
			slices.Reverse(list)
			return list
		}
		dual := &theory.System{A: backwards(c.System.A), C: backwards(c.System.B)}
		gains := gen.Schedule(c).Draw(t, "schedule").Actuators
		p := must(must(c.System.Side(theory.Actuators, c.Horizon)).Gramian(gains))
		slices.Reverse(gains)
		near(t, "the dual's Qₛ", must(must(dual.Side(theory.Sensors, c.Horizon)).Gramian(gains)).RawSymmetric().Data, p.RawSymmetric().Data, 0, 0)
	})
}

func TestInvarianceUnderChangeOfCoordinates(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := rapid.OneOf(gen.Minimal(4), gen.TimeVarying(4)).Draw(t, "case")
		s := gen.Schedule(c).Draw(t, "schedule")
		n, _, _ := c.System.Dims()
		// Partial sums of the states, each in its own unit: exact in float64, both ways.
		forward, back := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
		for i := range n {
			unit := math.Ldexp(1, rapid.IntRange(-200, 200).Draw(t, "unit"))
			copy(forward.RawRowView(i), slices.Repeat([]float64{unit}, i+1))
			back.Set(i, i, 1/unit)
			if i+1 < n {
				back.Set(i+1, i, -1/unit)
			}
		}
		moved := &theory.System{
			A: mapped(c.System.A, func(a *mat.Dense) mat.Matrix { return product(forward, a, back) }),
			B: mapped(c.System.B, func(b *mat.Dense) mat.Matrix { return product(forward, b) }),
			C: mapped(c.System.C, func(c *mat.Dense) mat.Matrix { return product(c, back) }),
		}
		role := roles.Draw(t, "role")
		near(t, "ε", leastEpsilon(moved, role, s, 0), leastEpsilon(c.System, role, s, 0), 0, 0)
		nearValues(t, hankelValues(moved, s, 0), hankelValues(c.System, s, 0))
	})
}

func TestR7Repetition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, role := rapid.OneOf(gen.Minimal(4), gen.NonMinimal(4)).Draw(t, "case"), roles.Draw(t, "role")
		s, times := drawLossless(t, c, role), rapid.IntRange(2, 3).Draw(t, "times")
		full, scheduled := oracle.Gramians(c.System, role, times*c.Horizon, slices.Repeat(s.Gains(role), times), 0)
		if epsilon := leastEpsilon(c.System, role, s, 0); !oracle.Accurate(full, scheduled, epsilon) {
			t.Fatalf("the repeated schedule is not %v-accurate", epsilon)
		}
	})
}

func TestReachedKeepsEveryCandidate(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := rapid.OneOf(gen.NonMinimal(5), gen.TimeVarying(3)).Draw(t, "case")
		side := must(c.System.Side(roles.Draw(t, "role"), rapid.IntRange(1, c.Horizon).Draw(t, "horizon")))
		reached, states := side.Reached()
		all := side.Candidates()
		rows, n := all.Dims()
		for j := range n {
			want := make([]float64, rows)
			if at := slices.Index(states, j); at >= 0 {
				want = mat.Col(nil, at, reached.Candidates())
			}
			near(t, "column", mat.Col(nil, j, all), want, 1e-12, 0)
		}
	})
}

func TestGramiansRefuseBadInput(t *testing.T) {
	side := must(fixtures.DoubleIntegrator().Side(theory.Sensors, 2))
	factors := func(ctx context.Context, side *theory.Side, gains theory.Gains, floor float64) error {
		_, _, err := side.Factors(ctx, gains, floor)
		return err
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	wantError(t, errorOf(side.Gramian(theory.Gains{{1}})), "1 rows of sensors but a horizon of 2")
	wantError(t, factors(t.Context(), side, theory.Gains{{1}, {-1}}, 0), "negative gain")
	wantError(t, factors(t.Context(), side, nil, math.NaN()), "the floor is NaN")
	wantError(t, factors(t.Context(), nil, nil, 0), "the side is empty")
	wantError(t, factors(cancelled, side, nil, 0), "canceled")
}
