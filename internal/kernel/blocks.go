package kernel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// A product takes depth terms of every entry at a time. It packs that slice of the right
// factor, and shares out bands of rows among the threads. Each band meets width columns of the
// slice at a time, which a micro-kernel streams from the L2 cache for one strip of rows after another.
const (
	depth  = 256
	width  = 240 // a multiple of every micro-kernel's columns
	height = 96  // of a band; a multiple of every micro-kernel's rows

	// bandStride is that of a transposed band. As an odd number of cache lines, it uses every set of the cache.
	bandStride       = height + 8
	singleBandStride = height + 16

	maxTileRows, maxTileCols = 8, 24

	parallelWork = 1 << 22 // multiply-adds in a slice below which a thread costs more than it saves
)

// A microKernel adds to a rows×cols tile c, with row stride ldc, the product of
// a rows×k strip, whose entry (i, l) is a[i*rs+l*cs], and a packed panel b. It sums from
// zero, and adds c last.
type microKernel struct {
	name       string
	rows, cols int
	run        func(k int, a []float64, rs, cs int, b, c []float64, ldc int)
	byRows     bool // run needs cs = 1

	// runSingle is run in float32, on a tile of twice as many columns. It may be nil.
	runSingle func(k int, a []float32, rs, cs int, b []float32, c []float64, ldc int)
	// narrowFours comes with it, and is narrowRowsGeneric for a length that is a positive multiple of 4.
	narrowFours func(dst []float32, step int, src []float64, stride, count, length int)
}

// active is the fastest micro-kernel this processor has.
var active = available()[0]

// Roundings bounds how many roundings a term passes through, in an entry of Mul, Gram or Apply
// with inner size k. It may stand for k in γₖ. A micro-kernel sums up to depth terms from zero,
// with one rounding for each, and the sums of the ⌈k/depth⌉ blocks are then added in turn.
func Roundings(k int) int { return min(k, depth+(k+depth-1)/depth) }

type product struct {
	c      Matrix
	alpha  float64
	a, b   strided
	packed []slice // b, when it is packed already
	lower  bool    // skip the tiles above the diagonal
	single bool    // multiply in float32

	lowerA, upperB bool // the factor is triangular
}

func (p *product) tileCols() int {
	if p.single {
		return 2 * active.cols
	}
	return active.cols
}

// terms returns how many of a slice's terms can be nonzero in the rows before i and the columns before j.
func (p *product) terms(s *slice, i, j int) int {
	k := s.rows
	if p.lowerA {
		k = min(k, i-s.start)
	}
	if p.upperB {
		k = min(k, j-s.start)
	}
	return k
}

type workspace struct {
	slice      slice
	band       [depth * bandStride]float64
	singleBand [depth * singleBandStride]float32
	strip      [maxTileRows * depth]float64
	tile       [maxTileRows * 2 * maxTileCols]float64
}

// workspaces holds the idle ones. A sync.Pool would drop them under the race detector.
var workspaces = make(chan *workspace, 64)

func newWorkspace() *workspace {
	select {
	case w := <-workspaces:
		return w
	default:
		return new(workspace)
	}
}

func (w *workspace) release() {
	select {
	case workspaces <- w:
	default:
	}
}

func (p product) run() {
	if p.a.cols != p.b.rows || p.c.Rows != p.a.rows || p.c.Cols != p.b.cols {
		panic("kernel: shapes do not match")
	}
	if p.c.Rows == 0 || p.c.Cols == 0 {
		return
	}
	p.lowerA = p.a.transposed().upperTriangular()
	if p.packed == nil {
		p.upperB = p.b.upperTriangular()
	}
	w := newWorkspace()
	defer w.release()
	for l := 0; l < p.b.rows; l += depth {
		s := &w.slice
		if p.packed == nil {
			p.pack(s, l)
		} else {
			s = &p.packed[l/depth]
		}
		threads := min(p.c.Rows*p.c.Cols*s.rows/parallelWork, p.c.Rows/height)
		if threads > 1 {
			p.spread(w, s, threads)
			continue
		}
		for i := 0; i < p.c.Rows; i += height {
			p.band(w, s, i)
		}
	}
}

