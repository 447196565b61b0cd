package algo

import (
	"context"
	"fmt"
	"math"

	"example.org/sacert/internal/kernel"
	"example.org/sacert/theory"
)

// barrier runs the paper's method, and settles the cases that its theorem leaves out.
func (p *problem) barrier(ctx context.Context, result *Result) ([]float64, error) {
	guaranteed := p.floor == 0 && p.budget > p.z.Cols
	result.MeetsTheorem2 = guaranteed && !p.OnOff && !p.Normalize
	result.MeetsOnOffBound = guaranteed && p.OnOff
	var weights []float64
	switch {
	case p.OnOff && !p.allowsUnitGain():
		weights = make([]float64, p.z.Rows)
	case p.budget >= p.nonzero:
		weights = p.everything().weights(p.ones())
	case p.budget <= p.z.Cols:
		r := p.roster(nil)
		if err := p.grow(ctx, r, p.ones(), LogDet); err != nil {
			return nil, err
		}
		if weights = r.weights(p.ones()); !p.OnOff {
			p.centre(weights)
		}
		result.Notes = append(result.Notes, fmt.Sprintf(
			"the barrier method needs more activations than the %d directions, so these %d were chosen greedily, with no guarantee", p.z.Cols, p.budget))
	default:
		w := newWalk(p.rewhitened(), p.budget, p.OnOff)
		if err := w.run(ctx, p.Rule); err != nil {
			return nil, err
		}
		weights = w.result()
		if result.MeetsTheorem2 {
			result.Trace = p.trace(w.picks)
		}
	}
	if p.Normalize {
		normalize(weights, float64(p.budget))
	}
	return weights, nil
}

// rewhitened returns the candidates in coordinates where they sum to I without the base.
func (p *problem) rewhitened() kernel.Matrix {
	if p.base == nil {
		return p.z
	}
	return scaleColumns(p.z, each(p.base, func(b float64) float64 { return 1 / math.Sqrt(1-b) }))
}

func (p *problem) trace(picks []pick) theory.Trace {
	trace := make(theory.Trace, len(picks))
	for i, pick := range picks {
		trace[i] = theory.Pick{Step: p.side.Step(pick.index / p.channels), Channel: pick.index % p.channels, Weight: pick.weight}
	}
	return trace
}

// everything switches on what fits, the longest candidates first. Rows of zeros
// are left off, unless the budget covers them all or its sum must be reached.
func (p *problem) everything() *roster {
	r := p.roster(nil)
	for _, j := range largest(p.leverage, p.z.Rows) {
		if r.fits(j) && (p.leverage[j] > 0 || p.budget >= p.z.Rows || p.Normalize) {
			r.set(j, true)
		}
	}
	return r
}
