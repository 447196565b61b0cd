package algo

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/linalg"
	"example.org/sacert/theory"
)

// witnessColumns limits the size of the witness, which a certificate stores.
func witnessColumns(r int) int { return min(r, max(48, 10000/r)) }

// lowerBound looks for the witness M of R6, starting from the weakest directions of a
// schedule. With scores sⱼ = ‖Mᵀzⱼ‖², no on/off schedule has an ε below −ln(T/‖M‖²), where
// T is the largest sum of scores that the budget and the cap per step allow, plus the
// base's part. It lowers a smoothed T, with less and less smoothing.
func (p *problem) lowerBound(ctx context.Context, weights []float64) (theory.Matrices, error) {
	if p.toStates.Rows == 0 || p.z.Cols == 0 || p.budget == 0 {
		return nil, nil
	}
	_, vectors, ok := linalg.Eigen(p.gramian(weights))
	if !ok {
		return nil, nil
	}
	m := vectors.View(0, 0, witnessColumns(p.z.Cols), p.z.Cols).Clone()
	w := &witnessSearch{p: p, rows: m.Rows, least: math.Inf(1)}
	w.work = 2*productWork(p.z.Rows, p.z.Cols, m.Rows) + 200*float64(p.z.Rows)
	w.meter = meter{ctx: ctx, task: "bounding every on/off schedule", allowance: p.Effort * max(min(1.5e8, 3000*w.work), 40*w.work)}
	smoothings := []float64{1, 0.3, 0.1, 0.03, 0.01}
	for i, smoothing := range smoothings {
		m.Scale(1 / floats.Norm(m.Data, 2))
		w.smoothing = smoothing / float64(p.z.Rows)
		gradient, n := make([]float64, len(m.Data)), len(m.Data)
		d := descent{
			box:      box{low: slices.Repeat([]float64{math.Inf(-1)}, n), high: slices.Repeat([]float64{math.Inf(1)}, n)},
			evaluate: w.evaluate, firstStep: 0.5, tolerance: 1e-8,
			proceed: func() bool { return w.within(float64(i+1) / float64(len(smoothings))) },
		}
		d.run(m.Data, w.evaluate(m.Data, gradient), gradient, math.MaxInt)
	}
	if err := ctx.Err(); err != nil || !(w.least < 1-1e-9) {
		return nil, err
	}
	witness := kernel.Mul(p.toStates, compress(w.best), kernel.NT)
	if !linalg.Finite(witness) {
		return nil, nil
	}
	return theory.Matrices{witness.Dense()}, nil
}

// compress returns fewer rows with nearly the same Gram matrix.
func compress(m kernel.Matrix) kernel.Matrix {
	values, vectors, ok := linalg.Eigen(kernel.Gram(m, kernel.NT))
	if !ok {
		return m
	}
	first, _ := slices.BinarySearch(values, 1e-5*values[len(values)-1])
	return kernel.Mul(vectors.View(first, 0, m.Rows-first, m.Rows), m, kernel.NN)
}

// A witnessSearch evaluates candidates for Mᵀ, and remembers the best.
type witnessSearch struct {
	meter
	p               *problem
	rows            int
	work, smoothing float64
	best            kernel.Matrix
	least           float64 // T/‖M‖² for the best
}

// evaluate returns the smoothed T/‖M‖², which is the largest Σ (w·s − smoothing·w²/2) over
// fractional schedules w, and stores its gradient.
func (w *witnessSearch) evaluate(x, gradient []float64) float64 {
	w.spent += w.work
	z, size := w.p.z, floats.Dot(x, x)
	m := kernel.Matrix{Rows: w.rows, Cols: z.Cols, Stride: z.Cols, Data: x}
	images := kernel.Mul(z, m, kernel.NT)
	scores := leverages(images)
	floats.Scale(1/size, scores)
	shares := w.p.fractionalTop(each(scores, func(s float64) float64 { return s / w.smoothing }))
	for j, share := range shares {
		floats.Scale(share, images.Row(j))
	}
	pull, fixed := kernel.Mul(z, images, kernel.TN).T(), 0.0
	if w.p.base != nil {
		onBase := scaleColumns(m, w.p.base)
		pull.AddScaled(1, onBase)
		fixed = floats.Dot(onBase.Data, x) / size
	}
	if ratio := fixed + w.p.top(scores); ratio < w.least {
		w.best, w.least = m.Clone(), ratio
	}
	total := fixed + floats.Dot(shares, scores)
	floats.Scale(2/size, floats.AddScaledTo(gradient, pull.Data, -total, x))
	return total - w.smoothing*floats.Dot(shares, shares)/2
}

// top returns the largest sum of scores within the budget and the cap per step.
func (p *problem) top(scores []float64) float64 {
	var kept []float64
	for step := range slices.Chunk(slices.Clone(scores), p.channels) {
		if p.PerStep > 0 && p.PerStep < p.channels {
			slices.Sort(step)
			step = step[p.channels-p.PerStep:]
		}
		kept = append(kept, step...)
	}
	slices.Sort(kept)
	return floats.Sum(kept[max(0, len(kept)-p.budget):])
}

// fractionalTop overwrites x with the nearest weights in [0, 1] within the budget and the
// cap per step. What a step would get under its cap alone is the most it gets under both.
func (p *problem) fractionalTop(x []float64) []float64 {
	low, high, ones := make([]float64, len(x)), p.ones(), p.ones()
	limit := func(x, high []float64, total int) {
		b := box{low: low[:len(x)], high: high}
		sum := 0.0
		for i, v := range x {
			sum += min(v, high[i])
		}
		if sum > float64(total) {
			b.normal, b.level = ones[:len(x)], float64(total)
		}
		b.project(x)
	}
	for first := 0; p.PerStep > 0 && first < len(x); first += p.channels {
		step := high[first : first+p.channels]
		copy(step, x[first:])
		limit(step, ones[:p.channels], p.PerStep)
	}
	limit(x, high, p.budget)
	return x
}
