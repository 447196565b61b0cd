package algo

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/theory"
)

const (
	// usualCeiling keeps gains below 10, unless the barrier method needs more.
	usualCeiling = 99.99

	// perfect is an ε that is not worth lowering.
	perfect = 1e-6
)

// refined searches for the weights with the least ε within the constraints.
func (p *problem) refined(ctx context.Context, result *Result) ([]float64, error) {
	result.MeetsTheorem2 = p.budgetOnly() && p.floor == 0 && p.budget > p.z.Cols
	if weights, ok := p.evident(); ok {
		return weights, nil
	}
	s := p.newSearch(ctx)
	if p.OnOff {
		s.switches()
	} else {
		s.weighted()
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if result.MeetsTheorem2 && !(s.best.epsilon < theory.BarrierEpsilon(p.z.Cols, p.budget)) {
		return nil, errBarrierStuck
	}
	weights := s.best.weights
	if p.Normalize && !p.OnOff {
		s.makeSumExact(weights)
	}
	if used := len(support(weights)); used < p.room {
		result.Notes = append(result.Notes, fmt.Sprintf("%d of the %d activations that fit are used; no other was found to help", used, p.room))
	}
	return weights, nil
}

// evident returns weights that need no search: when there is nothing to keep or nothing
// may be on, or when unit gains can reproduce the full system.
func (p *problem) evident() ([]float64, bool) {
	if p.z.Cols == 0 || p.room == 0 || p.OnOff && !p.allowsUnitGain() {
		return p.evenWeights(p.roster(nil)), true
	}
	if p.budget < p.nonzero || !p.allowsUnitGain() {
		return nil, false
	}
	r := p.everything()
	for j, size := range p.leverage {
		if size > 0 && !r.on[j] {
			return nil, false
		}
	}
	return r.weights(p.ones()), !p.Normalize || r.total == p.budget
}

// weighted chooses a support and its gains. The barrier method is consulted first if it
// is cheap, and otherwise only if the search ends anywhere near its guarantee.
func (s *search) weighted() {
	s.ceiling = usualCeiling
	if s.Normalize {
		s.ceiling = max(s.ceiling, 2*float64(s.budget)/float64(s.room))
	}
	if s.MaxGain > 0 {
		s.ceiling = clamp(s.MaxGain*s.MaxGain, 1e-200, 1e200)
	}
	cheap := s.barrierWork() < s.allowance/s.Effort/4
	if cheap {
		s.consultBarrier()
	}
	s.improve(s.start())
	affordable := s.budgetOnly() || s.barrierWork() < 4*s.allowance
	if !cheap && affordable && s.best.epsilon > min(2, theory.BarrierEpsilon(s.z.Cols, s.budget)/3) {
		if before := s.ceiling; s.consultBarrier() || s.ceiling > 1.5*before {
			s.spent = 0
			s.improve(s.best)
		}
	}
}

func (s *search) barrierWork() float64 {
	r, refreshes := s.z.Cols, float64(s.budget)
	if r >= lazyRank {
		refreshes /= math.Sqrt(float64(r))
	}
	return refreshes * (eigenWork(r) + 3*productWork(s.z.Rows, r, r))
}

// consultBarrier raises the default ceiling to the barrier method's largest weight, and
// reports whether its schedule is allowed and better than the best so far.
func (s *search) consultBarrier() bool {
	if s.MaxGain > 0 || s.Normalize {
		return false
	}
	weights, err := s.barrier(s.ctx, new(Result))
	if err != nil {
		return false
	}
	s.ceiling = max(s.ceiling, floats.Max(weights))
	return s.budgetOnly() && s.look(weights) == s.best
}

// makeSumExact removes the rounding errors from the sum of normalised weights.
func (s *search) makeSumExact(weights []float64) {
	for _, j := range largest(weights, s.room) {
		missing := float64(s.budget) - floats.SumCompensated(weights)
		if weights[j] == 0 || math.Abs(missing) <= 0x1p-50*float64(s.budget) {
			return
		}
		weights[j] = clamp(weights[j]+missing, s.leastWeight(j), s.ceiling)
	}
}
