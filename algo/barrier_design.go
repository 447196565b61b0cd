package algo

import (
	"context"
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
	case p.budget >= p.nonzero:
		weights = each(p.leverage, func(v float64) float64 { return math.Ceil(min(v, 1)) })
	case p.budget <= p.z.Cols:
		return nil, errBarrierStuck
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
