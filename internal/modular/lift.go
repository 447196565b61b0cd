package modular

import (
	"context"
	"iter"
	"math/big"
	"slices"

	"example.org/sacert/internal/kernel"
)

// A Guess proposes a null space. At the places in Free, Null[k] is zero but for
// one common value at Free[k]. Null is nil when nothing could be lifted yet.
type Guess struct {
	Rank  int // modulo the latest prime
	Prime int64
	Free  []int
	Null  [][]*big.Int
}

// Directions guesses up to count vectors, with an entry for each state, that
// are orthogonal to the rows. It lifts them from residues to integers with ever
// more primes, until ctx ends or after about work multiply-adds.
func (r Rows) Directions(ctx context.Context, count int, work float64) iter.Seq[Guess] {
	n, _, _ := r.Side.Dims()
	return r.guesses(n, count, work, func(f field) (*Echelon, error) { return r.reduce(ctx, f) })
}

// Relations is like Directions, but guesses combinations of the rows that vanish,
// with an entry for each candidate up to some index. In a Krylov space it gives
// just the first for each channel, which implies the later ones. They are often
// short where the directions are long, as for copies of one subsystem.
func (r Rows) Relations(ctx context.Context, basis *Echelon, work float64) iter.Seq[Guess] {
	n, m, t := r.Side.Dims()
	var indices []int
	for index := range m * t {
		_, follows := slices.BinarySearch(basis.sources, index-m)
		if r.Has(index) && (!r.Krylov() || index < m || follows) {
			indices = append(indices, index)
		}
	}
	if len(indices) == 0 || len(indices) > 4*n+m {
		return func(func(Guess) bool) {}
	}
	return r.guesses(slices.Max(indices)+1, len(indices), work, func(f field) (*Echelon, error) {
		rows, next := kernel.New(len(indices), n), 0
		for age, block := range f.candidates(r.Side) {
			for ; next < len(indices) && indices[next]/m == age; next++ {
				copy(rows.Row(next), block.Row(indices[next]%m))
			}
			if next == len(indices) || ctx.Err() != nil {
				break
			}
		}
		e, columns := &Echelon{field: f, columns: indices}, rows.T()
		for state := 0; state < n && ctx.Err() == nil; state++ {
			e.insert(state, columns.Row(state))
		}
		return e, ctx.Err()
	})
}

func (r Rows) guesses(length, count int, work float64, reduce func(field) (*Echelon, error)) iter.Seq[Guess] {
	return func(yield func(Guess) bool) {
		n, m, ages := r.Side.Dims()
		var l *lifting
		for f, left := firstField, work; left > 0 && f.p > 1000; f = f.next() {
			e, err := reduce(f)
			if err != nil {
				return
			}
			switch order := l.compare(e); {
			case order > 0:
				continue // an unlucky prime
			case order < 0:
				l = newLifting(e, count)
			}
			l.absorb(e)
			if r.Krylov() {
				ages = min(ages, e.Rank()/m+8)
			}
			left -= 2e4 + float64(ages)*float64(n*n+400)*float64(m+1) + 30*float64(len(l.free)*len(l.columns))*float64(l.primes/16+10)
			if l.primes&(l.primes-1) == 0 && !yield(l.guess(e, length)) {
				return
			}
		}
	}
}

// A lifting holds the entries of null vectors modulo a product of primes.
type lifting struct {
	columns, pivots []int
	free            []int        // positions in columns
	entries         [][]*big.Int // by vector, then position
	modulus         *big.Int
	primes          int
}

func newLifting(e *Echelon, count int) *lifting {
	l := &lifting{columns: e.columns, pivots: e.Pivots(), modulus: big.NewInt(1)}
	for j := range e.columns {
		if len(l.free) < count && !slices.Contains(e.pivots, j) {
			l.free, l.entries = append(l.free, j), append(l.entries, zeros(len(e.columns)))
		}
	}
	return l
}

func zeros(n int) []*big.Int {
	v := make([]*big.Int, n)
	for i := range v {
		v[i] = new(big.Int)
	}
	return v
}

// compare is negative when e shows that the earlier primes were unlucky: the
// true pivots are the most numerous, and then the earliest.
func (l *lifting) compare(e *Echelon) int {
	switch {
	case l == nil:
		return -1
	case e.Rank() != len(l.pivots):
		return len(l.pivots) - e.Rank()
	}
	return slices.Compare(e.Pivots(), l.pivots)
}

// absorb adds one prime by the Chinese remainder theorem.
func (l *lifting) absorb(e *Echelon) {
	for k := len(e.rows) - 2; k >= 0 && len(l.free) > 0; k-- {
		e.eliminate(e.rows[k], k+1)
	}
	p, scratch := big.NewInt(e.field.p), new(big.Int)
	inverse := e.field.power(scratch.Mod(l.modulus, p).Int64(), e.field.p-2)
	update := func(x *big.Int, residue int64) {
		step := (residue + 2*e.field.p - scratch.Mod(x, p).Int64()) * inverse % e.field.p
		x.Add(x, scratch.Mul(l.modulus, scratch.SetInt64(step)))
	}
	for v, j := range l.free {
		update(l.entries[v][j], 1)
		for k, pivot := range e.pivots {
			update(l.entries[v][pivot], -int64(e.rows[k][j]))
		}
	}
	l.modulus.Mul(l.modulus, p)
	l.primes++
}

// guess looks for one small denominator that makes every entry a small integer.
func (l *lifting) guess(e *Echelon, length int) Guess {
	g := Guess{Rank: e.Rank(), Prime: e.field.p}
	limit, scale := (l.modulus.BitLen()-3)/2, big.NewInt(1)
	scaled := func(x *big.Int) *big.Int {
		y := new(big.Int).Mul(x, scale)
		if y.Mod(y, l.modulus).BitLen() > limit {
			y.Sub(y, l.modulus)
		}
		return y
	}
	for _, x := range slices.Concat(l.entries...) {
		if y := scaled(x); y.BitLen() > limit && scale.Mul(scale, denominator(y, l.modulus, limit)).BitLen() > limit {
			return g
		}
	}
	for v, j := range l.free {
		y := zeros(length)
		for at, x := range l.entries[v] {
			y[l.columns[at]] = scaled(x)
		}
		g.Free, g.Null = append(g.Free, l.columns[j]), append(g.Null, y)
	}
	return g
}

// denominator runs Euclid's algorithm to find the d for which d·x is congruent
// to a number of at most limit bits.
func denominator(x, modulus *big.Int, limit int) *big.Int {
	r0, r1 := new(big.Int).Set(modulus), new(big.Int).Mod(x, modulus)
	d0, d1, q := big.NewInt(0), big.NewInt(1), new(big.Int)
	for r1.BitLen() > limit {
		q.QuoRem(r0, r1, r0)
		d0.Sub(d0, q.Mul(q, d1))
		r0, r1, d0, d1 = r1, r0, d1, d0
	}
	return d1.Abs(d1)
}
