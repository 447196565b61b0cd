package kernel

// Op says which factor of a product is transposed.
type Op int

// The three products.
const (
	NN Op = iota // a·b
	NT           // a·bᵀ
	TN           // aᵀ·b
)

// strided is a matrix or its transpose: entry (i, j) is data[i*rs+j*cs].
type strided struct {
	rows, cols, rs, cs int
	data               []float64
}

func orient(m Matrix, transposed bool) strided {
	if transposed {
		return strided{m.Cols, m.Rows, 1, m.Stride, m.Data}
	}
	return strided{m.Rows, m.Cols, m.Stride, 1, m.Data}
}

func (s strided) transposed() strided { return strided{s.cols, s.rows, s.cs, s.rs, s.data} }

// upperTriangular reports whether s is square, with only zeros below its diagonal.
func (s strided) upperTriangular() bool {
	if s.rows != s.cols {
		return false
	}
	for at := range s.rows {
		// Read along the storage: the start of a row, or the end of a column.
		line := s.data[at*s.rs:][:at]
		if s.cs != 1 {
			line = s.data[at*s.cs:][at+1 : s.rows]
		}
		for _, v := range line {
			if v != 0 {
				return false
			}
		}
	}
	return true
}

// Mul returns the product of a and b.
func Mul(a, b Matrix, op Op) Matrix {
	c := New(orient(a, op == TN).rows, orient(b, op == NT).cols)
	AddMul(c, 1, a, b, op)
	return c
}

// AddMul adds alpha times the product of a and b to c, which overlaps neither.
// The entries of b are multiplied by alpha first.
func AddMul(c Matrix, alpha float64, a, b Matrix, op Op) {
	product{c: c, alpha: alpha, a: orient(a, op == TN), b: orient(b, op == NT)}.run()
}

// Gram returns aᵀa for op TN and aaᵀ for op NT. It is exactly symmetric.
func Gram(a Matrix, op Op) Matrix {
	n := orient(a, op == TN).rows
	c := New(n, n)
	AddGram(c, 1, a, op)
	return c
}

// AddGram adds alpha·Gram(a, op) to c. It reads the lower triangle of c and writes both.
func AddGram(c Matrix, alpha float64, a Matrix, op Op) {
	product{c: c, alpha: alpha, a: orient(a, op == TN), b: orient(a, op == NT), lower: true}.run()
	c.copyLowerToUpper()
}

// Packed is a right factor laid out once for many products.
type Packed struct {
	b      strided // without its entries
	upper  bool    // b is upper triangular
	single bool
	slices []slice
}

// Pack prepares b.
func Pack(b Matrix) Packed { return newPacked(b, false) }

func newPacked(b Matrix, single bool) Packed {
	source := product{alpha: 1, b: orient(b, false), single: single}
	source.upperB = source.b.upperTriangular()
	p := Packed{b: strided{rows: b.Rows, cols: b.Cols}, upper: source.upperB, single: single}
	for l := 0; l < b.Rows; l += depth {
		var s slice
		source.pack(&s, l)
		p.slices = append(p.slices, s)
	}
	return p
}

// Apply overwrites c with a times the packed factor.
func (p Packed) Apply(c, a Matrix) {
	c.Zero()
	product{c: c, a: orient(a, false), b: p.b, upperB: p.upper, packed: p.slices, single: p.single}.run()
}
