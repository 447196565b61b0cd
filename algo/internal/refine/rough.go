package refine

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/algo/internal/array"
	"example.org/sacert/algo/internal/whiten"
	"example.org/sacert/algo/internal/work"
	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/linalg"
)

// This file holds the shortcuts of a search with many directions, where six digits are enough:
// products in single precision, and ε from the two extreme eigenvalues alone.

const (
	roughRank    = 128  // the rank from which they pay
	roughEpsilon = 0.01 // the ε below which they are too coarse
)

// rough reports whether the shortcuts are worth taking at an ε, and safe.
func (s *search) rough(epsilon float64) bool {
	return s.Z.Cols >= roughRank && roughEpsilon < epsilon && epsilon < modelEpsilon
}

// space returns the candidates, with products as precise as an ε needs.
func (s *search) space(epsilon float64) *whiten.Space {
	if !s.rough(epsilon) {
		return s.Space
	}
	single := *s.Space
	single.Z = s.Z.Single()
	return &single
}

// estimate is evaluate, but leaves S undiagonalised where that is safe.
func (s *search) estimate(weights []float64) *spectrum {
	result := s.estimateRoughly(weights)
	if result == nil {
		return s.evaluate(weights)
	}
	return s.consider(result)
}

// estimateRoughly returns nil if the shortcuts do not apply to the weights.
func (s *search) estimateRoughly(weights []float64) *spectrum {
	const steps = 60 // a λ near 0, beside others above exp(−modelEpsilon), shows long before that
	r := s.Z.Cols
	if r < roughRank {
		return nil
	}
	s.Spent += work.Product(s.Capacity, r, r)/2 + steps*float64(r*r)/4
	deviation := s.space(1).Gramian(weights)
	deviation.AddDiagonal(-1)
	least, greatest, ok := linalg.Extremes(deviation, steps)
	epsilon := whiten.EpsilonOf([]float64{1 + least, 1 + greatest})
	if !ok || !s.rough(epsilon) {
		return nil
	}
	return &spectrum{weights: weights, deviation: deviation, epsilon: epsilon, middle: math.Sqrt((1 + least) * (1 + greatest))}
}

// centred returns the better of an estimate and its weights times the best common factor.
// A least-squares fit leaves ln λ further below 0 than above it.
func (s *search) centred(at *spectrum) *spectrum {
	if !at.estimated() || s.Normalize {
		return at
	}
	scaled := floats.ScaleTo(make([]float64, len(at.weights)), 1/at.middle, at.weights)
	next := s.estimate(s.project(s.NewSupport(scaled), scaled))
	if next.epsilon < at.epsilon {
		return next
	}
	return at
}

// diagonalised returns a spectrum of the same weights that has its eigenvalues.
func (s *search) diagonalised(at *spectrum) *spectrum {
	if !at.estimated() {
		return at
	}
	result := s.evaluateNear(at, at.weights)
	if s.best == at {
		s.best = result
	}
	return result
}

// A model is the quadratic on which exchanges are made. With y = basis·z, its gradient is
// yᵀ·residual·y and its Hessian (yᵢᵀyⱼ)².
type model struct {
	basis    *kernel.Packed // nil for the identity
	residual kernel.Matrix  // only its lower triangle, if single
	single   bool

	// slopes returns for the listed candidates the gradient, and the roots of the Hessian's diagonal.
	slopes func(list []int) (gradient, hessianRoots []float64)
}

// newModel is spectrum.quadraticModel in matrices. For a power of 0, from may be an estimate.
func (s *search) newModel(from *spectrum, power float64) model {
	m := model{single: s.rough(from.epsilon)}
	if from.estimated() {
		m.residual = from.deviation.Clone()
		for i := range m.residual.Rows {
			clear(m.residual.Row(i)[i+1:]) // an estimate is always rough
		}
		m.slopes = func(list []int) ([]float64, []float64) {
			s.Spent += work.Product(len(list), s.Z.Cols, s.Z.Cols) / 2
			return s.space(from.epsilon).Z.Forms(list, from.deviation), array.At(s.Leverage, list)
		}
		return m
	}
	slopes, d := from.quadraticModel(power)
	pack := kernel.Pack
	if m.single {
		pack = kernel.PackSingle
	}
	m.basis = new(pack(array.ScaleColumns(from.vectors.T(), array.Map(d, math.Sqrt))))
	m.residual = kernel.New(len(d), len(d))
	for a := range d {
		m.residual.Set(a, a, slopes[a]/d[a])
	}
	m.slopes = func(list []int) ([]float64, []float64) {
		forms := s.forms(from, list, slopes, d)
		return forms[0], forms[1]
	}
	return m
}

// coordinates returns the rows y for some rows z, which it takes over.
func (m model) coordinates(z kernel.Matrix) kernel.Matrix {
	if m.basis == nil {
		return z
	}
	y := kernel.New(z.Rows, z.Cols)
	m.basis.Apply(y, z)
	return y
}

// gradient returns yᵀ·residual·y for each row y.
func (m model) gradient(y kernel.Matrix) []float64 {
	gradient := make([]float64, y.Rows)
	if !m.single {
		images := kernel.Mul(y, m.residual, kernel.NN)
		for k := range gradient {
			gradient[k] = floats.Dot(images.Row(k), y.Row(k))
		}
		return gradient
	}
	// The form is twice that of the lower triangle, less that of the diagonal.
	columns := y.T()
	images := kernel.New(y.Cols, y.Rows)
	kernel.AddMulSingle(images, m.residual, columns, kernel.NN)
	for a := range columns.Rows {
		image, diagonal := images.Row(a), m.residual.At(a, a)
		for k, v := range columns.Row(a) {
			gradient[k] += v * (2*image[k] - diagonal*v)
		}
	}
	return gradient
}

// update adds yᵀ·change to the residual, where each row of change is a multiple of that of y.
func (m model) update(y, change kernel.Matrix) {
	if m.single {
		kernel.AddLowerSingle(m.residual, y, change, kernel.TN)
		return
	}
	kernel.AddMul(m.residual, 1, y, change, kernel.TN)
}
