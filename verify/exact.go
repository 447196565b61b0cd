package verify

import (
	"context"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// An exactNumber is a big.Float at the largest precision, which makes its sums
// and products exact.
type exactNumber = *big.Float

type exactVector []exactNumber

func exactZeros(n int) exactVector {
	v := make(exactVector, n)
	for i := range v {
		v[i] = exactly(0)
	}
	return v
}

func exactAxis(n, i int) exactVector {
	v := exactZeros(n)
	v[i].SetInt64(1)
	return v
}

func exactIntegers(x []*big.Int) exactVector {
	v := exactZeros(len(x))
	for i, entry := range x {
		v[i].SetInt(entry)
	}
	return v
}

func exactRows(d *mat.Dense) []exactVector {
	rows, zero := make([]exactVector, d.RawMatrix().Rows), exactly(0)
	for i := range rows {
		rows[i] = slices.Repeat(exactVector{zero}, d.RawMatrix().Cols)
		for j, v := range d.RawRowView(i) {
			if v != 0 {
				rows[i][j] = exactly(v)
			}
		}
	}
	return rows
}

func (v exactVector) isZero() bool {
	return !slices.ContainsFunc(v, func(x exactNumber) bool { return x.Sign() != 0 })
}

// integers returns v times the power of two that makes it the smallest integers.
func (v exactVector) integers() []*big.Int {
	least, found := 0, false
	for _, x := range v {
		if last := x.MantExp(nil) - int(x.MinPrec()); x.Sign() != 0 && (!found || last < least) {
			least, found = last, true
		}
	}
	out := make([]*big.Int, len(v))
	for i, x := range v {
		out[i], _ = new(big.Float).SetMantExp(x, -least).Int(nil)
	}
	return out
}

// A meter bounds the work of exact arithmetic, whose numbers can grow without
// limit. It counts products of machine words, so that verdicts repeat.
type meter struct {
	ctx  context.Context
	left float64
}

// exactWork is about ten seconds.
const exactWork = 1e10

// spend charges for a product of two numbers of the given lengths in bits.
func (m *meter) spend(a, b int) {
	short, long := float64(min(a, b)/64+1), float64(max(a, b)/64+1)
	m.left -= 100 + long*(4+min(short, 40+short/8))
}

func (m *meter) exhausted() bool { return m.left < 0 || m.ctx.Err() != nil }

// addProduct adds a·b to sum.
func (m *meter) addProduct(sum, a, b exactNumber) {
	if a.Sign() != 0 && b.Sign() != 0 {
		m.spend(int(a.MinPrec()), int(b.MinPrec()))
		sum.Add(sum, exactly(0).Mul(a, b))
	}
}

// apply returns the products of v with each of the rows. Once the meter is
// exhausted the result is incomplete, so callers ask before they use it.
func (m *meter) apply(rows []exactVector, v exactVector) exactVector {
	out := exactZeros(len(rows))
	for i := 0; i < len(rows) && !m.exhausted(); i++ {
		m.left -= 2 * float64(len(v))
		for j, x := range v {
			m.addProduct(out[i], rows[i][j], x)
		}
	}
	return out
}
