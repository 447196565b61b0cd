package algo

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/linalg"
	"example.org/sacert/theory"
)

// A problem is one request on one Space. Designers answer it with a weight for
// each candidate.
type problem struct {
	*Space
	Options

	budget            int // κ
	channels, horizon int
	leverage          []float64 // ‖zⱼ‖²
	nonzero           int       // how many leverages are positive

	forbidden, required []bool
	room                int // the most activations that a schedule within the constraints can have
}

func newProblem(space *Space, o Options) (*problem, error) {
	p := &problem{Space: space, Options: o, leverage: leverages(space.z)}
	_, p.channels, p.horizon = space.side.Dims()
	p.nonzero = len(support(p.leverage))
	var err error
	if p.budget, err = o.Budget.Activations(p.horizon); err != nil {
		return nil, err
	}
	p.forbidden, p.required = p.mark(o.Forbidden), p.mark(o.Required)
	if err := p.checkRequired(); err != nil {
		return nil, err
	}
	fullest := p.roster(nil)
	fullest.fill(p.budget)
	p.room = fullest.total
	return p, p.checkCounts()
}

// allowsUnitGain reports whether the constraints leave a gain of 1 possible.
func (p *problem) allowsUnitGain() bool { return p.MaxGain == 0 || p.MaxGain >= 1 }

// gains lays the square roots of the weights out by step and channel.
func (p *problem) gains(weights []float64) theory.Gains {
	gains := make(theory.Gains, p.horizon)
	for age := range gains {
		row := make([]float64, p.channels)
		for i := range row {
			row[i] = math.Sqrt(weights[age*p.channels+i])
			if p.MaxGain > 0 {
				row[i] = min(row[i], p.MaxGain)
			}
		}
		gains[p.side.Step(age)] = row
	}
	return gains
}

// gramian returns S, with the base.
func (p *problem) gramian(weights []float64) kernel.Matrix {
	s := weightedGram(p.z, weights)
	for i, b := range p.base {
		s.Set(i, i, s.At(i, i)+b)
	}
	return s
}

// epsilon estimates the accuracy of the weights. It is +Inf when rounding cannot
// tell S from a singular matrix.
func (p *problem) epsilon(weights []float64) float64 {
	if p.z.Cols == 0 {
		return 0
	}
	values, ok := linalg.Eigenvalues(p.gramian(weights))
	if !ok {
		return math.Inf(1)
	}
	return logRadius(values)
}

// logRadius is max |ln λ| over increasing eigenvalues.
func logRadius(values []float64) float64 {
	least, greatest := values[0], values[len(values)-1]
	if !(least > greatest*0x1p-48) {
		return math.Inf(1)
	}
	return max(-math.Log(least), math.Log(greatest))
}

// normalize scales the weights so that they sum to total.
func normalize(weights []float64, total float64) {
	if sum := floats.SumCompensated(weights); sum > 0 {
		floats.Scale(total/sum, weights)
	}
}

// ones returns a weight of 1 for every candidate.
func (p *problem) ones() []float64 { return slices.Repeat([]float64{1}, p.z.Rows) }

// centre divides the weights by the common factor that is best for a spectrum with no base.
func (p *problem) centre(weights []float64) {
	if values, ok := linalg.Eigenvalues(p.gramian(weights)); ok && logRadius(values) < math.Inf(1) {
		floats.Scale(1/math.Sqrt(values[0]*values[len(values)-1]), weights)
	}
}
