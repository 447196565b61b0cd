package refine

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/algo/internal/array"
	"example.org/sacert/algo/internal/descent"
	"example.org/sacert/algo/internal/feasible"
)

// weightBox returns the set in which the weights of the listed candidates, each times its scale, must lie.
func (s *search) weightBox(list []int, scale []float64) descent.Box {
	box := descent.Box{Low: make([]float64, len(list)), High: make([]float64, len(list))}
	for i, j := range list {
		box.Low[i], box.High[i] = s.minWeight(j)*scale[i], s.maxWeight*scale[i]
	}
	if s.Normalize {
		box.Normal = array.Map(scale, func(v float64) float64 { return 1 / v })
		box.Level = float64(s.Budget)
	}
	return box
}

// weightsAt returns the weights for a point of that set.
func (s *search) weightsAt(list []int, x, scale []float64) []float64 {
	weights := make([]float64, s.Z.Rows)
	for i, j := range list {
		weights[j] = min(x[i]/scale[i], s.maxWeight)
	}
	return weights
}

// project returns the feasible weights on the support that are nearest to the given ones.
// If they must sum to κ and the support is too small for that, it grows.
func (s *search) project(support *feasible.Support, weights []float64) []float64 {
	if s.Normalize {
		support.Fill(min(s.Capacity, int(math.Ceil(float64(s.Budget)/s.maxWeight))))
	}
	active := array.Positive(support.Weights(s.Ones()))
	x := array.At(weights, active)
	s.weightBox(active, array.Repeat(1, len(active))).Project(x)
	projected := make([]float64, len(weights))
	for i, j := range active {
		projected[j] = x[i]
	}
	return projected
}

// tune lowers the smooth maximum by changing the positive weights, in at most that
// many evaluations. Some may reach zero.
func (s *search) tune(start *spectrum, power float64, evaluations int, share float64) *spectrum {
	value, slopes, _ := start.smoothMax(power)
	if slopes == nil {
		return start
	}
	active := array.Positive(start.weights)
	_, d := start.quadraticModel(power)
	forms := s.forms(start, active, slopes, d)
	gradient, hessianRoots := forms[0], forms[1] // the latter are the roots of the Hessian's diagonal
	if len(active) == 0 || !(floats.Max(hessianRoots) > 0) {
		return start
	}
	// In the variables x = scale·w the Hessian's diagonal is near 1.
	leastScale := 1e-3 * floats.Sum(hessianRoots) / float64(len(active))
	scale := array.Map(hessianRoots, func(v float64) float64 { return v + leastScale })
	x := array.At(start.weights, active)
	floats.Mul(x, scale)
	floats.Div(gradient, scale)

	best, lowest := start, value
	evaluate := func(x, gradient []float64) float64 {
		trial := s.evaluateNear(start, s.weightsAt(active, x, scale))
		s.Spent += 150 * float64(len(active)+s.Z.Cols)
		f, slopes, _ := trial.smoothMax(power)
		if f < lowest {
			best, lowest = trial, f
			floats.DivTo(gradient, s.forms(trial, active, slopes)[0], scale)
		}
		return f
	}
	descent.Problem{
		Box: s.weightBox(active, scale), Evaluate: evaluate, FirstStep: 0.3, Tolerance: 1e-4 / power,
		Proceed: func() bool { return s.Within(share) },
	}.Minimize(x, value, gradient, evaluations)
	return best
}
