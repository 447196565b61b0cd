package verify_test

import (
	"bytes"
	"context"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.org/sacert/algo"
	"example.org/sacert/algo/certified"
	"example.org/sacert/fixtures"
	"example.org/sacert/fixtures/gen"
	"example.org/sacert/internal/oracle"
	"example.org/sacert/internal/progress"
	"example.org/sacert/theory"
	"example.org/sacert/verify"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func encode(c *verify.Certificate) []byte {
	var out bytes.Buffer
	must(0, c.Write(&out))
	return out.Bytes()
}

func paperCertificate(ctx context.Context) *verify.Certificate {
	return must(certified.Design(ctx, fixtures.IEEE39(), certified.Options{
		Horizon: 20, Method: algo.Barrier, Actuators: theory.Constraints{Budget: "2.3"}, Sensors: theory.Constraints{Budget: "2.2"},
	}))
}

func TestClaimsEitherSideOfTheTruth(t *testing.T) {
	cert := paperCertificate(t.Context())
	sum := cert.Actuators.Epsilon.Upper + cert.Sensors.Epsilon.Upper
	for offset, want := range map[float64]verify.Verdict{-1e-5: verify.Refuted, 1e-5: verify.Proved} {
		request := verify.Request{Epsilon: new(sum + offset), Sensors: verify.SideRequest{Bound: new(cert.Sensors.Epsilon.Upper + offset)}}
		got := must(verify.Check(t.Context(), cert.System, cert.Schedule(), request))
		for _, name := range []string{"epsilon", "sensors.loewner"} {
			if claim := got.Claim(name); claim.Verdict != want || (claim.Witness != nil) != (want == verify.Refuted) {
				t.Errorf("%s at offset %v: %+v", name, offset, claim)
			}
		}
	}
}

func TestEditedCertificateIsNeverProved(t *testing.T) {
	original := encode(paperCertificate(t.Context()))
	if c := must(verify.Recheck(t.Context(), must(verify.Parse(original)), verify.ReplaySmall)); c.Verdict != verify.Proved {
		t.Fatalf("the original is %v", c.Verdict)
	}
	type cert = *verify.Certificate
	for name, c := range map[string]struct {
		edit  func(cert)
		claim string
	}{
		"a gain":             {func(c cert) { p := c.Sensors.Trace[0]; c.Sensors.Gains[p.Step][p.Channel] *= 1 + 1e-11 }, "sensors.barrier"},
		"a gain switched on": {func(c cert) { c.Actuators.Gains[0][0] = 1e-200 }, "actuators.barrier"},
		"a large gain":       {func(c cert) { c.Actuators.Gains[19][0] = 9 }, "actuators.loewner"},
		"an entry of A":      {func(c cert) { c.System.A[0].Set(3, 3, 0.86) }, "stored"},
		"the upper end":      {func(c cert) { c.Actuators.Epsilon.Upper = c.Actuators.Epsilon.Lower }, "stored"},
		"the lower end":      {func(c cert) { c.Actuators.Epsilon.Lower = c.Actuators.Epsilon.Upper }, "stored"},
		"an infinite ε":      {func(c cert) { c.Sensors.Epsilon = verify.Enclosure{Lower: math.Inf(1), Upper: math.Inf(1)} }, "stored"},
		"the floor":          {func(c cert) { c.Sensors.Floor = 0.01 }, "stored"},
		"the rank":           {func(c cert) { *c.Sensors.Rank = 19 }, "stored"},
		"the count":          {func(c cert) { c.Sensors.Active-- }, "stored"},
		"no count":           {func(c cert) { c.Sensors.Active = 0 }, "stored"},
		"a stray bound":      {func(c cert) { c.Claim("sensors.cardinality").Bound = new(0.0) }, "stored"},
		"a stray witness":    {func(c cert) { c.Sensors.Witness = &verify.Witness{Kind: verify.Lost} }, "stored"},
		"a looser theorem":   {func(c cert) { *c.Claim("actuators.loewner").Bound = 2 }, "stored"},
		"the budget":         {func(c cert) { c.Claim("sensors.cardinality").Budget = "1.8" }, "sensors.cardinality"},
		"the limit":          {func(c cert) { *c.Claim("sensors.cardinality").Limit = 30 }, "stored"},
		"the bound":          {func(c cert) { *c.Claim("actuators.loewner").Bound = 0.9 }, "actuators.loewner"},
		"the joint bound":    {func(c cert) { *c.Claim("separation").Bound = 1.9 }, "stored"},
		"the tolerance":      {func(c cert) { c.Claim("sensors.barrier").Tolerance = 1e-30 }, "stored"},
		"a claim's verdict":  {func(c cert) { c.Claims[0].Verdict, c.Verdict = verify.Refuted, verify.Refuted }, "stored"},
		"the verdict":        {func(c cert) { c.Verdict = verify.Refuted }, "stored"},
		"a pick's weight":    {func(c cert) { c.Actuators.Trace[7].Weight *= 1 + 1e-9 }, "actuators.barrier"},
		"a pick's channel":   {func(c cert) { c.Actuators.Trace[7].Channel = 10 }, "actuators.barrier"},
		"a pick dropped":     {func(c cert) { c.Actuators.Trace = c.Actuators.Trace[1:] }, "actuators.barrier"},
		"the picks reversed": {func(c cert) { slices.Reverse(c.Actuators.Trace) }, "actuators.barrier"},
	} {
		stored := must(verify.Parse(original))
		c.edit(stored)
		got := must(verify.Recheck(t.Context(), must(verify.Parse(encode(stored))), verify.ReplayNever))
		if got.Verdict != verify.Refuted || got.Claim(c.claim).Verdict != verify.Refuted {
			t.Errorf("%s: %v, with %+v", name, got.Verdict, got.Claim(c.claim))
		}
	}
	for name, edit := range map[string]func(cert){
		"a Hankel value":     func(c cert) { c.Hankel.Full[0] *= 1.01 },
		"a hidden direction": func(c cert) { c.Sensors.Hidden = []verify.Direction{make([]float64, 20)} },
		"above the floor":    func(c cert) { c.Sensors.AboveFloor = 1 },
	} {
		stored := must(verify.Parse(original))
		edit(stored)
		if got := must(verify.Recheck(t.Context(), stored, verify.ReplayNever)); got.Verdict != verify.Undecided {
			t.Errorf("the changed estimate of %s is %v", name, got.Verdict)
		}
	}
}

func TestStoppedCertificateCanBeFinishedLater(t *testing.T) {
	cert := paperCertificate(t.Context())
	request := must(cert.Request())
	request.Sensors.Bound, request.JointLoewner = new(1.0), true
	stopped, cancel := context.WithCancel(t.Context())
	cancel()
	early := must(verify.Check(stopped, cert.System, cert.Schedule(), request))
	late := must(verify.Recheck(t.Context(), must(verify.Parse(encode(early))), verify.ReplaySmall))
	if early.Verdict != verify.Undecided || late.Verdict != verify.Proved || len(late.Notes) != 0 || *late.Claim("sensors.loewner").Bound != 1 {
		t.Errorf("%v, and then %+v", early.Verdict, late.Claims)
	}
}

func TestDamagedCertificateIsExplained(t *testing.T) {
	sys, schedule := fixtures.Counterexample()
	text := string(encode(must(verify.Check(t.Context(), sys, schedule, verify.Request{Epsilon: new(0.58)}))))
	for _, c := range [][3]string{
		{`certificate/1",`, `certificate/2", "novel": 1,`, "newer sacert"},
		{`certificate/1`, `certificate/2`, "newer sacert"},
		{`"sacert-certificate/1"`, `"x"`, "not a certificate"},
		{`"bound": 0.58`, `"bund": 0.58`, "bund"},
		{`"bound": 0.58`, `"bound": null`, "missing"},
		{`"bound": 0.58`, `"bound": 0.1, "bound": 0.58`, "twice"},
		{`"bound": 0.58`, `"bound": 0.1, "Bound": 0.58`, "Bound"},
		{`"name": "epsilon"`, `"name": "stability"`, "no such claim"},
		{`"name": "epsilon"`, `"name": "actuators./epsilon"`, "no such claim"},
		{`"name": "epsilon"`, `"name": "x.loewner"`, "no such claim"},
		{`"epsilon": {
      "lower": 0,
      "upper": 0
    },`, ``, `no "epsilon"`},
		{`"C": [
      [1,1]
    ],`, ``, "just when its system has them"},
		{`"name": "epsilon"`, `"name": "separation"`, "twice"},
		{`[1.25]`, `[null]`, "null"},
		{`[1.25]`, `[-1.25]`, "negative"},
		{`"dt": 1`, `"dt": 0`, "continuous"},
		{`"horizon": 2`, `"horizon": 3`, "horizon"},
		{`"floor": 0`, `"floor": 1`, "floor"},
		{`"verdict": "proved"`, `"verdict": "fine"`, "not a verdict"},
	} {
		stored, err := verify.Parse([]byte(strings.Replace(text, c[0], c[1], 1)))
		if err == nil {
			_, err = verify.Recheck(t.Context(), stored, verify.ReplaySmall)
		}
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s: the error is %v, want one about %q", c[1], err, c[2])
		}
	}
}

