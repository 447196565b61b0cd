package verify

import (
	"math"

	"example.org/sacert/internal/fixed"
	"example.org/sacert/internal/kernel"
)

// A gram encloses a Gram matrix YᵀY, where Y = 2^shift·(Ŷ + E) with ‖E‖ ≤ drift,
// and the symmetric mid is within radius of ŶᵀŶ.
type gram struct {
	mid           kernel.Matrix
	radius, drift float64
	shift         int
}

// A gramSum builds the gram of the rows of Z, each times its gain.
type gramSum struct {
	gram
	gains []float64 // by candidate; nil for all ones. The floor's rows have gain 1.

	batch         kernel.Matrix
	used, batches int
	errorSquares  float64
	top           int // about the exponent of the largest row, as a hint for shift
}

func newGramSum(size int, gains []float64, shift int) *gramSum {
	return &gramSum{gram: gram{mid: kernel.New(size, size), shift: shift}, gains: gains, batch: kernel.New(512, size), top: fixed.ZeroExp}
}

func (s *gramSum) add(r row) {
	gain := 1.0
	if r.index < len(s.gains) {
		gain = s.gains[r.index]
	}
	if gain == 0 {
		return
	}
	s.top = max(s.top, math.Ilogb(gain)+r.exp)
	scale := math.Ldexp(gain, r.exp-s.shift)
	if scale < 0x1p-1000 {
		// The scale may have been rounded, so count the whole row as an error.
		err := up(0x1p-999 * (norm(r.z) + r.err))
		s.errorSquares += err * err
		return
	}
	s.errorSquares += (scale * r.err) * (scale * r.err)
	out := s.batch.Row(s.used)
	for j, v := range r.z {
		out[j] = scale * v
	}
	if s.used++; s.used == s.batch.Rows {
		s.flush()
	}
}

func (s *gramSum) flush() {
	s.mid.AddScaled(1, kernel.Gram(s.batch.View(0, 0, s.used, s.batch.Cols), kernel.TN))
	s.used, s.batches = 0, s.batches+1
}

func (s *gramSum) finish() gram {
	longest := s.batch.Rows
	if s.batches == 0 {
		longest = s.used
	}
	s.flush()
	// Each term of mid passed through the roundings of one batch and of the sum of
	// batches, and ‖|Ŷ|ᵀ|Ŷ|‖ ≤ ‖Ŷ‖_F², which trace bounds.
	size := trace(s.mid)
	s.radius = up(gamma(longest+s.batches) * size)
	// ‖E‖ ≤ ‖E‖_F: the rows' own errors, and one rounding of each entry by its scale.
	s.drift = up(math.Sqrt(s.errorSquares) + unit*math.Sqrt(size))
	return s.gram
}

// quadratic encloses xᵀMx for every M within radius of mid.
func quadratic(mid kernel.Matrix, radius float64, x []float64) Enclosure {
	v := kernel.Vector(x)
	value := kernel.Mul(kernel.Mul(v, mid, kernel.NN), v, kernel.NT).At(0, 0)
	// Two products in a row err by at most γ₂ₙ|x|ᵀ|mid||x|. Underflow in the first
	// is multiplied by ‖x‖, which the tiny in radius or in up covers.
	size := norm(x)
	err := up(up(radius+gamma(2*len(x))*frobenius(mid)) * size * size)
	if !(math.Abs(value) < inf) {
		return Enclosure{-inf, inf}
	}
	return Enclosure{below(value - err), above(value + err)}
}

// length encloses ‖Yx‖/2^shift, which is within drift·‖x‖ of ‖Ŷx‖.
func (g gram) length(x []float64) Enclosure {
	square, err := quadratic(g.mid, g.radius, x), up(g.drift*norm(x))
	return Enclosure{
		Lower: below(below(math.Sqrt(max(0, square.Lower))) - err),
		Upper: above(above(math.Sqrt(square.Upper)) + err),
	}
}
