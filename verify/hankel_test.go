package verify

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.org/sacert/theory"
)

// The Hankel values are 1 and 1e-12, and the second has too few digits to be stored.
func TestRecheckSaysWhichHankelValuesItLeftUnchecked(t *testing.T) {
	sys := must(theory.NewSystem(diag(0, 0), diag(1, 1e-6), diag(1, 1e-6)))
	cert := must(Check(t.Context(), sys, theory.Schedule{Horizon: 1}, Request{}))
	for _, c := range []struct {
		full    []float64
		verdict Verdict
		finding string
	}{
		{[]float64{1}, Proved, "all confirmed"},
		{[]float64{1, 1.01e-12}, Proved, "confirmed, with 1 trailing Hankel value unchecked, as too near rounding noise"},
		{[]float64{1, 1e-9}, Undecided, "not confirmed: the Hankel values"},
	} {
		cert.Hankel.Full = c.full
		fresh := must(Recheck(t.Context(), cert, ReplayAlways))
		if got := fresh.Claim(ClaimStored); got.Verdict != c.verdict || got.Finding != c.finding {
			t.Errorf("%v: %v, %q", c.full, got.Verdict, got.Finding)
		}
		if strings.Contains(strings.Join(fresh.Notes, " "), "unchecked") != strings.Contains(c.finding, "unchecked") {
			t.Errorf("%v: the notes are %q", c.full, fresh.Notes)
		}
	}
}

// knownSpectrum returns a large system in rotated states, a schedule for it, and the Hankel
// values with all on and under that schedule. The weakest actuator is that many times weaker
// than the strongest, and state j is in units of 2^(unit·(j mod 3)).
func knownSpectrum(spread float64, unit int) (sys *theory.System, s theory.Schedule, full, scheduled []float64) {
	const n, pole = sharedGramianStates, 0.5
	q := orthogonal(rand.New(rand.NewPCG(1, 2)), n)
	a, b, c := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	s = theory.Schedule{Horizon: 2, Actuators: theory.AllOn(2, n), Sensors: theory.AllOn(2, n)}
	for i := range n {
		a.Set(i, i, pole)
		strength := math.Pow(spread, -float64(i)/(n-1))
		for j := range n {
			b.Set(j, i, math.Ldexp(q.At(j, i)*strength, unit*(j%3)))
			c.Set(i, j, math.Ldexp(q.At(j, i), -unit*(j%3)))
		}
		// The last input and the first output are of age 0.
		s.Actuators[1][i] = 0
		s.Sensors[0][i] = 3
		full = append(full, strength*(1+pole*pole))
		scheduled = append(scheduled, strength*pole*math.Sqrt(9+pole*pole))
	}
	return must(theory.NewSystem(a, b, c)), s, full, scheduled
}

// The spreads lead to the proof's Gramians with squaring, to them with an SVD, and to fresh factors.
func TestHankelValuesOfALargeSystem(t *testing.T) {
	for _, spread := range []float64{2, 100, 1e6} {
		for _, unit := range []int{0, 40, -250} {
			sys, schedule, full, scheduled := knownSpectrum(spread, unit)
			cert := must(Check(t.Context(), sys, schedule, Request{}))
			near := func(got, want float64) bool { return math.Abs(got/want-1) < 1e-7 }
			if !slices.EqualFunc(cert.Hankel.Full, full, near) || !slices.EqualFunc(cert.Hankel.Scheduled, scheduled, near) {
				t.Errorf("spread %v, units 2^%d: got %v and %v, want %v and %v", spread, unit, cert.Hankel.Full, cert.Hankel.Scheduled, full, scheduled)
			}
			if unit != 0 {
				continue
			}
			cert.Hankel.Scheduled = scheduled
			if got := must(Recheck(t.Context(), cert, ReplayAlways)).Claim(ClaimStored); got.Verdict != Proved {
				t.Errorf("spread %v: the true values are %s", spread, got.Finding)
			}
			scheduled[len(scheduled)/2] *= 1 + 1e-5
			if got := must(Recheck(t.Context(), cert, ReplayAlways)).Claim(ClaimStored); got.Verdict != Undecided {
				t.Errorf("spread %v: a wrong value is %s", spread, got.Finding)
			}
		}
	}
}

// Each pair of states holds a mode at ½, which is driven and seen, and one at 2, which is only seen.
// The second magnifies float64's errors, and the system is too large for more precision.
func TestRecheckLeavesTheLargestHankelValueUncheckedIfItIsUnresolved(t *testing.T) {
	const pairs, horizon = 50, 34
	a, b, c := mat.NewDense(2*pairs, 2*pairs, nil), mat.NewDense(2*pairs, pairs, nil), mat.NewDense(pairs, 2*pairs, nil)
	for k := range pairs {
		for i, sign := range []float64{1, -1} {
			a.Set(2*k+i, 2*k+i, 1.25)
			a.Set(2*k+i, 2*k+1-i, 0.75)
			b.Set(2*k+i, k, sign)
		}
		c.Set(k, 2*k, 1)
	}
	cert := must(Check(t.Context(), must(theory.NewSystem(a, b, c)), theory.Schedule{Horizon: horizon}, Request{}))
	if len(cert.Hankel.Full) > 0 {
		t.Fatalf("float64 resolves %v", cert.Hankel.Full)
	}
	const truth = 4.0 / 3
	for value, want := range map[float64]string{
		truth:       "confirmed, with 1 Hankel value unchecked, as too near rounding noise",
		1.2 * truth: "not confirmed: the Hankel values",
		0:           "not confirmed: the Hankel values",
	} {
		cert.Hankel.Full = []float64{value}
		if got := must(Recheck(t.Context(), cert, ReplayAlways)).Claim(ClaimStored); got.Finding != want {
			t.Errorf("%v: %q, want %q", value, got.Finding, want)
		}
	}
}

// The Hankel values would otherwise wait for the whole proof, and be lost to a timeout.
func TestOnlyTimeInvariantSidesShareTheirGramians(t *testing.T) {
	sys, schedule, _, _ := knownSpectrum(2, 0)
	for _, steps := range []int{1, schedule.Horizon} {
		sys.A = slices.Repeat(sys.A[:1], steps)
		side := must(newChecker(sys, schedule, Request{})).sides[0]
		side.shareGramians()
		if shared := side.gramians != nil; shared != (steps == 1) {
			t.Errorf("with %d matrices A, sharing is %v", steps, shared)
		}
	}
}
