package theory

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/linalg"
)

// Factors returns upper triangular n×n matrices R with RᵀR = G + F and
// RᵀR = Gₛ + F, where F = floor·diag(G). They resolve condition numbers of the
// Gramians up to about 1e30, whatever the units of the states. The candidates
// are streamed, so memory does not grow with the horizon. Where growth magnifies
// their rounding errors the precision is raised, and it is an error if that would
// take too long and float64 has no digits.
func (s *Side) Factors(ctx context.Context, g Gains, floor float64) (full, scheduled *mat.Dense, err error) {
	fullRoot, scheduledRoot, err := s.Roots(ctx, g, floor)
	if err != nil {
		return nil, nil, err
	}
	full, err = fullRoot.accurate(ctx)
	if err != nil {
		return nil, nil, err
	}
	if g == nil {
		return full, mat.DenseCopyOf(full), nil
	}
	scheduled, err = scheduledRoot.accurate(ctx)
	if err != nil {
		return nil, nil, err
	}
	return full, scheduled, nil
}

// A Root is a factor of a Gramian with bounds on its errors, for HankelSpectrum.
type Root struct {
	side  *Side
	gains Gains
	floor float64

	r            kernel.Matrix // not finite if float64 cannot hold it
	errors       kernel.Matrix // of the candidates, from their checksum
	floorErrors  []float64     // of the diagonal of √F
	columnErrors []float64     // that both put in each column of r
	relative     float64       // by which forming the Gramian moved ‖r·y‖, for any y
}

// Roots returns the roots of G + F and Gₛ + F, where F = floor·diag(G). They keep g,
// which must not be changed.
func (s *Side) Roots(ctx context.Context, g Gains, floor float64) (full, scheduled *Root, err error) {
	if err := s.check(g, floor); err != nil {
		return nil, nil, err
	}
	roots := []*Root{{side: s, floor: floor}}
	if g != nil {
		roots = append(roots, &Root{side: s, gains: g, floor: floor})
	}
	done, err := s.choleskyFactors(ctx, roots)
	if err == nil && !done {
		err = s.qrFactors(ctx, roots)
	}
	if err != nil {
		return nil, nil, err
	}
	// The rows of √F carry the errors of the full Gramian's columns.
	floorErrors := make([]float64, roots[0].r.Cols)
	if floor > 0 {
		floats.ScaleTo(floorErrors, math.Sqrt(floor), columnNorms(roots[0].errors))
	}
	for _, root := range roots {
		root.floorErrors = floorErrors
		root.columnErrors = columnNorms(root.errors)
		floats.Add(root.columnErrors, floorErrors)
	}
	return roots[0], roots[len(roots)-1], nil
}

// RootOf is for a caller that has a factor already: an n×n matrix R with RᵀR = Gₛ + F, where
// nil gains stand for G, and ‖Ry‖ is within that relative error for every y. It keeps R and g.
func (s *Side) RootOf(g Gains, floor float64, r *mat.Dense, relative float64) (*Root, error) {
	if err := s.check(g, floor); err != nil {
		return nil, err
	}
	n, _, _ := s.Dims()
	if kernel.Absent(r) || r.RawMatrix().Rows != n || r.RawMatrix().Cols != n {
		return nil, fmt.Errorf("the factor must be %d×%d, with a column for each state", n, n)
	}
	if !(relative >= 0 && relative < 1) {
		return nil, fmt.Errorf("the factor's relative error is %v; give a number from 0 to below 1", relative)
	}
	none := make([]float64, n)
	return &Root{side: s, gains: g, floor: floor, r: kernel.Of(r), errors: kernel.New(1, n), floorErrors: none, columnErrors: none, relative: relative}, nil
}

// accurate returns the factor, with more precision if its columns need that.
func (root *Root) accurate(ctx context.Context) (*mat.Dense, error) {
	overflow := root.side.overflow("the Gramian's square root")
	if !linalg.Finite(root.r) {
		return nil, overflow
	}
	if withinShare(root.columnErrors, 0x1p-38, root.r) {
		return root.r.Dense(), nil
	}
	long, err := root.long(ctx)
	if err != nil && !errors.Is(err, errTooLong) {
		return nil, err
	}
	for precision := uint(firstPrecision); long != nil && root.affords(precision); precision *= 2 {
		factor, err := long.factor(ctx, precision)
		if errors.Is(err, errTooLong) {
			break
		}
		if err != nil {
			return nil, err
		}
		r := factor.floats(0)
		bounds := make([]float64, r.Cols)
		for j := range bounds {
			bounds[j] = scaledFloat(&long.sizes[j], long.slack(precision))
		}
		if !withinShare(bounds, 0x1p-53, r) {
			continue
		}
		if !linalg.Finite(r) {
			return nil, overflow
		}
		clearColumnsWithin(bounds, r)
		return r.Dense(), nil
	}
	if !withinShare(root.columnErrors, resolvedError, root.r) {
		return nil, fmt.Errorf("%s: over %d steps, growth magnifies the rounding errors beyond the Gramian itself; shorten the horizon", root.side.role, root.side.horizon)
	}
	return root.r.Dense(), nil
}

