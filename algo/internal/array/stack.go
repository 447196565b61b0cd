package array

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/internal/kernel"
)

// A Stack is a tall matrix of candidates, in which row age·m + i is that of channel i.
// It either holds its rows or streams them. Nothing changes it once it is made.
//
// A streamed Stack holds a checkpoint, which is m rows, for every L-th age, and L maps. The
// rows of age qL + k are checkpoint q times map k. A product with all the rows costs no more
// than if they were held, since the other factor is multiplied into the maps first.
type Stack struct {
	Rows, Cols int

	held     kernel.Matrix // the rows, or the checkpoints
	channels int           // m
	maps     []kernel.Matrix
	packed   []kernel.Packed // the maps again
	norms    []float64       // ‖z‖² for each streamed row, or 0 if it counts as zero
	single   bool            // products with held rows are in single precision
}

// Single returns z with faster products, good to about six digits if their factors are of order 1.
// Streamed rows are left as they are, since a checkpoint times a map may cancel.
func (z Stack) Single() Stack {
	z.single = !z.Streamed()
	return z
}

// Hold returns the Stack of the rows of z, which it keeps.
func Hold(z kernel.Matrix) Stack { return Stack{Rows: z.Rows, Cols: z.Cols, held: z} }

// Stream returns a Stack of that many rows and channels, which keeps the checkpoints
// and the maps. A row shorter than least counts as zero.
func Stream(rows, channels int, checkpoints kernel.Matrix, maps []kernel.Matrix, least float64) Stack {
	z := streamed(rows, channels, checkpoints, maps)
	z.measure(Indices(rows), least)
	return z
}

func streamed(rows, channels int, checkpoints kernel.Matrix, maps []kernel.Matrix) Stack {
	z := Stack{Rows: rows, Cols: maps[0].Cols, held: checkpoints, channels: channels, maps: maps}
	for _, m := range maps {
		z.packed = append(z.packed, kernel.Pack(m))
	}
	return z
}

// measure sets the norms of the listed rows that are not shorter than least.
func (z *Stack) measure(list []int, least float64) {
	z.norms = make([]float64, z.Rows)
	for k, places := range z.byMap(list) {
		z.multiply(list, places, z.packed[k], z.Cols, func(place int, row []float64) {
			square := floats.Dot(row, row)
			if square >= least*least {
				z.norms[list[place]] = square
			}
		})
	}
}

// Streamed reports whether the rows are computed when they are needed.
func (z Stack) Streamed() bool { return z.maps != nil }

// source returns the held row from which row j comes, and the index of its map.
func (z Stack) source(j int) (row []float64, k int) {
	if !z.Streamed() {
		return z.held.Row(j), 0
	}
	age := j / z.channels
	return z.held.Row(age/len(z.maps)*z.channels + j%z.channels), age % len(z.maps)
}

// byMap sorts the places in a list of streamed rows by the rows' maps.
func (z Stack) byMap(list []int) [][]int {
	groups := make([][]int, len(z.maps))
	for place, j := range list {
		k := j / z.channels % len(z.maps)
		groups[k] = append(groups[k], place)
	}
	return groups
}

// multiply visits the sources of the rows at some places in a list, each times a factor
// with that many columns. The visitor may overwrite the product, and must not keep it.
func (z Stack) multiply(list, places []int, factor kernel.Packed, cols int, visit func(place int, product []float64)) {
	size := max(1, min(len(places), RowBatch, max(96, cols/2))) // narrow batches stay in the cache
	rows, products := kernel.New(size, z.held.Cols), kernel.New(size, cols)
	for batch := range slices.Chunk(places, size) {
		for i, place := range batch {
			row, _ := z.source(list[place])
			copy(rows.Row(i), row)
		}
		factor.Apply(products.View(0, 0, len(batch), cols), rows.View(0, 0, len(batch), rows.Cols))
		for i, place := range batch {
			visit(place, products.Row(i))
		}
	}
}

// EachProduct visits each listed row times right, with its place in the list. Streamed rows
// come in the order of their maps. The visitor may overwrite the product, and must not keep it.
func (z Stack) EachProduct(list []int, right kernel.Matrix, visit func(place int, product []float64)) {
	switch {
	case z.single:
		z.multiply(list, Indices(len(list)), kernel.PackSingle(right), right.Cols, visit)
	case !z.Streamed():
		z.multiply(list, Indices(len(list)), kernel.Pack(right), right.Cols, visit)
	case len(list) <= len(z.maps)*right.Cols: // too few to pay for multiplying the maps
		Hold(z.Gather(list)).EachProduct(Indices(len(list)), right, visit)
	default:
		for k, places := range z.byMap(list) {
			factor := kernel.Pack(kernel.Mul(z.maps[k], right, kernel.NN))
			z.multiply(list, places, factor, right.Cols, func(place int, product []float64) {
				if z.norms[list[place]] == 0 {
					clear(product)
				}
				visit(place, product)
			})
		}
	}
}

// Row returns row j, which must not be changed.
func (z Stack) Row(j int) []float64 {
	source, k := z.source(j)
	if !z.Streamed() {
		return source
	}
	row := make([]float64, z.Cols)
	if z.norms[j] > 0 {
		z.packed[k].Apply(kernel.Vector(row), kernel.Vector(source))
	}
	return row
}

