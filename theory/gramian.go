package theory

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/linalg"
)

// walk shows visit the candidates of each age in turn, one in each row. The
// block is valid only during the call, and must not be changed.
func (s *Side) walk(ctx context.Context, visit func(age int, block kernel.Matrix)) error {
	n, channels, _ := s.Dims()
	block := kernel.Of(s.Ports(0)).Clone()
	var advance func(age int) // from the block of age−1 to that of age
	if s.Invariant() {
		transition, spare := kernel.Pack(kernel.Of(s.Transition(0))), kernel.New(channels, n)
		advance = func(int) {
			transition.Apply(spare, block)
			block, spare = spare, block
		}
	} else {
		product := kernel.Identity(n)
		advance = func(age int) {
			product = kernel.Mul(kernel.Of(s.Transition(age-1)), product, kernel.NN)
			block = kernel.Mul(kernel.Of(s.Ports(age)), product, kernel.NN)
		}
	}
	for age := range s.horizon {
		if err := ctx.Err(); err != nil {
			return err
		}
		if age > 0 {
			advance(age)
		}
		visit(age, block)
	}
	return nil
}

// A rowSum gathers Σ (scale·row)ᵀ(scale·row) in some form.
type rowSum interface {
	Add(scale float64, row []float64)
}

// A weighted sum takes each candidate times its gain.
type weighted struct {
	gains Gains
	sum   rowSum
}

// gather feeds all the sums from one walk.
func (s *Side) gather(ctx context.Context, sums ...weighted) error {
	return s.walk(ctx, func(age int, block kernel.Matrix) { s.feed(sums, age, block) })
}

// feed adds the candidates of one age to the sums.
func (s *Side) feed(sums []weighted, age int, block kernel.Matrix) {
	for _, w := range sums {
		for i := range block.Rows {
			gain := w.gains.At(s.Step(age), i)
			if gain != 0 {
				w.sum.Add(gain, block.Row(i))
			}
		}
	}
}

// check reports the first thing that keeps the gains and the floor from suiting s.
func (s *Side) check(g Gains, floor float64) error {
	if s == nil || s.horizon == 0 {
		return errors.New("the side is empty; get one from System.Side")
	}
	if !(floor >= 0) || math.IsInf(floor, 0) {
		return fmt.Errorf("the floor is %v; give 0 or a small positive number, such as 1e-12", floor)
	}
	_, channels, horizon := s.Dims()
	return g.validate(s.role, horizon, channels)
}

func (s *Side) overflow(what string) error {
	return fmt.Errorf("%s: %s overflows float64 over %d steps; shorten the horizon, or rescale the system or the gains", s.role, what, s.horizon)
}

// Candidates returns the candidates as rows, in the order of their indices.
// Entries beyond the range of float64 come out as infinities or NaN.
func (s *Side) Candidates() *mat.Dense {
	if s.check(nil, 0) != nil {
		return nil
	}
	n, channels, horizon := s.Dims()
	all := mat.NewDense(channels*horizon, n, nil)
	_ = s.walk(context.Background(), func(age int, block kernel.Matrix) { // only a context makes it fail
		kernel.Of(all).View(age*channels, 0, channels, n).Copy(block)
	})
	return all
}

// Gramian returns Gₛ for the gains, and so G for nil gains. Directions weaker
// than about 1e-16 of the strongest are lost to rounding; Factors keeps more.
func (s *Side) Gramian(g Gains) (*mat.SymDense, error) {
	if err := s.check(g, 0); err != nil {
		return nil, err
	}
	n, _, _ := s.Dims()
	sum := kernel.NewGramSum(n)
	if err := s.gather(context.Background(), weighted{g, sum}); err != nil {
		return nil, err
	}
	total := sum.Total()
	if !linalg.Finite(total) {
		return nil, s.overflow("the Gramian")
	}
	return mat.NewSymDense(total.Rows, total.Data), nil
}
