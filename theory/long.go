package theory

import (
	"context"
	"errors"
	"math"
	"math/big"

	"gonum.org/v1/gonum/mat"

	"example.org/sacert/internal/kernel"
)

// This file factors a Gramian with as many bits as it takes, for the estimates of
// which float64 has no digit. Every number has its own exponent, so the states
// need no scaling and nothing overflows.

const (
	firstPrecision = 256
	longWork       = 1.5e7 // multiplications of a few words allowed for a factor at one precision: two to four seconds
	longExponent   = 1 << 24
)

var errTooLong = errors.New("more precision would take too long")

// A longMatrix holds its entries by rows.
type longMatrix [][]big.Float

func newLong(rows, cols int, precision uint) longMatrix {
	m := make(longMatrix, rows)
	for i := range m {
		m[i] = make([]big.Float, cols)
		for j := range m[i] {
			m[i][j].SetPrec(precision)
		}
	}
	return m
}

// longArithmetic rounds to a precision of at least 53 bits. It is for one goroutine.
type longArithmetic struct {
	precision uint
	absolute  bool // load the entries' absolute values
	term      big.Float
}

func (a *longArithmetic) load(d *mat.Dense) longMatrix {
	rows, cols := d.Dims()
	m := newLong(rows, cols, a.precision)
	for i := range m {
		for j, v := range d.RawRowView(i) {
			if a.absolute {
				v = math.Abs(v)
			}
			m[i][j].SetFloat64(v)
		}
	}
	return m
}

// addProduct adds x·y to sum.
func (a *longArithmetic) addProduct(sum, x, y *big.Float) {
	if x.Sign() == 0 || y.Sign() == 0 {
		return
	}
	a.term.SetPrec(a.precision).Mul(x, y)
	// Add would first align the two, however far apart they are.
	gap, reach := a.term.MantExp(nil)-sum.MantExp(nil), int(a.precision)+2
	switch {
	case sum.Sign() == 0 || gap > reach:
		sum.Set(&a.term)
	case gap >= -reach:
		sum.Add(sum, &a.term)
	}
}

func (a *longArithmetic) mul(x, y longMatrix) longMatrix {
	product := newLong(len(x), len(y[0]), a.precision)
	for i := range x {
		for k := range y {
			for j := range y[k] {
				a.addProduct(&product[i][j], &x[i][k], &y[k][j])
			}
		}
	}
	return product
}

func (m longMatrix) transposed() longMatrix {
	t := newLong(len(m[0]), len(m), 0)
	for i := range m {
		for j := range m[i] {
			t[j][i].Set(&m[i][j])
		}
	}
	return t
}

// exponent returns the least e for which every entry is below 2^e, or −longExponent
// if that is larger.
func (m longMatrix) exponent() int {
	e := -longExponent
	for i := range m {
		for j := range m[i] {
			if m[i][j].Sign() != 0 {
				e = max(e, m[i][j].MantExp(nil))
			}
		}
	}
	return e
}

// floats rounds m·2^shift.
func (m longMatrix) floats(shift int) kernel.Matrix {
	rounded := kernel.New(len(m), len(m[0]))
	for i := range m {
		for j := range m[i] {
			rounded.Set(i, j, scaledFloat(&m[i][j], shift))
		}
	}
	return rounded
}

// scaledFloat rounds x·2^shift.
func scaledFloat(x *big.Float, shift int) float64 {
	v, _ := new(big.Float).SetMantExp(x, shift).Float64()
	return v
}

