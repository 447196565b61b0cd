package oracle

import (
	"math"
	"math/big"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.org/sacert/fixtures"
	"example.org/sacert/fixtures/gen"
	"example.org/sacert/theory"
)

func TestMain(m *testing.M) { gen.Main(m) }

func square(entries ...float64) Matrix {
	n := int(math.Sqrt(float64(len(entries))))
	return From(mat.NewDense(n, n, entries))
}

func TestGramiansFollowTime(t *testing.T) {
	scalars := func(values ...float64) (list theory.Matrices) {
		for _, v := range values {
			list = append(list, mat.NewDense(1, 1, []float64{v}))
		}
		return list
	}
	sys := &theory.System{A: scalars(2, 3, 5), B: scalars(1, 2, 4), C: scalars(1, 2, 4)}
	gains := theory.Gains{{1}, {0}, {2}}
	// The actuators' candidates are 15, 10 and 4, and the sensors' are 1, 4 and 24.
	for role, want := range map[theory.Role][2]float64{theory.Actuators: {341, 289}, theory.Sensors: {593, 2305}} {
		full, scheduled := Gramians(sys, role, 3, gains, 0.5)
		if !full.Equal(square(1.5*want[0])) || !scheduled.Equal(square(want[1]+want[0]/2)) {
			t.Errorf("%s: got %v and %v, want %v with half the first added", role, full, scheduled, want)
		}
	}
}

func TestInertia(t *testing.T) {
	tests := []struct {
		m    Matrix
		rank int // −1 when it is not positive semidefinite
	}{
		{square(0), 0},
		{square(2, 2, 2, 2), 1},
		{square(0, 0, 0, 1), 1},
		{square(0, 5e-324, 5e-324, 1), -1},
		{square(1, 1, 1, 1-0x1p-53), -1},
		{square(5e-324, 0x1p-37, 0x1p-37, 0x1p1000), 1},
		{square(1, 1, 1, 1, 1, 1, 1, 1, 2), 2},
		{square(1, 1, 5e-324, 1, 1, 0, 5e-324, 0, 1), -1},
	}
	for _, test := range tests {
		if psd := test.m.PSD(); psd != (test.rank >= 0) || psd && test.m.Rank() != test.rank {
			t.Errorf("%v: want rank %d", test.m, test.rank)
		}
	}
}

// rationalInertia is the textbook elimination, with none of inertia's shortcuts.
func rationalInertia(m Matrix) (rank int, psd bool) {
	a := make([][]*big.Rat, len(m))
	for i, row := range m {
		for _, x := range row {
			r, _ := x.Rat(nil)
			a[i] = append(a[i], r)
		}
	}
	for k, top := range a {
		for _, row := range a[k:] {
			if top[k].Sign() < 0 || top[k].Sign() == 0 && row[k].Sign() != 0 {
				return 0, false
			}
		}
		if top[k].Sign() == 0 {
			continue
		}
		rank++
		for _, row := range a[k+1:] {
			factor := new(big.Rat).Quo(row[k], top[k])
			for j := range row {
				row[j].Sub(row[j], new(big.Rat).Mul(factor, top[j]))
			}
		}
	}
	return rank, true
}

func drawSide(t *rapid.T, cases *rapid.Generator[gen.Case]) (full, scheduled Matrix) {
	c, role := cases.Draw(t, "case"), rapid.SampledFrom([]theory.Role{theory.Actuators, theory.Sensors}).Draw(t, "role")
	return Gramians(c.System, role, c.Horizon, gen.Gains(c.Horizon, c.System.Channels(role)).Draw(t, "gains"), 0)
}

func TestInertiaMatchesRationalElimination(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		full, scheduled := drawSide(t, gen.Nasty(4))
		shift := big.NewFloat(math.Ldexp(1, rapid.IntRange(-300, 2).Draw(t, "shift")))
		difference := symmetric(len(full), func(i, j int) *big.Float { return sub(scheduled[i][j], mul(shift, full[i][j])) })
		for _, m := range []Matrix{full, scheduled, difference} {
			rank, psd := m.inertia()
			if wantRank, wantPSD := rationalInertia(m); rank != wantRank || psd != wantPSD {
				t.Fatalf("got %d, %v; want %d, %v", rank, psd, wantRank, wantPSD)
			}
		}
	})
}

func TestExpEnclosesE(t *testing.T) {
	e, _, _ := big.ParseFloat("2.71828182845904523536028747135266249775724709369995957496696762772", 10, 256, big.ToNearestEven)
	low, high := exp(1, 128, big.ToNegativeInf), exp(1, 128, big.ToPositiveInf)
	if low.Cmp(e) >= 0 || high.Cmp(e) <= 0 || sub(high, low).MantExp(nil) > -100 {
		t.Errorf("got [%v, %v]", low, high)
	}
}

