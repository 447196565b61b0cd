package algo

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/linalg"
	"example.org/sacert/internal/progress"
)

const (
	// lazyRank is the rank from which the default rule is lazy.
	lazyRank = 40

	// leastFall is the relative fall of both potentials that a pick must bring, unless
	// it has the widest gap of all, so that a replay with rounding errors can confirm it.
	leastFall = 1e-6
)

var errBarrierStuck = fmt.Errorf("%w: rounding left the barrier method with no candidate to pick; set a floor, or use the refined method", ErrNotFound)

// A pick is one iteration: it adds weight·zzᵀ to W.
type pick struct {
	index  int
	weight float64 // Δ
}

// A walk is a run of the barrier method on rows z with Σ zzᵀ = I. Both barriers
// advance in each of κ iterations, and one candidate is added to W so that neither
// potential, tr (W − lI)⁻¹ or tr (uI − W)⁻¹, rises (R3). The on/off form keeps the
// upper barrier above the weights instead of above W (R5).
type walk struct {
	z          kernel.Matrix
	candidates []int // the rows that are not zero
	budget     int   // κ > r
	onOff      bool

	stride float64 // δ, the upper barrier's step; the lower one's is 1
	lead   float64 // the upper barrier starts at δ·lead

	picks   []pick
	weights []float64     // w, before the final scaling
	total   kernel.Matrix // W
}

func newWalk(z kernel.Matrix, budget int, onOff bool) *walk {
	w := &walk{z: z, candidates: support(leverages(z)), budget: budget, onOff: onOff,
		weights: make([]float64, z.Rows), total: kernel.New(z.Cols, z.Cols)}
	kappa, upperSize := float64(budget), float64(z.Cols)
	if onOff {
		upperSize = float64(len(w.candidates))
	}
	w.stride = (1 + math.Sqrt(upperSize/kappa)) / (1 - math.Sqrt(float64(z.Cols)/kappa))
	w.lead = math.Sqrt(kappa * upperSize)
	return w
}

// run makes all κ picks.
func (w *walk) run(ctx context.Context, rule Rule) error {
	for len(w.picks) < w.budget {
		if err := progress.Step(ctx, "barrier method", len(w.picks), w.budget); err != nil {
			return err
		}
		before := len(w.picks)
		if rule == "" && w.z.Cols >= lazyRank {
			w.lazySteps()
		} else {
			w.plainStep(rule)
		}
		if len(w.picks) == before {
			return errBarrierStuck
		}
		added := kernel.New(len(w.picks)-before, w.z.Cols)
		for i, p := range w.picks[before:] {
			floats.ScaleTo(added.Row(i), math.Sqrt(p.weight), w.z.Row(p.index))
		}
		kernel.AddGram(w.total, 1, added, kernel.TN)
	}
	return nil
}

// barriers returns l and u before the next pick.
func (w *walk) barriers() (low, high float64) {
	tau := float64(len(w.picks))
	return tau - math.Sqrt(float64(w.budget)*float64(w.z.Cols)), w.stride * (tau + w.lead)
}

// A resolvent describes R = (W − lI)⁻¹ or (uI − W)⁻¹ at a barrier that has just
// advanced, as some candidates see it.
type resolvent struct {
	before, after float64   // the potential at the old barrier, and tr R
	first, second []float64 // zᵀRz and zᵀR²z
}

// An offer holds both resolvents for the same candidates.
type offer struct{ lower, upper resolvent }

// bounds returns L and U for candidate i. Any Δ with U ≤ 1/Δ ≤ L may be picked.
func (o offer) bounds(i int) (l, u float64) {
	return o.lower.second[i]/(o.lower.after-o.lower.before) - o.lower.first[i],
		o.upper.second[i]/(o.upper.before-o.upper.after) + o.upper.first[i]
}

