// Package whiten turns a side's candidates v into whitened candidates z: coordinates
// on the range of G = Σ vvᵀ in which Σ zzᵀ = I. The accuracy of weights w is then
// ε = max |ln λ(S)|, for S = Σ w zzᵀ, and float64 can measure it however
// ill-conditioned G is.
//
// Under a floor f it whitens G + F instead, with F = f·diag(G). The image of F is
// a diagonal matrix, the base, which is added to both sums. The package also
// chooses the automatic floor.
package whiten

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.org/sacert/algo/internal/array"
	"example.org/sacert/internal/fixed"
	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/linalg"
	"example.org/sacert/internal/memory"
	"example.org/sacert/internal/modular"
	"example.org/sacert/internal/whitening"
	"example.org/sacert/theory"
)

// ErrIllConditioned means that no precision within the limits whitened the candidates.
var ErrIllConditioned = errors.New("the Gramian is too ill-conditioned to whiten; shorten the horizon, or give a floor such as 1e-12, which gives up the weakest directions")

// A Space is one side's whitened candidates. Nothing changes it once it is made.
type Space struct {
	Side   *theory.Side
	Choice     // the floor in force, which is never withheld unless it is automatic
	Rank   int // of G

	// Row age·m + i of Z is the candidate of channel i at that age, for m channels,
	// and ZᵀZ + diag(Base) = I. Directions far below the floor have no column.
	// A candidate that is zero, or too weak to tell from zero, has a row of zeros.
	Z array.Stack

	// Base is nil without a floor. With one, its entries are in [0, 0.99].
	Base []float64

	// ToStates is the n×r matrix with zᵀ = vᵀ·ToStates, rounded. It is empty when
	// float64 cannot hold it.
	ToStates kernel.Matrix
}

const (
	leastShare = 0.01  // a direction in which G is a smaller share of G + F is dropped
	leastRow   = 1e-9  // a whitened candidate this short adds 1e-18 to the identity
	accuracy   = 1e-10 // wanted of the whitened candidates, for a trace to pass its replay
)

// New whitens the candidates of a side under a floor, or under AutoFloor.
func New(ctx context.Context, side *theory.Side, floor float64) (*Space, error) {
	return newSpace(ctx, side, floor, memory.Side.Stride)
}

// newSpace is New, with a rule for the stride at which to stream an invariant side.
func newSpace(ctx context.Context, side *theory.Side, floor float64, stride func(memory.Side) int) (*Space, error) {
	if floor != AutoFloor && !(floor >= 0 && floor < 1) {
		return nil, fmt.Errorf("the floor is %v; give 0, or a small positive number such as 1e-12", floor)
	}
	src, err := newStream(ctx, side)
	if err != nil {
		return nil, err
	}
	_, m, t := side.Dims()
	s := &Space{Side: side, Choice: Choice{Floor: max(0, floor)}, Rank: src.n, Z: array.Hold(kernel.New(m*t, 0))}
	if src.n == 0 {
		return s, nil
	}
	kept := newStore(src, stride(src.size()))
	pass, err := src.summarize(ctx, nil, 0, kept)
	if err != nil {
		return nil, err
	}
	if pass.wellConditioned() {
		return s, s.whiten(ctx, src, fixed.Identity(src.n), pass, kept)
	}

	echelon, err := modular.All(src.side).Reduce(ctx)
	if err != nil {
		return nil, err
	}
	s.Rank = echelon.Rank()
	if floor == AutoFloor {
		s.Choice, err = src.chooseFloor(ctx, s.Rank)
		if err != nil {
			return nil, err
		}
	}
	// The pivot states are coordinates on the range of G. G + F is nonsingular on
	// all the states that are not always zero.
	states := echelon.Pivots()
	if s.Floor > 0 {
		states = slices.DeleteFunc(array.Indices(src.n), func(j int) bool { return !echelon.Moves(j) })
	}
	if len(states) == 0 {
		return s, nil
	}
	return s, s.whiten(ctx, src, fixed.Select(src.n, states), nil, kept)
}

