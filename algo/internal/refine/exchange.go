package refine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/algo/internal/array"
	"example.org/sacert/algo/internal/feasible"
	"example.org/sacert/algo/internal/work"
	"example.org/sacert/internal/kernel"
)

// exchangeOptions govern one round of exchanges.
type exchangeOptions struct {
	power   float64 // of the smooth maximum, or 0 for ‖S − I‖²
	damping float64 // the share of the Hessian's diagonal that is added to it
	swaps   int     // the most swaps in each window
	drops   int     // how many random activations each window drops first, to leave a local minimum
}

// exchange replaces activations by others on a quadratic model of the objective, in which the
// remaining weights adapt to every change. It works on one window of candidates at a time, and
// returns feasible weights.
func (s *search) exchange(from *spectrum, o exchangeOptions) []float64 {
	support := s.NewSupport(from.weights)
	weights := slices.Clone(from.weights)
	m := s.newModel(from, o.power)
	interior := func(j int) bool { return weights[j] > s.minWeight(j) && weights[j] < s.maxWeight*(1-1e-9) }
	windows := s.windows(from, support, m)
	for i, window := range windows {
		if s.Ctx.Err() != nil {
			break
		}
		// The weights that are clear of their limits start free, and so come first.
		free := slices.DeleteFunc(slices.Clone(window), func(j int) bool { return !interior(j) })
		window = append(free, slices.DeleteFunc(window, interior)...)
		y := m.coordinates(s.Z.Gather(window))
		gradient := m.gradient(y)
		hessian := s.windowModel(y, gradient, o.damping, len(free))
		products := 2.0
		if m.basis == nil {
			products = 1
		}
		s.Spent += products*work.Product(y.Rows, y.Cols, y.Cols) + work.Product(y.Rows, y.Cols/2+len(free), y.Rows) + 2*float64(len(hessian.Data))
		t, ok := newTableau(hessian, array.At(weights, window), gradient, len(free), s.sweepDelay())
		if !ok {
			continue
		}
		w := windowSearch{tableau: t, search: s, support: support, candidates: window, tabuUntil: make([]int, len(window)), swapsLeft: o.swaps}
		updated := w.run(o.drops)

		change := kernel.New(y.Rows, y.Cols)
		for k, j := range window {
			floats.ScaleTo(change.Row(k), updated[k]-weights[j], y.Row(k))
			weights[j] = updated[k]
		}
		if i+1 < len(windows) {
			changed := array.Positive(array.SquaredNorms(change))
			m.update(array.Gather(y, changed), array.Gather(change, changed))
			s.Spent += work.Product(y.Cols, len(changed), y.Cols)
		}
	}
	return s.project(support, weights)
}

// sweepDelay is how many sweeps a tableau gathers. With redundant activations the
// model is nearly singular, and keeping the weights within their limits takes long runs of sweeps.
func (s *search) sweepDelay() int {
	if s.redundant() {
		return 24
	}
	if s.Z.Cols >= roughRank {
		return 8 // the sweeps of one swap
	}
	return 1
}

// windowModel returns the damped Hessian for the candidates y, of which the first few are free.
// If the sum of the weights is fixed, a steep penalty keeps it so, and their gradient is centred.
func (s *search) windowModel(y kernel.Matrix, gradient []float64, damping float64, free int) kernel.Matrix {
	hessian := kernel.Gram(y, kernel.NT)
	floats.Mul(hessian.Data, hessian.Data)
	meanDiagonal := 0.0
	for k := range gradient {
		meanDiagonal += hessian.At(k, k) / float64(y.Rows)
	}
	for k := range gradient {
		hessian.Set(k, k, hessian.At(k, k)*(1+damping)+1e-10*meanDiagonal)
	}
	if s.Normalize {
		floats.AddConst(100*meanDiagonal, hessian.Data)
		floats.AddConst(-floats.Sum(gradient[:free])/float64(max(1, free)), gradient)
	}
	return hessian
}

// windows cuts the support into parts that are small enough for a tableau, and adds to each
// the inactive candidates near it that have the highest priority.
func (s *search) windows(from *spectrum, support *feasible.Support, m model) [][]int {
	size := max(1, support.Size())
	count := 1 + size/s.windowPart(100+s.rng.IntN(120))
	windows := make([][]int, count)
	windowOf := make([]int, s.Z.Rows)
	position := s.rng.IntN(size) // among the active candidates; a random start moves the cuts
	for _, j := range s.exchangeOrder() {
		windowOf[j] = position % size * count / size
		if support.Has(j) {
			windows[windowOf[j]] = append(windows[windowOf[j]], j)
			position++
		}
	}
	eligible, chances := s.eligible(support)
	priorities := s.entryPriorities(from, eligible, chances, m)
	// A small support has few windows, and they must not grow with the unused budget.
	vacancies := slices.Repeat([]int{s.windowPart(60) + min(s.Capacity/count, 400)*6/5}, count)
	for _, j := range array.At(eligible, array.Largest(priorities, len(priorities))) {
		w := windowOf[j]
		if vacancies[w] > 0 {
			windows[w] = append(windows[w], j)
			vacancies[w]--
		}
	}
	s.Spent += 150 * float64(len(eligible))
	return slices.DeleteFunc(windows, func(window []int) bool { return len(window) == 0 })
}

// exchangeOrder lists the candidates so that those worth exchanging for each other are close.
// Those of one channel at nearby ages are the most alike, so the order is by channel. If those
// of one age compete for the same places, half of the time it is by age.
func (s *search) exchangeOrder() []int {
	byAge := s.CouplesChannels() && s.rng.IntN(2) == 0
	if byAge {
		return array.Indices(s.Z.Rows)
	}
	return s.byChannel(s.rng.Perm(s.Channels))
}

// entryPriorities ranks inactive candidates at random, since one may be worth having just for what
// it lets the others do. The odds grow with how fast it would lower the model, and with its
// leverage, so that many weak copies of one direction do not crowd out the rest. Each stands
// for 1/chance candidates.
func (s *search) entryPriorities(from *spectrum, eligible []int, chances []float64, m model) []float64 {
	gradient, hessianRoots := m.slopes(eligible)
	multiplier := 0.0 // of the constraint on the sum of the weights
	active := array.Positive(from.weights)
	if s.Normalize && len(active) > 0 {
		activeGradient, _ := m.slopes(active)
		multiplier = floats.Dot(activeGradient, array.At(from.weights, active)) / float64(s.Budget)
	}
	typicalRate := 0.0
	for _, g := range gradient {
		typicalRate += math.Abs(g - multiplier)
	}
	typicalRate /= floats.Sum(hessianRoots)

	// Sorting log-odds plus Gumbel noise samples without replacement.
	priorities := make([]float64, len(eligible))
	for i, j := range eligible {
		rate := (multiplier - gradient[i]) / (hessianRoots[i] + 1e-300)
		priorities[i] = 2*math.Asinh(rate/typicalRate) + math.Log(s.Leverage[j]/chances[i]) - math.Log(s.rng.ExpFloat64())
	}
	return priorities
}
