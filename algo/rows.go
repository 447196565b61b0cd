package algo

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/internal/kernel"
)

// rowBatch is how many candidates go through a product at once, so that no
// second copy of them all is ever held.
const rowBatch = 512

// leverages returns the squared length of each row.
func leverages(z kernel.Matrix) []float64 {
	sizes := make([]float64, z.Rows)
	for j := 0; j < z.Rows && z.Cols > 0; j++ {
		sizes[j] = floats.Dot(z.Row(j), z.Row(j))
	}
	return sizes
}

// support lists the indices of the positive weights.
func support(weights []float64) []int {
	var list []int
	for j, w := range weights {
		if w > 0 {
			list = append(list, j)
		}
	}
	return list
}

// gather copies the listed rows of z.
func gather(z kernel.Matrix, list []int) kernel.Matrix {
	rows := kernel.New(len(list), z.Cols)
	for i, j := range list {
		copy(rows.Row(i), z.Row(j))
	}
	return rows
}

// weightedGram returns Σ w zzᵀ over the rows of z.
func weightedGram(z kernel.Matrix, weights []float64) kernel.Matrix {
	s, list := kernel.New(z.Cols, z.Cols), support(weights)
	rows := kernel.New(min(len(list), rowBatch), z.Cols)
	for batch := range slices.Chunk(list, rowBatch) {
		for i, j := range batch {
			floats.ScaleTo(rows.Row(i), math.Sqrt(weights[j]), z.Row(j))
		}
		kernel.AddGram(s, 1, rows.View(0, 0, len(batch), z.Cols), kernel.TN)
	}
	return s
}

// forms evaluates quadratic forms that are diagonal in a basis, whose vectors are
// the rows of basis. Entry i of result k is Σₐ diagonals[k][a]·(basisₐ·zⱼ)², for j = list[i].
func forms(z kernel.Matrix, list []int, basis kernel.Matrix, diagonals ...[]float64) [][]float64 {
	results := make([][]float64, len(diagonals))
	for k := range results {
		results[k] = make([]float64, 0, len(list))
	}
	size := min(len(list), rowBatch)
	rows, rotated, packed := kernel.New(size, z.Cols), kernel.New(size, basis.Rows), kernel.Pack(basis.T())
	for batch := range slices.Chunk(list, rowBatch) {
		for i, j := range batch {
			copy(rows.Row(i), z.Row(j))
		}
		packed.Apply(rotated.View(0, 0, len(batch), basis.Rows), rows.View(0, 0, len(batch), z.Cols))
		for i := range batch {
			y := rotated.Row(i)
			floats.Mul(y, y)
			for k, d := range diagonals {
				results[k] = append(results[k], floats.Dot(y, d))
			}
		}
	}
	return results
}

// scaleColumns returns y·diag(d).
func scaleColumns(y kernel.Matrix, d []float64) kernel.Matrix {
	scaled := kernel.New(y.Rows, y.Cols)
	for i := range y.Rows {
		floats.MulTo(scaled.Row(i), y.Row(i), d)
	}
	return scaled
}

// largest returns the positions of the count largest scores, the best first.
func largest(scores []float64, count int) []int {
	order := indices(len(scores))
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(scores[j], scores[i]), i-j) })
	return order[:min(count, len(order))]
}

// indices returns 0, 1, …, n−1.
func indices(n int) []int {
	list := make([]int, n)
	for i := range list {
		list[i] = i
	}
	return list
}

// at returns the listed entries of values.
func at[T any](values []T, list []int) []T {
	picked := make([]T, len(list))
	for i, j := range list {
		picked[i] = values[j]
	}
	return picked
}

// each applies f to every value.
func each(values []float64, f func(float64) float64) []float64 {
	results := make([]float64, len(values))
	for i, v := range values {
		results[i] = f(v)
	}
	return results
}
