package algo

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/internal/progress"
)

// lots returns the source of every random choice. The sides draw differently from one seed.
func (p *problem) lots() *rand.Rand {
	return rand.New(rand.NewPCG(p.Seed, uint64(len(p.side.Role()))))
}

// random makes κ independent draws with probabilities in proportion to the
// leverages (R4). With on/off gains, it switches on whatever was drawn.
func (p *problem) random(ctx context.Context) ([]float64, error) {
	weights := make([]float64, p.z.Rows)
	if p.nonzero == 0 || p.OnOff && !p.allowsUnitGain() {
		return p.evenWeights(p.roster(nil)), nil
	}
	sizes := leverages(p.rewhitened())
	candidates := support(sizes)
	running := floats.CumSum(make([]float64, len(candidates)), at(sizes, candidates))
	total, lots := running[len(running)-1], p.lots()
	for draw := range p.budget {
		if draw%(1<<16) == 0 {
			if err := progress.Step(ctx, "sampling", draw, p.budget); err != nil {
				return nil, err
			}
		}
		i, _ := slices.BinarySearch(running, lots.Float64()*total)
		if j := candidates[i]; p.OnOff {
			weights[j] = 1
		} else {
			weights[j] += total / (float64(p.budget) * sizes[j])
		}
	}
	if p.Normalize {
		normalize(weights, float64(p.budget))
	}
	return weights, nil
}

// greedy switches on, one at a time, the candidate that most improves the objective.
func (p *problem) greedy(ctx context.Context) ([]float64, error) {
	r := p.roster(nil)
	if err := p.grow(ctx, r, p.ones(), p.Objective); err != nil {
		return nil, err
	}
	return p.evenWeights(r), nil
}

// periodic spreads the budget evenly over the steps, and takes the channels in
// turn, passing over those that the constraints rule out.
func (p *problem) periodic() []float64 {
	r, turn := p.roster(nil), 0
	spare, given := p.room-r.total, 0
	for step := range p.horizon {
		due := spare * (step + 1) / p.horizon
		for tried := 0; tried < p.channels && given < due; tried++ {
			if j := p.side.Step(step)*p.channels + turn; r.fits(j) {
				r.set(j, true)
				given++
			}
			turn = (turn + 1) % p.channels
		}
	}
	return p.evenWeights(r)
}

// evenWeights gives all active candidates the same gain: 1, unless the largest
// gain is less or the squares must sum to κ, for which it first fills the roster.
func (p *problem) evenWeights(r *roster) []float64 {
	weight := 1.0
	switch {
	case p.Normalize:
		r.fill(p.room)
		weight = float64(p.budget) / math.Max(1, float64(r.total))
	case p.OnOff && !p.allowsUnitGain():
		weight = 0
	case !p.allowsUnitGain():
		weight = max(p.MaxGain*p.MaxGain, 0x1p-1022)
	}
	return r.weights(slices.Repeat([]float64{weight}, p.z.Rows))
}
