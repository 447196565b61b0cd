package barrier

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/algo/internal/array"
	"example.org/sacert/internal/kernel"
)

// A shortlist stands in for the candidates when they far outnumber the directions, so that the
// work does not grow as κ·N. Any candidate with 0 < U ≤ L keeps the invariants, wherever it is
// found. A sample in proportion to the leverages resembles the whole set, so it nearly always
// holds one. To it are added the widest gaps of the times when all the candidates were scored.
type shortlist struct {
	all       []int
	leverages []float64 // of all

	size      int     // of the sample
	life      int     // the renewals' worth of scores that the members serve for, and the renewals that a wide gap stays
	widest    []int   // the latest first
	narrowest float64 // the least, over the renewals, of the widest gap
	renewals  int
	scored    int // how many scores the members have had since the last renewal
}

// shortlistSize is the size of the first sample, or 0 if a shortlist would save too little.
func shortlistSize(candidates, rank int) int {
	size := 200 + 12*rank
	if candidates < 16*size {
		return 0
	}
	return size
}

// newShortlist returns nil if there should be none. With many directions, scoring is so much of
// the work that a list pays even for few candidates, if it is renewed every few diagonalisations.
func newShortlist(z array.Stack, all []int) *shortlist {
	size := shortlistSize(len(all), z.Cols)
	life := 8
	if size == 0 && z.Cols >= singleRank && len(all) >= 8*z.Cols {
		size = 2 * z.Cols
		life = 1
	}
	if size == 0 {
		return nil
	}
	return &shortlist{all: all, leverages: array.At(z.SquaredNorms(), all), size: size, life: life, narrowest: math.Inf(1)}
}

// renew returns new members, given the gaps of all the candidates.
func (l *shortlist) renew(gaps []float64) []int {
	l.widest = slices.Concat(array.At(l.all, array.Largest(gaps, l.size/l.life)), l.widest)
	l.widest = l.widest[:min(len(l.widest), l.size)]
	l.renewals++
	l.scored = 0

	// Systematic sampling, from an offset that differs each time. The golden ratio also
	// varies the distances, so that they cannot keep in step with the channels.
	members := slices.Clone(l.widest)
	stride := floats.Sum(l.leverages) / float64(l.size)
	mark := func(draws int) float64 { return float64(draws) + math.Mod(float64(draws+l.renewals)*math.Phi, 1) }
	draws := 0
	position, next := 0.0, mark(0)
	for i, j := range l.all {
		position += min(1, l.leverages[i]/stride)
		if position > next {
			members = append(members, j)
			draws++
			next = mark(draws)
		}
	}
	slices.Sort(members)
	return slices.Compact(members)
}

// score is scoreAll for the members of a shortlist, which may be nil, and leaves them in
// s.candidates. It renews them at the end of their life, or when the best has no
// margin and under a third of the narrowest gap. In the second case either the narrowest gap
// falls by a third or the sample doubles, so that case is rare.
func (s *state) score(l *shortlist, values []float64, vectors kernel.Matrix) scores {
	if l == nil {
		return s.scoreAll(values, vectors)
	}
	failed := false
	if l.renewals > 0 && l.scored < l.life*len(l.all) {
		l.scored += len(s.candidates)
		current := s.scoreAll(values, vectors)
		gaps := current.gaps()
		best := floats.MaxIdx(gaps)
		if current.hasMargin(best) || current.weight(best) > 0 && gaps[best] > l.narrowest/3 {
			return current
		}
		failed = true
	}
	s.candidates = l.all
	every := s.scoreAll(values, vectors)
	gaps := every.gaps()
	widest := floats.Max(gaps)
	if failed && widest > l.narrowest*2/3 {
		l.size = min(2*l.size, len(l.all))
	}
	l.narrowest = min(l.narrowest, widest)
	s.candidates = l.renew(gaps)
	places := make([]int, len(s.candidates))
	for i, j := range s.candidates {
		places[i], _ = slices.BinarySearch(l.all, j)
	}
	return scores{every.lower.subset(places), every.upper.subset(places)}
}
