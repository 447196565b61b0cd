// Package modular row-reduces a side's candidates modulo small primes.
//
// A float64 is an integer over a power of two, so reduction modulo an odd prime
// respects sums and products, and a minor that is not zero there is not zero.
// The rank modulo a prime is therefore a proved lower bound on the rank; the
// checker trusts this file for that. The null vectors of lift.go are guesses.
package modular

import (
	"context"
	"errors"
	"iter"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/sacert/internal/kernel"
	"example.org/sacert/theory"
)

// Rows names a submatrix of a side's candidates.
type Rows struct {
	Side    *theory.Side
	Gains   []float64 // by candidate, dropping those at zero; nil keeps all
	Columns []int     // the states to look at
}

// All names every candidate and state of a side.
func All(side *theory.Side) Rows {
	n, _, _ := side.Dims()
	columns := make([]int, n)
	for i := range columns {
		columns[i] = i
	}
	return Rows{Side: side, Columns: columns}
}

// Has reports whether the candidate with that index is among the rows.
func (r Rows) Has(index int) bool { return r.Gains == nil || r.Gains[index] != 0 }

// Krylov reports whether the rows of each age are those of the last, times one matrix.
func (r Rows) Krylov() bool { return r.Side.Invariant() && r.Gains == nil }

// A field is arithmetic modulo a prime below 2²⁰, in float64. A sum of 2¹³
// products of residues is an integer below 2⁵³, and so exact; there are fewer states.
type field struct{ p int64 }

// firstField's prime is far from a power of two, and 2 has a large order in it,
// so models built from powers of two are no likelier to be unlucky than others.
var firstField = field{999983}

func (f field) next() field {
	for f.p -= 2; !big.NewInt(f.p).ProbablyPrime(0); f.p -= 2 {
	}
	return f
}

func (f field) reduce(x float64) float64 { return float64(int64(x) % f.p) }

func (f field) reduceAll(x []float64) {
	for i, v := range x {
		x[i] = f.reduce(v)
	}
}

func (f field) power(base, exp int64) int64 {
	result := int64(1)
	for ; exp > 0; base, exp = base*base%f.p, exp/2 {
		if exp%2 == 1 {
			result = result * base % f.p
		}
	}
	return result
}

// image returns the residues of d, in [0, p).
func (f field) image(d *mat.Dense) kernel.Matrix {
	powers := map[int]int64{}
	m := kernel.Of(d).Clone()
	for i, v := range m.Data {
		if v == 0 {
			continue
		}
		fraction, exp := math.Frexp(v)
		if powers[exp] == 0 { // by Fermat, exponents count modulo p − 1
			powers[exp] = f.power(2, (int64(exp-53)%(f.p-1)+f.p-1)%(f.p-1))
		}
		m.Data[i] = float64((int64(fraction*0x1p53)%f.p + f.p) * powers[exp] % f.p)
	}
	return m
}

func (f field) mul(a, b kernel.Matrix) kernel.Matrix {
	c := kernel.Mul(a, b, kernel.NN)
	f.reduceAll(c.Data)
	return c
}

// An Echelon is a basis of the row space. Each row is 1 at its pivot, and 0 left
// of it and at the pivots of earlier rows.
type Echelon struct {
	field   field
	columns []int
	pivots  []int // positions in columns
	rows    [][]float64
	sources []int // the index of the candidate that each row came from
}

// Reduce finds a basis modulo the first prime.
func (r Rows) Reduce(ctx context.Context) (*Echelon, error) { return r.reduce(ctx, firstField) }

// ReduceModulo finds a basis modulo an odd prime below 2²⁰.
func (r Rows) ReduceModulo(ctx context.Context, prime int64) (*Echelon, error) {
	if prime < 3 || prime >= 1<<20 || !big.NewInt(prime).ProbablyPrime(0) { // which is certain below 2⁶⁴
		return nil, errors.New("modular: not a usable prime")
	}
	return r.reduce(ctx, field{prime})
}

func (r Rows) reduce(ctx context.Context, f field) (*Echelon, error) {
	n, m, _ := r.Side.Dims()
	e := &Echelon{field: f, columns: r.Columns}
	for age, block := range f.candidates(r.Side) {
		before := e.Rank()
		for i := 0; i < m && e.Rank() < len(r.Columns) && ctx.Err() == nil; i++ {
			if r.Has(age*m + i) {
				row := make([]float64, len(r.Columns))
				for j, column := range r.Columns {
					row[j] = block.At(i, column)
				}
				e.insert(age*m+i, row)
			}
		}
		// A Krylov space that stops growing never grows again.
		if e.Rank() == len(r.Columns) || ctx.Err() != nil || e.Rank() == before && r.Krylov() && len(r.Columns) == n {
			break
		}
	}
	return e, ctx.Err()
}

// candidates yields the residues of the candidates of each age.
func (f field) candidates(side *theory.Side) iter.Seq2[int, kernel.Matrix] {
	return func(yield func(int, kernel.Matrix) bool) {
		n, _, t := side.Dims()
		block, product := f.image(side.Ports(0)), kernel.Identity(n)
		step := kernel.Pack(f.image(side.Transition(0)))
		for age := 0; yield(age, block) && age+1 < t; age++ {
			if side.Invariant() {
				step.Apply(block, block.Clone())
				f.reduceAll(block.Data)
			} else {
				product = f.mul(f.image(side.Transition(age)), product)
				block = f.mul(f.image(side.Ports(age+1)), product)
			}
		}
	}
}

// insert adds a row, which it may keep, if that is independent of the others.
func (e *Echelon) insert(index int, row []float64) {
	e.eliminate(row, 0)
	if pivot := slices.IndexFunc(row, func(v float64) bool { return v != 0 }); pivot >= 0 {
		floats.Scale(float64(e.field.power(int64(row[pivot]), e.field.p-2)), row)
		e.field.reduceAll(row)
		e.pivots, e.rows, e.sources = append(e.pivots, pivot), append(e.rows, row), append(e.sources, index)
	}
}

// eliminate clears row at the pivots of the basis rows from first on.
func (e *Echelon) eliminate(row []float64, first int) {
	for k := first; k < len(e.rows); k++ {
		pivot := e.pivots[k]
		if c := e.field.reduce(row[pivot]); c != 0 {
			floats.AddScaled(row[pivot:], float64(e.field.p)-c, e.rows[k][pivot:])
		}
	}
	e.field.reduceAll(row)
}

// Rank is a lower bound on the true rank, and almost always equal to it.
func (e *Echelon) Rank() int { return len(e.pivots) }

// Pivots lists, in order, Rank states whose columns are independent.
func (e *Echelon) Pivots() []int {
	states := make([]int, len(e.pivots))
	for k, pivot := range e.pivots {
		states[k] = e.columns[pivot]
	}
	slices.Sort(states)
	return states
}

// Moves reports whether some candidate is certainly not zero at position j of Columns.
func (e *Echelon) Moves(j int) bool {
	return slices.ContainsFunc(e.rows, func(row []float64) bool { return row[j] != 0 })
}
