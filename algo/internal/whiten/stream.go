package whiten

import (
	"context"
	"errors"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/internal/fixed"
	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/whitening"
	"example.org/sacert/theory"
)

// A stream computes a side's candidates, an age at a time, with the states scaled to
// about the same size. It shares no loop with the checker.
type stream struct {
	side      *theory.Side // without the states that the pattern of zeros excludes
	states    []int        // the index of each remaining state in the whole system
	n, m, t   int          // remaining states, channels and steps
	shift     []int        // state j is divided by 2^shift[j]
	startBits int          // the most bits by which a state starts below its eventual size
}

func newStream(ctx context.Context, side *theory.Side) (*stream, error) {
	if side == nil || side.Role() == "" {
		return nil, errors.New("there is no side; make one with System.Side")
	}
	src := new(stream)
	src.side, src.states = side.Reached()
	if src.side == nil {
		return src, ctx.Err()
	}
	src.n, src.m, src.t = src.side.Dims()
	src.shift = whitening.Scales(ctx, src.side)
	least, _ := src.portExponents(0)
	src.startBits = -least
	return src, ctx.Err()
}

// portExponents returns the least and the greatest binary exponent, over the scaled states,
// of a state's largest entry in the ports of an age. The range always includes 0.
func (src *stream) portExponents(age int) (least, greatest int) {
	ports := kernel.Of(src.side.Ports(age)).T()
	for j, shift := range src.shift {
		size := floats.Norm(ports.Row(j), math.Inf(1))
		if size > 0 {
			exponent := math.Ilogb(size) - shift
			least, greatest = min(least, exponent), max(greatest, exponent)
		}
	}
	return least, greatest
}

// portBits returns the exponent of the largest scaled port of a time-varying side, or 0.
// A product of transitions that meets this port matters down to that many bits below 1.
func (src *stream) portBits() int {
	bits := 0
	for age := 0; age < src.t && !src.side.Invariant(); age++ {
		_, greatest := src.portExponents(age)
		bits = max(bits, greatest)
	}
	return bits
}

// A visitor receives the candidates of one age, in rows: x before a transform and z after it.
type visitor func(age int, x, z kernel.Matrix)

// pass visits every age, under a transform that may be nil. It works with that many bits of
// fixed point, or in float64 for 0. It returns an estimate of the error in all the z together.
func (src *stream) pass(ctx context.Context, transform *fixed.Matrix, precision int, visit visitor) (float64, error) {
	if precision > 0 {
		return inFixedPoint(precision).pass(ctx, src, inFixedPoint(precision+84), transform, visit)
	}
	if transform == nil {
		return inFloat64.pass(ctx, src, inFloat64, nil, visit)
	}
	rounded := transform.Floats(nil)
	roundoff, err := inFloat64.pass(ctx, src, inFloat64, &rounded, visit)
	// The checksum has no more precision than the candidates here, so it can share the
	// error of rounding one of them once. The transform magnifies that error by its norm.
	return roundoff + 0x1p-53*floats.Norm(rounded.Data, 2), err
}

// A summary is what one pass finds out.
type summary struct {
	gram       kernel.Matrix // of the transformed candidates
	stateNorms []float64     // √diag(G), in the scaled states
	roundoff   float64       // the estimated error of the transformed candidates

	whitener func() (whitening.Whitener, bool) // of gram, computed once
}

// summarize makes one pass, and fills the store unless that is nil.
func (src *stream) summarize(ctx context.Context, transform *fixed.Matrix, precision int, store *store) (*summary, error) {
	r := src.n
	if transform != nil {
		r = transform.Cols
	}
	s := &summary{stateNorms: make([]float64, src.n)}
	gram := kernel.NewGramSum(r)
	var err error
	s.roundoff, err = src.pass(ctx, transform, precision, func(age int, x, z kernel.Matrix) {
		for i := range x.Rows {
			for j, entry := range x.Row(i) {
				s.stateNorms[j] += entry * entry
			}
			gram.Add(1, z.Row(i))
		}
		if store != nil {
			store.keep(age, x, z)
		}
	})
	s.gram = gram.Total()
	s.whitener = sync.OnceValues(func() (whitening.Whitener, bool) { return whitening.Whiten(s.gram) })
	for j, square := range s.stateNorms {
		s.stateNorms[j] = math.Sqrt(square)
	}
	return s, err
}

// wellConditioned reports whether a pass with no transform shows beyond doubt that G is
// nonsingular, and far from needing a floor.
func (s *summary) wellConditioned() bool {
	whitener, ok := s.whitener()
	return ok && whitener.Least > 1e-11*largestDiagonal(s.gram) && s.roundoff < 1e-8*math.Sqrt(whitener.Least)
}
