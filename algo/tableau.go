package algo

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/linalg"
)

// A tableau minimises a quadratic with Hessian H while its variables are freed and
// pinned one at a time, as in stepwise regression. The free ones, F, always take their
// best values given the pinned ones, P. The matrix is H swept on F:
//
//	t[F,F] = −H[F,F]⁻¹,  t[F,P] = H[F,F]⁻¹ H[F,P],  t[P,P] = H[P,P] − H[P,F] t[F,P].
//
// So a change of x in w[k] if k is pinned, or in g[k] if it is free, changes each
// free w[i] by −x·t[k,i] and each pinned g[i] by x·t[k,i].
type tableau struct {
	t      kernel.Matrix
	free   []bool
	w, g   []float64 // the variables and the gradient
	value  float64   // the change in the quadratic so far
	sweeps int
}

// newTableau frees the first count variables. It takes over its arguments.
func newTableau(h kernel.Matrix, w, g []float64, count int) (*tableau, bool) {
	rest := h.Rows - count
	l, ok := linalg.Cholesky(h.View(0, 0, count, count))
	if !ok {
		return nil, false
	}
	if count > 0 {
		inverse, top := linalg.InvertLower(l), h.View(0, 0, count, count)
		if rest > 0 {
			side := h.View(0, count, count, rest)
			half := kernel.Mul(inverse, side, kernel.NN)
			kernel.AddGram(h.View(count, count, rest, rest), -1, half, kernel.TN)
			side.Copy(kernel.Mul(inverse, half, kernel.TN))
			h.View(count, 0, rest, count).Copy(side.T())
		}
		top.Zero()
		kernel.AddGram(top, -1, inverse, kernel.TN)
	}
	t := &tableau{t: h, free: make([]bool, h.Rows), w: w, g: g}
	for k := range count {
		t.free[k] = true
	}
	before := slices.Clone(w[:count])
	for k := range count {
		t.push(k, -g[k])
	}
	floats.Sub(before, w[:count])
	t.value = -floats.Dot(before, g[:count]) / 2
	clear(g[:count])
	return t, true
}

func (t *tableau) push(k int, x float64) {
	for i, v := range t.t.Row(k) {
		if t.free[i] {
			t.w[i] -= x * v
		} else {
			t.g[i] += x * v
		}
	}
}

// sweep moves k between the free and the pinned variables.
func (t *tableau) sweep(k int) {
	row, pivot := slices.Clone(t.t.Row(k)), t.t.At(k, k)
	kernel.AddMul(t.t, -1/pivot, kernel.Vector(row), kernel.Vector(row), kernel.TN)
	for i, v := range row {
		t.t.Set(k, i, v/math.Abs(pivot))
		t.t.Set(i, k, v/math.Abs(pivot))
	}
	t.t.Set(k, k, -1/pivot)
	t.free[k] = !t.free[k]
	t.sweeps++
}

// price returns the x with which push takes w[k] to target, and what that adds to the value.
func (t *tableau) price(k int, target float64) (x, cost float64) {
	change, pivot := target-t.w[k], t.t.At(k, k)
	if t.free[k] {
		return -change / pivot, -change * change / pivot / 2
	}
	return change, change * (t.g[k] + pivot*change/2)
}

// pin holds w[k] at target.
func (t *tableau) pin(k int, target float64) {
	x, cost := t.price(k, target)
	t.push(k, x)
	t.w[k], t.value = target, t.value+cost
	if t.free[k] {
		t.g[k] = x
		t.sweep(k)
	}
}

// wish returns the best value within the limits for the pinned w[k].
func (t *tableau) wish(k int, low, high float64) float64 {
	if !(t.t.At(k, k) > 0) {
		return t.w[k]
	}
	return clamp(t.w[k]-t.g[k]/t.t.At(k, k), low, high)
}

// release moves the pinned w[k] to its best value, and frees it unless that is a limit.
func (t *tableau) release(k int, low, high float64) {
	target := t.wish(k, low, high)
	if t.pin(k, target); low < target && target < high && t.t.At(k, k) > 0 {
		t.g[k] = 0
		t.sweep(k)
	}
}