func TestEachConstraintCanFail(t *testing.T) {
	sys := must(theory.NewSystem(mat.NewDense(1, 1, []float64{0.5}), mat.NewDense(1, 3, []float64{1, 2, 3}), nil))
	weighted, onOff := theory.Gains{{1, 0, 1}, {0.5, 0, 0}, {0.5, 0, 0.5}, {0.5, 0, 0}}, theory.Gains{{1, 0, 1}}
	type c = theory.Constraints
	slots := func(channel int, steps ...int) []theory.Slots {
		return []theory.Slots{{Channel: channel, Steps: steps}}
	}
	for name, pair := range map[string][2]c{
		"cardinality": {{Budget: "1.5"}, {Budget: "1.49"}},
		"per-step":    {{PerStep: 2}, {PerStep: 1}},
		"per-channel": {{PerChannel: 4}, {PerChannel: 3}},
		"max-gain":    {{MaxGain: 1}, {MaxGain: 1 - 0x1p-53}},
		"normalized":  {{Normalize: true, Budget: "0.75"}, {Normalize: true}},
		"forbidden":   {{Forbidden: append(slots(1), slots(2, 1, 3)...)}, {Forbidden: slots(2, 1, 2)}},
		"required":    {{Required: append(slots(0), slots(2, 0, 2)...)}, {Required: slots(2)}},
		"on-off":      {{OnOff: true}, {OnOff: true}},
	} {
		for i, want := range []verify.Verdict{verify.Proved, verify.Refuted} {
			gains := weighted
			if name == "on-off" && want == verify.Proved {
				gains = onOff
			}
			request := verify.Request{Actuators: verify.SideRequest{Constraints: pair[i]}}
			cert := must(verify.Check(t.Context(), sys, theory.Schedule{Horizon: len(gains), Actuators: gains}, request))
			again := must(verify.Recheck(t.Context(), must(verify.Parse(encode(cert))), verify.ReplaySmall))
			if diff := cmp.Diff(cert.Claims, again.Claims[:len(cert.Claims)]); diff != "" || cert.Claim("actuators."+name).Verdict != want {
				t.Errorf("%s with %+v: %+v\n%s", name, pair[i], cert.Claim("actuators."+name), diff)
			}
		}
	}
}

