package algo

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/internal/kernel"
)

// A move sets the terms of one round of exchanges.
type move struct {
	power   float64 // of the smooth maximum, or 0 for ‖S − I‖²
	damping float64 // the share of the Hessian's diagonal that is added to it
	swaps   int     // the most swaps in each window
	kicks   int     // how many activations to drop by lot first, to leave a local minimum
}

// exchange trades activations for others on a quadratic model of the objective, in
// which every trade lets the remaining weights adapt. It returns the model's weights.
func (s *search) exchange(from *spectrum, m move) []float64 {
	r, weights := s.roster(from.weights), slices.Clone(from.weights)
	slopes, d := from.quadratic(m.power)

	// With y = basis·z, the model's gradient is yᵀ·residual·y and its Hessian (yᵢᵀyⱼ)².
	basis := kernel.Pack(scaleColumns(from.vectors.T(), each(d, math.Sqrt)))
	residual := kernel.New(len(d), len(d))
	for a := range d {
		residual.Set(a, a, slopes[a]/d[a])
	}
	windows := s.windows(from, r, slopes, d)
	for i, list := range windows {
		if s.ctx.Err() != nil {
			break
		}
		// The weights that are clear of their limits start free, and so come first.
		inside := func(j int) bool { return weights[j] > s.leastWeight(j) && weights[j] < s.ceiling*(1-1e-9) }
		free := slices.DeleteFunc(slices.Clone(list), func(j int) bool { return !inside(j) })
		list = append(free, slices.DeleteFunc(list, inside)...)
		y := kernel.New(len(list), len(d))
		basis.Apply(y, gather(s.z, list))
		h, g := s.model(y, residual, m.damping, len(free))
		s.spent += 2*productWork(y.Rows, y.Cols, y.Cols) + productWork(y.Rows, y.Cols/2+len(free), y.Rows) + 2*float64(len(h.Data))
		t, ok := newTableau(h, at(weights, list), g, len(free))
		if !ok {
			continue
		}
		after := newMarket(s, r, list, t).trade(m)
		change := kernel.New(y.Rows, y.Cols)
		for k, j := range list {
			floats.ScaleTo(change.Row(k), after[k]-weights[j], y.Row(k))
			weights[j] = after[k]
		}
		if i+1 < len(windows) {
			moved := support(leverages(change))
			kernel.AddMul(residual, 1, gather(y, moved), gather(change, moved), kernel.TN)
			s.spent += productWork(y.Cols, len(moved), y.Cols)
		}
	}
	return s.settle(r, weights)
}

// model returns the Hessian and the gradient for the candidates y. A steep penalty
// holds the sum of normalised weights.
func (s *search) model(y, residual kernel.Matrix, damping float64, free int) (kernel.Matrix, []float64) {
	h, image := kernel.Gram(y, kernel.NT), kernel.Mul(y, residual, kernel.NN)
	floats.Mul(h.Data, h.Data)
	g, mean := make([]float64, y.Rows), 0.0
	for k := range g {
		g[k] = floats.Dot(image.Row(k), y.Row(k))
		mean += h.At(k, k) / float64(y.Rows)
	}
	for k := range g {
		h.Set(k, k, h.At(k, k)*(1+damping)+1e-10*mean)
	}
	if s.Normalize {
		floats.AddConst(100*mean, h.Data)
		floats.AddConst(-floats.Sum(g[:free])/float64(max(1, free)), g)
	}
	return h, g
}

// windows cuts the schedule into parts that are small enough for a tableau, and adds to
// each the outsiders that promise most.
func (s *search) windows(from *spectrum, r *roster, slopes, d []float64) [][]int {
	total := max(1, r.total)
	count := 1 + total/(100+s.lots.IntN(120))
	windows, home, seen := make([][]int, count), make([]int, s.z.Rows), s.lots.IntN(total)
	for _, j := range s.neighbourly() {
		if home[j] = seen % total * count / total; r.on[j] {
			windows[home[j]] = append(windows[home[j]], j)
			seen++
		}
	}
	outsiders := s.outsiders(r)
	promise := s.promise(from, outsiders, slopes, d)
	places := slices.Repeat([]int{60 + s.room/count*6/5}, count)
	for _, i := range largest(promise, len(promise)) {
		if j := outsiders[i]; places[home[j]] > 0 {
			windows[home[j]] = append(windows[home[j]], j)
			places[home[j]]--
		}
	}
	s.spent += 150 * float64(len(outsiders))
	return slices.DeleteFunc(windows, func(list []int) bool { return len(list) == 0 })
}

// neighbourly lists the candidates so that those worth trading for each other are close.
// Those of one channel at nearby ages are the most alike, but under a cap per step those
// of one age compete for the same places. The rest of the order is by lot.
func (s *search) neighbourly() []int {
	if s.PerStep > 0 && s.lots.IntN(2) == 0 {
		return indices(s.z.Rows)
	}
	return s.byChannel(s.lots.Perm(s.channels))
}

// byChannel lists the candidates of each of the channels in turn.
func (p *problem) byChannel(channels []int) []int {
	list := make([]int, 0, p.z.Rows)
	for _, i := range channels {
		for j := i; j < p.z.Rows; j += p.channels {
			list = append(list, j)
		}
	}
	return list
}

// promise ranks the outsiders by lot, since a candidate may be worth having just for what
// it lets the others do. The odds grow with how fast it would lower the model, and with its
// leverage, so that many weak copies of one direction do not crowd out the rest.
func (s *search) promise(from *spectrum, outsiders []int, slopes, d []float64) []float64 {
	q := s.forms(from, outsiders, slopes, d)
	level := 0.0
	if active := support(from.weights); s.Normalize && len(active) > 0 {
		level = floats.Dot(s.forms(from, active, slopes)[0], at(from.weights, active)) / float64(s.budget)
	}
	promise, spread := make([]float64, len(outsiders)), 0.0
	for i := range promise {
		promise[i] = (level - q[0][i]) / (q[1][i] + 1e-300)
		spread += math.Abs(q[0][i] - level)
	}
	spread /= floats.Sum(q[1])
	for i, j := range outsiders {
		promise[i] = 2*math.Asinh(promise[i]/spread) + math.Log(s.leverage[j]) - math.Log(s.lots.ExpFloat64())
	}
	return promise
}
