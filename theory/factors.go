package theory

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/linalg"
)

// Factors returns upper triangular n×n matrices R with RᵀR = G + F and
// RᵀR = Gₛ + F, where F = floor·diag(G). They resolve condition numbers of the
// Gramians up to about 1e30, whatever the units of the states. The candidates
// are streamed, so memory does not grow with the horizon.
func (s *Side) Factors(ctx context.Context, g Gains, floor float64) (full, scheduled *mat.Dense, err error) {
	if err := s.check(g, floor); err != nil {
		return nil, nil, err
	}
	schedules := []Gains{nil}
	if g != nil {
		schedules = append(schedules, g)
	}
	factors, err := s.choleskyFactors(ctx, schedules, floor)
	if err == nil && factors == nil {
		factors, err = s.qrFactors(ctx, schedules, floor)
	}
	if err != nil {
		return nil, nil, err
	}
	return factors[0].Dense(), factors[len(factors)-1].Dense(), nil
}

// choleskyFactors is the fast way: it forms each Gramian, the full one first.
// It returns nil if that loses too much of any.
func (s *Side) choleskyFactors(ctx context.Context, schedules []Gains, floor float64) ([]kernel.Matrix, error) {
	var grams []*gramSum
	var sums []weighted
	for i, g := range schedules {
		grams = append(grams, s.newGramSum())
		sums = append(sums, weighted{g, grams[i]})
	}
	if err := s.gather(ctx, sums...); err != nil {
		return nil, err
	}
	full := grams[0].flush()
	lift := make([]float64, full.Rows)
	for i := range lift {
		lift[i] = floor * full.At(i, i)
	}
	var factors []kernel.Matrix
	for _, sum := range grams {
		gram := sum.flush()
		for i, v := range lift {
			gram.Row(i)[i] += v
		}
		r, ok := accurateCholesky(gram)
		if !ok {
			return nil, nil
		}
		factors = append(factors, r)
	}
	return factors, nil
}

// accurateCholesky returns R with RᵀR = gram, if the rounding in gram leaves
// about eight digits of every direction. That depends on the least eigenvalue
// of gram scaled to a unit diagonal.
func accurateCholesky(gram kernel.Matrix) (kernel.Matrix, bool) {
	const leastEigenvalue, leastDiagonal = 1e-7, 0x1p-900
	l, ok := linalg.Cholesky(gram)
	if !ok {
		return kernel.Matrix{}, false
	}
	r := l.T()
	for i := range l.Rows {
		if gram.At(i, i) < leastDiagonal {
			return kernel.Matrix{}, false
		}
		floats.Scale(1/math.Sqrt(gram.At(i, i)), l.Row(i))
	}
	least, _ := linalg.LeastEigenvector(l, 4)
	return r, least >= leastEigenvalue
}

// qrFactors is the careful way: it never squares a candidate.
func (s *Side) qrFactors(ctx context.Context, schedules []Gains, floor float64) ([]kernel.Matrix, error) {
	n, _, _ := s.Dims()
	var triangles []*linalg.Triangle
	var sums []weighted
	for i, g := range schedules {
		triangles = append(triangles, linalg.NewTriangle(n))
		sums = append(sums, weighted{g, triangles[i]})
	}
	if err := s.gather(ctx, sums...); err != nil {
		return nil, err
	}
	sizes := columnNorms(triangles[0].R())
	var factors []kernel.Matrix
	for _, triangle := range triangles {
		addFloor(triangle, n, sizes, floor)
		if !linalg.Finite(triangle.R()) {
			return nil, s.overflow("the Gramian's square root")
		}
		factors = append(factors, triangle.R())
	}
	return factors, nil
}

// addFloor adds the rows of √F, padded to the given width. sizes is √diag(G).
func addFloor(sum rowSum, width int, sizes []float64, floor float64) {
	if floor == 0 {
		return
	}
	row := make([]float64, width)
	for i, size := range sizes {
		row[i] = size
		sum.Add(math.Sqrt(floor), row)
		row[i] = 0
	}
}

func columnNorms(m kernel.Matrix) []float64 {
	columns := m.T()
	norms := make([]float64, columns.Rows)
	for j := range norms {
		norms[j] = floats.Norm(columns.Row(j), 2)
	}
	return norms
}
