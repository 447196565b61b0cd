package algo

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// rough is the ε above which some directions are so weak that a quadratic model misleads.
const rough = 2.5

// start returns a first weighted schedule, which keeps every direction if it can.
func (s *search) start() *spectrum {
	nominal := s.nominal(1)
	r := s.firstSupport(nominal)
	first := s.look(r.weights(nominal))
	if first.epsilon < rough {
		return first
	}
	if lifted := s.lift(r, s.nominal(math.Exp(min(first.epsilon/2, 50))), 0.3); lifted.epsilon < first.epsilon {
		return lifted
	}
	return first
}

// nominal returns weights within the constraints for any full roster. They give the
// candidates equal shares of a trace of boost·r, or are all equal if their sum is fixed.
func (s *search) nominal(boost float64) []float64 {
	if s.Normalize {
		return slices.Repeat([]float64{min(s.ceiling, float64(s.budget)/float64(s.room))}, s.z.Rows)
	}
	weights := make([]float64, s.z.Rows)
	for j, size := range s.leverage {
		if weights[j] = min(1, s.ceiling); size > 0 {
			weights[j] = clamp(boost*float64(s.z.Cols)/float64(s.room)/size, s.leastWeight(j), s.ceiling)
		}
	}
	return weights
}

// firstSupport returns a full roster. It is chosen greedily if that is cheap, or if
// sampling leaves a direction very weak.
func (s *search) firstSupport(nominal []float64) *roster {
	work := float64(s.room) * float64(s.z.Rows+2*s.z.Cols) * (30 + float64(s.z.Cols)/2)
	if work > s.allowance/s.Effort/5 {
		if r := s.sample(); s.epsilon(r.weights(nominal)) < 4*rough {
			return r
		}
	}
	s.spent += min(work, s.allowance/10)
	r := s.roster(nil)
	_ = s.grow(s.ctx, r, nominal, TraceInverse) // fails only with the context, which the caller checks
	r.fill(s.room)
	return r
}

// sample fills a roster with candidates at even distances along the running sum of their
// leverages, channel by channel, so that every channel and age gets its share. Where
// they compete for a place under a cap, lots decide.
func (s *search) sample() *roster {
	r := s.roster(nil)
	admit := func(list []int) {
		for _, j := range list {
			if r.fits(j) {
				r.set(j, true)
			}
		}
	}
	for range 8 {
		var drawn []int
		open := slices.DeleteFunc(s.byChannel(indices(s.channels)), func(j int) bool { return !r.fits(j) || s.leverage[j] == 0 })
		stride, due := floats.Sum(at(s.leverage, open))/float64(s.room-r.total), s.lots.Float64()
		for _, j := range open {
			if due += min(1, s.leverage[j]/stride); due >= 1 {
				drawn, due = append(drawn, j), due-1
			}
		}
		admit(at(drawn, s.lots.Perm(len(drawn))))
	}
	admit(largest(s.leverage, s.nonzero))
	r.fill(s.room)
	return r
}
