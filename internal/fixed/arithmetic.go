package fixed

import (
	"math/big"
	"slices"

	"example.org/sacert/internal/kernel"
)

// A sum is a matrix whose digits have not been carried yet. Cells stay below 2⁶² in size.
type sum struct {
	rows, cols, size, low int
	cells                 []int64
}

// newSum leaves three planes spare, where the carries out of the top cells end.
func newSum(rows, cols, low, planes int) sum {
	return sum{rows, cols, rows * cols, low, make([]int64, (planes+3)*rows*cols)}
}

// add adds factor times whole planes of integers, the first at the given place.
func (s sum) add(place int, factor int64, planes []float64) {
	if len(planes) == 0 {
		return
	}
	cells := s.cells[(place-s.low)*s.size:][:len(planes)]
	for i, d := range planes {
		cells[i] += factor * int64(d)
	}
}

// carry brings every cell into [−2²⁰, 2²⁰) without changing the value.
func (s sum) carry() {
	for i := range len(s.cells) - s.size {
		c := (s.cells[i] + half) >> digitBits
		s.cells[i] -= c << digitBits
		s.cells[i+s.size] += c
	}
}

func (s sum) matrix() Matrix {
	s.carry()
	first, end := slices.IndexFunc(s.cells, func(c int64) bool { return c != 0 }), len(s.cells)
	if first < 0 {
		return Matrix{Rows: s.rows, Cols: s.cols}
	}
	for s.cells[end-1] == 0 {
		end--
	}
	first, end = first/s.size, (end-1)/s.size+1
	m := Matrix{s.rows, s.cols, s.low + first, end - first, make([]float64, (end-first)*s.size)}
	for i, c := range s.cells[first*s.size : end*s.size] {
		m.digits[i] = float64(c)
	}
	return m
}

// Add returns m + x.
func (m Matrix) Add(x Matrix) Matrix { return m.combine(1, x) }

// Sub returns m − x.
func (m Matrix) Sub(x Matrix) Matrix { return m.combine(-1, x) }

func (m Matrix) combine(sign int64, x Matrix) Matrix {
	if m.Rows != x.Rows || m.Cols != x.Cols {
		panic("fixed: shapes do not match")
	}
	low := min(m.low, x.low)
	s := newSum(m.Rows, m.Cols, low, max(m.low+m.planes, x.low+x.planes)-low)
	s.add(m.low, 1, m.digits)
	s.add(x.low, sign, x.digits)
	return s.matrix()
}

// Shift returns m·2^exp.
func (m Matrix) Shift(exp int) Matrix {
	s := newSum(m.Rows, m.Cols, m.low+place(exp), m.planes)
	s.add(s.low, 1<<(exp-place(exp)*digitBits), m.digits)
	return s.matrix()
}

// Mul returns m·x.
func (m Matrix) Mul(x Matrix) Matrix { return x.Multiplier()(m) }

// Multiplier returns the function x ↦ x·m, with m packed once for all calls.
func (m Matrix) Multiplier() func(x Matrix) Matrix {
	packed := make([]kernel.Packed, m.planes)
	for l := range packed {
		packed[l] = kernel.Pack(m.view(l))
	}
	return func(x Matrix) Matrix {
		if x.Cols != m.Rows || x.Cols > MaxInner {
			panic("fixed: shapes do not match, or the inner size is too large to be exact")
		}
		stack := kernel.Matrix{Rows: x.planes * x.Rows, Cols: x.Cols, Stride: x.Cols, Data: x.digits}
		s, product := newSum(x.Rows, m.Cols, x.low+m.low, x.planes+m.planes), kernel.New(stack.Rows, m.Cols)
		for l, plane := range packed {
			plane.Apply(product, stack)
			s.add(s.low+l, 1, product.Data)
			if l%256 == 255 { // 256 terms of size 2⁵³ stay below 2⁶²
				s.carry()
			}
		}
		return s.matrix()
	}
}

// At returns entry (i, j) exactly.
func (m Matrix) At(i, j int) *big.Float {
	v := new(big.Int)
	for l := m.planes - 1; l >= 0; l-- {
		v.Lsh(v, digitBits).Add(v, big.NewInt(int64(m.plane(l)[i*m.Cols+j])))
	}
	x := new(big.Float).SetPrec(big.MaxPrec).SetInt(v)
	return x.SetMantExp(x, m.low*digitBits)
}
