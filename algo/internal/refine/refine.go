// Package refine is the default designer: a local search for the feasible weights with the
// least ε = max |ln λ(S)|, where S = Σ w zzᵀ.
//
// With free gains it takes a first support (start.go). It then alternates two steps
// (improve.go) on a smooth maximum of |ln λ| (spectrum.go): exchanging activations on a
// quadratic model (exchange.go, window.go, tableau.go), and tuning the weights by L-BFGS
// (tune.go). With many directions it takes shortcuts (rough.go), and may do less (short.go)
// on a norm that needs no eigenvalues (schatten.go). With on/off gains it raises λmin by a
// tabu search over swaps (onoff.go, swap.go).
package refine

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/algo/internal/array"
	"example.org/sacert/algo/internal/barrier"
	"example.org/sacert/algo/internal/problem"
	"example.org/sacert/theory"
)

// UsualMaxWeight keeps gains below 10, unless the barrier method needs more.
const UsualMaxWeight = 99.99

// Design returns the best weights that the search finds.
func Design(ctx context.Context, p *problem.Problem) (problem.Solution, error) {
	solution := problem.Solution{Weights: trivialWeights(p), MeetsTheorem2: p.BudgetOnly() && p.InScopeOfR3()}
	if solution.Weights != nil {
		return solution, nil
	}
	s := newSearch(ctx, p)
	if p.OnOff {
		s.searchOnOff()
	} else {
		s.searchWeighted()
	}
	if err := ctx.Err(); err != nil {
		return problem.Solution{}, err
	}
	if solution.MeetsTheorem2 && !(s.best.epsilon < theory.BarrierEpsilon(p.Z.Cols, p.Budget)) {
		return problem.Solution{}, barrier.ErrStuck
	}
	solution.Weights = s.best.weights
	if p.Normalize && !p.OnOff {
		s.makeSumExact(solution.Weights)
	}
	used := len(array.Positive(solution.Weights))
	if used < p.Capacity {
		solution.Notes = []string{fmt.Sprintf("%d of the %d activations that fit are used; no other was found to help", used, p.Capacity)}
	}
	return solution, nil
}

// trivialWeights returns weights that need no search, or nil. There are some when there is no
// direction to keep, when nothing may be on, or when unit gains can reproduce the full system.
func trivialWeights(p *problem.Problem) []float64 {
	if p.Z.Cols == 0 || p.Capacity == 0 || p.OnlyZeroGains() {
		return p.NewSupport(nil).EqualWeights()
	}
	if p.Budget < p.Nonzero || !p.AllowsUnitGain() {
		return nil
	}
	support := p.AllThatFit()
	for j, leverage := range p.Leverage {
		if leverage > 0 && !support.Has(j) {
			return nil
		}
	}
	if p.Normalize && support.Size() != p.Budget {
		return nil
	}
	return support.Weights(p.Ones())
}

// searchWeighted chooses a support and its gains. It runs the barrier method too: first if
// that is cheap, and otherwise only if the search ends anywhere near that method's guarantee.
// Over a long horizon it also does so if a weight ends at its limit, which that method may raise.
func (s *search) searchWeighted() {
	s.maxWeight = UsualMaxWeight
	if s.Normalize {
		s.maxWeight = max(s.maxWeight, 2*float64(s.Budget)/float64(s.Capacity))
	}
	if s.MaxGain > 0 {
		s.maxWeight = array.Clamp(s.MaxGain*s.MaxGain, 1e-200, 1e200)
	}
	barrierWork := barrier.Work(s.Problem)
	cheap := barrierWork < s.Limit/s.Effort/4
	if cheap {
		s.tryBarrier()
	}
	s.improve(s.start())

	affordable := s.BudgetOnly() || barrierWork < 4*s.Limit
	nearGuarantee := s.best.epsilon > min(2, theory.BarrierEpsilon(s.Z.Cols, s.Budget)/3)
	long := barrier.Shortlists(s.Problem) || s.redundant() && barrierWork < 4*s.Limit
	limited := long && s.improvable() && floats.Max(s.best.weights) > 0.99*s.maxWeight
	if !cheap && affordable && (nearGuarantee || limited) {
		oldMaxWeight := s.maxWeight
		better := s.tryBarrier()
		if better || s.maxWeight > 1.5*oldMaxWeight {
			s.Spent = 0
			s.improve(s.best)
		}
	}
}

// tryBarrier raises the default limit on weights to the barrier method's largest, and
// reports whether that method's schedule is feasible and has become the best so far.
func (s *search) tryBarrier() bool {
	if s.MaxGain > 0 || s.Normalize {
		return false
	}
	solution, err := barrier.Design(s.Ctx, s.Problem, barrier.Pooled)
	if err != nil {
		return false
	}
	s.maxWeight = max(s.maxWeight, floats.Max(solution.Weights))
	if !s.BudgetOnly() {
		return false
	}
	result := s.evaluate(solution.Weights)
	return result == s.best
}

// makeSumExact removes the rounding errors from the sum of normalised weights.
func (s *search) makeSumExact(weights []float64) {
	for _, j := range array.Largest(weights, s.Capacity) {
		missing := float64(s.Budget) - floats.SumCompensated(weights)
		if weights[j] == 0 || math.Abs(missing) <= 0x1p-50*float64(s.Budget) {
			return
		}
		weights[j] = s.clampWeight(j, weights[j]+missing)
	}
}
