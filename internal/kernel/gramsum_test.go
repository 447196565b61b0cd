package kernel

import (
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// The counts lie on both sides of the end of a batch, and of a fold.
func TestGramSumIsExactOnIntegers(t *testing.T) {
	const fold = foldBatches * depth
	rng := rand.New(rand.NewPCG(7, 8))
	digit := func() float64 { return float64(rng.IntN(19) - 9) }
	for _, shape := range [][2]int{{0, 3}, {1, 1}, {depth - 1, 35}, {depth, 35}, {depth + 1, 70}, {fold, 3}, {fold + 1, 3}, {2*fold + 300, 3}} {
		rows := random(shape[0], shape[1], digit)
		want := schoolbook(rows.T(), rows)
		want.Scale(4)
		eachKernel(func(name string) {
			for _, sum := range []*GramSum{NewGramSum(rows.Cols), NewGramSumSingle(rows.Cols)} {
				for i := range rows.Rows {
					sum.Add(-2, rows.Row(i))
				}
				if !cmp.Equal(want, sum.Total(), sameEntries) {
					t.Errorf("%s, single %v: the sum of %d rows of %d is wrong", name, sum.single, rows.Rows, rows.Cols)
				}
			}
		})
	}
}

// After a 1, a term of 2⁻⁵³ is lost whenever it is added alone. The sum meets such terms one a
// row, one a batch, or one a fold, so that each part of Roundings is needed.
func TestGramSumLosesNoMoreThanItsRoundings(t *testing.T) {
	const unit, fold = 0x1p-53, foldBatches * depth
	const rows = 4 * fold
	counted := func(i int) bool { return i < depth || i < fold && i%depth == 0 || i%fold == 0 }
	eachKernel(func(name string) {
		sum := NewGramSum(2)
		sum.Add(1, []float64{1, 1})
		terms := 0
		for i := 1; i < rows; i++ {
			if counted(i) {
				sum.Add(1, []float64{1, unit})
				terms++
			} else {
				sum.Add(1, []float64{0, 0})
			}
		}
		lost := float64(terms) - (sum.Total().At(1, 0)-1)/unit
		claimed := float64(sum.Roundings())
		if !(lost <= claimed && claimed <= lost+4) {
			t.Errorf("%s lost %v terms, and claims %v roundings", name, lost, claimed)
		}
	})
}
