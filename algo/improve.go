package algo

import "math"

// improve lowers ε in three parts: exchanges on ‖S − I‖², which are cheap and never misled;
// exchanges and tuning under a smooth maximum that grows sharper; and tuning alone.
func (s *search) improve(here *spectrum) {
	if math.IsInf(here.epsilon, 1) {
		return
	}
	sharpness := 2.0
	if s.Normalize {
		sharpness = 20 // the spectrum cannot gather near 1, and only its lower end matters
	} else {
		here = s.flatten(here, 0.3)
	}
	for _, share := range []float64{0.4, 0.65, 0.8} {
		here = s.wander(here, sharpness, share)
		sharpness *= 3
	}
	for stages := 5; stages > 0 && s.within(1) && s.best.epsilon > perfect; stages-- {
		left := (s.allowance - s.spent) / s.lookWork()
		here = s.tune(here, here.power(sharpness), max(12, int(left)/stages), 1)
		sharpness *= 3
	}
}

// flatten lowers ‖S − I‖² for as long as that clearly lowers ε too.
func (s *search) flatten(here *spectrum, share float64) *spectrum {
	for gain := 1.0; gain > 0.03 && s.within(share); {
		next := s.look(s.exchange(here, move{damping: 1e-7, swaps: s.room}))
		if gain = 1 - next.epsilon/here.epsilon; gain > 0 {
			here = next
		}
	}
	return here
}

// wander exchanges and tunes at one sharpness until that share of the allowance is spent.
// It trusts the model more after a round that gains and less after one that loses. In a
// local minimum it drops activations by lot, and then now and again accepts a small loss.
func (s *search) wander(here *spectrum, sharpness, share float64) *spectrum {
	const (
		evaluations = 8    // of tuning, after each exchange
		clearGain   = 0.01 // in the logarithm of the smooth sum
		temperature = 0.02 // the mean loss accepted, on the same scale
	)
	if !s.within(share) {
		return here
	}
	here = s.tune(here, here.power(sharpness), evaluations/2, share)
	terms := move{damping: 1e-4, swaps: s.room}
	for s.within(share) && s.best.epsilon > perfect {
		terms.power = here.power(sharpness)
		before := s.spent
		next := s.tune(s.look(s.exchange(here, terms)), terms.power, evaluations, share)
		gain := (here.value(terms.power) - next.value(terms.power)) * terms.power
		if gain > 0 || terms.kicks > 0 && gain > -temperature*s.lots.ExpFloat64() {
			here = next
		}
		switch {
		case gain > clearGain:
			terms = move{damping: max(1e-7, terms.damping/4), swaps: min(s.room, 2*terms.swaps+1)}
		case terms.kicks == 0 && terms.swaps > 2 && gain < 0:
			terms = move{damping: min(0.1, terms.damping*4), swaps: min(terms.swaps/3, 20)}
		case s.spent-before > s.allowance/30:
			return here // rounds are too few for luck to pay
		default:
			terms.kicks, terms.swaps = 1+s.lots.IntN(3), 1+s.lots.IntN(12)
		}
	}
	return here
}
