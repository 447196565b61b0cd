package algo

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/internal/linalg"
	"example.org/sacert/theory"
)

func (s *Space) weightsOf(gains theory.Gains) []float64 {
	var weights []float64
	for age := range gains {
		weights = append(weights, each(gains[s.side.Step(age)], square)...)
	}
	return weights
}

// Estimate is the ε that a design would report for the gains.
func (s *Space) Estimate(gains theory.Gains) float64 {
	return (&problem{Space: s}).epsilon(s.weightsOf(gains))
}

// Loss is −ln det S or tr S⁻¹.
func (s *Space) Loss(gains theory.Gains, objective Objective) float64 {
	values, _ := linalg.Eigenvalues(weightedGram(s.z, s.weightsOf(gains)))
	if objective == LogDet {
		return -floats.Sum(each(values, math.Log))
	}
	return floats.Sum(inverseGaps(values, 0))
}

// FirstBounds returns L and U in the barrier method's first iteration for any
// candidate, even a zero one, and the upper barrier after that iteration.
func (s *Space) FirstBounds(budget, candidate int) (l, u, nextBarrier float64) {
	w := newWalk(s.z, budget, false)
	w.candidates = indices(s.z.Rows)
	values, vectors, _ := linalg.Eigen(w.total)
	l, u = w.offerAll(values, vectors).bounds(candidate)
	_, high := w.barriers()
	return l, u, high + w.stride
}
