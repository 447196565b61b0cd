package rounding

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/internal/kernel"
)

// SumOfSquares is fl(‖x‖²). Its four partial sums do not wait for each other.
func SumOfSquares(x []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4; x = x[4:] {
		s0 += x[0] * x[0]
		s1 += x[1] * x[1]
		s2 += x[2] * x[2]
		s3 += x[3] * x[3]
	}
	for _, v := range x {
		s0 += v * v
	}
	return (s0 + s1) + (s2 + s3)
}

// Norm bounds ‖x‖.
func Norm(x []float64) float64 { return Up(math.Sqrt(SumOfSquares(x))) }

// Frobenius bounds ‖m‖_F.
func Frobenius(m kernel.Matrix) float64 {
	sum := 0.0
	for i := range m.Rows {
		sum += SumOfSquares(m.Row(i))
	}
	return Up(math.Sqrt(sum))
}

// Trace bounds the trace of a matrix with no negative diagonal entry.
func Trace(m kernel.Matrix) float64 {
	sum := 0.0
	for i := range m.Rows {
		sum += m.At(i, i)
	}
	return Up(sum)
}

// AbsNorm bounds ‖|m|‖, and so ‖m‖, by the lesser of ‖m‖_F and √(‖m‖₁‖m‖∞).
func AbsNorm(m kernel.Matrix) float64 {
	columns, widest, tallest := make([]float64, m.Cols), 0.0, 0.0
	for i := range m.Rows {
		row := 0.0
		for j, v := range m.Row(i) {
			row += math.Abs(v)
			columns[j] += math.Abs(v)
		}
		widest = max(widest, row)
	}
	for _, column := range columns {
		tallest = max(tallest, column)
	}
	return min(Frobenius(m), Up(math.Sqrt(widest*tallest)))
}

// SpectralNorm bounds ‖m‖, aiming at a quarter above it.
func SpectralNorm(m kernel.Matrix) float64 { return normWithin(m, 1.25*estimateNorm(m), 3) }

// normWithin bounds ‖m‖, stopping early once the bound is below the goal. Each
// round takes the root of AbsNorm's excess.
func normWithin(m kernel.Matrix, goal float64, rounds int) float64 {
	bound := AbsNorm(m)
	if rounds == 0 || bound < goal {
		return bound
	}
	// ‖m‖² = ‖mᵀm‖ ≤ ‖fl(mᵀm)‖ + γ‖|m|‖². An overflow leaves the plain bound.
	square := normWithin(kernel.Gram(m, kernel.TN), goal*goal, rounds-1) + Gamma(m.Rows)*bound*bound
	better := Up(math.Sqrt(square))
	if better < bound {
		return better
	}
	return bound
}

// estimateNorm runs a few rounds of power iteration. No bound depends on its
// result, which only tells normWithin when to stop.
func estimateNorm(m kernel.Matrix) float64 {
	x := make([]float64, m.Cols)
	for i := range m.Rows {
		floats.AddScaled(x, 2+math.Sin(float64(i*i)), m.Row(i))
	}
	size := 0.0
	for range 4 {
		floats.Scale(1/floats.Norm(x, 2), x)
		next := make([]float64, m.Cols)
		for i := range m.Rows {
			floats.AddScaled(next, floats.Dot(m.Row(i), x), m.Row(i))
		}
		x = next
		size = math.Sqrt(floats.Norm(x, 2))
	}
	return size
}

// Quadratic encloses xᵀMx for every M within radius of mid.
func Quadratic(mid kernel.Matrix, radius float64, x []float64) Interval {
	v := kernel.Vector(x)
	value := kernel.Mul(kernel.Mul(v, mid, kernel.NN), v, kernel.NT).At(0, 0)
	if !(math.Abs(value) <= math.MaxFloat64) {
		return Interval{math.Inf(-1), math.Inf(1)}
	}
	// Two products in a row err by at most γ₂ₖ|x|ᵀ|mid||x|, for k roundings in each. Underflow in the first
	// is multiplied by ‖x‖, which the Tiny in radius or in Up covers.
	size := Norm(x)
	return Around(value, Up(Up(radius+Gamma(2*kernel.Roundings(len(x)))*Frobenius(mid))*size*size))
}
