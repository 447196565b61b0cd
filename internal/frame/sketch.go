package frame

import (
	"context"
	"math"
	"math/rand/v2"

	"example.org/sacert/internal/fixed"
	"example.org/sacert/internal/kernel"
)

// A Sketch is a few random combinations of many rows, with about the same Gram
// matrix. Whitening gains only 10⁷ a round, and an unstable system over a long
// horizon takes hundreds; on a sketch they cost next to nothing.
type Sketch struct {
	rows fixed.Matrix
	rng  *rand.Rand
}

// Worthwhile reports whether a sketch pays, after some rounds on that many rows of length n.
func Worthwhile(rounds, rows, n int) bool { return rounds >= 6 && rows > 16*n }

// NewSketch starts a sketch of rows of length n.
func NewSketch(n int) *Sketch {
	return &Sketch{fixed.Matrix{Rows: 2*n + 4, Cols: n}, rand.New(rand.NewPCG(3, 3))}
}

// Add mixes some rows in.
func (s *Sketch) Add(x fixed.Matrix) {
	mix := kernel.New(s.rows.Rows, x.Rows)
	for i := range mix.Data {
		mix.Data[i] = s.rng.NormFloat64() / math.Sqrt(float64(mix.Rows))
	}
	s.rows = s.rows.Add(fixed.FromFloats(mix, nil, 21).Mul(x))
}

// Whiten improves a transform until it whitens the sketch, or its size passes
// 2^limit, where the rows' precision ends.
func (s *Sketch) Whiten(ctx context.Context, t fixed.Matrix, limit int) fixed.Matrix {
	for round := 0; round < limit && t.NormExp() < limit && ctx.Err() == nil; round++ {
		w, ok := Whiten(kernel.Gram(s.rows.Mul(t).Floats(nil), kernel.TN))
		if !ok {
			break
		}
		if t = w.After(t, s.rows.NormExp()); w.Least > 0.01 {
			break
		}
	}
	return t
}