// spreading counts the calls of spread in progress, which divide the processors among them.
var spreading atomic.Int32

// spread adds a slice's terms to every band, on up to that many threads. The last bands
// go first, since in a triangle they are the longest.
func (p product) spread(own *workspace, s *slice, threads int) {
	calls := int(spreading.Add(1))
	defer spreading.Add(-1)
	var left atomic.Int64
	left.Store(int64((p.c.Rows + height - 1) / height))
	work := func(w *workspace) {
		for band := left.Add(-1); band >= 0; band = left.Add(-1) {
			p.band(w, s, int(band)*height)
		}
	}
	var group sync.WaitGroup
	for range min(threads, runtime.GOMAXPROCS(0)/calls) - 1 {
		group.Go(func() {
			w := newWorkspace()
			defer w.release()
			work(w)
		})
	}
	work(own)
	group.Wait()
}

// band adds a slice's terms to the rows of c from i0 on, up to height of them.
func (p *product) band(w *workspace, s *slice, i0 int) {
	mr := active.rows
	a := strided{min(height, p.c.Rows-i0), s.rows, p.a.rs, p.a.cs, p.a.data[i0*p.a.rs+s.start*p.a.cs:]}
	if p.single {
		a = w.narrowBand(a)
	} else if a.cs > 2*bandStride && p.c.Cols > 2*active.cols {
		a = w.copyBand(a)
	}
	for j := s.first; j < p.c.Cols; j += width {
		for r := 0; r < a.rows; r += mr {
			end := min(j+width, p.c.Cols)
			if p.lower {
				end = min(end, i0+r+mr)
			}
			switch {
			case end <= j:
			case p.single:
				p.singleStrip(w, s, w.singleBand[r*a.rs:], a.rs, a.cs, i0+r, j, end)
			default:
				p.strip(w, s, a.data[r*a.rs:], a.rs, a.cs, i0+r, j, end)
			}
		}
	}
}

// copyBand brings together a transposed band, whose columns lie pages apart.
func (w *workspace) copyBand(a strided) strided {
	for l := range a.cols {
		copy(w.band[l*bandStride:], a.data[l*a.cs:][:a.rows])
	}
	return strided{a.rows, a.cols, 1, bandStride, w.band[:]}
}

// strip adds a slice's terms to the strip of c from row i on, in the columns from start to end.
// Entry (r, l) of the left factor's strip is a[r*rs+l*cs].
func (p *product) strip(w *workspace, s *slice, a []float64, rs, cs, i, start, end int) {
	mr, nr, k := active.rows, active.cols, s.rows
	rows := min(mr, p.c.Rows-i)
	if rows < mr || active.byRows && cs != 1 {
		clear(w.strip[rows*k : mr*k])
		for r := range rows {
			for c := range k {
				w.strip[r*k+c] = a[r*rs+c*cs]
			}
		}
		a, rs, cs = w.strip[:], k, 1
	}
	for j := start; j < end; j += nr {
		c, cols := p.c.Data[i*p.c.Stride+j:], min(nr, p.c.Cols-j)
		panel := s.doubles[(j-s.first)*k:]
		terms := p.terms(s, i+mr, j+nr)
		switch {
		case terms <= 0:
		case rows == mr && cols == nr:
			active.run(terms, a, rs, cs, panel, c, p.c.Stride)
		default:
			tile := w.tile[:mr*nr]
			clear(tile)
			active.run(terms, a, rs, cs, panel, tile, nr)
			addTile(c, p.c.Stride, tile, nr, rows, cols)
		}
	}
}

// addTile adds the corner of a tile of width nr to c.
func addTile(c []float64, stride int, tile []float64, nr, rows, cols int) {
	for r := range rows {
		out := c[r*stride:][:cols]
		for j, v := range tile[r*nr:][:cols] {
			out[j] += v
		}
	}
}
