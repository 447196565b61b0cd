package algo_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/mat"

	"example.org/sacert/algo"
	"example.org/sacert/fixtures"
	"example.org/sacert/internal/progress"
	"example.org/sacert/theory"
)

func grid(t failer, generators int, role theory.Role, horizon int) subject {
	sys, err := fixtures.Grid(generators, 0)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return newSubject(t, sys, role, horizon, 0)
}

func TestBarrierEdgeCases(t *testing.T) {
	plane := actuated(t, 0, 1, []float64{1, 2, 0, 0, 1}, []float64{1, 2, 0, 1, 3}, []float64{2, 4, 0, 1, 4})
	for name, c := range map[string]struct {
		subject
		budget, picks int
		promised      bool
		atMost        float64
	}{
		"rank below the states":     {plane, 3, 3, true, theory.BarrierEpsilon(2, 3)},
		"every nonzero candidate":   {plane, 4, 0, true, 1e-6},
		"more than every candidate": {plane, 9, 0, true, 1e-6},
		"budget equal to the rank":  {plane, 2, 0, false, 1},
		"rank zero":                 {actuated(t, 1, 2, []float64{0, 0}), 1, 0, true, 0},
		"rank zero and no budget":   {actuated(t, 1, 2, []float64{0, 0}), 0, 0, false, 0},
	} {
		o := c.with(c.budget, algo.Options{Method: algo.Barrier})
		result := c.design(t, o)
		if epsilon := c.prove(t, o, result); epsilon > c.atMost || len(result.Trace) != c.picks || result.MeetsTheorem2 != c.promised {
			t.Errorf("%s: ε = %v for %+v", name, epsilon, result)
		}
	}
	if _, err := algo.Design(context.Background(), plane.space, plane.with(1, algo.Options{Method: algo.Barrier})); !errors.Is(err, algo.ErrImpossible) {
		t.Errorf("a budget below the rank gives %v", err)
	}
}

func TestFloorsAndRescalingVoidTheTrace(t *testing.T) {
	floored := newSubject(t, fixtures.HeatChain(), theory.Actuators, 100, 1e-12)
	o := floored.with(3*floored.space.Directions(), algo.Options{Method: algo.Barrier})
	result := floored.design(t, o)
	barrier := floored.prove(t, o, result)
	if result.Trace != nil || result.MeetsTheorem2 || barrier > theory.BarrierEpsilon(1, 3) {
		t.Errorf("under a floor: ε = %v, %d picks, promised = %v", barrier, len(result.Trace), result.MeetsTheorem2)
	}
	o.Method, o.Effort = algo.Refined, 3*quick
	if refined := floored.prove(t, o, floored.design(t, o)); refined > barrier/2 {
		t.Errorf("under a floor the refined ε is %v, against %v", refined, barrier)
	}

	s := newSubject(t, fixtures.IEEE39(), theory.Actuators, 20, 0)
	o = s.with(46, algo.Options{Method: algo.Barrier})
	o.Normalize = true
	result = s.design(t, o)
	if s.prove(t, o, result); result.Trace != nil || result.MeetsTheorem2 {
		t.Errorf("rescaled: %d picks, promised = %v", len(result.Trace), result.MeetsTheorem2)
	}
}

// The limits are what simpler searches reach; a fifth of the default effort must match them.
func TestQualityOnTheIEEE39Grid(t *testing.T) {
	needsEffort(t)
	for _, c := range []struct {
		role            theory.Role
		budget, perStep int
		limits          []float64
		lowerBound      float64
	}{
		{theory.Actuators, 46, 3, []float64{0.093, 0.219, 0.569, 1.689, 1.517}, 1.441},
		{theory.Sensors, 68, 4, []float64{0.035, 0.140, 0.310, 1.517, 1.350}, 1.343},
	} {
		s := newSubject(t, fixtures.IEEE39(), c.role, 20, 0)
		for i, constraints := range []theory.Constraints{{}, {MaxGain: 3}, {PerStep: c.perStep}, {OnOff: true}, {Normalize: true}} {
			o := s.with(c.budget, algo.Options{Constraints: constraints, Effort: 0.2})
			result := s.design(t, o)
			if epsilon := s.prove(t, o, result); epsilon > c.limits[i]*1.01 {
				t.Errorf("%s, %+v: ε = %v, above %v", c.role, o.Constraints, epsilon, c.limits[i])
			}
			if largest := slices.Max(slices.Concat(result.Gains...)); largest >= 10 || i == 0 && result.Gains.Active() != c.budget {
				t.Errorf("%s, %+v: %d activations, with gains up to %v", c.role, o.Constraints, result.Gains.Active(), largest)
			}
			if o.OnOff {
				about(t, "the lower bound", s.lowerBound(t, o, result), c.lowerBound+0.02, 0.02)
			}
		}
	}
}

