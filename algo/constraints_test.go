package algo_test

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.org/sacert/algo"
	"example.org/sacert/fixtures/gen"
	"example.org/sacert/theory"
	"example.org/sacert/verify"
)

var methods = []algo.Method{algo.Refined, algo.Barrier, algo.Random, algo.Greedy, algo.Periodic}

// drawConstraints sets each constraint about a third of the time.
func drawConstraints(t *rapid.T, s subject) theory.Constraints {
	sometimes := func(name string) bool { return rapid.IntRange(0, 2).Draw(t, name) == 2 }
	slots := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) theory.Slots {
		return theory.Slots{
			Channel: rapid.IntRange(0, s.channels-1).Draw(t, "channel"),
			Steps:   rapid.SliceOfN(rapid.IntRange(0, s.horizon-1), 0, 3).Draw(t, "steps"),
		}
	}), 1, 2)
	budget := max(0, s.space.Directions()+rapid.IntRange(-1, s.candidates()).Draw(t, "spare"))
	c := theory.Constraints{Budget: theory.BudgetOf(budget, s.horizon), OnOff: sometimes("on/off"), Normalize: sometimes("normalise")}
	if sometimes("per step") {
		c.PerStep = rapid.IntRange(1, s.channels).Draw(t, "cap")
	}
	if sometimes("per channel") {
		c.PerChannel = rapid.IntRange(1, s.horizon).Draw(t, "uses")
	}
	if sometimes("largest gain") {
		c.MaxGain = rapid.SampledFrom([]float64{1.1, 1, 3, 0.3, 1e-3, 1e9}).Draw(t, "gain")
	}
	if sometimes("forbid") {
		c.Forbidden = slots.Draw(t, "forbidden")
	}
	if sometimes("require") {
		c.Required = slots.Draw(t, "required")
	}
	return c
}

// keepsOrRefuses has the checker decide every constraint, for every method that accepts them.
func (s subject) keepsOrRefuses(t failer, c theory.Constraints) {
	for _, method := range methods {
		result, err := algo.Design(context.Background(), s.space, algo.Options{Constraints: c, Method: method, Effort: quick})
		if errors.Is(err, algo.ErrImpossible) || errors.Is(err, algo.ErrNotFound) {
			continue
		}
		if err != nil {
			if method == algo.Refined || !strings.Contains(err.Error(), "the "+string(method)+" method cannot keep ") {
				t.Fatalf("%s: %v", method, err)
			}
			continue
		}
		certificate := s.check(t, result.Gains, verify.SideRequest{Constraints: c, LowerBound: result.LowerBound})
		for _, claim := range certificate.Claims {
			mayLose := method != algo.Refined && strings.HasSuffix(claim.Name, ".loewner")
			if claim.Verdict != verify.Proved && !mayLose {
				t.Fatalf("%s: %s is %v: %s\ngains %v", method, claim.Name, claim.Verdict, claim.Finding, result.Gains)
			}
		}
		proved := certificate.Side(s.role).Epsilon.Upper
		if s.space.Floor() == 0 && proved < 15 && math.Abs(proved-result.Epsilon) > 1e-4 {
			t.Fatalf("%s: ε is estimated as %v and proved as %v", method, result.Epsilon, proved)
		}
	}
}

func TestEveryMethodKeepsOrRefusesEveryConstraint(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := drawSubject(t, gen.Any(5), rapid.SampledFrom([]float64{0, 0, 1e-12, 0.01}).Draw(t, "floor"))
		s.keepsOrRefuses(t, drawConstraints(t, s))
	})
}

// meets reports whether the on/off pattern, in which bit k·channels + i is channel i at
// step k, is within the counts and slots of c.
func (s subject) meets(set uint, c theory.Constraints) (theory.Gains, bool) {
	budget, _ := c.Budget.Activations(s.horizon)
	gains, uses, ok := theory.AllOn(s.horizon, s.channels), make([]int, s.channels), bits.OnesCount(set) <= budget
	for k, row := range gains {
		for i := range row {
			row[i] = float64(set >> (k*s.channels + i) & 1)
			uses[i] += int(row[i])
			ok = ok && (c.PerChannel == 0 || uses[i] <= c.PerChannel)
		}
		ok = ok && (c.PerStep == 0 || theory.Gains{row}.Active() <= c.PerStep)
	}
	for gain, list := range [][]theory.Slots{c.Forbidden, c.Required} {
		for _, slots := range list {
			for k := range gains {
				named := len(slots.Steps) == 0 || slices.Contains(slots.Steps, k)
				ok = ok && (!named || gains[k][slots.Channel] == float64(gain))
			}
		}
	}
	return gains, ok
}

// bestOnOff tries every on/off schedule within the counts and slots of c, and returns the least ε.
func (s subject) bestOnOff(c theory.Constraints) float64 {
	best := math.Inf(1)
	for set := range uint(1) << s.candidates() {
		if gains, ok := s.meets(set, c); ok {
			best = min(best, s.space.Estimate(gains))
		}
	}
	return best
}

func tiny(cases *rapid.Generator[gen.Case]) *rapid.Generator[gen.Case] {
	return cases.Filter(func(c gen.Case) bool { return c.Horizon <= 3 })
}

