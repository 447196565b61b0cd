package kernel

// The products in this file round their factors to float32, which doubles the speed. They are
// for entries of order 1 at most: each is off by 2⁻²⁴ of itself, and by 2⁻⁶⁰. Sums of up to
// depth terms are rounded to float32 too. Without a micro-kernel for that, they work in float64.

// PackSingle is Pack, for products in single precision.
func PackSingle(b Matrix) Packed { return newPacked(b, active.runSingle != nil) }

// AddMulSingle adds the product of a and b to c, in single precision.
func AddMulSingle(c, a, b Matrix, op Op) {
	product{c: c, alpha: 1, a: orient(a, op == TN), b: orient(b, op == NT), single: active.runSingle != nil}.run()
}

// AddLowerSingle is AddMulSingle for the lower triangle alone, in half the time.
// c is lower triangular, and stays so.
func AddLowerSingle(c, a, b Matrix, op Op) {
	product{c: c, alpha: 1, a: orient(a, op == TN), b: orient(b, op == NT), single: active.runSingle != nil, lower: true}.run()
	for i := range c.Rows {
		clear(c.Row(i)[i+1 : min(c.Cols, i+maxTileRows+2*maxTileCols)]) // of the tiles across the diagonal
	}
}

// MulSymmetricSingle is MulSymmetric in single precision.
func MulSymmetricSingle(a, b Matrix, op Op) Matrix {
	n := orient(a, op == TN).rows
	c := New(n, n)
	AddLowerSingle(c, a, b, op)
	c.copyLowerToUpper()
	return c
}

// narrow rounds v to a float32 that is a multiple of 2⁻⁶⁰. No product of two is then
// subnormal, which would be slow.
func narrow(v float64) float32 {
	const offset = 0x1p-36
	return float32(float32(v)+offset) - offset
}

// narrowRows rounds count rows of that length, which begin stride apart in src and step apart in dst.
func narrowRows(dst []float32, step int, src []float64, stride, count, length int) {
	done := length / 4 * 4
	if done > 0 {
		active.narrowFours(dst[:(count-1)*step+done], step, src[:(count-1)*stride+done], stride, count, done)
	}
	if done < length {
		narrowRowsGeneric(dst[done:], step, src[done:], stride, count, length-done)
	}
}

func narrowRowsGeneric(dst []float32, step int, src []float64, stride, count, length int) {
	for i := range count {
		for j, v := range src[i*stride:][:length] {
			dst[i*step+j] = narrow(v)
		}
	}
}

// packSingle is packPanel in single precision, for an alpha of 1.
func packSingle(panel []float32, nr int, src []float64, b strided, cols int) {
	k := len(panel) / nr
	if cols < nr {
		clear(panel)
	}
	if b.cs == 1 {
		narrowRows(panel, nr, src, b.rs, k, cols)
		return
	}
	for c := range cols {
		for l, v := range src[c*b.cs:][:k] {
			panel[l*nr+c] = narrow(v)
		}
	}
}

// narrowBand rounds a band into w.singleBand, with rows of zeros up to a whole strip,
// and returns its layout there.
func (w *workspace) narrowBand(a strided) strided {
	padding := roundUp(a.rows, active.rows) - a.rows
	if a.cs == 1 {
		narrowRows(w.singleBand[:], a.cols, a.data, a.rs, a.rows, a.cols)
		clear(w.singleBand[a.rows*a.cols:][:padding*a.cols])
		return strided{rows: a.rows, cols: a.cols, rs: a.cols, cs: 1}
	}
	narrowRows(w.singleBand[:], singleBandStride, a.data, a.cs, a.cols, a.rows)
	for l := 0; l < a.cols && padding > 0; l++ {
		clear(w.singleBand[l*singleBandStride+a.rows:][:padding])
	}
	return strided{rows: a.rows, cols: a.cols, rs: 1, cs: singleBandStride}
}

// singleStrip is strip in single precision.
func (p *product) singleStrip(w *workspace, s *slice, a []float32, rs, cs, i, start, end int) {
	mr, nr := active.rows, p.tileCols()
	rows := min(mr, p.c.Rows-i)
	for j := start; j < end; j += nr {
		c, cols := p.c.Data[i*p.c.Stride+j:], min(nr, p.c.Cols-j)
		panel := s.singles[(j-s.first)*s.rows:]
		terms := p.terms(s, i+mr, j+nr)
		switch {
		case terms <= 0:
		case rows == mr && cols == nr:
			active.runSingle(terms, a, rs, cs, panel, c, p.c.Stride)
		default:
			tile := w.tile[:mr*nr]
			clear(tile)
			active.runSingle(terms, a, rs, cs, panel, tile, nr)
			addTile(c, p.c.Stride, tile, nr, rows, cols)
		}
	}
}

// NewGramSumSingle is NewGramSum, in single precision.
func NewGramSumSingle(n int) *GramSum {
	s := NewGramSum(n)
	s.single = active.runSingle != nil
	return s
}
