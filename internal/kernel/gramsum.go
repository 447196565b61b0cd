package kernel

import "gonum.org/v1/gonum/floats"

// A GramSum adds up the outer products of rows that come one at a time.
type GramSum struct {
	// The lower triangles of recent and older hold the sum, but for the rows that wait in batch.
	recent, older Matrix
	batch         Matrix
	waiting       int
	rows, batches int
	single        bool
}

// foldBatches is how many batches are added up before their sum joins the older ones.
const foldBatches = 128

// NewGramSum starts a sum for rows of length n.
func NewGramSum(n int) *GramSum { return &GramSum{recent: New(n, n), batch: New(depth, n)} }

// Add adds yᵀy, for y = fl(scale·row).
func (s *GramSum) Add(scale float64, row []float64) {
	floats.ScaleTo(s.batch.Row(s.waiting), scale, row)
	s.waiting++
	s.rows++
	if s.waiting == s.batch.Rows {
		s.flush()
	}
}

func (s *GramSum) flush() {
	if s.waiting == 0 {
		return
	}
	if s.batches > 0 && s.batches%foldBatches == 0 {
		if s.older.Rows == 0 {
			s.older = New(s.recent.Rows, s.recent.Cols)
		}
		s.older.AddScaled(1, s.recent)
		s.recent.Zero()
	}
	y := s.batch.View(0, 0, s.waiting, s.batch.Cols)
	product{c: s.recent, alpha: 1, a: orient(y, true), b: orient(y, false), lower: true, single: s.single}.run()
	s.waiting = 0
	s.batches++
}

// Total ends the sum, and returns it. It is exactly symmetric.
func (s *GramSum) Total() Matrix {
	s.flush()
	if s.older.Rows > 0 {
		s.recent.AddScaled(1, s.older)
		s.older = Matrix{}
	}
	s.batch = Matrix{}
	s.recent.copyLowerToUpper()
	return s.recent
}

// Roundings bounds how many roundings a term of Total has passed through: those within its
// batch, those that add up to foldBatches batches, and those that add up such sums.
func (s *GramSum) Roundings() int {
	return min(s.rows, depth+min(s.batches, foldBatches)+s.batches/foldBatches)
}
