package verify

import (
	"context"
	"fmt"
	"math"
	"math/bits"

	"example.org/sacert/internal/fixed"
	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/progress"
)

// A row of Z is 2^exp times a vector within err of z, which is only lent. The N
// candidates come first, by index, and then the rows of the floor.
type row struct {
	index int
	z     []float64
	exp   int
	err   float64
}

// floats returns 2^exp·z, which is exact unless it leaves the normal range.
func (r row) floats() []float64 {
	return kernel.Vector(r.z).Ldexp(func(_, _ int) int { return r.exp }).Data
}

// A pass is one computation of the rows of Z = RT.
type pass struct {
	*scaled
	floor     float64
	transform fixed.Matrix // T, n×r, in scaled coordinates
	identity  bool         // T = I, so float64 can skip the product
	precision int          // bits after the point; 0 for float64, which needs an invariant side

	// Under a floor: the squares in each column of R̂, and a bound on the square of
	// the error of any column.
	squares     []float64
	columnError float64
}

// run calls visit on each row of Z. In float64, it first rounds T.
func (p *pass) run(ctx context.Context, visit func(row)) error {
	p.squares, p.columnError = make([]float64, p.n), 0
	walk := p.inFloat64
	if p.precision > 0 {
		walk = p.inFixedPoint
	}
	if err := walk(ctx, visit); err != nil {
		return err
	}
	if p.floor > 0 {
		p.floorRows(visit)
	}
	return nil
}

func (s *scaled) step(ctx context.Context, age int) error {
	return progress.Step(ctx, fmt.Sprint("proving the ", s.side.Role()), age, s.t)
}

func (p *pass) inFloat64(ctx context.Context, visit func(row)) error {
	// T is any matrix, so rounding it here is harmless, as long as the rounded one
	// is the T from now on.
	t := p.transform.Floats(nil)
	if !(frobenius(t) < inf) {
		t = kernel.New(t.Rows, t.Cols)
	}
	tNorm, tRounding, whiten := 1.0, 0.0, kernel.Packed{}
	if !p.identity {
		p.transform = fixed.FromFloats(t, nil, fixed.Exact)
		tNorm, tRounding, whiten = spectralNorm(t), gamma(p.n)*absNorm(t), kernel.Pack(t)
	}
	transition := kernel.Of(p.side.Transition(0)).Ldexp(p.transitionShift)
	advance, rounding := kernel.Pack(transition), gamma(p.n)*absNorm(transition)
	x, next, z := kernel.Of(p.side.Ports(0)).Ldexp(p.portShift), kernel.New(p.m, p.n), kernel.New(p.m, t.Cols)

	// Each step adds to a row an error of size d ≤ γ‖|S|‖‖x̂‖, and up covers the
	// underflow in scaling S. The ports are off only by underflow. At age j the
	// error is at most Σₖ ‖Sᵏ‖·dⱼ₋ₖ. Past a window, that sum is bounded by its
	// largest power times the sum of its d.
	window := min(p.t, 256)
	recent, older, farPower := kernel.New(p.m, window), make([]float64, p.m), 0.0
	sizes := make([]float64, p.m)
	for age := range p.t {
		if err := p.step(ctx, age); err != nil {
			return err
		}
		if age > 0 {
			advance.Apply(next, x)
			x, next = next, x
		}
		if age >= window {
			farPower = max(farPower, p.powers[age])
		}
		if p.identity {
			z = x
		} else {
			whiten.Apply(z, x)
		}
		errorSquares := 0.0
		for i := range p.m {
			d := recent.Row(i)
			older[i] += d[window-1]
			copy(d[1:], d)
			d[0] = up(rounding * sizes[i])
			e := farPower * older[i]
			for k, power := range p.powers[:min(window, age+1)] {
				e += power * d[k]
			}
			e, sizes[i] = up(e), norm(x.Row(i))
			errorSquares += e * e
			// ‖xT − fl(x̂T)‖ ≤ ‖x − x̂‖‖T‖ + γ‖x̂‖‖|T|‖.
			visit(row{age*p.m + i, z.Row(i), 0, up(e*tNorm + tRounding*sizes[i])})
		}
		if p.floor > 0 {
			p.measureColumns(x, errorSquares)
		}
	}
	return nil
}

