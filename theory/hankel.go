package theory

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/linalg"
)

// HankelValues returns σᵢ = √λᵢ(PQ) in decreasing order, given factors with
// pᵀp = P and qᵀq = Q such as Side.Factors returns. It leaves out zeros and the
// values that rounding could have produced, those below about 2e-13·Σⱼ √(PⱼⱼQⱼⱼ).
// That limit does not depend on the units of the states. HankelSpectrum gives each
// value an error bound, and finds those that cancel between the factors.
func HankelValues(p, q *mat.Dense) ([]float64, error) {
	if p == nil || q == nil || p.IsEmpty() || q.IsEmpty() {
		return nil, errors.New("a factor is missing; Hankel values need those of both the actuators and the sensors")
	}
	left, right := kernel.Of(p), kernel.Of(q)
	if left.Cols != right.Cols {
		return nil, fmt.Errorf("the factors have %d and %d columns; give each a column for each state", left.Cols, right.Cols)
	}
	if !linalg.Finite(left) || !linalg.Finite(right) {
		return nil, errors.New("a factor holds an infinity or NaN; shorten the horizon or rescale the system")
	}
	values, rounding, err := productValues(left, right, 0)
	if err != nil {
		return nil, err
	}
	var kept []float64
	for _, v := range values {
		if v > 16*rounding {
			kept = append(kept, v)
		}
	}
	return kept, nil
}

var errNoConvergence = errors.New("the Hankel values did not converge; rescale the system")

// productValues returns all the singular values of q·pᵀ, and a bound on what rounding
// in the factors, their product and the SVD does to each.
// It may add a relative squaringError to the least value's, if that saves time.
func productValues(p, q kernel.Matrix, squaringError float64) (values []float64, rounding float64, err error) {
	left, right := p.T(), q.T() // a row for each state
	exponent, size := balance(left, right)
	if size == 0 {
		return make([]float64, min(p.Rows, q.Rows)), 0, nil
	}
	product := kernel.Mul(right, left, kernel.TN)
	values, squaring, ok := valuesBySquaring(product, squaringError)
	if !ok {
		values, ok = linalg.SingularValues(product)
	}
	if !ok {
		return nil, 0, errNoConvergence
	}
	for i, v := range values {
		values[i] = math.Ldexp(v, exponent)
	}
	if math.IsInf(values[0], 0) {
		return nil, 0, errNormOverflows
	}
	return values, math.Ldexp(factorRounding*size+squaring, exponent), nil
}

// valuesBySquaring returns the singular values of a large square m from the eigenvalues of mᵀm,
// which takes a third of the time of an SVD, and a bound on the error that this adds. It returns
// false unless that is within the allowed share of each value.
func valuesBySquaring(m kernel.Matrix, allowed float64) (values []float64, rounding float64, ok bool) {
	const large = 100
	if allowed == 0 || m.Rows < large {
		return nil, 0, false
	}
	squares, ok := linalg.Eigenvalues(kernel.Gram(m, kernel.TN))
	if !ok {
		return nil, 0, false
	}
	// Each square is off by a few roundings of their sum, and its root by that over the root.
	shift := factorRounding * floats.Sum(squares)
	if !(shift <= allowed*squares[0] && squares[0] > 0x1p-900) {
		return nil, 0, false
	}
	for _, square := range slices.Backward(squares) {
		values = append(values, math.Sqrt(square))
	}
	return values, shift / math.Sqrt(squares[0]), true
}

// balance scales the rows of a and b by powers of two, so that aᵀb is divided by
// 2^exponent and is of order one. It returns Σⱼ ‖aⱼ‖‖bⱼ‖ for the scaled rows.
func balance(a, b kernel.Matrix) (exponent int, size float64) {
	const none = math.MinInt
	exponent = none
	exponents := make([]int, a.Rows)
	for j := range exponents {
		exponents[j] = none
		ea, okA := normalise(a.Row(j))
		eb, okB := normalise(b.Row(j))
		if okA && okB {
			exponents[j] = ea + eb
			exponent = max(exponent, ea+eb)
		}
	}
	for j, e := range exponents {
		if e != none {
			floats.Scale(math.Ldexp(1, e-exponent), b.Row(j))
			size += floats.Norm(a.Row(j), 2) * floats.Norm(b.Row(j), 2)
		}
	}
	return exponent, size
}

// normalise divides row by 2^exponent to bring its largest entry near 1. It
// returns false for a row of zeros.
func normalise(row []float64) (exponent int, ok bool) {
	largest := max(floats.Max(row), -floats.Min(row))
	_, exponent = math.Frexp(largest)
	floats.Scale(math.Ldexp(1, -exponent/2), row) // in halves, as 2^−exponent may overflow
	floats.Scale(math.Ldexp(1, exponent/2-exponent), row)
	return exponent, largest != 0
}

// Hankel returns the scheduled system's Hankel matrix, which maps t steps of
// input to the t steps of output that follow. Its rows are the sensors' candidates
// and its columns the actuators', each in the order of their indices, so that a
// time-invariant system with unit gains has CAⁱ⁺ʲB in block (i, j).
//
// The sides of a time-varying system share their steps. The matrix is then that
// of the system run twice in a row. Its singular values are always √λᵢ(PₛQₛ).
func (s *System) Hankel(schedule Schedule) (*mat.Dense, error) {
	const maxEntries = 1 << 27
	actuators, err := s.scheduledSide(Actuators, schedule, 0)
	if err != nil {
		return nil, err
	}
	sensors, err := s.scheduledSide(Sensors, schedule, 0)
	if err != nil {
		return nil, err
	}
	_, m, p := s.Dims()
	rows, cols := p*schedule.Horizon, m*schedule.Horizon
	if rows > maxEntries/cols {
		return nil, fmt.Errorf("the Hankel matrix would be %d×%d and the limit is %d entries; shorten the horizon, or use HankelValues", rows, cols, maxEntries)
	}
	h := kernel.Mul(sensors.scaledCandidates(schedule.Sensors), actuators.scaledCandidates(schedule.Actuators), kernel.NT)
	if !linalg.Finite(h) {
		return nil, errors.New("the Hankel matrix overflows float64; shorten the horizon, or rescale the inputs or the outputs")
	}
	return mat.NewDense(rows, cols, h.Data), nil
}

// scheduledSide returns one side over the schedule's horizon, having checked its gains and the floor.
func (s *System) scheduledSide(role Role, schedule Schedule, floor float64) (*Side, error) {
	side, err := s.Side(role, schedule.Horizon)
	if err != nil {
		return nil, err
	}
	return side, side.check(schedule.Gains(role), floor)
}

func (s *Side) scaledCandidates(g Gains) kernel.Matrix {
	_, channels, _ := s.Dims()
	rows := kernel.Of(s.Candidates())
	for j := range rows.Rows {
		floats.Scale(g.At(s.Step(j/channels), j%channels), rows.Row(j))
	}
	return rows
}