func TestLeastEpsilon(t *testing.T) {
	inf := math.Inf(1)
	nearOne := Matrix{{add(big.NewFloat(1), big.NewFloat(0x1p-600))}}
	tests := []struct {
		full, scheduled Matrix
		want            [2]float64
	}{
		{square(1), square(2), [2]float64{math.Ln2, math.Nextafter(math.Ln2, 1)}}, // ln 2 rounds down
		{square(2, 2, 2, 2), square(1, 1, 1, 1), [2]float64{math.Ln2, math.Nextafter(math.Ln2, 1)}},
		{square(1), square(0x1p-1024), [2]float64{1024 * math.Ln2, 1024 * math.Nextafter(math.Ln2, 1)}},
		{square(1), nearOne, [2]float64{math.Nextafter(0x1p-600, 0), 0x1p-600}},
		{square(3), square(3), [2]float64{0, 0}},
		{square(1, 0, 0, 0), square(0, 0, 0, 1), [2]float64{inf, inf}},
	}
	for _, test := range tests {
		below, above := LeastEpsilon(test.full, test.scheduled)
		if diff := cmp.Diff(test.want, [2]float64{below, above}); diff != "" {
			t.Errorf("%v against %v: %s", test.scheduled, test.full, diff)
		}
		for _, huge := range []float64{1e300, inf} {
			if got := Accurate(test.full, test.scheduled, huge); got != (above < inf) {
				t.Errorf("%v against %v: accurate at %v is %v", test.scheduled, test.full, huge, got)
			}
		}
	}
}

func TestAccuracyStartsAtLeastEpsilon(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		full, scheduled := drawSide(t, gen.Nasty(4))
		below, above := LeastEpsilon(full, scheduled)
		if below < above && (Accurate(full, scheduled, below) || !Accurate(full, scheduled, above)) {
			t.Fatalf("[%v, %v] does not hold the least ε", below, above)
		}
	})
}

func TestWitness(t *testing.T) {
	full, scheduled := square(1, 1, 1, 1), square(2, 2, 2, 2)
	inside, outside := []*big.Int{big.NewInt(3), big.NewInt(1)}, []*big.Int{big.NewInt(1), big.NewInt(-1)}
	if got := Ratio(full, scheduled, inside); got.Cmp(big.NewRat(2, 1)) != 0 || Ratio(full, scheduled, outside) != nil {
		t.Errorf("got the ratio %v, want 2, and none outside the range", got)
	}
	got := []bool{Refutes(full, scheduled, inside, 0.69), Refutes(full, scheduled, inside, 0.7), Refutes(full, scheduled, outside, 0)}
	if diff := cmp.Diff([]bool{true, false, false}, got); diff != "" {
		t.Error(diff)
	}
}

func TestRootSquaresBack(t *testing.T) {
	m := square(4, 1, -2, 1, 3, 0.5, -2, 0.5, 9)
	root := m.root(128)
	if got := identity(3).congruent(root).Dense(); !root.PSD() || !mat.Equal(got, m.Dense()) {
		t.Errorf("the root %v has the square %v", root, got)
	}
}

func TestJointEpsilonOfCounterexample(t *testing.T) {
	sys, schedule := fixtures.Counterexample()
	p, ps := Gramians(sys, theory.Actuators, 2, schedule.Actuators, 0)
	q, qs := Gramians(sys, theory.Sensors, 2, schedule.Sensors, 0)
	_, want := LeastEpsilon(square(4, 0, 0, 256), square(20, 65, 65, 256.25))
	if got := JointEpsilon(p, q, ps, qs); math.Abs(got-want) > 1e-15 {
		t.Errorf("got %v, want %v", got, want)
	}
}

// BenchmarkClaim builds the Gramians of a nasty side and decides one claim.
func BenchmarkClaim(b *testing.B) {
	var cases []gen.Case
	var schedules []theory.Schedule
	for seed := range 500 {
		cases = append(cases, gen.Nasty(6).Example(seed))
		schedules = append(schedules, gen.Schedule(cases[seed]).Example(seed))
	}
	for i := 0; b.Loop(); i = (i + 1) % len(cases) {
		full, scheduled := Gramians(cases[i].System, theory.Actuators, cases[i].Horizon, schedules[i].Actuators, 0)
		Accurate(full, scheduled, 3)
	}
}