// weight returns Δ for candidate i, or 0 if it may not be picked.
func (o offer) weight(i int) float64 {
	l, u := o.bounds(i)
	if !(0 < u && u < l && l > 0x1p-900) {
		return 0
	}
	return 2 / (l + u)
}

// potentials returns both potentials once candidate i is picked, by Sherman–Morrison.
func (o offer) potentials(i int) (lower, upper float64) {
	inverse := 1 / o.weight(i)
	return o.lower.after - o.lower.second[i]/(inverse+o.lower.first[i]),
		o.upper.after + o.upper.second[i]/(inverse-o.upper.first[i])
}

// clear reports whether picking candidate i lowers both potentials by a margin.
func (o offer) clear(i int) bool {
	lower, upper := o.potentials(i)
	return o.weight(i) > 0 && lower < o.lower.before*(1-leastFall) && upper < o.upper.before*(1-leastFall)
}

// gaps returns L − U for every candidate.
func (o offer) gaps() []float64 {
	gaps := make([]float64, len(o.lower.first))
	for i := range gaps {
		l, u := o.bounds(i)
		gaps[i] = l - u
	}
	return gaps
}

// plainStep is one iteration of R3 as written. It picks nothing if it cannot.
func (w *walk) plainStep(rule Rule) {
	values, vectors, ok := linalg.Eigen(w.total)
	if !ok {
		return
	}
	o := w.offerAll(values, vectors)
	choice := floats.MaxIdx(o.gaps())
	for i := 0; rule == FirstFeasible && i < len(w.candidates); i++ {
		if o.clear(i) {
			choice = i
			break
		}
	}
	if weight := o.weight(choice); weight > 0 {
		w.add(w.candidates[choice], weight)
	}
}

func (w *walk) add(index int, weight float64) {
	w.picks = append(w.picks, pick{index, weight})
	w.weights[index] += weight
}

// offerAll scores every candidate, given the eigenvalues and eigenvectors of W.
func (w *walk) offerAll(values []float64, vectors kernel.Matrix) offer {
	low, high := w.barriers()
	e, f := inverseGaps(values, low+1), inverseGaps(values, high+w.stride)
	q := forms(w.z, w.candidates, vectors, e, each(e, square), f, each(f, square))
	o := offer{
		lower: resolvent{floats.Sum(inverseGaps(values, low)), floats.Sum(e), q[0], q[1]},
		upper: resolvent{floats.Sum(inverseGaps(values, high)), floats.Sum(f), q[2], q[3]},
	}
	if w.onOff {
		o.upper = w.aboveWeights(w.candidates)
	}
	return o
}

// aboveWeights is the upper resolvent of the on/off form: that of diag(w), as
// the listed unit vectors see it.
func (w *walk) aboveWeights(list []int) resolvent {
	_, high := w.barriers()
	r := resolvent{first: inverseGaps(at(w.weights, list), high+w.stride)}
	r.second = each(r.first, square)
	for _, j := range w.candidates {
		r.before += 1 / (high - w.weights[j])
		r.after += 1 / (high + w.stride - w.weights[j])
	}
	return r
}

// result returns the weights that the picks yield.
func (w *walk) result() []float64 {
	if w.onOff {
		return each(w.weights, func(v float64) float64 { return math.Ceil(min(v, 1)) })
	}
	parts := make([][]float64, w.z.Rows)
	for _, p := range w.picks {
		parts[p.index] = append(parts[p.index], p.weight)
	}
	kappa, weights := float64(w.budget), make([]float64, w.z.Rows)
	for j := range weights {
		weights[j] = floats.SumCompensated(parts[j]) / (kappa * (1 + math.Sqrt(float64(w.z.Cols)/kappa)))
	}
	return weights
}

// inverseGaps returns 1/|v − barrier| for each value.
func inverseGaps(values []float64, barrier float64) []float64 {
	return each(values, func(v float64) float64 { return 1 / math.Abs(v-barrier) })
}

func square(v float64) float64 { return v * v }
