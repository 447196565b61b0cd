package algo

import (
	"math"
	"slices"
)

// A roster is a set of active candidates, with the counts that the caps limit.
type roster struct {
	p                *problem
	on               []bool
	byAge, byChannel []int
	total            int
}

// roster starts from the required candidates and those with a positive weight.
func (p *problem) roster(weights []float64) *roster {
	r := &roster{p: p, on: make([]bool, p.z.Rows), byAge: make([]int, p.horizon), byChannel: make([]int, p.channels)}
	for j, required := range p.required {
		r.set(j, required || weights != nil && weights[j] > 0)
	}
	return r
}

func (r *roster) set(j int, on bool) {
	if r.on[j] == on {
		return
	}
	change := 1
	if !on {
		change = -1
	}
	r.on[j] = on
	r.byAge[j/r.p.channels] += change
	r.byChannel[j%r.p.channels] += change
	r.total += change
}

func (r *roster) ageFull(age int) bool { return r.p.PerStep > 0 && r.byAge[age] >= r.p.PerStep }

func (r *roster) channelFull(i int) bool {
	return r.p.PerChannel > 0 && r.byChannel[i] >= r.p.PerChannel
}

// open reports whether j is off and not forbidden.
func (r *roster) open(j int) bool { return !r.on[j] && !r.p.forbidden[j] }

// fits reports whether j can be switched on as things stand.
func (r *roster) fits(j int) bool {
	return r.open(j) && r.total < r.p.budget && !r.ageFull(j/r.p.channels) && !r.channelFull(j%r.p.channels)
}

// fitsFor reports whether the caps let the candidate in take the place of out.
func (r *roster) fitsFor(in, out int) bool {
	m := r.p.channels
	return (in/m == out/m || !r.ageFull(in/m)) && (in%m == out%m || !r.channelFull(in%m))
}

// weights gives each active candidate its entry of nominal, and the rest zero.
func (r *roster) weights(nominal []float64) []float64 {
	weights := make([]float64, len(r.on))
	for j, on := range r.on {
		if on {
			weights[j] = nominal[j]
		}
	}
	return weights
}

// prices returns, for each candidate, about the least cost of making room for one
// like it, given the cost of dropping each of the listed active candidates.
func (r *roster) prices(active []int, costs []float64) func(j int) float64 {
	m, none := r.p.channels, []float64{math.MaxFloat64}
	byAge, byChannel, least := slices.Repeat(none, r.p.horizon), slices.Repeat(none, m), none[0]
	for i, j := range active {
		byAge[j/m], byChannel[j%m], least = min(byAge[j/m], costs[i]), min(byChannel[j%m], costs[i]), min(least, costs[i])
	}
	return func(j int) float64 {
		price := least
		if r.ageFull(j / m) {
			price = max(price, byAge[j/m])
		}
		if r.channelFull(j % m) {
			price = max(price, byChannel[j%m])
		}
		return price
	}
}

// fill switches candidates on until there are target of them, or as many as the
// caps admit in any schedule.
func (r *roster) fill(target int) {
	for j := 0; j < len(r.on) && r.total < target; j++ {
		if r.fits(j) {
			r.set(j, true)
		}
	}
	for grew := true; grew; {
		grew = false
		seenAge, seenChannel := make([]bool, r.p.horizon), make([]bool, r.p.channels)
		for age := 0; age < r.p.horizon && r.total < target; age++ {
			if !seenAge[age] && !r.ageFull(age) && r.augment(age, seenAge, seenChannel) {
				grew = true
			}
		}
	}
}

// augment gives an age one more channel. Ages and channels are the two parts of
// a graph whose edges are the candidates, and this follows an augmenting path: a
// channel with no use to spare is taken from another age, which looks for another.
func (r *roster) augment(age int, seenAge, seenChannel []bool) bool {
	m := r.p.channels
	seenAge[age] = true
	for i := range m {
		if seenChannel[i] || !r.open(age*m+i) {
			continue
		}
		seenChannel[i] = true
		for other := 0; other < r.p.horizon && r.channelFull(i); other++ {
			if j := other*m + i; r.on[j] && !r.p.required[j] && !seenAge[other] && r.augment(other, seenAge, seenChannel) {
				r.set(j, false)
			}
		}
		if !r.channelFull(i) {
			r.set(age*m+i, true)
			return true
		}
	}
	return false
}
