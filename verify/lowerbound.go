package verify

import (
	"context"
	"math"
	"slices"

	"example.org/sacert/internal/fixed"
	"example.org/sacert/internal/kernel"
)

// lowerBound encloses what the witness Y = MMᵀ proves of every on/off schedule
// with at most budget activations, and perStep in a step if that is not 0:
//
//	ε ≥ ln(tr Y(G+F) / (tr YF + the largest sum of scores ‖Mᵀv‖² allowed)),
//
// since exp(−ε)·tr Y(G+F) ≤ tr Y(Gₛ+F), which is tr YF plus the active scores.
func (l *ladder) lowerBound(ctx context.Context, factor kernel.Matrix, budget, perStep int) Enclosure {
	found := Enclosure{0, inf}
	if l.forward == nil {
		return found
	}
	s, rows := l.forward.scaled, kernel.New(len(l.states), factor.Cols)
	for j, state := range l.states {
		if !slices.ContainsFunc(l.null, func(y exactVector) bool { return l.floor > 0 && y[j].Sign() != 0 }) {
			copy(rows.Row(j), factor.Row(state))
		}
	}
	// The witness's size does not matter, so bring it near 1.
	transform := fixed.FromFloats(rows, func(j, _ int) int { return s.shift[j] }, fixed.Exact)
	if size := transform.NormExp(); size != fixed.ZeroExp {
		transform = transform.Shift(-size)
	}
	p := pass{scaled: s, floor: l.floor, transform: transform}
	for _, precision := range []int{0, 2 * p.precisionFor(0), 8 * p.precisionFor(0)} {
		if p.transform, p.precision = transform, precision; precision == 0 && !s.side.Invariant() {
			continue
		}
		low, high := make([]float64, s.m*s.t+s.n), make([]float64, s.m*s.t+s.n)
		err := p.run(ctx, func(r row) {
			// The computed length is off by a relative γ, and the row by its error.
			length := math.Sqrt(sumOfSquares(r.z))
			err := up(r.err + gamma(len(r.z)+2)*length)
			shortest, longest := max(0, below(math.Ldexp(below(length-err), r.exp))), above(math.Ldexp(above(length+err), r.exp))
			low[r.index], high[r.index] = max(0, below(shortest*shortest)), above(longest*longest)
		})
		if err != nil || !(norm(high) < inf) {
			continue
		}
		allowed := func(scores []float64) exactNumber { return exactSum(allowedScores(scores, s.m, s.t, budget, perStep)) }
		// A sum of zeros gives an infinite or undefined logarithm, which says nothing.
		if lower := below(log(exactSum(low), false) - log(allowed(high), true)); lower > 0 && lower < math.MaxFloat64 {
			found.Lower = lower
		}
		if upper := above(log(exactSum(high), true) - log(allowed(low), false)); upper >= 0 {
			found.Upper = upper
		}
		if found.Upper-found.Lower < 1e-7 {
			break
		}
	}
	return found
}

// allowedScores returns the floor's scores and the best choice among the
// candidates'. Taking the best of each step, then the best of those, is optimal.
func allowedScores(scores []float64, channels, horizon, budget, perStep int) []float64 {
	largest := func(list []float64, count int) []float64 {
		return slices.Sorted(slices.Values(list))[max(0, len(list)-count):]
	}
	if perStep == 0 {
		perStep = channels
	}
	var pool []float64
	for step := range slices.Chunk(scores[:channels*horizon], channels) {
		pool = append(pool, largest(step, perStep)...)
	}
	return append(largest(pool, budget), scores[channels*horizon:]...)
}

func exactSum(terms []float64) exactNumber {
	sum := exactly(0)
	for _, term := range terms {
		sum.Add(sum, exactly(term))
	}
	return sum
}
