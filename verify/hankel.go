package verify

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"example.org/sacert/internal/kernel"
	"example.org/sacert/theory"
)

// estimateHankel returns the Hankel values that illustrate the claim
// "separation", and the size of the terms that they were summed from. Nothing
// is proved with them, and they are nil when float64 cannot hold them.
func estimateHankel(ctx context.Context, sides []*sideChecker) (*Hankel, float64) {
	var factors [2][2]*mat.Dense // by side, then full and scheduled
	var values [2][]float64
	var errs [4]error
	var group sync.WaitGroup
	for i, s := range sides {
		group.Go(func() { factors[i][0], factors[i][1], errs[i] = s.whole.Factors(ctx, s.result.Gains, s.floor) })
	}
	if group.Wait(); errs != [4]error{} {
		return nil, 0
	}
	size := 0.0
	for i := range values {
		size = max(size, frobenius(kernel.Of(factors[0][i]))*frobenius(kernel.Of(factors[1][i])))
		group.Go(func() { values[i], errs[2+i] = theory.HankelValues(factors[0][i], factors[1][i]) })
	}
	if group.Wait(); errs != [4]error{} {
		return nil, 0
	}
	return &Hankel{Full: values[0], Scheduled: values[1], Floored: sides[0].floor > 0 || sides[1].floor > 0}, size
}

// resembles reports whether two estimates differ by no more than rounding explains.
func (h *Hankel) resembles(other *Hankel, size float64) bool {
	if other == nil {
		return false
	}
	similar := func(a, b []float64) bool {
		padding := make([]float64, max(len(a), len(b)))
		a, b = slices.Concat(a, padding), slices.Concat(b, padding)
		for i := range padding {
			if !(math.Abs(a[i]-b[i]) <= 1e-6*b[0]+1e-9*size) {
				return false
			}
		}
		return true
	}
	return h.Floored == other.Floored && similar(h.Full, other.Full) && similar(h.Scheduled, other.Scheduled)
}