// gramian returns the upper triangle of the root's Gramian, floor included. With
// absolute values it returns the diagonal alone.
func (a *longArithmetic) gramian(ctx context.Context, root *Root) (longMatrix, error) {
	s := root.side
	n, _, _ := s.Dims()
	gram, fullDiagonal := newLong(n, n, a.precision), newLong(1, n, a.precision)[0]
	weighted := newLong(1, n, a.precision)[0]
	block, product := a.load(s.Ports(0)), a.load(s.Transition(0))
	for age := range s.horizon {
		if age > 0 && s.Invariant() {
			block = a.mul(block, product)
		} else if age > 0 {
			block = a.mul(a.load(s.Ports(age)), product)
			product = a.mul(a.load(s.Transition(age)), product)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if block.exponent() > longExponent || !s.Invariant() && product.exponent() > longExponent {
			return nil, errTooLong
		}
		for channel, x := range block {
			gain := big.NewFloat(root.gains.At(s.Step(age), channel))
			for j := range x {
				weighted[j].Mul(gain, &x[j])
				a.addProduct(&fullDiagonal[j], &x[j], &x[j])
				a.addProduct(&gram[j][j], &weighted[j], &weighted[j])
				for i := 0; i < j && !a.absolute; i++ {
					a.addProduct(&gram[i][j], &weighted[i], &weighted[j])
				}
			}
		}
	}
	for j := range gram {
		a.addProduct(&gram[j][j], big.NewFloat(root.floor), &fullDiagonal[j])
	}
	return gram, nil
}

// affords reports whether a factor at that precision stays within longWork.
func (root *Root) affords(precision uint) bool {
	states, channels, horizon := root.side.Dims()
	n, m, t := float64(states), float64(channels), float64(horizon)
	work := 1.5*t*m*n*n + n*n*n/2
	if !root.side.Invariant() {
		work += t * n * n * n
	}
	return work*(1+math.Pow(float64(precision)/1024, 1.6)) <= longWork
}

// A longRoot factors a root's Gramian at any precision that it affords.
type longRoot struct {
	*Root
	squares []big.Float // sⱼ², the diagonal of the Gramian of the absolute values
	sizes   []big.Float // sⱼ
}

func (root *Root) long(ctx context.Context) (*longRoot, error) {
	if !root.affords(firstPrecision) {
		return nil, errTooLong
	}
	magnitudes, err := (&longArithmetic{precision: 64, absolute: true}).gramian(ctx, root)
	if err != nil {
		return nil, err
	}
	n := len(magnitudes)
	l := &longRoot{root, make([]big.Float, n), make([]big.Float, n)}
	for j := range n {
		l.squares[j].Set(&magnitudes[j][j])
		l.sizes[j].Sqrt(&magnitudes[j][j])
	}
	return l, nil
}

// liftExponent returns an e with 2nη ≤ 2^e. A term of the Gramian's entry (i, j) passes through
// 2nt roundings in the walk, mt + 8 in the sum and n + 1 in Cholesky's method, so the entry is
// off by at most η·sᵢsⱼ, for η = twice their number times 2^−precision.
func (l *longRoot) liftExponent(precision uint) int {
	n, m, t := l.side.Dims()
	_, exponent := math.Frexp(2 * float64(n) * 2 * (float64(2*n+m)*float64(t) + float64(n) + 9))
	return exponent - int(precision)
}

// slack bounds the error of a factor r: some exact factor has its column j within 2^slack·sⱼ
// of r's, and neither column is longer than 2sⱼ. Scaled by s, rᵀr is within 4nη of the
// Gramian, and so its root within √(4nη).
func (l *longRoot) slack(precision uint) int { return (l.liftExponent(precision)+1)/2 + 1 }

// factor returns an upper triangular factor.
func (l *longRoot) factor(ctx context.Context, precision uint) (longMatrix, error) {
	a := &longArithmetic{precision: precision}
	gram, err := a.gramian(ctx, l.Root)
	if err != nil {
		return nil, err
	}
	// Adding 2nη·sⱼ² keeps every pivot positive.
	lift := new(big.Float).SetMantExp(big.NewFloat(1), l.liftExponent(precision))
	for j := range gram {
		a.addProduct(&gram[j][j], lift, &l.squares[j])
	}
	return gram, a.cholesky(ctx, gram)
}

// cholesky overwrites an upper triangle with its factor. A state whose diagonal
// entry is zero has a row and a column of zeros.
func (a *longArithmetic) cholesky(ctx context.Context, m longMatrix) error {
	var negated big.Float
	for k, row := range m {
		if err := ctx.Err(); err != nil {
			return err
		}
		if row[k].Sign() <= 0 {
			continue
		}
		row[k].Sqrt(&row[k])
		for j := k + 1; j < len(m); j++ {
			row[j].Quo(&row[j], &row[k])
		}
		for i := k + 1; i < len(m); i++ {
			negated.Neg(&row[i])
			for j := i; j < len(m); j++ {
				a.addProduct(&m[i][j], &negated, &row[j])
			}
		}
	}
	return nil
}