// Gather copies the listed rows.
func (z Stack) Gather(list []int) kernel.Matrix {
	if !z.Streamed() {
		return Gather(z.held, list)
	}
	rows := kernel.New(len(list), z.Cols)
	for k, places := range z.byMap(list) {
		z.multiply(list, places, z.packed[k], z.Cols, func(place int, row []float64) {
			if z.norms[list[place]] > 0 {
				copy(rows.Row(place), row)
			}
		})
	}
	return rows
}

// SquaredNorms returns ‖z‖² for each row z.
func (z Stack) SquaredNorms() []float64 {
	if !z.Streamed() {
		return SquaredNorms(z.held)
	}
	return slices.Clone(z.norms)
}

// QuadraticForms evaluates forms that are diagonal in a basis, whose vectors are the
// rows of basis. Entry i of result k is Σₐ diagonals[k][a]·(basisₐ·zⱼ)², for j = list[i].
func (z Stack) QuadraticForms(list []int, basis kernel.Matrix, diagonals ...[]float64) [][]float64 {
	results := make([][]float64, len(diagonals))
	for k := range results {
		results[k] = make([]float64, len(list))
	}
	z.EachProduct(list, basis.T(), func(place int, y []float64) {
		floats.Mul(y, y)
		for k, d := range diagonals {
			results[k][place] = floats.Dot(y, d)
		}
	})
	return results
}

// Forms returns zᵀ·m·z for each listed row z, and a symmetric m.
func (z Stack) Forms(list []int, m kernel.Matrix) []float64 {
	// The form of a triangular matrix takes half the work.
	upper := kernel.New(m.Rows, m.Cols)
	for i := range m.Rows {
		floats.ScaleTo(upper.Row(i)[i:], 2, m.Row(i)[i:])
		upper.Set(i, i, m.At(i, i))
	}
	forms := make([]float64, len(list))
	if !z.Streamed() {
		z.EachProduct(list, upper, func(place int, y []float64) { forms[place] = floats.Dot(y, z.held.Row(list[place])) })
		return forms
	}
	for first := 0; first < len(list); first += 8 * RowBatch {
		batch := list[first:min(len(list), first+8*RowBatch)]
		copy(forms[first:], Hold(z.Gather(batch)).Forms(Indices(len(batch)), m))
	}
	return forms
}

// Coordinates returns Z·basisᵀ, which has a row for every candidate.
func (z Stack) Coordinates(basis kernel.Matrix) kernel.Matrix {
	if !z.Streamed() {
		return kernel.Mul(z.held, basis, kernel.NT)
	}
	result := kernel.New(z.Rows, basis.Rows)
	z.EachProduct(Indices(z.Rows), basis.T(), func(j int, y []float64) { copy(result.Row(j), y) })
	return result
}

// Scores returns ‖basis·z‖² for each row z, and a function that gives basis·Σ w zzᵀ for
// weights w, which are not negative. That function may be called once.
func (z Stack) Scores(basis kernel.Matrix) (scores []float64, timesGramian func(weights []float64) kernel.Matrix) {
	if z.Streamed() {
		scores = z.QuadraticForms(Indices(z.Rows), basis, Repeat(1, basis.Rows))[0]
		return scores, func(weights []float64) kernel.Matrix { return kernel.Mul(basis, z.Gramian(weights), kernel.NN) }
	}
	images := z.Coordinates(basis)
	return SquaredNorms(images), func(weights []float64) kernel.Matrix {
		for j, weight := range weights {
			floats.Scale(weight, images.Row(j))
		}
		return kernel.Mul(z.held, images, kernel.TN).T()
	}
}

// Gramian returns Σ w zzᵀ over the positive weights.
func (z Stack) Gramian(weights []float64) kernel.Matrix {
	newSum := kernel.NewGramSum
	if z.single {
		newSum = kernel.NewGramSumSingle
	}
	sum := newSum(z.Cols)
	size := RowBatch * max(1, len(z.maps)/16) // so that each map serves some rows
	for batch := range slices.Chunk(Positive(weights), size) {
		row := func(i int) []float64 { return z.held.Row(batch[i]) }
		if z.Streamed() {
			row = z.Gather(batch).Row
		}
		for i, j := range batch {
			sum.Add(math.Sqrt(weights[j]), row(i))
		}
	}
	return sum.Total()
}

// Along returns the function from j to zⱼ·u. A call takes time in proportion to a row's length.
func (z Stack) Along(u []float64) func(j int) float64 {
	if !z.Streamed() {
		return func(j int) float64 { return floats.Dot(z.held.Row(j), u) }
	}
	images := make([][]float64, len(z.maps))
	for k, m := range z.maps {
		images[k] = MulVec(m, u)
	}
	return func(j int) float64 {
		if z.norms[j] == 0 {
			return 0
		}
		source, k := z.source(j)
		return floats.Dot(source, images[k])
	}
}

// ScaleColumns returns Z·diag(d), for a positive d.
func (z Stack) ScaleColumns(d []float64) Stack {
	if !z.Streamed() {
		return Hold(ScaleColumns(z.held, d))
	}
	maps := make([]kernel.Matrix, len(z.maps))
	for k, m := range z.maps {
		maps[k] = ScaleColumns(m, d)
	}
	scaled := streamed(z.Rows, z.channels, z.held, maps)
	scaled.measure(Positive(z.norms), 0)
	return scaled
}
