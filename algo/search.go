package algo

import (
	"context"
	"math"
	"math/rand/v2"

	"example.org/sacert/internal/linalg"
	"example.org/sacert/internal/progress"
)

// A meter counts work, so that a search stops at the same point on every run. Its
// unit is about a nanosecond of one recent core.
type meter struct {
	ctx              context.Context
	task             string
	spent, allowance float64
}

// productWork is the work of multiplying an a×b matrix by a b×c one.
func productWork(a, b, c int) float64 {
	x, y, z := float64(a), float64(b), float64(c)
	return 200 + x*y*z/32 + (x*y+y*z+x*z)/2
}

func eigenWork(r int) float64 {
	n := float64(r)
	return 2000 + 70*n*n + 0.075*n*n*n
}

// within reports whether less than that share of the allowance is spent, and the
// context is live.
func (m *meter) within(share float64) bool {
	const scale = 1000
	return progress.Step(m.ctx, m.task, int(scale*min(1, m.spent/m.allowance)), scale) == nil && m.spent < share*m.allowance
}

// A search is a run of the refined method.
type search struct {
	*problem
	meter
	lots *rand.Rand

	ceiling float64   // the largest weight
	best    *spectrum // the least ε so far; its weights meet every constraint
}

func (p *problem) newSearch(ctx context.Context) *search {
	s := &search{problem: p, meter: meter{ctx: ctx, task: "refining"}, lots: p.lots()}
	// Small problems get a fixed allowance, unless they are too small to use it. Larger
	// ones get a number of looks at the schedule, fewer for the largest, and of passes
	// over the candidates, more when those far outnumber the schedule.
	r := p.z.Cols
	look := s.lookWork() + productWork(p.room, r, r)
	small := min(3.5e8, 2e7+4e4*float64(p.room)*float64(p.z.Rows))
	passes := 4*productWork(p.z.Rows, r, r) + 24*productWork(max(0, p.z.Rows-5*p.room), r, r)
	s.allowance = p.Effort * (max(small, min(70*look, 3e9), 26*look) + passes)
	return s
}

func (s *search) lookWork() float64 {
	return eigenWork(s.z.Cols) + productWork(s.room, s.z.Cols, s.z.Cols)/2 + float64(s.z.Rows)
}

// look diagonalises S for weights that meet the constraints, and keeps them if they are the best yet.
func (s *search) look(weights []float64) *spectrum {
	s.spent += s.lookWork()
	at := &spectrum{weights: weights, epsilon: math.Inf(1)}
	var ok bool
	if at.values, at.vectors, ok = linalg.Eigen(s.gramian(weights)); ok {
		at.epsilon = logRadius(at.values)
	}
	if s.best == nil || at.epsilon < s.best.epsilon {
		s.best = at
	}
	return at
}

// forms evaluates quadratic forms that are diagonal in the eigenvectors, and counts the work.
func (s *search) forms(at *spectrum, list []int, diagonals ...[]float64) [][]float64 {
	s.spent += productWork(len(list), s.z.Cols, s.z.Cols) + 20*float64(len(list))
	return forms(s.z, list, at.vectors, diagonals...)
}

// outsiders lists the candidates that are off and might be worth switching on.
func (s *search) outsiders(r *roster) []int {
	var list []int
	for j, size := range s.leverage {
		if r.open(j) && size > 0 {
			list = append(list, j)
		}
	}
	return list
}
