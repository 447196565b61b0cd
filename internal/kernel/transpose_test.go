package kernel

import (
	"math/rand/v2"
	"testing"
)

func TestTransposingMovesEveryEntry(t *testing.T) {
	draw := rand.New(rand.NewPCG(9, 10)).NormFloat64
	sizes := []int{0, 1, 3, 4, square - 1, square, square + 1, 2*square + 5}
	for _, rows := range sizes {
		for _, cols := range sizes {
			m := random(rows, cols, draw)
			transposed := m.T()
			for i := range rows {
				for j := range cols {
					if transposed.At(j, i) != m.At(i, j) {
						t.Fatalf("%d×%d: entry (%d, %d) did not reach the transpose", rows, cols, i, j)
					}
				}
			}
		}
		m := random(rows, rows, draw)
		before := m.Clone()
		m.copyLowerToUpper()
		for i := range rows {
			for j := range rows {
				if m.At(i, j) != before.At(max(i, j), min(i, j)) {
					t.Fatalf("%d×%[1]d: entry (%d, %d) is not that of the lower triangle", rows, i, j)
				}
			}
		}
	}
}