// Here the schedule is cut into windows, and its first support is sampled.
func TestRefinedOnALargerGrid(t *testing.T) {
	needsEffort(t)
	s := grid(t, 30, theory.Sensors, 20)
	for limit, c := range map[float64]theory.Constraints{0.15: {}, 0.6: {PerStep: 14, PerChannel: 5}, 1.6: {OnOff: true}} {
		o := s.with(240, algo.Options{Constraints: c, Effort: 0.2})
		if epsilon := s.prove(t, o, s.design(t, o)); epsilon > limit {
			t.Errorf("%+v: ε = %v, above %v", c, epsilon, limit)
		}
	}
}

// One activation must stand for 400 equal ones, which takes a gain of 20.
func TestGainsPassTenOnlyWithTheBarrier(t *testing.T) {
	s := actuated(t, 1, 400, []float64{1})
	for _, budget := range []int{1, 2} {
		o := s.with(budget, algo.Options{Effort: quick})
		result, barrier := s.design(t, o), s.design(t, s.with(budget, algo.Options{Method: algo.Barrier}))
		largest, allowed := slices.Max(slices.Concat(result.Gains...)), slices.Max(slices.Concat(barrier.Gains...))
		if epsilon := s.prove(t, o, result); epsilon > 1e-5 || largest > allowed {
			t.Errorf("κ = %d: ε = %v with gains up to %v, against the barrier's %v", budget, epsilon, largest, allowed)
		}
	}
}

func TestPeriodicTakesChannelsInTurn(t *testing.T) {
	s := actuated(t, 0.5, 4, []float64{1, 2, 3})
	want := theory.Gains{{1, 0, 0}, {0, 1, 1}, {1, 0, 0}, {0, 1, 1}}
	if diff := cmp.Diff(want, s.design(t, s.with(6, algo.Options{Method: algo.Periodic})).Gains); diff != "" {
		t.Error(diff)
	}
}

func TestABaselineThatLosesADirectionSaysSo(t *testing.T) {
	s := actuated(t, 0, 1, []float64{1, 2, 0}, []float64{1, 2, 1})
	if result := s.design(t, s.with(2, algo.Options{Method: algo.Periodic})); !math.IsInf(result.Epsilon, 1) || len(result.Notes) != 1 {
		t.Errorf("got %+v", result)
	}
}

// Beyond the rank, each further activation must be the best one for the objective.
func TestGreedyTakesTheBestCandidate(t *testing.T) {
	s := newSubject(t, fixtures.IEEE39(), theory.Actuators, 6, 0)
	for _, objective := range []algo.Objective{algo.LogDet, algo.TraceInverse} {
		o := algo.Options{Method: algo.Greedy, Objective: objective}
		gains, next := s.design(t, s.with(30, o)).Gains, s.design(t, s.with(31, o)).Gains
		best := math.Inf(1)
		for _, row := range gains {
			for i := range row {
				if row[i] == 0 {
					row[i] = 1
					best, row[i] = min(best, s.space.Loss(gains, objective)), 0
				}
			}
		}
		about(t, string(objective), s.space.Loss(next, objective), best, 1e-6)
	}
}

