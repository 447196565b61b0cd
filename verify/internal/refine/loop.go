// Package refine narrows the enclosure of a side's least ε. It asks for hints, offers
// them to an epsilon.Proof, and raises the precision: float64, float64 with a T that
// whitens G, fixed point with as many bits as T needs, and exact arithmetic.
//
// Nothing here is trusted. The proof checks what it is offered, and package verify
// reads the results from the proof, never from the loop.
package refine

import (
	"context"
	"iter"
	"math"
	"slices"

	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/linalg"
	"example.org/sacert/verify/internal/hint"
	"example.org/sacert/verify/internal/proof/epsilon"
	"example.org/sacert/verify/internal/proof/gramian"
)

// Narrow is the width at which an enclosure is good enough: published, it stays below 1e-6.
const Narrow = 8e-7

var inf = math.Inf(1)

// Arithmetic names what a bound was computed in.
type Arithmetic int

// The kinds, in the order in which they are tried.
const (
	None Arithmetic = iota
	Float64
	Whitened
	FixedPoint
	Exact
)

// A Loop tightens one side's proof, a step at a time.
type Loop struct {
	Hints hint.Set

	// Formed, if it is set, is told of each pass that forms the Gramians themselves.
	Formed func(Gramians)

	Arithmetic Arithmetic // of the step that last moved the enclosure
	Bits       int        // its precision, in fixed point
	Examined   bool       // exact arithmetic has been tried on the range of G
	Stopped    error      // why no further pass can run

	proof             *epsilon.Proof
	floor             float64
	forward, backward *passes // which whiten G, and Gₛ
	deficient         bool    // Gₛ seems to lose rank
	exactFailed       bool    // bisection in exact arithmetic has nothing more to give
}

// New returns a loop for a proof under the given floor.
func New(proof *epsilon.Proof, floor float64) *Loop {
	l := &Loop{Hints: hint.Default(), proof: proof, floor: floor}
	if proof.Bounds().Upper == 0 {
		l.Arithmetic = Exact
	}
	return l
}

// Settled reports whether the enclosure is narrow and the range of G is understood.
func (l *Loop) Settled() bool {
	e := l.proof.Bounds()
	if e.Lower == inf {
		_, witnessed := l.proof.Witness()
		return witnessed
	}
	return e.Upper-e.Lower < Narrow && (l.proof.Definite() || l.proof.Rank() == 0 || l.Examined && l.floor == 0)
}

// Step runs one more pass, and reports whether there was any worth running.
func (l *Loop) Step(ctx context.Context) bool {
	lower, uppers := l.proof.Bounds().Lower, l.proof.Uppers()
	lossMatters := uppers[gramian.Loss] >= max(uppers[gramian.Gain], lower+1e-10)
	switch {
	case ctx.Err() != nil || l.Stopped != nil || len(l.proof.Kept()) == 0:
		return false
	case lower == inf && (l.Settled() || l.forward.count > 3):
		return false
	case l.forward == nil:
		l.Stopped = l.start(ctx, l.Hints.Scales(ctx, l.proof.Side()))
	case l.Examined && !l.proof.Spanned() && l.floor == 0 && l.forward.white:
		return false // no upper end can be proved without the rank
	case !l.forward.done:
		l.Stopped = l.tighten(ctx, l.forward)
	case l.deficient || !lossMatters || l.backward != nil && l.backward.done:
		return false
	default:
		// A large loss is the gain of the reversed comparison, which resolves it.
		if l.backward == nil {
			l.backward = l.forward.reversed()
		}
		l.Stopped = l.tighten(ctx, l.backward)
	}
	return l.Stopped == nil
}

