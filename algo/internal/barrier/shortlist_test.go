package barrier

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.org/sacert/algo/internal/array"
	"example.org/sacert/internal/kernel"
	"example.org/sacert/internal/linalg"
	"example.org/sacert/internal/whitening"
	"example.org/sacert/theory"
)

// isotropic returns random rows with Σ zzᵀ = I, whose lengths vary widely. The last
// direction belongs to the last row alone.
func isotropic(count, rank int) array.Stack {
	rng := rand.New(rand.NewPCG(1, 1))
	z := kernel.New(count, rank)
	for j := range count - 1 {
		length := math.Exp(rng.NormFloat64())
		for i := range rank - 1 {
			z.Set(j, i, length*rng.NormFloat64())
		}
	}
	z.Set(count-1, rank-1, 1)
	whitener, _ := whitening.Whiten(kernel.Gram(z, kernel.TN))
	return array.Hold(kernel.Mul(z, whitener.W, kernel.NT))
}

func TestShortlistKeepsTheGuarantee(t *testing.T) {
	for _, c := range []struct{ count, rank, budget int }{{5000, 5, 6}, {5000, 5, 1000}, {11000, poolRank, 2 * poolRank}, {20 * singleRank, singleRank, 4 * singleRank}} {
		z := isotropic(c.count, c.rank)
		s := newState(z, c.budget, false)
		if err := s.run(t.Context(), Pooled); err != nil {
			t.Fatal(err)
		}
		values, _ := linalg.Eigenvalues(z.Gramian(s.finalWeights()))
		epsilon := max(-math.Log(values[0]), math.Log(values[c.rank-1]))
		if !(epsilon < theory.BarrierEpsilon(c.rank, c.budget)) || len(s.candidates) > c.count/4 {
			t.Errorf("%+v: ε = %v, from a shortlist of %d", c, epsilon, len(s.candidates))
		}
	}
}

func TestShortlistWithoutAGoodPickIsRenewed(t *testing.T) {
	z := isotropic(5000, 5)
	s := newState(z, 20, false)
	short := newShortlist(z, s.candidates)
	values, vectors, _ := linalg.Eigen(s.sum)
	s.score(short, values, vectors)
	s.candidates = []int{4999}
	values[4] = 20 // the direction of that candidate is the strongest by far
	s.pickOne(s.score(short, values, kernel.Identity(5)), Pooled)
	if len(s.picks) != 1 || s.picks[0].index == 4999 || short.renewals != 2 {
		t.Errorf("picked %v, after %d renewals", s.picks, short.renewals)
	}
}

func BenchmarkLongHorizon(b *testing.B) {
	z := isotropic(100000, 20)
	for b.Loop() {
		if err := newState(z, 5000, false).run(b.Context(), Pooled); err != nil {
			b.Fatal(err)
		}
	}
}