func TestDesignsRepeatWhateverTheThreads(t *testing.T) {
	s := grid(t, 22, theory.Actuators, 12)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, method := range methods {
		o := s.with(130, algo.Options{Method: method, Seed: 7, Effort: quick})
		runtime.GOMAXPROCS(1)
		first := s.design(t, o)
		runtime.GOMAXPROCS(4)
		if diff := cmp.Diff(first, s.design(t, o)); diff != "" {
			t.Errorf("%s: %s", method, diff)
		}
		if o.Seed++; method == algo.Random && cmp.Equal(first, s.design(t, o)) {
			t.Error("another seed draws the same schedule")
		}
	}
}

// From rank 128 the designers take other paths: single precision, a Schatten norm and a shortlist.
func TestLargeDesignsRepeatWhateverTheThreads(t *testing.T) {
	s := grid(t, 65, theory.Sensors, 12)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, method := range []algo.Method{algo.Refined, algo.Barrier} {
		o := s.with(4*130, algo.Options{Method: method})
		runtime.GOMAXPROCS(1)
		first := s.design(t, o)
		runtime.GOMAXPROCS(5)
		if !cmp.Equal(first, s.design(t, o)) {
			t.Errorf("%s: five threads and one disagree", method)
		}
	}
}

func TestDesignsStopWhenCancelled(t *testing.T) {
	s := grid(t, 22, theory.Actuators, 12)
	for _, o := range []algo.Options{{}, {Constraints: theory.Constraints{OnOff: true}}, {Method: algo.Barrier}, {Method: algo.Greedy}} {
		for _, after := range []int{1, 4} {
			ctx, cancel := context.WithCancel(context.Background())
			listening := progress.With(ctx, func(string, int, int) {
				if after--; after == 0 {
					cancel()
				}
			})
			o.Effort = 1e6
			if _, err := algo.Design(listening, s.space, s.with(130, o)); !errors.Is(err, context.Canceled) {
				t.Errorf("%+v: got %v", o, err)
			}
			cancel()
		}
	}
}

func TestBadUsageIsNamed(t *testing.T) {
	s := actuated(t, 0.5, 3, []float64{1, 2})
	two := theory.Constraints{Budget: "1"}
	for want, o := range map[string]algo.Options{
		`no method "best"`:           {Constraints: two, Method: "best"},
		`no rule "last"`:             {Constraints: two, Method: algo.Barrier, Rule: "last"},
		`no objective "trace"`:       {Constraints: two, Method: algo.Greedy, Objective: "trace"},
		"refined method has no rule": {Constraints: two, Rule: algo.WidestGap},
		"needs on/off gains":         {Constraints: two, Objective: algo.LogDet},
		"the effort is NaN":          {Constraints: two, Effort: math.NaN()},
		"needs a budget":             {},
		"there is no channel 3":      {Constraints: theory.Constraints{Budget: "1", Required: []theory.Slots{{Channel: 2}}}},
		"barrier method cannot keep a cap per step or a largest gain": {
			Constraints: theory.Constraints{Budget: "1", PerStep: 1, MaxGain: 2}, Method: algo.Barrier},
	} {
		_, err := algo.Design(context.Background(), s.space, o)
		if err == nil || !strings.Contains(err.Error(), want) || errors.Is(err, algo.ErrImpossible) || errors.Is(err, algo.ErrNotFound) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := algo.Design(context.Background(), nil, algo.Options{}); err == nil {
		t.Error("a nil space was accepted")
	}
	v := mat.NewDense(1, 3, []float64{1, 2, 3})
	for want, u := range map[string]mat.Matrix{
		"empty": (*mat.Dense)(nil), "those of u have 3": v.T(), "the set u": mat.NewDense(1, 1, []float64{math.NaN()}), "does not exceed the rank": v,
	} {
		if _, _, err := algo.GenDualSet(context.Background(), v, u, 2, 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// BenchmarkDesign designs the sensors of a swing grid with n states, for 20 steps and κ = 4n.
func BenchmarkDesign(b *testing.B) {
	for _, n := range []int{20, 200, 1000} {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			s := grid(b, n/2, theory.Sensors, 20)
			for _, method := range []algo.Method{algo.Barrier, algo.Refined} {
				b.Run(string(method), func(b *testing.B) {
					for b.Loop() {
						b.ReportMetric(s.design(b, s.with(4*n, algo.Options{Method: method})).Epsilon, "ε")
					}
				})
			}
		})
	}
}
