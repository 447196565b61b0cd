package theory_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"example.org/sacert/theory"
)

func TestBudgetIsFlooredInDecimal(t *testing.T) {
	for budget, want := range map[theory.Budget]int{"0.29": 29, "2.3": 230, ".019": 1, "010": 1000, "5.": 500, "+29e-2": 29, "0": 0} {
		near(t, string(budget), must(budget.Activations(100)), want, 0, 0)
	}
	for _, budget := range []theory.Budget{"", theory.All, "1/3", "0x10", "NaN", "1_0", " 1"} {
		wantError(t, errorOf(budget.Activations(100)), "write a decimal")
	}
}

func TestBudgetOfAllowsExactlyThatMany(t *testing.T) {
	near(t, "46 in 20 steps", theory.BudgetOf(46, 20), "2.3", 0, 0)
	rapid.Check(t, func(t *rapid.T) {
		count, horizon := rapid.IntRange(0, theory.MaxEntries).Draw(t, "κ"), rapid.IntRange(1, theory.MaxHorizon).Draw(t, "t")
		near(t, "activations", must(theory.BudgetOf(count, horizon).Activations(horizon)), count, 0, 0)
	})
}

func TestBoundsMatchKnownFigures(t *testing.T) {
	inf := math.Inf(1)
	near(t, "the grid's", []float64{theory.BarrierEpsilon(20, 46), theory.BarrierEpsilon(20, 44)}, []float64{1.583, 1.637}, 0, 5e-4)
	near(t, "barrier", []float64{theory.BarrierEpsilon(1, 4), theory.BarrierEpsilon(20, 20)}, []float64{math.Log(3), inf}, 1e-15, 0)
	near(t, "on/off", []float64{theory.OnOffEpsilon(1, 4, 16), theory.OnOffEpsilon(4, 4, 16)}, []float64{math.Log(36), inf}, 1e-15, 0)
	near(t, "no budget", []int{theory.BarrierActivations(3, 0), theory.BarrierActivations(3, 1e-9)}, []int{math.MaxInt, math.MaxInt}, 0, 0)
	near(t, "sampling", theory.SamplingFailure(2, 40, 1), 2*math.Exp(-20*(1-2/math.E))+2*math.Exp(-20), 1e-13, 0)
	edges := []float64{theory.SamplingFailure(0, 0, 1), theory.SamplingFailure(2, 0, 1), theory.SamplingFailure(2, 40, -1), theory.SamplingFailure(2, 40, inf)}
	near(t, "sampling at the edges", edges, []float64{0, 1, 1, 2 * math.Exp(-20)}, 1e-13, 0)
}

func TestBarrierActivationsIsLeast(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rank, epsilon := rapid.IntRange(1, theory.MaxStates).Draw(t, "rank"), rapid.Float64Range(0.01, 50).Draw(t, "ε")
		count := theory.BarrierActivations(rank, epsilon)
		if theory.BarrierEpsilon(rank, count) > epsilon || theory.BarrierEpsilon(rank, count-1) <= epsilon {
			t.Fatalf("%d is not the least budget", count)
		}
	})
}

func TestR4SampleSizeSuffices(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rank, theta, eta := rapid.IntRange(1, 1000).Draw(t, "rank"), rapid.Float64Range(0.01, 0.99).Draw(t, "θ"), rapid.Float64Range(1e-9, 0.5).Draw(t, "η")
		draws := math.Ceil(3 * float64(rank) * math.Log(2*float64(rank)/eta) / (theta * theta))
		if failure := theory.SamplingFailure(rank, int(draws), -math.Log(1-theta)); !(failure <= eta) {
			t.Fatalf("%v draws fail with probability up to %v", draws, failure)
		}
	})
}
