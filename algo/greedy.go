package algo

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/linalg"
	"example.org/sacert/internal/progress"
)

// grow adds to the roster, for as long as one fits, the candidate whose nominal weight
// most improves the objective. A small multiple of I keeps S invertible, and is small
// enough that a missing direction outweighs everything else.
func (p *problem) grow(ctx context.Context, r *roster, nominal []float64, objective Objective) error {
	for r.total < p.room && p.z.Cols > 0 {
		t, ok := p.track(r, nominal)
		if !ok {
			break
		}
		// Updates lose the digits by which the scores fall, so start afresh before too many go.
		for scale := floats.Max(t.second); floats.Max(t.second) >= scale*1e-6; {
			if err := progress.Step(ctx, "greedy selection", r.total, p.room); err != nil {
				return err
			}
			choice, best := -1, 0.0
			for i, j := range t.list {
				score := nominal[j] * t.first[i]
				if objective == TraceInverse {
					score = nominal[j] * t.second[i] / (1 + score)
				}
				if !r.fits(j) {
					t.second[i] = 0
				} else if choice < 0 || score > best {
					choice, best = i, score
				}
			}
			if choice < 0 {
				return nil
			}
			r.set(t.list[choice], true)
			t.add(p.z, r, choice, nominal[t.list[choice]])
		}
	}
	return nil
}

// A tracker follows R = S⁻¹, and zᵀRz and zᵀR²z for some candidates, as S grows.
type tracker struct {
	list          []int
	inverse       kernel.Matrix
	first, second []float64
}

// track starts a tracker on the candidates that fit the roster, unless there is none.
func (p *problem) track(r *roster, nominal []float64) (*tracker, bool) {
	t := new(tracker)
	for j, size := range p.leverage {
		if size > 0 && r.fits(j) {
			t.list = append(t.list, j)
		}
	}
	values, vectors, ok := linalg.Eigen(p.gramian(r.weights(nominal)))
	if !ok || len(t.list) == 0 {
		return nil, false
	}
	ridge := 1e-4 / float64(p.z.Rows) * min(1, floats.Max(nominal))
	d := each(values, func(v float64) float64 { return 1 / (max(v, 0) + ridge) })
	q := forms(p.z, t.list, vectors, d, each(d, square))
	t.first, t.second = q[0], q[1]
	t.inverse = kernel.Mul(scaleColumns(vectors.T(), d), vectors, kernel.NN)
	return t, true
}

// add accounts for weight·zzᵀ, where z is entry i of the list, by Sherman–Morrison.
func (t *tracker) add(z kernel.Matrix, r *roster, i int, weight float64) {
	u := apply(t.inverse, z.Row(t.list[i]))
	v := apply(t.inverse, u)
	c, size := weight/(1+weight*floats.Dot(u, z.Row(t.list[i]))), floats.Dot(u, u)
	for k, j := range t.list {
		if r.fits(j) {
			a, b := floats.Dot(z.Row(j), u), floats.Dot(z.Row(j), v)
			t.first[k] -= c * a * a
			t.second[k] -= c * a * (2*b - c*a*size)
		}
	}
	kernel.AddMul(t.inverse, -c, kernel.Vector(u), kernel.Vector(u), kernel.TN)
}

// apply returns m·x.
func apply(m kernel.Matrix, x []float64) []float64 {
	y := make([]float64, m.Rows)
	for i := range y {
		y[i] = floats.Dot(m.Row(i), x)
	}
	return y
}
