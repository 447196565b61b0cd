package algo

import (
	"math"
	"slices"
)

// A market trades the activations of one window on its tableau, within the constraints.
type market struct {
	*tableau
	s      *search
	r      *roster
	list   []int // the candidate behind each variable
	barred []int // the turn until which each variable may not enter or leave
	turn   int
}

func newMarket(s *search, r *roster, list []int, t *tableau) *market {
	return &market{tableau: t, s: s, r: r, list: list, barred: make([]int, len(list))}
}

// trade returns the best weights that it meets, and leaves the roster at their support.
func (m *market) trade(terms move) []float64 {
	const patience = 6 // turns without a new best
	m.repair()
	for range terms.kicks {
		if sellers := m.sellers(); len(sellers) > 0 {
			k := sellers[m.s.lots.IntN(len(sellers))]
			m.leave(k)
			m.barred[k] = terms.kicks + 3
			m.repair()
		}
	}
	best, lowest := slices.Clone(m.w), m.value
	if terms.kicks > 0 {
		lowest = math.Inf(1)
	}
	for swaps, idle := 0, 0; idle < patience && m.turn < 4*len(m.list); m.turn++ {
		if in := m.bestEntry(); in >= 0 {
			m.enter(in)
		} else if swaps++; swaps > terms.swaps {
			break
		} else if in, out := m.bestSwap(); in >= 0 {
			m.leave(out)
			m.enter(in)
			m.barred[out] = m.turn + patience + 1
			m.barred[in] = m.turn + 2
		} else {
			break
		}
		m.repair()
		if idle++; m.value < lowest {
			copy(best, m.w)
			lowest, idle = m.value, 0
		}
	}
	for k, j := range m.list {
		best[k] = clamp(best[k], m.s.leastWeight(j), m.s.ceiling)
		m.r.set(j, best[k] > 0)
	}
	m.s.spent += float64(m.sweeps) * (500 + 0.25*float64(len(m.t.Data)))
	return best
}

func (m *market) enter(k int) {
	m.release(k, 0, m.s.ceiling)
	m.r.set(m.list[k], m.w[k] > 0)
}

func (m *market) leave(k int) {
	m.pin(k, 0)
	m.r.set(m.list[k], false)
}

// repair pins the free weights that have crossed a limit, the worst first, and releases
// the active ones that are better off inside.
func (m *market) repair() {
	for round := range 3 * len(m.list) {
		m.s.spent += 8 * float64(len(m.list))
		crossed, worst, eager, keenest := -1, 0.0, -1, 1e-9*math.Abs(m.value)
		for k, j := range m.list {
			if !m.r.on[j] {
				continue
			}
			if low := m.s.leastWeight(j); m.free[k] {
				if target := clamp(m.w[k], low, m.s.ceiling); target != m.w[k] {
					if _, cost := m.price(k, target); crossed < 0 || cost > worst {
						crossed, worst = k, cost
					}
				}
			} else if _, cost := m.price(k, m.wish(k, low, m.s.ceiling)); -cost > keenest && round < len(m.list) {
				eager, keenest = k, -cost
			}
		}
		k := crossed
		switch {
		case crossed >= 0:
			m.pin(k, clamp(m.w[k], m.s.leastWeight(m.list[k]), m.s.ceiling))
		case eager >= 0:
			k = eager
			m.release(k, m.s.leastWeight(m.list[k]), m.s.ceiling)
		default:
			return
		}
		m.r.set(m.list[k], m.w[k] > 0)
	}
}

// sellers lists the variables that may leave.
func (m *market) sellers() []int {
	var list []int
	for k, j := range m.list {
		if m.r.on[j] && !m.s.required[j] && m.barred[k] <= m.turn {
			list = append(list, k)
		}
	}
	return list
}

// bestEntry returns the outsider that fits and lowers the model most, or −1.
func (m *market) bestEntry() int {
	choice, best := -1, 1e-9*math.Abs(m.value)
	for k, j := range m.list {
		if m.r.total < m.s.budget && m.barred[k] <= m.turn && m.r.fits(j) {
			if _, cost := m.price(k, m.wish(k, 0, m.s.ceiling)); -cost > best {
				choice, best = k, -cost
			}
		}
	}
	return choice
}

// bestSwap returns the pair whose trade leaves the model lowest, or −1 if there is none.
func (m *market) bestSwap() (in, out int) {
	var buyers []int
	var pivots []float64
	for k, j := range m.list {
		if !m.r.on[j] && m.barred[k] <= m.turn && m.t.At(k, k) > 0 {
			buyers, pivots = append(buyers, k), append(pivots, m.t.At(k, k))
		}
	}
	sellers, gradient, ceiling := m.sellers(), at(m.g, buyers), m.s.ceiling
	m.s.spent += 2 * float64(len(buyers)+20) * float64(len(sellers)+10)
	in, out, lowest := -1, -1, math.Inf(1)
	for _, seller := range sellers {
		x, cost := m.price(seller, 0)
		row, loosen := m.t.Row(seller), 0.0
		if m.free[seller] {
			loosen = -1 / row[seller]
		}
		for i, k := range buyers {
			// Once the seller has left, the buyer has this gradient and this curvature.
			g, h := gradient[i]+x*row[k], pivots[i]+loosen*row[k]*row[k]
			if g*(g-math.Abs(g)) <= 4*h*(cost-lowest) || g >= 0 {
				continue
			}
			w := min(-g/h, ceiling)
			if total := cost + w*(g+h*w/2); total < lowest && m.r.fitsFor(m.list[k], m.list[seller]) {
				in, out, lowest = k, seller, total
			}
		}
	}
	return in, out
}