// start runs a first pass in the given units, and turns to exact arithmetic if G or Gₛ seems singular.
func (l *Loop) start(ctx context.Context, shift []int) error {
	if err := l.proof.Rescale(ctx, shift); err != nil {
		return err
	}
	l.forward = newPasses(l)
	if err := l.tighten(ctx, l.forward); err != nil {
		return err
	}
	if !l.proof.Definite() && !l.Examined {
		before := len(l.proof.Kept())
		if l.floor > 0 {
			l.dropZeroStates(ctx)
		} else {
			l.FindRank(ctx)
		}
		kept := len(l.proof.Kept())
		if kept == 0 && l.proof.Spanned() {
			l.Arithmetic = Exact
		} else if kept < before {
			l.forward = newPasses(l)
		}
	}
	if l.proof.Bounds().Upper == inf && l.floor == 0 && len(l.proof.Kept()) > 0 {
		l.findLostDirection(ctx)
	}
	return ctx.Err()
}

// tighten runs one pass and commits what it proves.
func (l *Loop) tighten(ctx context.Context, p *passes) error {
	c, err := p.next(ctx, nil)
	if err != nil {
		return err
	}
	if p.identity && l.Formed != nil {
		l.Formed(Gramians{c.Pencil(), l.proof.Scaled()})
	}
	if p.whitener != nil {
		Bound(l.Hints, c.Pencil(), *p.whitener)
	}
	before := l.proof.Bounds()
	c.Commit()
	if l.proof.Bounds() != before {
		l.Arithmetic, l.Bits = p.arithmetic(), p.precision
	}
	if p.precision == 0 || l.floor == 0 || p != l.forward {
		return nil
	}
	// A state whose scale was guessed far wrong has a floor that float64 cannot hold.
	shift := make([]int, len(c.ColumnSquares))
	for _, j := range l.proof.Kept() {
		if c.ColumnSquares[j] < 0x1p-600 && p.transform.RowExp(j) > 200 {
			shift[j] = -200
		} else if c.ColumnSquares[j] == inf {
			shift[j] = 400
		}
	}
	if !slices.ContainsFunc(shift, func(e int) bool { return e != 0 }) {
		return nil
	}
	for j := range shift {
		shift[j] += l.proof.Scaled().Shift(j)
	}
	return l.start(ctx, shift)
}

// Bisect decides in exact arithmetic on which side of a point ε lies: of target
// if that is inside the enclosure, else of its middle. It reports whether it did.
func (l *Loop) Bisect(ctx context.Context, target float64) bool {
	e := l.proof.Bounds()
	if l.exactFailed || !l.proof.Definite() || !(e.Lower < e.Upper && e.Upper < inf) {
		return false
	}
	if !(e.Lower < target && target < e.Upper) {
		target = math.Float64frombits((math.Float64bits(e.Lower) + math.Float64bits(e.Upper)) / 2)
	}
	if !l.proof.Positive() {
		target = 0
	} else if target == e.Lower {
		return false // the ends are neighbours
	}
	l.exactFailed = !l.proof.Bisect(ctx, target)
	if !l.exactFailed {
		l.Arithmetic, l.Bits = Exact, 0
	}
	return !l.exactFailed
}

// Whitened yields comparisons in which G is close to I, ever more precise, that
// record the rows of the given candidates.
func (l *Loop) Whitened(ctx context.Context, record map[int]bool) iter.Seq[*epsilon.Comparison] {
	return func(yield func(*epsilon.Comparison) bool) {
		p := l.forward
		for finished := 0; finished < 3 && l.proof.Spanned() && p != nil && p.columns == l.proof.Rank(); {
			c, err := p.next(ctx, record)
			if err != nil || p.white && !yield(c) {
				return
			}
			if p.done { // a weak candidate with a large weight needs more bits
				finished++
				p.spare += 256 * finished
			}
		}
	}
}

// AboveFloor estimates in how many directions G exceeds F.
func (l *Loop) AboveFloor() int {
	p := l.forward
	if p == nil || p.whitener == nil || l.floor == 0 {
		return 0
	}
	shares, _ := linalg.Eigenvalues(kernel.Gram(kernel.Mul(p.floorRows, p.whitener.W, kernel.NT), kernel.TN))
	count, _ := slices.BinarySearch(shares, 0.5)
	return count
}
