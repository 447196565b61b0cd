package algo

import "math"

// switches searches for on/off gains, where ε = −ln λmin.
func (s *search) switches() {
	ones := s.ones()
	s.best = s.lift(s.firstSupport(ones), ones, 1)
	for j, size := range s.leverage {
		if size == 0 && !s.required[j] && !s.Normalize {
			s.best.weights[j] = 0 // it only filled a place
		}
	}
}

// lift raises λmin by swaps among candidates with fixed weights, until that share of the
// allowance is spent, or all of it while a direction is lost. It lowers the potential
// tr (S − lI)⁻¹, while the barrier l closes in on λmin.
func (s *search) lift(r *roster, nominal []float64, share float64) *spectrum {
	here, swapper := s.look(r.weights(nominal)), s.newSwapper(r, nominal)
	best, begun := here, s.spent
	for idle := 0; here.values != nil && s.best.epsilon > perfect && s.within(1); idle++ {
		done := (s.spent - begun) / (share*s.allowance - begun)
		if !s.within(share) && !s.loses(best.epsilon) {
			break
		}
		if idle > 2+s.room/2 {
			if idle = 0; !math.IsInf(best.epsilon, 1) {
				*r = *s.roster(best.weights)
			}
			s.shake(r)
		} else if !swapper.round(here, s.barrierBelow(here, clamp(done, 0, 1))) {
			break
		}
		if here = s.look(r.weights(nominal)); here.values != nil && !math.IsInf(here.epsilon, 1) &&
			(math.IsInf(best.epsilon, 1) || here.values[0] > best.values[0]*(1+1e-9)) {
			best, idle = here, 0
		}
	}
	return best
}

// barrierBelow places the barrier for a search that has done that share of its work.
// When S is singular it stands just below zero, where the potential counts the lost directions.
func (s *search) barrierBelow(here *spectrum, done float64) float64 {
	least, greatest := here.values[0], max(here.values[len(here.values)-1], 1e-100)
	if math.IsInf(here.epsilon, 1) {
		return -greatest * math.Pow(10, -3-10*s.lots.Float64())
	}
	gap := math.Pow(0.05, done) * 2 / float64(s.z.Cols+2)
	if least < 1e-3*greatest {
		gap = max(gap, 1-done) // many directions are weak, and all must count at first
	}
	return least * (1 - gap*clamp((greatest-least)/least, 1e-3, 1))
}

// shake replaces a few activations by lot, which also reaches the schedules that
// the caps put beyond any single swap.
func (s *search) shake(r *roster) {
	s.spent += 30 * float64(s.z.Rows)
	order := s.lots.Perm(s.z.Rows)
	drops := 2 + s.lots.IntN(3)
	for _, j := range order {
		if drops > 0 && r.on[j] && !s.required[j] {
			r.set(j, false)
			drops--
		}
	}
	s.lots.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	for _, j := range order {
		if r.fits(j) && s.leverage[j] > 0 {
			r.set(j, true)
		}
	}
	r.fill(s.room)
}
