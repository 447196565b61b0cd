package algo

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/linalg"
)

// lazySteps diagonalises W once, pools the candidates with the widest gaps, and
// picks from the pool until its best gap has shrunk. Every pick is scored against
// the true W, by Woodbury's identity, so the invariants are those of the plain method.
func (w *walk) lazySteps() {
	values, vectors, ok := linalg.Eigen(w.total)
	if !ok {
		return
	}
	all := w.offerAll(values, vectors)
	gaps := all.gaps()
	best := largest(gaps, int(6*math.Sqrt(float64(w.z.Cols))))
	members := at(w.candidates, best)
	pool := lazyPool{values: values, y: kernel.Mul(gather(w.z, members), vectors, kernel.NT), added: make([]float64, len(best))}
	pool.scratch = pool.y.Clone()

	o := offer{all.lower.subset(best), all.upper.subset(best)}
	start, _ := w.barriers()
	for choice := 0; o.weight(choice) > 0; {
		w.add(members[choice], o.weight(choice))
		pool.added[choice] += o.weight(choice)

		// The stale eigenvalues must stay well clear of the lower barrier.
		low, high := w.barriers()
		if len(w.picks) == w.budget || low+1 > (start+values[0])/2 || low-start > float64(len(members))/2 {
			return
		}
		lower, upper := o.potentials(choice)
		if o.lower, ok = pool.resolvent(+1, low+1, lower); !ok {
			return
		}
		if w.onOff {
			o.upper = w.aboveWeights(members)
		} else if o.upper, ok = pool.resolvent(-1, high+w.stride, upper); !ok {
			return
		}
		now := o.gaps()
		if choice = floats.MaxIdx(now); !(now[choice] > gaps[best[0]]/3 && o.clear(choice)) {
			return
		}
	}
}

func (r resolvent) subset(list []int) resolvent {
	return resolvent{r.before, r.after, at(r.first, list), at(r.second, list)}
}

// A lazyPool stands for W = diag(values) + Σ added·yyᵀ over the rows y.
type lazyPool struct {
	values []float64
	y      kernel.Matrix
	added  []float64

	scratch kernel.Matrix // of the shape of y
}

// resolvent describes R = (sign·(W − barrier·I))⁻¹ to the pool. With D the
// resolvent of the diagonal part and C the rows added since,
//
//	R = D − sign·BᵀB, where B = L⁻¹CD and LLᵀ = diag(added)⁻¹ + sign·CDCᵀ.
func (p lazyPool) resolvent(sign, barrier, before float64) (resolvent, bool) {
	d, used := inverseGaps(p.values, barrier), support(p.added)
	x := p.scratch
	for i := range x.Rows {
		floats.MulTo(x.Row(i), p.y.Row(i), d)
	}
	b := gather(x, used)
	cross := kernel.Mul(p.y, b, kernel.NT) // yDCᵀ
	core := gather(cross, used)
	core.Scale(sign)
	for i, j := range used {
		core.Set(i, i, core.At(i, i)+1/p.added[j])
	}
	l, ok := linalg.Cholesky(core)
	if !ok {
		return resolvent{}, false
	}
	inverse := linalg.InvertLower(l)
	b, cross = kernel.Mul(inverse, b, kernel.NN), kernel.Mul(cross, inverse, kernel.NT)
	kernel.AddMul(x, -sign, cross, b, kernel.NN) // now the rows are Ry

	r := resolvent{before, floats.Sum(d) - sign*floats.Dot(b.Data, b.Data), slices.Clone(p.added), leverages(x)}
	for i := range r.first {
		r.first[i] = floats.Dot(x.Row(i), p.y.Row(i))
	}
	return r, true
}
