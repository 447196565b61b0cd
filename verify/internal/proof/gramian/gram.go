package gramian

import (
	"math"

	"example.org/sacert/internal/fixed"
	"example.org/sacert/internal/kernel"
	"example.org/sacert/verify/internal/proof/rounding"
)

// A Gram encloses a Gram matrix YᵀY, where Y = 2^Shift·(Ŷ + E) with ‖E‖ ≤ Drift,
// and the symmetric Mid is within Radius of ŶᵀŶ.
type Gram struct {
	Mid           kernel.Matrix
	Radius, Drift float64
	Shift         int
}

// length encloses ‖Yx‖/2^Shift, which is within Drift·‖x‖ of ‖Ŷx‖.
func (g Gram) length(x []float64) rounding.Interval {
	square := rounding.Quadratic(g.Mid, g.Radius, x)
	err := rounding.Up(g.Drift * rounding.Norm(x))
	return rounding.Interval{
		Lower: rounding.Below(rounding.Below(math.Sqrt(max(0, square.Lower))) - err),
		Upper: rounding.Above(rounding.Above(math.Sqrt(square.Upper)) + err),
	}
}

// A Sum builds the Gram of the rows of Z, each times its gain.
type Sum struct {
	Top int // about the exponent of the largest row, from which to choose the next shift

	gains []float64 // by candidate; nil for all ones. The floor's rows have gain 1.
	shift int

	rows         *kernel.GramSum
	errorSquares float64
}

// NewSum starts a sum of rows of the given size. The shift is a hint.
func NewSum(size int, gains []float64, shift int) *Sum {
	return &Sum{Top: fixed.ZeroExp, gains: gains, shift: shift, rows: kernel.NewGramSum(size)}
}

// Add adds one row.
func (s *Sum) Add(r Row) {
	gain := 1.0
	if r.Index < len(s.gains) {
		gain = s.gains[r.Index]
	}
	if gain == 0 {
		return
	}
	s.Top = max(s.Top, math.Ilogb(gain)+r.Exp)
	scale := math.Ldexp(gain, r.Exp-s.shift)
	if scale < 0x1p-1000 {
		// The scale may have been rounded, so count the whole row as an error.
		err := rounding.Up(0x1p-999 * (rounding.Norm(r.Z) + r.Err))
		s.errorSquares += err * err
		return
	}
	s.errorSquares += (scale * r.Err) * (scale * r.Err)
	s.rows.Add(scale, r.Z)
}

// Finish ends the sum. Its radius also bounds the error of the trace, and its drift ‖E‖_F.
func (s *Sum) Finish() Gram {
	mid := s.rows.Total()
	// Each term of mid passed through that many roundings, and ‖|Ŷ|ᵀ|Ŷ|‖ ≤ ‖Ŷ‖_F², which the trace bounds.
	size := rounding.Trace(mid)
	radius := rounding.Up(rounding.Gamma(s.rows.Roundings()) * size)
	// ‖E‖ ≤ ‖E‖_F: the rows' own errors, and one rounding of each entry by its scale.
	drift := rounding.Up(math.Sqrt(s.errorSquares) + rounding.Unit*math.Sqrt(size))
	return Gram{mid, radius, drift, s.shift}
}
