package algo

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// leastWeight is the least weight of candidate j. A required one keeps at least
// half its gain in the full system, or half the largest gain if that is less.
func (s *search) leastWeight(j int) float64 {
	if s.required[j] {
		return min(1, s.ceiling) / 4
	}
	return 0
}

// limits returns the set in which the weights of the listed candidates, each times its scale, must lie.
func (s *search) limits(list []int, scale []float64) box {
	b := box{low: make([]float64, len(list)), high: make([]float64, len(list))}
	for i, j := range list {
		b.low[i], b.high[i] = s.leastWeight(j)*scale[i], s.ceiling*scale[i]
	}
	if s.Normalize {
		b.normal, b.level = each(scale, func(v float64) float64 { return 1 / v }), float64(s.budget)
	}
	return b
}

// settle returns the weights nearest to the given ones that meet the constraints on
// gains, on the candidates of the roster. If those are too few to reach the sum that is
// due, it adds more.
func (s *search) settle(r *roster, weights []float64) []float64 {
	if s.Normalize {
		r.fill(min(s.room, int(math.Ceil(float64(s.budget)/s.ceiling))))
	}
	list := support(r.weights(s.ones()))
	x := at(weights, list)
	s.limits(list, slices.Repeat([]float64{1}, len(list))).project(x)
	settled := make([]float64, len(weights))
	for i, j := range list {
		settled[j] = x[i]
	}
	return settled
}

// tune lowers the smooth maximum by changing the positive weights, in at most that
// many evaluations. Some may reach zero.
func (s *search) tune(start *spectrum, power float64, evaluations int, share float64) *spectrum {
	value, slopes, _ := start.smooth(power)
	if slopes == nil {
		return start
	}
	// In the variables x = scale·w the Hessian's diagonal is near 1.
	list := support(start.weights)
	_, d := start.quadratic(power)
	q := s.forms(start, list, slopes, d)
	if len(list) == 0 || !(floats.Max(q[1]) > 0) {
		return start
	}
	least := 1e-3 * floats.Sum(q[1]) / float64(len(list))
	scale := each(q[1], func(v float64) float64 { return v + least })
	limits := s.limits(list, scale)

	reached, lowest := start, value
	evaluate := func(x, gradient []float64) float64 {
		weights := make([]float64, s.z.Rows)
		for i, j := range list {
			weights[j] = min(x[i]/scale[i], s.ceiling)
		}
		here := s.look(weights)
		s.spent += 150 * float64(len(list)+s.z.Cols)
		f, slopes, _ := here.smooth(power)
		if f < lowest {
			reached, lowest = here, f
			floats.DivTo(gradient, s.forms(here, list, slopes)[0], scale)
		}
		return f
	}
	x := at(start.weights, list)
	floats.Mul(x, scale)
	floats.Div(q[0], scale)
	descent{box: limits, evaluate: evaluate, firstStep: 0.3, tolerance: 1e-4 / power,
		proceed: func() bool { return s.within(share) }}.run(x, value, q[0], evaluations)
	return reached
}