func TestDefinition3FailsOnTheCounterexample(t *testing.T) {
	sys, schedule := fixtures.Counterexample()
	for bound, want := range map[float64]verify.Verdict{0.58: verify.Refuted, 1.8956: verify.Refuted, 1.8957: verify.Proved} {
		cert := must(verify.Check(t.Context(), sys, schedule, verify.Request{Epsilon: &bound, JointLoewner: true}))
		claim := cert.Claim("joint-loewner")
		if cert.Claim("epsilon").Verdict != verify.Proved || claim.Verdict != want || math.Abs(claim.Epsilon.Upper-1.89565) > 5e-6 {
			t.Errorf("ε = %v: %+v", bound, claim)
		}
		if again := must(verify.Recheck(t.Context(), must(verify.Parse(encode(cert))), verify.ReplaySmall)); again.Claim("stored").Verdict != verify.Proved {
			t.Errorf("ε = %v: %+v", bound, again.Claim("stored"))
		}
	}
}

// The bound is too close to the truth, ln 4, for the enclosure to decide. Only
// P = I lets the sides decide it.
func TestDefinition3FollowsFromTheSidesWherePIsTheIdentity(t *testing.T) {
	scalar := func(x float64) *mat.Dense { return mat.NewDense(1, 1, []float64{x}) }
	request := verify.Request{Epsilon: new(math.Nextafter(2*math.Ln2, 2)), JointLoewner: true}
	for b, want := range map[float64]verify.Verdict{1: verify.Proved, 3: verify.Undecided} {
		sys := must(theory.NewSystem(scalar(0), scalar(b), scalar(1)))
		cert := must(verify.Check(t.Context(), sys, theory.Schedule{Horizon: 1, Sensors: theory.Gains{{2}}}, request))
		if got := cert.Claim("joint-loewner"); got.Verdict != want {
			t.Errorf("B = %v: %+v", b, got)
		}
	}
}

