// Package kernel multiplies float64 matrices at the speed of the processor.
//
// The checker trusts one fact about it. Every entry that Mul, Gram or Apply returns,
// for an inner size k, is a sum of its k terms in some order, each operation rounded to
// nearest, fused or not. With u = 2⁻⁵³ and γₖ = ku/(1−ku), that gives
//
//	|fl(XY) − XY| ≤ γₖ|X||Y| + k·2⁻¹⁰⁷⁴.
//
// A long sum is taken in blocks, so that Roundings(k) may stand for k in γₖ.
//
// The only terms skipped are some with a zero of a square triangular factor, off its
// diagonal, so an infinity or a NaN always reaches the result. The order depends on
// the shapes and the micro-kernel, never on the thread count.
//
// Scaling a product, or adding it to a matrix, can take two more roundings, and MulOrScale
// and MulSymmetric can lose a NaN. The functions with Single in their names are outside the
// bound altogether. They are for designers, and a test keeps them out of the checker.
package kernel

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Matrix is a row-major view of Data. Unlike mat.Dense it may be empty.
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// New returns a matrix of zeros.
func New(rows, cols int) Matrix {
	// A new page that is read before it is written faults twice, and interrupts the other processors.
	const page = 512
	data := make([]float64, rows*cols)
	for at := 0; at < len(data); at += page {
		data[at] = 0
	}
	return Matrix{rows, cols, cols, data}
}

// Identity returns the n×n identity.
func Identity(n int) Matrix {
	m := New(n, n)
	m.AddDiagonal(1)
	return m
}

// Of views d without copying it.
func Of(d *mat.Dense) Matrix {
	raw := d.RawMatrix()
	return Matrix{raw.Rows, raw.Cols, raw.Stride, raw.Data}
}

// Vector views v as a single row.
func Vector(v []float64) Matrix { return Matrix{1, len(v), len(v), v} }

// Dense copies m, which must not be empty, into a gonum matrix.
func (m Matrix) Dense() *mat.Dense { return mat.NewDense(m.Rows, m.Cols, m.Clone().Data) }

// At returns entry (i, j).
func (m Matrix) At(i, j int) float64 { return m.Data[i*m.Stride+j] }

// Set stores entry (i, j).
func (m Matrix) Set(i, j int, v float64) { m.Data[i*m.Stride+j] = v }

// Row returns row i, sharing its storage.
func (m Matrix) Row(i int) []float64 { return m.Data[i*m.Stride : i*m.Stride+m.Cols] }

// View returns the rows×cols block whose corner is (i, j), sharing its storage.
func (m Matrix) View(i, j, rows, cols int) Matrix {
	if i < 0 || j < 0 || i+rows > m.Rows || j+cols > m.Cols {
		panic("kernel: view outside the matrix")
	}
	if rows == 0 || cols == 0 {
		return Matrix{Rows: rows, Cols: cols}
	}
	return Matrix{rows, cols, m.Stride, m.Data[i*m.Stride+j : (i+rows-1)*m.Stride+j+cols]}
}

// Copy overwrites m with src, which has the same shape.
func (m Matrix) Copy(src Matrix) {
	for i := range m.Rows {
		copy(m.Row(i), src.Row(i))
	}
}

// Clone returns a contiguous copy.
func (m Matrix) Clone() Matrix {
	if m.Stride == m.Cols && m.Rows*m.Cols > 0 {
		return Matrix{m.Rows, m.Cols, m.Cols, slices.Clip(slices.Clone(m.Data[:m.Rows*m.Cols]))} // which clears nothing first
	}
	c := New(m.Rows, m.Cols)
	c.Copy(m)
	return c
}

// Zero clears m.
func (m Matrix) Zero() {
	for i := range m.Rows {
		clear(m.Row(i))
	}
}

// AddDiagonal adds v to each diagonal entry.
func (m Matrix) AddDiagonal(v float64) {
	for i := range min(m.Rows, m.Cols) {
		m.Data[i*m.Stride+i] += v
	}
}

// Scale multiplies each entry by s.
func (m Matrix) Scale(s float64) {
	for i := range m.Rows {
		floats.Scale(s, m.Row(i))
	}
}

// AddScaled adds s·x to m.
func (m Matrix) AddScaled(s float64, x Matrix) {
	for i := range m.Rows {
		floats.AddScaled(m.Row(i)[:x.Cols], s, x.Row(i))
	}
}

// Ldexp returns the entries m[i,j]·2^shift(i,j), exact unless they leave the normal range.
func (m Matrix) Ldexp(shift func(i, j int) int) Matrix {
	out := New(m.Rows, m.Cols)
	for i := range out.Rows {
		row := out.Row(i)
		for j, v := range m.Row(i) {
			exp := shift(i, j)
			if exp < -1022 || exp > 1023 {
				row[j] = math.Ldexp(v, exp)
				continue
			}
			// 2^exp is a normal number, and the product is rounded once, as by math.Ldexp.
			row[j] = v * math.Float64frombits(uint64(exp+1023)<<52)
		}
	}
	return out
}
