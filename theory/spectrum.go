package theory

import (
	"context"
	"errors"
	"math"
	"math/big"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/linalg"
)

// A Spectrum holds the Hankel values σᵢ = √λᵢ(PQ) that are known to three digits or
// more, in decreasing order. Its bounds cover the rounding in the candidates, in the
// factors, in their product and in its singular values. They are generous estimates,
// not proofs.
type Spectrum struct {
	Values []float64
	Errors []float64 // Errors[i] bounds the error of Values[i]
	Rest   float64   // bounds the values that are left out

	// For every state's value, resolved or not: what was computed, and how far
	// another computation of it may lie from the truth.
	computed, tolerances []float64

	inFloat64 []float64 // what float64 computed, if the precision was raised
	roots     [2]*Root  // with which to raise it, if that has not been tried
}

const (
	// factorRounding, times Σⱼ ‖pⱼ‖‖qⱼ‖ over the factors' columns, covers the few
	// roundings of its own norm by which each column is off, and those of the SVD.
	factorRounding = 0x1p-46

	resolvedError = 1e-3 // the largest relative error of a value that is kept
	wantedError   = 1e-7 // of the largest value, beyond which precision is raised
)

var errNormOverflows = errors.New("the Hankel norm overflows float64; shorten the horizon, or rescale the inputs or the outputs")

// HankelSpectrum returns the Hankel values of an actuators' root and a sensors'.
// Where growth or cancellation leaves float64 under seven digits of the largest,
// it raises the precision, as far as a few seconds allow.
func HankelSpectrum(ctx context.Context, p, q *Root) (Spectrum, error) {
	if p == nil || q == nil || p.side == nil || q.side == nil {
		return Spectrum{}, errors.New("a root is missing; get those of the actuators and the sensors from Side.Roots")
	}
	if len(p.columnErrors) != len(q.columnErrors) {
		return Spectrum{}, errors.New("the roots have different numbers of states; take both from one system")
	}
	rough, err := spectrumInFloat64(p, q)
	if err == nil && rough.tolerances[0] <= (wantedError+p.relative+q.relative)*rough.computed[0] {
		rough.roots = [2]*Root{p, q}
		return rough, nil
	}
	fine, failed := rough.refined(ctx, p, q)
	if errors.Is(failed, errTooLong) {
		return rough, err
	}
	return fine, failed
}

// refined computes a spectrum in float64 again, with more precision.
func (s Spectrum) refined(ctx context.Context, p, q *Root) (Spectrum, error) {
	largest := math.Inf(1)
	if len(s.computed) > 0 {
		largest = s.computed[0] + s.tolerances[0]
	}
	fine, err := longSpectrum(ctx, p, q, largest)
	if err != nil {
		return Spectrum{}, err
	}
	// Another computation may have been content with float64, but it owes three digits.
	for i, tolerance := range s.tolerances {
		fine.tolerances[i] = max(fine.tolerances[i], min(tolerance, resolvedError*fine.computed[i]))
	}
	fine.inFloat64 = s.computed
	return fine, nil
}

func spectrumInFloat64(p, q *Root) (Spectrum, error) {
	for _, root := range []*Root{p, q} {
		if !linalg.Finite(root.r) {
			return Spectrum{}, root.side.overflow("the Gramian's square root")
		}
	}
	values, rounding, err := productValues(p.r, q.r, min(wantedError, p.relative+q.relative))
	if err != nil {
		return Spectrum{}, err
	}
	// By Weyl's inequality no singular value moves by more than the product does: by
	// each factor's errors times the other factor, and by the product of the errors.
	absolute := rounding + p.errorsThrough(q.r) + q.errorsThrough(p.r) + floats.Dot(p.columnErrors, q.columnErrors)
	return newSpectrum(values, absolute, p.relative+q.relative), nil
}

// errorsThrough bounds the norm of the root's errors times the transpose of a factor.
func (root *Root) errorsThrough(factor kernel.Matrix) float64 {
	sizes := columnNorms(factor)
	product := kernel.Mul(root.errors, factor, kernel.NT)
	if !linalg.Finite(product) {
		return math.Inf(1)
	}
	// The last term covers the rounding of that product, since n·u < 2⁻⁴⁰.
	return floats.Norm(product.Data, 2) + floats.Dot(root.floorErrors, sizes) + 0x1p-40*floats.Dot(root.columnErrors, sizes)
}

// longSpectrum doubles the precision until the product of the factors is as accurate
// as float64 can hold it. It skips those that are too low for values up to largest.
func longSpectrum(ctx context.Context, actuators, sensors *Root, largest float64) (Spectrum, error) {
	if !actuators.affords(firstPrecision) || !sensors.affords(firstPrecision) {
		return Spectrum{}, errTooLong
	}
	p, err := actuators.long(ctx)
	if err != nil {
		return Spectrum{}, err
	}
	q, err := sensors.long(ctx)
	if err != nil {
		return Spectrum{}, err
	}
	size := new(big.Float).SetPrec(64)
	for j := range p.sizes {
		(&longArithmetic{precision: firstPrecision}).addProduct(size, &q.sizes[j], &p.sizes[j])
	}
	for precision := uint(firstPrecision); p.affords(precision) && q.affords(precision); precision *= 2 {
		// Term j of the product is off by at most (2 + 2)·2^slack times the two sizes, and by
		// a far smaller rounding.
		slack := max(p.slack(precision), q.slack(precision)) + 3
		if scaledFloat(size, slack+48) > largest && scaledFloat(size, slack) > 0 {
			continue
		}
		left, err := q.factor(ctx, precision)
		if err != nil {
			return Spectrum{}, err
		}
		right, err := p.factor(ctx, precision)
		if err != nil {
			return Spectrum{}, err
		}
		product := (&longArithmetic{precision: precision}).mul(left, right.transposed())
		exponent := product.exponent()
		if !(scaledFloat(size, slack-exponent) < 0x1p-50) && scaledFloat(size, slack) > 0 {
			continue
		}
		rounded := product.floats(-exponent)
		values, ok := linalg.SingularValues(rounded)
		if !ok {
			return Spectrum{}, errNoConvergence
		}
		absolute := math.Ldexp(factorRounding*floats.Norm(values, 2), exponent) + scaledFloat(size, slack)
		values = kernel.Vector(values).Ldexp(func(_, _ int) int { return exponent }).Data
		if math.IsInf(values[0], 0) {
			return Spectrum{}, errNormOverflows
		}
		return newSpectrum(values, absolute, 0), nil
	}
	return Spectrum{}, errTooLong
}

// newSpectrum keeps the values that their errors, absolute + relative·σ, leave resolved.
func newSpectrum(values []float64, absolute, relative float64) Spectrum {
	if math.IsNaN(absolute) {
		absolute = math.Inf(1)
	}
	s := Spectrum{computed: values}
	for i, v := range values {
		bound := absolute + relative*v
		if v > 0 {
			bound += math.SmallestNonzeroFloat64 // a subnormal value is rounded to that
		}
		s.tolerances = append(s.tolerances, bound)
		if i == len(s.Values) && v > 0 && bound <= resolvedError*v {
			s.Values = append(s.Values, v)
			s.Errors = append(s.Errors, bound)
		} else {
			s.Rest = max(s.Rest, v+bound)
		}
	}
	return s
}