func TestDefinition3IsEnclosed(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := rapid.OneOf(gen.Minimal(3), gen.BadlyScaled(2)).Draw(t, "case")
		schedule := gen.Schedule(c).Draw(t, "schedule")
		cert := must(verify.Check(t.Context(), c.System, schedule, verify.Request{JointLoewner: true}))
		claim := cert.Claim("joint-loewner")
		if cert.Claim("separation") == nil {
			if claim.Verdict != verify.Refuted {
				t.Fatalf("a side loses rank, yet %+v", claim)
			}
			return
		}
		p, ps := oracle.Gramians(c.System, theory.Actuators, c.Horizon, schedule.Actuators, 0)
		q, qs := oracle.Gramians(c.System, theory.Sensors, c.Horizon, schedule.Sensors, 0)
		if e, want := claim.Epsilon, oracle.JointEpsilon(p, q, ps, qs); !(e.Lower <= want && want <= e.Upper+1e-25 && e.Upper-e.Lower < 1e-6) || claim.Verdict == verify.Undecided {
			t.Fatalf("%v, with %v for %v", claim.Verdict, e, want)
		}
	})
}

func TestLowerBoundHoldsForEveryOnOffSchedule(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := gen.Any(2).Draw(t, "case")
		n, m, _ := c.System.Dims()
		horizon, sys := min(c.Horizon, 6/m), &theory.System{A: c.System.A, B: c.System.B}
		budget, perStep := rapid.IntRange(1, m*horizon).Draw(t, "budget"), rapid.IntRange(0, m).Draw(t, "cap")
		request := verify.Request{Actuators: verify.SideRequest{
			Constraints: theory.Constraints{Budget: theory.BudgetOf(budget, horizon), PerStep: perStep},
			Floor:       rapid.SampledFrom([]float64{0, 0.01}).Draw(t, "floor"),
			LowerBound:  theory.Matrices{mat.NewDense(n, 2, rapid.SliceOfN(rapid.Float64Range(-2, 2), 2*n, 2*n).Draw(t, "M"))},
		}}
		cert := must(verify.Check(t.Context(), sys, theory.Schedule{Horizon: horizon}, request))
		claim := cert.Claim("actuators.lower-bound")
		if claim.Verdict != verify.Proved {
			t.Fatalf("%+v", claim)
		}
		for set := 0; set < 1<<(m*horizon) && *claim.Bound > 0; set++ {
			gains, fits := theory.AllOn(horizon, m), true
			for k, row := range gains {
				for i := range row {
					row[i] = float64(set >> (k*m + i) & 1)
				}
				fits = fits && (perStep == 0 || theory.Gains{row}.Active() <= perStep)
			}
			if full, scheduled := oracle.Gramians(sys, theory.Actuators, horizon, gains, request.Actuators.Floor); fits &&
				gains.Active() <= budget && oracle.Accurate(full, scheduled, *claim.Bound) {
				t.Fatalf("%v beats the bound %v", gains, *claim.Bound)
			}
		}
		*claim.Bound += 1e-4
		if again := must(verify.Recheck(t.Context(), cert, verify.ReplaySmall)); *claim.Bound > 1e-4 && again.Claim(claim.Name).Verdict == verify.Proved {
			t.Fatalf("the raised bound %v is proved too", *claim.Bound)
		}
	})
}

