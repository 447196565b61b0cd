package modelfile

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"

	"example.org/sacert/theory"
)

const (
	denseLimit = 300 // the size up to which all eigenvalues take well under a second
	quickSteps = 120 // of Arnoldi's method, enough for most matrices
)

// looksContinuous applies the rule of thumb: the spectral radius ρ is positive,
// and no eigenvalue's real part exceeds ρ/10. A time-varying A looks continuous
// if it does at each of a few steps across the horizon, and ρ is the largest.
func looksContinuous(list theory.Matrices) (radius float64, looks bool) {
	const probes = 5
	for i := range min(len(list), probes) {
		a := list[i*(len(list)-1)/max(1, min(len(list), probes)-1)]
		if plainlyDiscrete(a) {
			return 0, false
		}
		s := outerEigenvalues(a, quickSteps)
		if !s.settlesRule() && a.RawMatrix().Rows > 4*quickSteps {
			s = outerEigenvalues(a, 4*quickSteps)
		}
		if !s.settlesRule() {
			s = allEigenvalues(a)
		}
		if s.rightmost > s.radius/10 {
			return 0, false
		}
		radius = max(radius, s.radius)
	}
	return radius, radius > 0
}

// plainlyDiscrete finds, in O(n²), a reason for some real part to exceed ρ/10.
// The mean real part is tr(a)/n, and ρ ≤ maxᵢ (|a|x)ᵢ/xᵢ for any positive x; a
// few power steps make that bound independent of the states' units. With no
// negative entry, ρ is itself an eigenvalue.
func plainlyDiscrete(a *mat.Dense) bool {
	n, _ := a.Dims()
	if mat.Min(a) >= 0 {
		return mat.Max(a) > 0
	}
	mean := mat.Trace(a) / float64(n)
	x, y := make([]float64, n), make([]float64, n)
	floats.AddConst(1, x)
	for round := 0; round < 20 && mean > 0; round++ {
		bound := 0.0
		for i := range y {
			y[i] = 0
			for j, v := range a.RawRowView(i) {
				y[i] += math.Abs(v) * x[j]
			}
			bound = max(bound, y[i]/x[i])
		}
		if mean > bound/10 {
			return true
		}
		floats.AddScaled(x, 1/mean, y)
		floats.Scale(1/floats.Max(x), x)
	}
	return false
}

// A spectrum sums up some eigenvalues of a matrix.
type spectrum struct {
	radius, rightmost float64
	complete          bool // these are all of them

	// For estimates: the residual of the largest, the rightmost that is accurate,
	// and whether the full problem is slow.
	residual, surelyRight float64
	large                 bool
}

// settlesRule reports whether the estimates are far enough from the rule's thresholds.
func (s spectrum) settlesRule() bool {
	return s.complete || s.surelyRight > 0.15*s.radius ||
		s.large && s.radius > 0 && s.rightmost < 0.07*s.radius && math.Abs(s.radius-1) > 0.05
}

// factorize is eigen.Factorize, except that it does not panic where the QR
// iteration fails to converge on a small matrix.
func factorize(eigen *mat.Eigen, a mat.Matrix, kind mat.EigenKind) (ok bool) {
	defer func() { ok = recover() == nil && ok }()
	return eigen.Factorize(a, kind)
}

// allEigenvalues is not complete if the solver fails. It then gives a bound on
// the radius and no real part, which stops the model rather than letting it pass.
func allEigenvalues(a *mat.Dense) spectrum {
	s := spectrum{complete: true, rightmost: math.Inf(-1)}
	var eigen mat.Eigen
	if !factorize(&eigen, a, mat.EigenNone) && !factorize(&eigen, a.T(), mat.EigenNone) {
		return spectrum{radius: mat.Norm(a, 1), rightmost: math.Inf(-1)}
	}
	for _, v := range eigen.Values(nil) {
		s.radius, s.rightmost = max(s.radius, cmplx.Abs(v)), max(s.rightmost, real(v))
	}
	return s
}

// outerEigenvalues estimates the edge of the spectrum by Arnoldi's method, from a fixed start.
func outerEigenvalues(a *mat.Dense, steps int) spectrum {
	n, _ := a.Dims()
	if n <= 64 {
		return allEigenvalues(a)
	}
	balanced := mat.DenseCopyOf(a)
	gonum.Implementation{}.Dgebal(lapack.Scale, n, balanced.RawMatrix().Data, n, make([]float64, n))
	h, last := arnoldi(balanced, min(n/3, steps))

	s := spectrum{rightmost: math.Inf(-1), large: n > denseLimit}
	var eigen mat.Eigen
	if math.IsNaN(last) || math.IsInf(last, 0) || !factorize(&eigen, h, mat.EigenRight) {
		return s
	}
	var vectors mat.CDense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	residual := func(i int) float64 { return last * cmplx.Abs(vectors.At(len(values)-1, i)) }
	for i, v := range values {
		if cmplx.Abs(v) > s.radius {
			s.radius, s.residual = cmplx.Abs(v), residual(i)
		}
	}
	// An estimate with a large residual may lie anywhere in the field of values.
	for i, v := range values {
		if residual(i) <= 0.05*s.radius {
			s.rightmost = max(s.rightmost, real(v))
		}
		if residual(i) <= 1e-6*s.radius {
			s.surelyRight = max(s.surelyRight, real(v))
		}
	}
	s.large = s.large && s.residual <= 0.05*s.radius
	return s
}

// arnoldi returns a's Hessenberg projection on a Krylov space, and the norm of what that leaves out.
func arnoldi(a *mat.Dense, steps int) (h *mat.Dense, last float64) {
	n, _ := a.Dims()
	random := rand.New(rand.NewPCG(1, 1))
	next := make([]float64, n)
	for i := range next {
		next[i] = random.NormFloat64()
	}
	h, last = mat.NewDense(steps+1, steps, nil), floats.Norm(next, 2)
	var basis [][]float64
	for k := range steps {
		floats.Scale(1/last, next)
		basis, next = append(basis, next), make([]float64, n)
		for i := range next {
			next[i] = floats.Dot(a.RawRowView(i), basis[k])
		}
		before := floats.Norm(next, 2)
		for range 2 {
			for j, q := range basis {
				share := floats.Dot(q, next)
				floats.AddScaled(next, -share, q)
				h.Set(j, k, h.At(j, k)+share)
			}
		}
		last = floats.Norm(next, 2)
		if h.Set(k+1, k, last); !(last > 1e-13*before) {
			break
		}
	}
	return mat.DenseCopyOf(h.Slice(0, len(basis), 0, len(basis))), last
}

// spectralRadius returns ρ(w) to nearly full accuracy, or NaN.
func spectralRadius(w *mat.Dense) float64 {
	n, _ := w.Dims()
	if !mat.Equal(w, w.T()) {
		if s := allEigenvalues(w); s.complete {
			return s.radius
		}
		return math.NaN()
	}
	if n > denseLimit && mat.Min(w) >= 0 {
		if s := outerEigenvalues(w, quickSteps); s.large && s.residual < 1e-13*s.radius {
			return s.radius
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(n, mat.DenseCopyOf(w).RawMatrix().Data), false) {
		return math.NaN()
	}
	return floats.Norm(eigen.Values(nil), math.Inf(1))
}
