package gramian

import (
	"context"
	"math"

	"example.org/sacert/internal/fixed"
	"example.org/sacert/internal/kernel"
	"example.org/sacert/verify/internal/proof/rounding"
)

// Excess encloses Tᵀ(Gₛ + F)T − I within a radius in the spectral norm, after a run. It
// works in fixed point, and aims at that many bits after the point. The gains are by candidate.
func (p *Pass) Excess(ctx context.Context, gains []float64, precision int) (mid kernel.Matrix, radius float64, err error) {
	units := fixed.FromFloats(kernel.Identity(p.n), func(j, _ int) int { return -p.shift[j] }, fixed.Exact)
	t := units.Mul(p.Transform)
	largestGain := 1.0
	for _, gain := range gains {
		largestGain = max(largestGain, gain)
	}
	largestUnit := 0
	for _, shift := range p.shift {
		largestUnit = max(largestUnit, shift)
	}
	precision += 2 * (max(0, t.NormExp()) + math.Ilogb(largestGain) + largestUnit + max(0, p.largest))
	g, err := Balls(ctx, p.side, gains, precision, p.task)
	if err != nil {
		return kernel.Matrix{}, inf, err
	}
	total := g[1]
	if p.Floor > 0 {
		// F = f·diag(G) with f < 1, and a diagonal has no larger norm than its matrix.
		diagonal := make([]int, p.n*p.n)
		for at := range diagonal {
			diagonal[at] = -1
			if at/p.n == at%p.n {
				diagonal[at] = at
			}
		}
		f := kernel.Identity(p.n)
		f.Scale(p.Floor)
		floor := fixed.FromFloats(f, nil, fixed.Exact).Mul(g[0].mid.Gather(p.n, p.n, diagonal))
		total = Ball{total.mid.Add(floor), 1 + max(total.radius, g[0].radius)}
	}
	h := point(t.T()).Mul(total, precision).Mul(point(t), precision)
	mid = h.mid.Sub(fixed.Identity(t.Cols)).Floats(nil)
	return mid, rounding.Up(math.Ldexp(1, h.radius) + 4*rounding.Unit*rounding.Frobenius(mid)), nil
}
