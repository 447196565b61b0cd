package algo

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/internal/kernel"
)

// A swapper is a tabu search on a roster whose candidates have fixed weights. It takes
// the best swap even if that is for the worse, and then bars its undoing for some turns.
type swapper struct {
	s       *search
	r       *roster
	nominal []float64
	barred  []int // the turn until which each candidate stays as it is
	turn    int
}

func (s *search) newSwapper(r *roster, nominal []float64) *swapper {
	return &swapper{s: s, r: r, nominal: nominal, barred: make([]int, s.z.Rows)}
}

// round makes some swaps under one barrier. It reports false if no swap can ever be made.
func (w *swapper) round(here *spectrum, barrier float64) bool {
	e := inverseGaps(here.values, barrier)
	pool := w.pool(here, e)
	if len(pool) == 0 {
		return false
	}
	y := kernel.Mul(gather(w.s.z, pool), here.vectors, kernel.NT)
	for k, j := range pool {
		floats.Scale(math.Sqrt(w.nominal[j]), y.Row(k))
	}
	c := couplings{kernel.Gram(scaleColumns(y, each(e, math.Sqrt)), kernel.NT), kernel.Gram(scaleColumns(y, e), kernel.NT)}
	w.s.spent += productWork(y.Rows, y.Cols, y.Cols) + 2*productWork(y.Rows, y.Cols/2, y.Rows)
	for swaps := range 6 + len(e)/2 {
		w.turn++
		in, out, change := w.bestSwap(pool, c)
		// At larger ranks a round is dear, and a new barrier is worth more than a swap for the worse.
		if in < 0 || swaps > 0 && change > 0 && len(e) > 40 {
			break
		}
		c.add(in, 1)
		w.r.set(pool[in], true)
		w.barred[pool[in]] = w.turn + 1 + w.s.lots.IntN(3)
		if out >= 0 {
			c.add(out, -1)
			w.r.set(pool[out], false)
			w.barred[pool[out]] = w.turn + 2 + w.s.lots.IntN(10)
		}
		w.s.spent += 1.5 * float64(len(c.first.Data))
	}
	return true
}

// pool lists the active candidates that are cheapest to drop and the outsiders that would
// help most, each measured against the price of a place under the caps.
func (w *swapper) pool(here *spectrum, e []float64) []int {
	outsiders := w.s.outsiders(w.r)
	if len(outsiders) == 0 {
		return nil
	}
	active := slices.DeleteFunc(support(w.r.weights(w.nominal)), func(j int) bool { return w.s.required[j] })
	worth := func(list []int) []float64 {
		q := w.s.forms(here, list, each(e, square))[0]
		for i, j := range list {
			q[i] *= w.nominal[j] * (1 + 0.2*w.s.lots.Float64())
		}
		return q
	}
	costs, gains := worth(active), worth(outsiders)
	if len(active) > 0 {
		price := w.r.prices(active, slices.Clone(costs))
		for i, j := range active {
			costs[i] = (price(j) + 1e-300) / (costs[i] + 1e-300)
		}
		for i, j := range outsiders {
			if !w.r.fits(j) {
				gains[i] /= price(j) + 1e-300
			} else {
				gains[i] = math.Inf(1)
			}
		}
	}
	w.s.spent += 150 * float64(len(active)+len(outsiders))
	size := 20 + len(e)/2
	return append(at(active, largest(costs, size)), at(outsiders, largest(gains, size*3/2))...)
}

// bestSwap returns the positions in the pool of the allowed swap that leaves the potential
// lowest, and its change. A position is −1 if nothing need leave, or nothing can enter.
func (w *swapper) bestSwap(pool []int, c couplings) (in, out int, lowest float64) {
	in, out, lowest = -1, -1, math.Inf(1)
	var sellers []int
	var slack, cost []float64
	for k, j := range pool {
		if w.r.on[j] && w.barred[j] < w.turn {
			sellers, slack, cost = append(sellers, k), append(slack, 1-c.first.At(k, k)), append(cost, c.second.At(k, k))
		}
	}
	for k, j := range pool {
		if w.r.on[j] || w.barred[j] >= w.turn {
			continue
		}
		first, second := c.first.Row(k), c.second.Row(k)
		a, b := 1+first[k], second[k]
		if w.r.fits(j) && -b/a < lowest {
			in, out, lowest = k, -1, -b/a
		}
		w.s.spent += 20 + 2*float64(len(sellers))
		for i, seller := range sellers {
			// Woodbury's identity for the pair; the determinant is positive while S − lI stays so.
			cross := first[seller]
			determinant, change := a*slack[i]+cross*cross, a*cost[i]-b*slack[i]-2*cross*second[seller]
			if change < lowest*determinant && determinant > 1e-9*a && w.r.fitsFor(j, pool[seller]) {
				in, out, lowest = k, seller, change/determinant
			}
		}
	}
	return in, out, lowest
}

// couplings are the matrices yᵢᵀRyⱼ and yᵢᵀR²yⱼ of a pool, for R = (S − lI)⁻¹.
type couplings struct{ first, second kernel.Matrix }

// add accounts for sign·yₖyₖᵀ joining S.
func (c couplings) add(k int, sign float64) {
	n := c.first.Rows
	left, right := kernel.New(2, n), kernel.New(2, n)
	a, b := left.Row(0), left.Row(1)
	copy(a, c.first.Row(k))
	factor := sign / (1 + sign*a[k])
	floats.AddScaledTo(b, c.second.Row(k), -factor*c.second.At(k, k)/2, a)
	copy(right.Row(0), b)
	copy(right.Row(1), a)
	kernel.AddMul(c.first, -factor, kernel.Vector(a), kernel.Vector(a), kernel.TN)
	kernel.AddMul(c.second, -factor, left, right, kernel.TN)
}
