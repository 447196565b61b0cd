package gramian

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"

	"example.org/sacert/internal/fixed"
	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/progress"
	"example.org/sacert/verify/internal/proof/exact"
	"example.org/sacert/verify/internal/proof/rounding"
)

// A Row of Z is 2^Exp times a vector within Err of Z, which is valid only during the
// call that receives it. The N candidates come first, by index, and then the rows of the floor.
type Row struct {
	Index int
	Z     []float64
	Exp   int
	Err   float64
}

// Unscaled returns a copy of the row with Exp = 0.
func (r Row) Unscaled() Row {
	z := kernel.Vector(r.Z).Ldexp(func(_, _ int) int { return r.Exp })
	// Scaling is exact but for underflow, which Up covers.
	return Row{Index: r.Index, Z: z.Data, Err: rounding.Up(math.Ldexp(r.Err, r.Exp))}
}

// A Pass is one computation of the rows of Z = RT.
type Pass struct {
	*Scaled
	Floor     float64
	Transform fixed.Matrix // T, n×r, in scaled coordinates; the zero value is I, which float64 need not multiply by
	Precision int          // bits after the point; 0 for float64, which needs an invariant side

	// Under a floor: the squares in each column of R̂, and a bound on the square of
	// the error of any column.
	squares     []float64
	columnError float64
}

// Run calls visit on each row of Z. It leaves in Transform the T that it used,
// which in float64 is a rounded one.
func (p *Pass) Run(ctx context.Context, visit func(Row)) error {
	p.squares = make([]float64, p.n)
	p.columnError = 0
	identity := p.Transform.Rows == 0
	if identity {
		p.Transform = fixed.Identity(p.n)
	}
	var err error
	switch {
	case p.Precision > 0:
		err = p.inFixedPoint(ctx, visit)
	case p.side.Invariant():
		err = p.inFloat64(ctx, identity, visit)
	default:
		err = errors.New("a time-varying side needs fixed point")
	}
	if err == nil && p.Floor > 0 {
		p.floorRows(visit)
	}
	return err
}

// ColumnSquares estimates the diagonal of G, after a run under a floor.
func (p *Pass) ColumnSquares() []float64 { return slices.Clone(p.squares) }

// Vector returns Tx exactly, in the side's own coordinates.
func (p *Pass) Vector(x []float64) exact.Vector {
	y := exact.Product(p.Transform, x)
	for j, entry := range y {
		entry.SetMantExp(entry, -p.shift[j])
	}
	return y
}

func (p *Pass) inFloat64(ctx context.Context, identity bool, visit func(Row)) error {
	tNorm, tRounding := 1.0, 0.0
	var whiten kernel.Packed
	var z kernel.Matrix
	if !identity {
		// T is any matrix, so rounding it here is harmless, as long as the rounded one
		// is the T from now on.
		t := p.Transform.Floats(nil)
		if !(rounding.Frobenius(t) < inf) {
			t = kernel.New(t.Rows, t.Cols)
		}
		z = kernel.New(p.m, t.Cols)
		p.Transform = fixed.FromFloats(t, nil, fixed.Exact)
		tNorm = rounding.SpectralNorm(t)
		tRounding = rounding.Gamma(kernel.Roundings(p.n)) * rounding.AbsNorm(t)
		whiten = kernel.Pack(t)
	}
	transition := kernel.Of(p.side.Transition(0)).Ldexp(p.transitionShift)
	advance := kernel.Pack(transition)
	stepRounding := rounding.Gamma(kernel.Roundings(p.n)) * rounding.AbsNorm(transition)
	x := kernel.Of(p.side.Ports(0)).Ldexp(p.portShift)
	next := kernel.New(p.m, p.n)

	// Each step adds to a row an error of size d ≤ γ‖|S|‖‖x̂‖, and Up covers the
	// underflow in scaling S. The ports are off only by underflow. At age j the
	// error is at most Σₖ ‖Sᵏ‖·dⱼ₋ₖ. Past a window, that sum is bounded by its
	// largest power times the sum of its d. A restart counts as age 0, with its own d.
	window := min(p.t, 256)
	period := p.t // of the restarts
	var restarts *restarter
	if p.restartsPay() {
		window, period = restartPeriod, restartPeriod
		restarts = p.newRestarter(80 + p.growth)
	}
	recent := kernel.New(p.m, window) // each channel's d within the window, newest first
	older := make([]float64, p.m)     // the sum of its d past the window
	farPower := 0.0
	sizes := make([]float64, p.m)
	added := make([]float64, p.m) // each channel's d at this age
	for age := range p.t {
		if err := progress.Step(ctx, p.task, age, p.t); err != nil {
			return err
		}
		for i, size := range sizes {
			added[i] = rounding.Up(stepRounding * size)
		}
		steps := age % period // since the last restart
		switch {
		case steps > 0:
			advance.Apply(next, x)
			x, next = next, x
		case age > 0:
			restarts.next(x, added)
		}
		if steps >= window {
			farPower = max(farPower, p.powers[steps])
		}
		if identity {
			z = x
		} else {
			whiten.Apply(z, x)
		}
		errorSquares := 0.0
		for i := range p.m {
			d := recent.Row(i)
			older[i] += d[window-1]
			copy(d[1:], d)
			d[0] = added[i]
			e := farPower * older[i] // zero under restarts, whose period is the window
			for k, power := range p.powers[:min(window, steps+1)] {
				e += power * d[k]
			}
			e = rounding.Up(e)
			sizes[i] = rounding.Norm(x.Row(i))
			errorSquares += e * e
			// ‖xT − fl(x̂T)‖ ≤ ‖x − x̂‖‖T‖ + γ‖x̂‖‖|T|‖.
			visit(Row{age*p.m + i, z.Row(i), 0, rounding.Up(e*tNorm + tRounding*sizes[i])})
		}
		if p.Floor > 0 {
			p.measureColumns(x, errorSquares)
		}
	}
	return nil
}

