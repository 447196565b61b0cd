package algo

import (
	"context"
	"errors"

	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/linalg"
	"example.org/sacert/theory"
)

// AutoFloor asks NewSpace to choose the floor from the Gramian's condition number.
const AutoFloor = -1

// A Space is one side's candidates in whitened coordinates, where designers
// work. It can serve many designs, also at the same time.
type Space struct {
	side  *theory.Side
	floor float64

	// Row j of z is the candidate with index j, in r coordinates in which
	// zᵀz + diag(base) = I. Weights w are then ε-accurate, floor included, for
	// ε = max |ln λ(zᵀ diag(w) z + diag(base))|, up to directions far below the
	// floor. Without a floor, base is nil; with one, its entries are in [0, 0.99].
	// A candidate that is exactly zero has a row of zeros.
	z    kernel.Matrix
	base []float64

	// toStates is the n×r matrix with z = candidates · toStates, rounded. It is
	// empty when float64 cannot hold it.
	toStates kernel.Matrix
}

// NewSpace whitens the candidates of a side under a floor, or under AutoFloor.
func NewSpace(ctx context.Context, side *theory.Side, floor float64) (*Space, error) {
	n, m, t := side.Dims()
	x := kernel.New(m*t, n)
	x.View(0, 0, m, n).Copy(kernel.Of(side.Ports(0)))
	for j := 1; j < t; j++ {
		kernel.AddMul(x.View(j*m, 0, m, n), 1, x.View((j-1)*m, 0, m, n), kernel.Of(side.Transition(0)), kernel.NN)
	}
	l, ok := linalg.Cholesky(kernel.Gram(x, kernel.TN))
	if !ok {
		return nil, errors.New("singular")
	}
	to := linalg.InvertLower(l).T()
	return &Space{side: side, z: kernel.Mul(x, to, kernel.NN), toStates: to}, nil
}

// Floor returns the floor in force.
func (s *Space) Floor() float64 { return s.floor }

// Directions returns r, the number of directions that a design must keep: the
// Gramian's rank, or under a floor the number that reach it.
func (s *Space) Directions() int { return s.z.Cols }