// clearColumnsWithin zeroes the columns that may be nothing but their errors.
func clearColumnsWithin(bounds []float64, r kernel.Matrix) {
	for j, size := range columnNorms(r) {
		if size <= bounds[j] {
			r.View(0, j, r.Rows, 1).Zero()
		}
	}
}

// withinShare reports whether each bound is at most a share of its column's norm, or near underflow.
func withinShare(bounds []float64, share float64, r kernel.Matrix) bool {
	for j, size := range columnNorms(r) {
		if !(bounds[j] <= share*size+0x1p-950 && bounds[j] <= math.MaxFloat64) {
			return false
		}
	}
	return true
}

// choleskyFactors is the fast way: it forms each Gramian, the full one first. It
// returns false if that loses too much of any. Either way it sets the errors.
func (s *Side) choleskyFactors(ctx context.Context, roots []*Root) (bool, error) {
	n, _, _ := s.Dims()
	var grams []*kernel.GramSum
	var sums []weighted
	var checksums []*checksum
	for i, root := range roots {
		grams = append(grams, kernel.NewGramSum(n))
		sums = append(sums, weighted{root.gains, grams[i]})
		checksums = append(checksums, s.newChecksum(root.gains))
	}
	err := s.walk(ctx, func(age int, block kernel.Matrix) {
		s.feed(sums, age, block)
		for _, c := range checksums {
			c.add(age, block)
		}
	})
	for i, root := range roots {
		root.errors = checksums[i].errors(ctx)
	}
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return false, err
	}
	lift := make([]float64, n) // the diagonal of F
	for k, root := range roots {
		gram := grams[k].Total()
		for i := range lift {
			if k == 0 {
				lift[i] = root.floor * gram.At(i, i)
			}
			gram.Row(i)[i] += lift[i]
		}
		r, least := accurateCholesky(gram)
		if least == 0 {
			return false, nil
		}
		// Scaled to a unit diagonal, the entries are off by a few roundings each, and so
		// the matrix by n times that. Against its least eigenvalue, that bounds the
		// relative change in every value of the quadratic form.
		root.r = r
		root.relative = 0x1p-50 * float64(gram.Rows) / least
	}
	return true, nil
}

// accurateCholesky returns R with RᵀR = gram, and the least eigenvalue of gram scaled
// to a unit diagonal. That is 0 unless the rounding in gram leaves about eight digits
// of every direction.
func accurateCholesky(gram kernel.Matrix) (r kernel.Matrix, least float64) {
	const leastEigenvalue, leastDiagonal = 1e-7, 0x1p-900
	l, ok := linalg.Cholesky(gram)
	if !ok {
		return r, 0
	}
	r = l.T()
	for i := range l.Rows {
		if gram.At(i, i) < leastDiagonal {
			return r, 0
		}
		floats.Scale(1/math.Sqrt(gram.At(i, i)), l.Row(i))
	}
	least, _ = linalg.LeastEigenvector(l, 4)
	if !(least >= leastEigenvalue) {
		return r, 0
	}
	return r, least
}

// qrFactors is the careful way: it never squares a candidate.
func (s *Side) qrFactors(ctx context.Context, roots []*Root) error {
	n, _, _ := s.Dims()
	var triangles []*linalg.Triangle
	var sums []weighted
	for i, root := range roots {
		triangles = append(triangles, linalg.NewTriangle(n))
		sums = append(sums, weighted{root.gains, triangles[i]})
	}
	if err := s.gather(ctx, sums...); err != nil {
		return err
	}
	sizes := columnNorms(triangles[0].R())
	for i, root := range roots {
		addFloor(triangles[i], n, sizes, root.floor)
		root.r = triangles[i].R()
		root.relative = 0
	}
	return nil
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
	squares := make([]float64, m.Cols)
	for i := range m.Rows {
		for j, v := range m.Row(i) {
			squares[j] += v * v
		}
	}
	norms := make([]float64, m.Cols)
	for j, square := range squares {
		norms[j] = math.Sqrt(square)
		if !(square > 0x1p-900 && square < 0x1p900) && m.Rows > 0 {
			norms[j] = floats.Norm(m.View(0, j, m.Rows, 1).T().Data, 2) // which scales against underflow and overflow
		}
	}
	return norms
}
