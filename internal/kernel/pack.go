package kernel

// A slice is up to depth rows of a right factor, cut into zero-padded panels as wide as a tile.
// Each panel is row-major. That of the columns from j on starts at (j − first)·rows.
type slice struct {
	start, rows int // the rows of the factor that it holds
	first       int // the first column that it holds; those before it are zero
	doubles     []float64
	singles     []float32 // in place of doubles, in single precision
}

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }

// resize returns a list of that length, in the storage of the old one if it fits.
func resize[T float32 | float64](old []T, length int) []T {
	if length <= cap(old) {
		return old[:length]
	}
	return make([]T, length)
}

// pack fills s with alpha times the rows of b from l on.
func (p *product) pack(s *slice, l int) {
	nr := p.tileCols()
	s.start = l
	s.rows = min(depth, p.b.rows-l)
	s.first = 0
	if p.upperB {
		s.first = l / nr * nr
	}
	size := s.rows * roundUp(p.b.cols-s.first, nr)
	if p.single {
		s.singles = resize(s.singles, size)
	} else {
		s.doubles = resize(s.doubles, size)
	}
	for j := s.first; j < p.b.cols; j += nr {
		at, cols := (j-s.first)*s.rows, min(nr, p.b.cols-j)
		src := p.b.data[l*p.b.rs+j*p.b.cs:]
		if p.single {
			packSingle(s.singles[at:][:nr*s.rows], nr, src, p.b, cols)
		} else {
			packPanel(s.doubles[at:][:nr*s.rows], nr, src, p.b, p.alpha, cols)
		}
	}
}

// packPanel fills a panel of width nr with alpha times that many columns of b, which begin at src.
func packPanel(panel []float64, nr int, src []float64, b strided, alpha float64, cols int) {
	k := len(panel) / nr
	if cols < nr {
		clear(panel)
	}
	if b.cs != 1 {
		transpose(panel, nr, src, b.cs, alpha, cols, k)
		return
	}
	for l := range k {
		out, in := panel[l*nr:][:cols], src[l*b.rs:][:cols]
		if alpha == 1 {
			copy(out, in)
			continue
		}
		for c, v := range in {
			out[c] = alpha * v
		}
	}
}
