// Package fixed does exact arithmetic on matrices of dyadic numbers, at the
// speed of the float64 product.
//
// A matrix is a stack of planes of digits in base 2²¹, each digit an integer of
// size at most 2²⁰ held in a float64. A product of two planes with inner size
// k ≤ 2¹³ has partial sums of size at most 2⁵³, so the kernel computes it with
// no rounding at all. Only FromFloats, Truncate and Floats lose anything.
package fixed

import (
	"math"
	"math/bits"

	"example.org/sacert/internal/kernel"
)

const (
	digitBits = 21
	half      = 1 << (digitBits - 1)
	maxInner  = 1 << 13 // longer products are taken in parts

	// Exact is a precision at which nothing is dropped, and ZeroExp the exponent of zero.
	Exact   = 1 << 28
	ZeroExp = -Exact
)

// Matrix is Σₗ planeₗ · 2^(21(low+l)). It is never changed once made.
type Matrix struct {
	Rows, Cols  int
	low, planes int
	digits      []float64 // plane after plane, each row-major
}

func (m Matrix) plane(l int) []float64 {
	size := m.Rows * m.Cols
	return m.digits[l*size : (l+1)*size]
}

// place returns the digit position that holds 2^exp.
func place(exp int) int { return int(math.Floor(float64(exp) / digitBits)) }

// FromFloats returns the entries m[i,j]·2^shift(i,j), each cut toward zero by
// less than 2^−precision. They must be finite. A nil shift is zero.
func FromFloats(m kernel.Matrix, shift func(i, j int) int, precision int) Matrix {
	// each visits the nonzero entries, as ±mantissa·2^exp with an odd mantissa.
	each := func(visit func(at int, sign int64, mantissa uint64, exp int)) {
		for i := range m.Rows {
			for j, v := range m.Row(i) {
				if v == 0 {
					continue
				}
				fraction, exp := math.Frexp(v)
				if shift != nil {
					exp += shift(i, j)
				}
				mantissa := uint64(math.Abs(fraction) * 0x1p53)
				zeros := bits.TrailingZeros64(mantissa)
				visit(i*m.Cols+j, int64(math.Copysign(1, v)), mantissa>>zeros, exp-53+zeros)
			}
		}
	}
	least, top := Exact, ZeroExp
	each(func(_ int, _ int64, mantissa uint64, exp int) {
		least, top = min(least, exp), max(top, exp+bits.Len64(mantissa))
	})
	low := place(max(least, -precision))
	if place(top) < low {
		return Matrix{Rows: m.Rows, Cols: m.Cols}
	}
	s := newSum(m.Rows, m.Cols, low, place(top)-low+1)
	each(func(at int, sign int64, mantissa uint64, exp int) {
		exp -= low * digitBits
		if exp < 0 {
			mantissa, exp = mantissa>>-exp, 0
		}
		for l, offset := exp/digitBits, exp%digitBits; mantissa != 0; l, offset = l+1, 0 {
			s.cells[l*s.size+at] = sign * int64(mantissa<<offset&(2*half-1))
			mantissa >>= digitBits - offset
		}
	})
	return s.matrix()
}

// Select returns the n×r matrix whose columns are the given columns of the identity.
func Select(n int, keep []int) Matrix {
	t := kernel.New(n, len(keep))
	for j, i := range keep {
		t.Set(i, j, 1)
	}
	return ofDigits(t)
}

// Identity returns the n×n identity.
func Identity(n int) Matrix { return ofDigits(kernel.Identity(n)) }

// ofDigits takes over a contiguous matrix of digits as the one plane, of units.
func ofDigits(m kernel.Matrix) Matrix {
	return Matrix{Rows: m.Rows, Cols: m.Cols, planes: min(1, len(m.Data)), digits: m.Data}
}

// Truncate drops the lowest digits, which moves each entry by less than
// 2^−precision: the digits below a place sum to less than one unit of it.
func (m Matrix) Truncate(precision int) Matrix {
	drop := min(max(0, place(-precision)-m.low), m.planes)
	return Matrix{m.Rows, m.Cols, m.low + drop, m.planes - drop, m.digits[drop*m.Rows*m.Cols:]}
}

// RowExp returns an e with |m[i,j]| < 2^e for every j, or ZeroExp for a row of zeros.
func (m Matrix) RowExp(i int) int {
	for l := m.planes - 1; l >= 0; l-- {
		top := 0.0
		for _, d := range m.plane(l)[i*m.Cols : (i+1)*m.Cols] {
			top = max(top, math.Abs(d))
		}
		if top > 0 {
			// The lower digits add less than one unit, and top + 1 ≤ 2^Len(top).
			return (m.low+l)*digitBits + bits.Len(uint(top))
		}
	}
	return ZeroExp
}

// NormExp returns an e with ‖m‖_F ≤ 2^e, or ZeroExp for a matrix of zeros.
func (m Matrix) NormExp() int {
	top := ZeroExp
	for i := range m.Rows {
		top = max(top, m.RowExp(i))
	}
	if top == ZeroExp {
		return top
	}
	return top + (bits.Len(uint(m.Rows*m.Cols))+1)/2
}

// Floats rounds m[i,j]·2^−rowExp[i] to float64; a nil rowExp is zero. An entry x
// is off by at most 4u|x| + 2⁻¹⁰⁷⁴ unless it overflows, with u = 2⁻⁵³.
func (m Matrix) Floats(rowExp []int) kernel.Matrix {
	out := kernel.New(m.Rows, m.Cols)
	size := m.Rows * m.Cols
	for at := range size {
		// Horner's rule from the top, until the value passes 2⁶⁰ units of its last
		// digit. The digits left out then weigh under 2⁻⁶⁰ of it. A step that passes
		// 2⁵³ rounds, and the one after it passes 2⁶⁰, so at most two steps round.
		v, l := 0.0, m.planes
		for l > 0 && math.Abs(v) < 0x1p60 {
			l--
			v = v*(2*half) + m.digits[l*size+at]
		}
		exp := (m.low + l) * digitBits
		if rowExp != nil {
			exp -= rowExp[at/m.Cols]
		}
		out.Data[at] = math.Ldexp(v, exp)
	}
	return out
}

// T returns the transpose.
func (m Matrix) T() Matrix {
	t := Matrix{m.Cols, m.Rows, m.low, m.planes, make([]float64, 0, len(m.digits))}
	for l := range m.planes {
		t.digits = append(t.digits, m.view(l).T().Data...)
	}
	return t
}

func (m Matrix) view(l int) kernel.Matrix {
	return kernel.Matrix{Rows: m.Rows, Cols: m.Cols, Stride: m.Cols, Data: m.plane(l)}
}
