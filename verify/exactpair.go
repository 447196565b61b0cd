package verify

import (
	"context"
	"math/big"
	"slices"

	"example.org/sacert/theory"
)

// An exactPair is G + F and Gₛ + F on the kept states, with no rounding at all.
// It settles the tie ε = 0, and claims closer to ε than float64 can resolve.
type exactPair struct {
	meter
	states          int
	keep            []int
	full, scheduled exactVector // r×r, row-major; nil if they were too costly
}

func newExactPair(ctx context.Context, side *theory.Side, gains []float64, floor float64, keep []int) *exactPair {
	n, m, t := side.Dims()
	r := len(keep)
	p := &exactPair{meter: meter{ctx, exactWork}, states: n, keep: keep}
	if 200*float64(r)*float64(r)*float64(m*t) > p.left {
		return p
	}
	full, scheduled := exactZeros(r*r), exactZeros(r*r)
	// Column j of the candidates of an age is Ports·Φ·eⱼ, for the running product Φ.
	carried, columns := make([]exactVector, r), make([]exactVector, r)
	for j, state := range keep {
		carried[j] = exactAxis(n, state)
	}
	for age := range t {
		ports, transition := exactRows(side.Ports(age)), exactRows(side.Transition(age))
		for j := range r {
			columns[j], carried[j] = p.apply(ports, carried[j]), p.apply(transition, carried[j])
		}
		for i, g := range gains[age*m : (age+1)*m] {
			weight := exactly(g)
			weight.Mul(weight, weight)
			for at := range r * r {
				if p.exhausted() {
					return p
				}
				term := exactly(0)
				p.addProduct(term, columns[at/r][i], columns[at%r][i])
				full[at].Add(full[at], term)
				p.addProduct(scheduled[at], weight, term)
			}
		}
	}
	for at := 0; at < r*r; at += r + 1 {
		lift := exactly(0).Mul(exactly(floor), full[at])
		full[at].Add(full[at], lift)
		scheduled[at].Add(scheduled[at], lift)
	}
	p.full, p.scheduled = full, scheduled
	return p
}

// accurate decides whether the least ε is at most the given one. G + F must be
// definite on the kept states, and have no larger rank on all of them.
func (p *exactPair) accurate(ctx context.Context, epsilon float64) (Verdict, WitnessKind, exactVector) {
	if p.ctx = ctx; p.full == nil {
		return Undecided, "", nil
	}
	if epsilon == 0 {
		return p.equal()
	}
	// With low < e^ε < high, both inequalities hold if they do for low, and one
	// fails if it does for high.
	low, high := exp(epsilon, false), exp(epsilon, true)
	for kind, pair := range [][2]exactVector{{p.scheduled, p.full}, {p.full, p.scheduled}} {
		if verdict, _ := p.dominates(low, pair[0], pair[1]); verdict == Proved {
			continue
		}
		if verdict, y := p.dominates(high, pair[0], pair[1]); verdict == Refuted {
			return Refuted, []WitnessKind{TooWeak, TooStrong}[kind], y
		}
		return Undecided, "", nil
	}
	return Proved, "", nil
}

// equal decides the tie Gₛ = G. Where the diagonals agree and entry (i, j) does
// not, the forms differ at eᵢ + eⱼ.
func (p *exactPair) equal() (Verdict, WitnessKind, exactVector) {
	r := len(p.keep)
	for distance := range r {
		for i := range r - distance {
			at := i*r + i + distance
			if order := p.scheduled[at].Cmp(p.full[at]); order != 0 {
				y := exactAxis(p.states, p.keep[i])
				y[p.keep[i+distance]].SetInt64(1)
				return Refuted, []WitnessKind{TooWeak, TooStrong}[(order+1)/2], y
			}
		}
	}
	return Proved, "", nil
}

// dominates decides M = c·x − y ≻ 0, or finds v ≠ 0 with vᵀMv ≤ 0, by Bareiss's
// elimination on [M | I]. Pivot k is the leading minor dₖ of M, and beside it
// stands a v with vᵀMv = dₖ₋₁dₖ.
func (p *exactPair) dominates(c exactNumber, x, y exactVector) (Verdict, exactVector) {
	r := len(p.keep)
	difference := exactZeros(r * r)
	for at, entry := range difference {
		entry.Sub(entry.Mul(c, x[at]), y[at])
	}
	rows := slices.Collect(slices.Chunk(difference.integers(), r))
	for i := range rows {
		rows[i] = slices.Concat(rows[i], exactAxis(r, i).integers())
	}
	previous, scratch := big.NewInt(1), new(big.Int)
	for k, top := range rows {
		if top[k].Sign() <= 0 {
			v := exactZeros(p.states)
			for j, state := range p.keep {
				v[state].SetInt(top[r+j])
			}
			return Refuted, v
		}
		for _, row := range rows[k+1:] {
			for j := k + 1; j < 2*r; j++ {
				if p.spend(4*row[j].BitLen(), top[k].BitLen()); p.exhausted() {
					return Undecided, nil
				}
				row[j].Mul(row[j], top[k]).Sub(row[j], scratch.Mul(row[k], top[j])).Quo(row[j], previous)
			}
		}
		previous = top[k]
	}
	return Proved, nil
}
