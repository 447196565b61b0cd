package basis

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/algo/internal/problem"
	"example.org/sacert/internal/fixed"
	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/linalg"
	"example.org/sacert/internal/whitening"
	"example.org/sacert/theory"
)

// The precisions of the candidates, in bits after the point. Past the greater, the squares of
// the tableau's entries would overflow.
const leastPrecision, mostPrecision = 160, 900

// A tableau writes the candidates of the youngest ages in terms of a basis.
type tableau struct {
	problem *problem.Problem
	states  []int // those that are coordinates on the range of G
	basis   []int // candidates

	blocks    []fixed.Matrix // the candidates, by age
	shift     []int
	precision int

	x      kernel.Matrix // candidate j is Σₗ x[j,l] times candidate basis[l]
	root   kernel.Matrix // rows like those of x; the cost is the sum of their squares
	metric kernel.Matrix // rootᵀ·root
	cost   float64       // its trace
	value  float64       // the logarithm of the cost, or for log-det the cost, when last refreshed
}

func (t *tableau) weights() []float64 {
	weights := make([]float64, t.problem.Z.Rows)
	for _, j := range t.basis {
		weights[j] = 1
	}
	return weights
}

// refresh computes the tableau of that many ages from the candidates, and reports whether it could.
func (t *tableau) refresh(ctx context.Context, ages int, o theory.Objective) bool {
	inverse, logDet, ok := t.invert(ctx, ages)
	if !ok {
		return false
	}
	m, r := t.problem.Channels, len(t.basis)
	t.x = kernel.New(ages*m, r)
	solve := inverse.Multiplier()
	for age, block := range t.blocks {
		t.x.View(age*m, 0, m, r).Copy(solve(block).Floats(nil))
	}
	rows := t.x
	if o == theory.ObjectiveTraceInverse || o == theory.ObjectiveWorstCase {
		least := slices.Min(t.shift)
		rows = inverse.Floats(nil).Ldexp(func(j, _ int) int { return least - t.shift[j] })
	}
	triangle := linalg.NewTriangle(r)
	for i := range rows.Rows {
		triangle.Add(1, rows.Row(i))
	}
	t.root = triangle.R()
	t.measure()
	t.value = math.Log(t.cost)
	if o == theory.ObjectiveLogDet {
		t.value = logDet
	}
	return linalg.Finite(t.metric)
}

// invert returns the inverse of the basis and the logarithm of its squared determinant.
// It raises the precision of the candidates as far as that takes.
func (t *tableau) invert(ctx context.Context, ages int) (inverse fixed.Matrix, logDet float64, ok bool) {
	r := len(t.basis)
	for t.precision <= mostPrecision {
		if len(t.blocks) != ages {
			var err error
			t.blocks, t.shift, err = t.problem.Precise(ctx, t.states, ages, t.precision)
			if err != nil {
				break
			}
		}
		b := t.rows()
		// The tableau's entries span twice the bits of the inverse, and each needs some of its own.
		transform, white := whiten(ctx, b, (t.precision-40)/2)
		if !white {
			t.precision += t.precision / 2
			t.blocks = nil
			continue
		}
		for i := range r {
			mantissa := transform.At(i, i)
			exp := mantissa.MantExp(mantissa)
			fraction, _ := mantissa.Float64()
			logDet += 2 * (math.Log(math.Abs(fraction)) + float64(exp)*math.Ln2)
		}
		// BT is nearly orthogonal, so T(BT)ᵀ is near the inverse. Newton's steps double its digits.
		bits := t.precision - transform.NormExp()
		inverse = transform.Mul(b.Mul(transform).Truncate(63).T()).Truncate(bits)
		identity := fixed.Identity(r)
		for correct := 30; correct < bits; correct *= 2 {
			residual := identity.Sub(b.Mul(inverse)).Truncate(bits + transform.NormExp())
			inverse = inverse.Add(inverse.Mul(residual)).Truncate(bits)
		}
		return inverse, logDet, true
	}
	return fixed.Matrix{}, 0, false
}

// rows stacks the basis.
func (t *tableau) rows() fixed.Matrix {
	m, r := t.problem.Channels, len(t.basis)
	stack := fixed.Matrix{Rows: r, Cols: r}
	for age, block := range t.blocks {
		source := slices.Repeat([]int{-1}, r*r)
		used := false
		for l, j := range t.basis {
			for column := 0; j/m == age && column < r; column++ {
				source[l*r+column] = j%m*r + column
				used = true
			}
		}
		if used {
			stack = stack.Add(block.Gather(r, r, source))
		}
	}
	return stack
}

// whiten returns a triangular T that makes bT nearly orthogonal, or false if that takes more bits.
func whiten(ctx context.Context, b fixed.Matrix, bits int) (fixed.Matrix, bool) {
	transform := fixed.Identity(b.Rows)
	for round := 0; round < bits && transform.NormExp() < bits && ctx.Err() == nil; round++ {
		gram := kernel.Gram(b.Mul(transform).Floats(nil), kernel.TN)
		whitener, ok := whitening.Whiten(gram)
		if !ok {
			break
		}
		transform = whitener.After(transform, b.NormExp())
		if whitener.Least > 0.5 && trace(gram) < 2*float64(b.Rows) {
			return transform, true
		}
	}
	return transform, false
}

// pivot puts a candidate at position l of the basis.
func (t *tableau) pivot(in, l int) {
	own := slices.Clone(t.x.Row(in))
	for _, m := range []kernel.Matrix{t.x, t.root} {
		for i := range m.Rows {
			row := m.Row(i)
			ratio := row[l] / own[l]
			floats.AddScaled(row, -ratio, own)
			row[l] = ratio
		}
	}
	t.basis[l] = in
	t.measure()
}

// doublePivot returns the function that rewrites rows for two candidates put at two
// positions, and the determinant of that pivot.
func (t *tableau) doublePivot(in, at [2]int) (func(kernel.Matrix), float64) {
	first, second := slices.Clone(t.x.Row(in[0])), slices.Clone(t.x.Row(in[1]))
	k, l := at[0], at[1]
	determinant := first[k]*second[l] - first[l]*second[k]
	return func(m kernel.Matrix) {
		for i := range m.Rows {
			row := m.Row(i)
			alpha := (row[k]*second[l] - row[l]*second[k]) / determinant
			beta := (row[l]*first[k] - row[k]*first[l]) / determinant
			floats.AddScaled(row, -alpha, first)
			floats.AddScaled(row, -beta, second)
			row[k], row[l] = alpha, beta
		}
	}, determinant
}

func (t *tableau) measure() {
	t.metric = kernel.Gram(t.root, kernel.TN)
	t.cost = trace(t.metric)
}