// A countdown is a context that ends after being asked so many times.
type countdown struct {
	context.Context
	left *atomic.Int64
}

func (c countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestAStoppedCheckAccusesNoTrueCertificate(t *testing.T) {
	sys, schedule := fixtures.Counterexample()
	sys.A[0], sys.C[0] = mat.NewDense(2, 2, []float64{1, 0, 0, 1 + 1e-9}), mat.NewDense(1, 2, []float64{1, 1})
	request := verify.Request{Sensors: verify.SideRequest{Constraints: theory.Constraints{Budget: "2"}, Bound: new(0.01), Guarantee: verify.Theorem2}}
	whole := must(verify.Check(t.Context(), sys, schedule, request))
	for calls := range int64(80) {
		stopping := func() context.Context {
			c := countdown{t.Context(), new(atomic.Int64)}
			c.left.Store(calls)
			return c
		}
		early := must(verify.Check(stopping(), sys, schedule, request))
		for _, again := range []*verify.Certificate{must(verify.Recheck(stopping(), whole, verify.ReplaySmall)), must(verify.Recheck(t.Context(), early, verify.ReplaySmall))} {
			if claim := again.Claim("stored"); claim.Verdict == verify.Refuted {
				t.Fatalf("stopped after %d calls: %s", calls, claim.Finding)
			}
		}
	}
}

// Stopping at any point may cost a verdict, but never gives a wrong one.
func TestCancellingLeavesClaimsUndecided(t *testing.T) {
	sys, schedule := fixtures.Counterexample()
	request := verify.Request{Epsilon: new(math.Nextafter(math.Log(16.0/9), 1)), JointLoewner: true}
	whole := must(verify.Check(t.Context(), sys, schedule, request))
	for steps := range 16 {
		ctx, cancel := context.WithCancel(t.Context())
		calls := make(chan struct{}, steps)
		cert := must(verify.Check(progress.With(ctx, func(string, int, int) {
			select {
			case calls <- struct{}{}:
			default:
				cancel()
			}
		}), sys, schedule, request))
		cancel()
		for _, claim := range cert.Claims {
			if claim.Verdict != verify.Undecided && claim.Verdict != whole.Claim(claim.Name).Verdict {
				t.Errorf("stopped after %d steps: %+v", steps, claim)
			}
		}
		if e := cert.Sensors.Epsilon; e.Lower > 0.5753642 || e.Upper < 0.5753641 || steps == 0 && cert.Verdict != verify.Undecided {
			t.Errorf("stopped after %d steps: %v, with ε in %v", steps, cert.Verdict, e)
		}
	}
}