// candidates calls visit on the candidates of each age, each row within 2^errExp.
func (s *scaled) candidates(ctx context.Context, precision int, visit func(age int, x fixed.Matrix, errExp int)) error {
	rows := s.m
	if !s.side.Invariant() {
		rows = max(s.m, s.n)
	}
	if precision > maxExp || precision*rows*s.n > 1<<32 { // some gigabytes
		return errTooManyBits
	}
	transition := func(age int) fixed.Matrix {
		return fixed.FromFloats(kernel.Of(s.side.Transition(age)), s.transitionShift, precision)
	}
	ports := func(age int) fixed.Matrix {
		return fixed.FromFloats(kernel.Of(s.side.Ports(age)), s.portShift, precision)
	}
	x, advance, product := ports(0), transition(0).Multiplier(), fixed.FromFloats(kernel.Identity(s.n), nil, 0)
	largest := 0 // 2^largest bounds 1 and the norm of every factor so far that was not data
	for age := range s.t {
		if err := s.step(ctx, age); err != nil {
			return err
		}
		switch {
		case age == 0:
		case s.side.Invariant():
			largest = max(largest, x.NormExp())
			x = advance(x).Truncate(precision)
		default:
			product = transition(age - 1).Mul(product).Truncate(precision)
			largest = max(largest, product.NormExp())
			x = ports(age).Mul(product).Truncate(precision)
		}
		s.largest = max(largest, x.NormExp())
		// Products are exact. Cutting a matrix of data, or a result, moves it (or a
		// row of it) by under n·2⁻ᵖ, so a step adds d ≤ n·2⁻ᵖ(2^largest + 1).
		visit(age, x, s.growth+bits.Len(uint(s.n))-precision+largest+1)
	}
	return nil
}

func (p *pass) inFixedPoint(ctx context.Context, visit func(row)) error {
	whiten, tExp, exps := p.transform.Multiplier(), p.transform.NormExp(), make([]int, p.m)
	return p.candidates(ctx, p.precision, func(age int, x fixed.Matrix, errExp int) {
		z := whiten(x)
		for i := range exps {
			exps[i] = max(z.RowExp(i), errExp+tExp)
		}
		rounded := z.Floats(exps)
		for i, exp := range exps {
			// The product is exact, so the error is ‖x − x̂‖‖T‖ and the rounding to float64.
			err := up(math.Ldexp(1, errExp+tExp-exp) + 4*unit*norm(rounded.Row(i)))
			visit(row{age*p.m + i, rounded.Row(i), exp, err})
		}
		if p.floor > 0 {
			e := up(math.Ldexp(1, errExp))
			p.measureColumns(x.Floats(nil), float64(p.m)*e*e)
		}
	})
}

// measureColumns adds one age to the sums of squares, so that each term passes
// through at most m + t roundings.
func (p *pass) measureColumns(x kernel.Matrix, errorSquares float64) {
	sums := make([]float64, p.n)
	for i := range x.Rows {
		for j, v := range x.Row(i) {
			sums[j] += v * v
		}
	}
	for j, sum := range sums {
		p.squares[j] += sum
	}
	p.columnError += errorSquares
}

// floorRows visits the rows of √F·T: row j of T times √f·‖column j of R‖.
func (p *pass) floorRows(visit func(row)) {
	exps := make([]int, p.n)
	for j := range exps {
		exps[j] = p.transform.RowExp(j)
	}
	t := p.transform.Floats(exps)
	root, rootExp := math.Frexp(math.Sqrt(p.floor))
	for j, exp := range exps {
		if exp == fixed.ZeroExp {
			continue
		}
		column, z := math.Sqrt(p.squares[j]), t.View(j, 0, 1, t.Cols)
		size, sizeExp := math.Frexp(column)
		z.Scale(root * size)
		// The column's norm is off by the rows' errors. Relative errors come from its
		// sum (m + t), from rounding R̂ and T (4 each), and from two roots and two products.
		relative := up(up(math.Sqrt(p.columnError))/column + gamma(p.m+p.t+12))
		err := inf
		if relative < 0.25 {
			err = up(2 * relative * norm(z.Data))
		}
		visit(row{p.m*p.t + j, z.Data, exp + rootExp + sizeExp, err})
	}
}