// Candidates calls visit on the candidates of each age, each row within 2^errExp.
func (s *Scaled) Candidates(ctx context.Context, precision int, visit func(age int, x fixed.Matrix, errExp int)) error {
	rows := s.m
	if !s.side.Invariant() {
		rows = max(s.m, s.n)
	}
	if precision > maxExp || precision*rows*s.n > 1<<32 { // some gigabytes
		return ErrTooManyBits
	}
	transition := func(age int) fixed.Matrix {
		return fixed.FromFloats(kernel.Of(s.side.Transition(age)), s.transitionShift, precision)
	}
	ports := func(age int) fixed.Matrix {
		return fixed.FromFloats(kernel.Of(s.side.Ports(age)), s.portShift, precision)
	}
	x := ports(0)
	advance := transition(0).Multiplier()
	product := fixed.Identity(s.n)
	largest := 0 // 2^largest bounds 1 and the norm of every factor so far that was not data
	for age := range s.t {
		if err := progress.Step(ctx, s.task, age, s.t); err != nil {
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

func (p *Pass) inFixedPoint(ctx context.Context, visit func(Row)) error {
	whiten := p.Transform.Multiplier()
	tExp := p.Transform.NormExp()
	exps := make([]int, p.m)
	return p.Candidates(ctx, p.Precision, func(age int, x fixed.Matrix, errExp int) {
		z := whiten(x)
		for i := range exps {
			exps[i] = max(z.RowExp(i), errExp+tExp)
		}
		rounded := z.Floats(exps)
		for i, exp := range exps {
			// The product is exact, so the error is ‖x − x̂‖‖T‖ and the rounding to float64.
			err := rounding.Up(math.Ldexp(1, errExp+tExp-exp) + 4*rounding.Unit*rounding.Norm(rounded.Row(i)))
			visit(Row{age*p.m + i, rounded.Row(i), exp, err})
		}
		if p.Floor > 0 {
			e := rounding.Up(math.Ldexp(1, errExp))
			p.measureColumns(x.Floats(nil), float64(p.m)*e*e)
		}
	})
}

// measureColumns adds one age to the sums of squares, so that each term passes
// through at most m + t roundings.
func (p *Pass) measureColumns(x kernel.Matrix, errorSquares float64) {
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
func (p *Pass) floorRows(visit func(Row)) {
	exps := make([]int, p.n)
	for j := range exps {
		exps[j] = p.Transform.RowExp(j)
	}
	t := p.Transform.Floats(exps)
	root, rootExp := math.Frexp(math.Sqrt(p.Floor))
	for j, exp := range exps {
		if exp == fixed.ZeroExp {
			continue
		}
		column := math.Sqrt(p.squares[j])
		z := t.View(j, 0, 1, t.Cols)
		size, sizeExp := math.Frexp(column)
		z.Scale(root * size)
		// The column's norm is off by the rows' errors. Relative errors come from its
		// sum (m + t), from rounding R̂ and T (4 each), and from two roots and two products.
		relative := rounding.Up(rounding.Up(math.Sqrt(p.columnError))/column + rounding.Gamma(p.m+p.t+12))
		err := inf
		if relative < 0.25 {
			err = rounding.Up(2 * relative * rounding.Norm(z.Data))
		}
		visit(Row{p.m*p.t + j, z.Data, exp + rootExp + sizeExp, err})
	}
}
