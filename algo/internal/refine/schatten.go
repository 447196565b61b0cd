package refine

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/algo/internal/array"
	"example.org/sacert/algo/internal/descent"
	"example.org/sacert/algo/internal/work"
	"example.org/sacert/internal/kernel"
)

// A schatten is the norm (tr Dᵖ)^(1/p) of D = (S − cosh ε·I)/sinh ε, for p = 2^squarings + 2.
// D has its spectrum in [−1, 1] just when S is ε-accurate, and for a large p the norm is near the
// spectral one. Unlike the smooth maximum it needs no eigenvalues, only a few products.
type schatten struct {
	epsilon   float64
	squarings int
}

// evaluate returns the norm of S, which it overwrites, and the derivative in S.
func (n schatten) evaluate(s kernel.Matrix) (norm float64, derivative kernel.Matrix) {
	d := s
	d.AddDiagonal(-math.Cosh(n.epsilon))
	floats.Scale(1/math.Sinh(n.epsilon), d.Data)
	power := d
	for range n.squarings {
		power = kernel.MulSymmetricSingle(power, power, kernel.NN)
	}
	power = kernel.MulSymmetricSingle(power, d, kernel.NN) // symmetric, as its factors commute
	trace := floats.Dot(power.Data, d.Data)
	if !(trace > 0 && trace < math.Inf(1)) {
		return math.Inf(1), power // float32 has overflowed
	}
	norm = math.Pow(trace, 1/(math.Ldexp(1, n.squarings)+2))
	floats.Scale(norm/trace/math.Sinh(n.epsilon), power.Data)
	return norm, power
}

// schattenWork is the work of one evaluation and its gradient. Each product is of a triangle, in single precision.
func (s *search) schattenWork(squarings int) float64 {
	r := s.Z.Cols
	return work.Product(2*s.Capacity+(squarings+1)*r, r, r) / 2
}

// tuneRoughly is a stage of tuning on a Schatten norm. It returns the better of the start and
// an estimate of where it ends. It does nothing if ε is not rough, or too little work is left.
func (s *search) tuneRoughly(start *spectrum, squarings int) *spectrum {
	if !s.rough(start.epsilon) || !s.Within(1-4*s.schattenWork(squarings)/s.Limit) {
		return start
	}
	const firstDecrease = 0.08 // of the norm, which is near 1, if it were linear
	norm := schatten{start.epsilon, squarings}
	space := s.space(start.epsilon)
	active := array.Positive(start.weights)
	// In the variables x = scale·w the Hessian's diagonal is about even.
	scale := array.At(s.Leverage, active)
	floats.AddConst(1e-3*floats.Sum(scale)/float64(len(active)), scale)

	best, lowest := start.weights, math.Inf(1)
	evaluate := func(x, gradient []float64) float64 {
		s.Spent += s.schattenWork(squarings)
		weights := s.weightsAt(active, x, scale)
		value, derivative := norm.evaluate(space.Gramian(weights))
		if value < lowest {
			best, lowest = weights, value
			floats.DivTo(gradient, space.Z.Forms(active, derivative), scale)
		}
		return value
	}
	x := array.At(start.weights, active)
	floats.Mul(x, scale)
	gradient := make([]float64, len(x))
	value := evaluate(x, gradient)
	descent.Problem{
		Box: s.weightBox(active, scale), Evaluate: evaluate, FirstStep: firstDecrease / floats.Dot(gradient, gradient), Tolerance: 1e-4,
		Proceed: func() bool { return s.Within(1) },
	}.Minimize(x, value, gradient, stageEvaluations-1)
	end := s.estimate(best)
	if end.epsilon < start.epsilon {
		return end
	}
	return start
}