func TestRefinedKeepsTheRankWheneverAScheduleCan(t *testing.T) {
	needsEffort(t)
	rapid.Check(t, func(t *rapid.T) {
		s := drawSubject(t, tiny(gen.Any(4)), 0)
		c := drawConstraints(t, s)
		c.Normalize, c.MaxGain = false, 0
		_, err := algo.Design(context.Background(), s.space, algo.Options{Constraints: c, Effort: 0.1})
		if best := s.bestOnOff(c); err != nil && best < 25 {
			t.Fatalf("%v, yet a schedule has ε = %v", err, best)
		}
	})
}

func TestOnOffDoesNotChooseParallelChannels(t *testing.T) {
	s := actuated(t, 0, 1, []float64{1, 2, 0}, []float64{1, 2, 1})
	for _, method := range []algo.Method{algo.Refined, algo.Barrier, algo.Greedy} {
		o := s.with(2, algo.Options{Method: method, Effort: 0.1})
		o.OnOff = true
		result := s.design(t, o)
		if s.prove(t, o, result); result.Gains[0][2] != 1 {
			t.Errorf("%s: the gains are %v", method, result.Gains)
		}
	}
}

func TestAForbiddenChannelIsNeverUsedHoweverStrong(t *testing.T) {
	s := actuated(t, 0.5, 2, []float64{10, 1, 0}, []float64{10, 0, 1})
	for _, method := range []algo.Method{algo.Refined, algo.Greedy, algo.Periodic} {
		o := s.with(6, algo.Options{Method: method, Effort: 0.1})
		o.Forbidden = []theory.Slots{{Channel: 0}}
		result := s.design(t, o)
		epsilon := s.prove(t, o, result)
		if result.Gains[0][0] != 0 || result.Gains[1][0] != 0 {
			t.Errorf("%s: the gains are %v", method, result.Gains)
		}
		if method == algo.Refined {
			about(t, "ε", epsilon, math.Log(201)/2, 1e-3) // G has the eigenvalues 201 and 1, times 5/4
		}
	}
}

// Taking channel 1 at both of the first two steps blocks the only way to fit three.
func TestBothCapsAreFilledExactly(t *testing.T) {
	s := actuated(t, 0.9, 3, []float64{9, 1, 1})
	for _, method := range []algo.Method{algo.Refined, algo.Greedy, algo.Periodic} {
		for step := range 3 {
			o := s.with(3, algo.Options{Method: method, Effort: 0.1})
			o.OnOff, o.Normalize, o.PerStep, o.PerChannel = true, true, 1, 1
			o.Forbidden = []theory.Slots{{Channel: 1, Steps: []int{step}}, {Channel: 2, Steps: []int{step}}}
			s.prove(t, o, s.design(t, o))
		}
	}
}

func TestARequiredChannelGetsAMeaningfulGain(t *testing.T) {
	s := actuated(t, 0.5, 4, []float64{1, 0, 0}, []float64{0, 1, 0})
	o := s.with(7, algo.Options{Effort: quick})
	o.Required = []theory.Slots{{Channel: 2}, {Channel: 0, Steps: []int{0}}}
	result := s.design(t, o)
	s.prove(t, o, result)
	if g := result.Gains; min(g[0][0], g[0][2], g[1][2], g[2][2], g[3][2]) < 0.5 {
		t.Errorf("the gains are %v", g)
	}
}

func TestFailuresSayWhatBinds(t *testing.T) {
	s := actuated(t, 0.5, 2, []float64{1, 0, 0, 1}, []float64{0, 1, 0, 1}, []float64{0, 0, 1, 0})
	channel := func(list ...int) (slots []theory.Slots) {
		for _, i := range list {
			slots = append(slots, theory.Slots{Channel: i})
		}
		return slots
	}
	for want, c := range map[string]theory.Constraints{
		"impossible: 2 activations cannot span a Gramian of rank 3; raise the budget to at least 1.5": {Budget: "1"},
		"impossible: with a cap per step of 1, at most 2":                                             {Budget: "3", PerStep: 1},
		"impossible: with the forbidden channels, at most 2":                                          {Budget: "3", Forbidden: channel(0, 1, 2)},
		"impossible: 4 activations are required but the budget allows 3":                              {Budget: "1.5", Required: channel(0, 1)},
		"impossible: 3 channels are required at step 1 but the cap per step is 2":                     {Budget: "3", PerStep: 2, Required: channel(0, 1, 2)},
		"impossible: channel 2 is required at 2 steps":                                                {Budget: "3", PerChannel: 1, Required: channel(1)},
		"impossible: channel 1 is both required and forbidden":                                        {Budget: "3", Required: channel(0), Forbidden: channel(0)},
		"raise the largest gain above 1":                                                              {Budget: "3", Normalize: true, MaxGain: 0.9},
		"impossible: the squared gains must sum to 6 but, with a cap per step of 2":                   {Budget: "3", Normalize: true, OnOff: true, PerStep: 2},
		"impossible: on/off gains are 1":                                                              {Budget: "3", OnOff: true, MaxGain: 0.5},
		"no schedule found: even with everything on that is not forbidden":                            {Budget: "3", Forbidden: channel(2)},
		"no schedule found: with the required channels and a budget of 3":                             {Budget: "1.5", Required: channel(0)},
	} {
		_, err := algo.Design(context.Background(), s.space, algo.Options{Constraints: c, Effort: quick})
		kind := algo.ErrImpossible
		if strings.HasPrefix(want, "no schedule") {
			kind = algo.ErrNotFound
		}
		if !errors.Is(err, kind) || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", c, err, want)
		}
	}
}
