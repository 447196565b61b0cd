package algo

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
)

// A box is the set low ≤ x ≤ high, cut by the plane normal·x = level if normal is set.
// The entries of normal are positive.
type box struct {
	low, high, normal []float64
	level             float64
}

// project moves x to the nearest point of the box: it slides along the normal by
// the amount, which it returns, that makes the clipped point lie on the plane.
func (b box) project(x []float64) float64 {
	shift := 0.0
	if b.normal != nil {
		shift = b.shift(x)
		floats.AddScaled(x, -shift, b.normal)
	}
	for i, v := range x {
		x[i] = clamp(v, b.low[i], b.high[i])
	}
	return shift
}

// shift solves project's piecewise linear equation by Newton's method within a bracket.
func (b box) shift(x []float64) float64 {
	shift, below, above := 0.0, math.Inf(-1), math.Inf(1)
	for range 200 {
		excess, size, slope := -b.level, 0.0, 0.0
		left, right := math.Inf(-1), math.Inf(1) // the nearest shifts at which a clipped entry comes free
		for i, n := range b.normal {
			v := x[i] - shift*n
			switch {
			case v < b.low[i]:
				v, left = b.low[i], max(left, (x[i]-b.low[i])/n)
			case v > b.high[i]:
				v, right = b.high[i], min(right, (x[i]-b.high[i])/n)
			default:
				slope += n * n
			}
			excess += n * v
			size += math.Abs(n * v)
		}
		if !(math.Abs(excess) > 0x1p-46*size) {
			break
		}
		next := shift + excess/slope
		if excess > 0 {
			if below = shift; slope == 0 {
				next = right + 0x1p-50*math.Abs(right)
			}
		} else if above = shift; slope == 0 {
			next = left - 0x1p-50*math.Abs(left)
		}
		if !(below < next && next < above) {
			next = (below + above) / 2
		}
		if !(below < next && next < above) {
			break
		}
		shift = next
	}
	return shift
}

// cone returns the directions in which x can move and stay in the box.
func (b box) cone(x []float64) box {
	c := box{low: make([]float64, len(x)), high: make([]float64, len(x)), normal: b.normal}
	for i, v := range x {
		if v > b.low[i] {
			c.low[i] = math.Inf(-1)
		}
		if v < b.high[i] {
			c.high[i] = math.Inf(1)
		}
	}
	return c
}

func clamp(v, low, high float64) float64 {
	if v < low {
		return low
	}
	if v > high {
		return high
	}
	return v
}

// A descent minimises a smooth function over a box, by L-BFGS on its projected gradient.
type descent struct {
	box

	// evaluate returns the value at x and, if that is finite, stores the gradient.
	evaluate func(x, gradient []float64) float64

	firstStep float64     // the multiple of the gradient to try first
	tolerance float64     // stop once a few steps in a row gain less than this
	proceed   func() bool // asked before each evaluation
}

// run improves x, whose value and gradient are given, in at most that many evaluations.
func (d descent) run(x []float64, value float64, gradient []float64, evaluations int) {
	n := len(x)
	method := optimize.LBFGS{Store: 12}
	direction, trial, trialGradient := make([]float64, n), make([]float64, n), make([]float64, n)
	for fresh, idle := true, 0; idle < 3 && n > 0; {
		downhill := floats.ScaleTo(make([]float64, n), -1, gradient)
		d.cone(x).project(downhill)
		here := optimize.Location{X: x, Gradient: floats.ScaleTo(make([]float64, n), -1, downhill)}
		step := 1.0
		if !fresh {
			method.NextDirection(&here, direction)
			face := d.cone(x)
			for i, v := range downhill {
				if v == 0 {
					face.low[i], face.high[i] = 0, 0
				}
			}
			face.project(direction)
		}
		if fresh || !(floats.Dot(direction, downhill) > 0) {
			method.InitDirection(&here, direction)
			fresh, step = true, d.firstStep
		}
		slope := floats.Dot(direction, downhill)
		if !(slope > 0) {
			return
		}
		gain := 0.0
		for tries := 0; tries < 12 && !(gain > 0); tries++ {
			if evaluations--; evaluations < 0 || !d.proceed() {
				return
			}
			d.project(floats.AddScaledTo(trial, x, step, direction))
			if gain = value - d.evaluate(trial, trialGradient); !(gain > 0) {
				step *= max(0.1, slope*step/(2*(slope*step-gain))) // the least point of a parabola
			}
		}
		if !(gain > 0) {
			if fresh {
				return
			}
			fresh = true
			continue
		}
		if idle++; gain > d.tolerance {
			idle = 0
		}
		copy(x, trial)
		value, gradient, fresh = value-gain, slices.Clone(trialGradient), false
	}
}