// whiten improves the transform, a round at a time, until the transformed candidates
// are accurate, and well enough conditioned for float64 to finish. If pass is not nil,
// it summarises the candidates under the first transform, and has filled the store.
func (s *Space) whiten(ctx context.Context, src *stream, transform fixed.Matrix, pass *summary, kept *store) error {
	const (
		baseBits         = 74 // of fixed point, before what the transform and the system take
		maxRounds        = 2000
		maxExtraBits     = 1 << 14
		maxTransformBits = 1 << 16
	)
	extraBits := max(0, src.portBits()-20)
	for round := 0; round < maxRounds && extraBits < src.startBits+maxExtraBits && transform.NormExp() < maxTransformBits; round++ {
		if s.Floor == 0 && whitening.Worthwhile(round) {
			// Rounds gain few bits each. Whitening a random sketch in fixed point gains many at once.
			sketch := whitening.NewSketch(src.n)
			limit := 3 * max(100, transform.NormExp())
			err := inFixedPoint(baseBits+extraBits+limit).forEachAge(ctx, src, func(_ int, x fixed.Matrix) { sketch.Add(x, nil, 0) })
			if err != nil {
				return err
			}
			transform = sketch.Whiten(ctx, transform, limit)
		}
		precision := 0 // float64
		if round >= 2 || extraBits > 0 {
			precision = baseBits + extraBits + max(0, transform.NormExp())
		}
		if pass == nil || round > 0 || precision > 0 {
			var err error
			pass, err = src.summarize(ctx, &transform, precision, kept)
			if err != nil {
				return err
			}
		}
		if extraBits < src.startBits && slices.Min(pass.stateNorms) < 0x1p-100 {
			extraBits = src.startBits // a state underflowed before it could grow
			continue
		}
		total := s.flooredGram(pass, transform)
		if precision > 0 && !(pass.roundoff < accuracy/100*max(1, math.Sqrt(largestDiagonal(total)))) {
			extraBits += 42 + min(extraBits, 256)
			continue
		}
		whiten := pass.whitener
		if s.Floor > 0 {
			whiten = func() (whitening.Whitener, bool) { return whitening.Whiten(total) }
		}
		whitener, finite := whiten()
		switch {
		case !finite && precision > 0:
			transform = transform.Shift(-400) // brings the Gram matrix towards float64's range
		case !finite: // a later round runs in fixed point
		case whitener.Least > 1e-6*largestDiagonal(total) && pass.roundoff < accuracy*math.Sqrt(whitener.Least):
			last, err := s.finish(src, transform, whitener, pass.gram)
			if err != nil {
				return err
			}
			s.Z, err = kept.candidates(ctx, transform, precision, last, s.tolerance())
			return err
		default:
			transform = whitener.After(transform, math.Ilogb(min(slices.Max(pass.stateNorms), 0x1p1000)))
		}
	}
	return ErrIllConditioned
}

// flooredGram returns G + F in the coordinates of the transform.
func (s *Space) flooredGram(pass *summary, transform fixed.Matrix) kernel.Matrix {
	if s.Floor == 0 {
		return pass.gram
	}
	root := kernel.New(transform.Rows, transform.Rows) // √diag(G)
	for i, norm := range pass.stateNorms {
		root.Set(i, i, norm)
	}
	total := pass.gram.Clone()
	kernel.AddGram(total, s.Floor, kernel.Mul(root, transform.Floats(nil), kernel.NN), kernel.TN)
	return total
}

func largestDiagonal(m kernel.Matrix) float64 {
	largest := 0.0
	for i := range m.Rows {
		largest = max(largest, m.At(i, i))
	}
	return largest
}

// finish returns the last transform, which is applied in float64. Under a floor it also rotates to the
// eigenvectors of the whitened G, and keeps those whose eigenvalue exceeds leastShare.
func (s *Space) finish(src *stream, transform fixed.Matrix, whitener whitening.Whitener, gram kernel.Matrix) (kernel.Matrix, error) {
	last := whitener.W
	if s.Floor > 0 {
		shares, vectors, ok := linalg.Eigen(whitener.Transform(gram))
		if !ok {
			return last, errors.New("the floored Gramian could not be diagonalised; try another floor")
		}
		first := len(shares)
		for first > 0 && shares[first-1] > leastShare {
			first--
		}
		for _, share := range shares[first:] {
			s.Base = append(s.Base, max(0, 1-share))
		}
		last = kernel.Mul(vectors.View(first, 0, len(s.Base), vectors.Cols), last, kernel.NN)
	}
	toReached := kernel.Mul(transform.Floats(src.shift), last, kernel.NT)
	if linalg.Finite(toReached) {
		n, _, _ := s.Side.Dims()
		s.ToStates = kernel.New(n, last.Rows)
		for j, state := range src.states {
			copy(s.ToStates.Row(state), toReached.Row(j))
		}
	}
	return last, nil
}

// tolerance is the error that streaming may add to the candidates. Under a floor there is no trace to replay.
func (s *Space) tolerance() float64 {
	if s.Floor > 0 {
		return 1000 * accuracy
	}
	return accuracy
}
