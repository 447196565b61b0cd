package verify

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.org/sacert/internal/modular"
)

// This file proves upper bounds on a rank, by checking guessed null vectors exactly.

// nullSpace returns a basis of the vectors orthogonal to the rows, or nil if it
// finds none that shows the rank to be that of the echelon form beside it. An
// unlucky first prime may have that form replaced by a larger one.
func nullSpace(ctx context.Context, rows modular.Rows, basis *modular.Echelon, work float64) ([]exactVector, *modular.Echelon) {
	m := &meter{ctx, work}
	for guess := range rows.Directions(ctx, len(rows.Columns), work) {
		if guess.Rank > basis.Rank() {
			if better, err := rows.ReduceModulo(ctx, guess.Prime); err == nil {
				basis = better
			}
		}
		var null []exactVector
		for _, y := range guess.Null {
			null = append(null, exactIntegers(y))
		}
		if basis.Rank() == len(rows.Columns) {
			break
		}
		if len(null) != len(rows.Columns)-basis.Rank() || !independent(null, guess.Free) {
			continue
		}
		verdict := m.annihilates(rows, null, guess.Free)
		if verdict == Refuted && !rows.Krylov() { // the shortcut may have asked for too much
			verdict = m.annihilates(rows, null, nil)
		}
		if verdict == Proved {
			return null, basis
		}
	}
	return nil, basis
}

// rankAtMost reports whether it can prove that no more than most of the rows are
// independent. It counts those not shown to be combinations of earlier ones. In
// a Krylov space, a combination times the transition is one for the next age.
func rankAtMost(ctx context.Context, rows modular.Rows, basis *modular.Echelon, most int, work float64) bool {
	_, channels, t := rows.Side.Dims()
	dependent, m := make([]bool, channels*t), &meter{ctx, work}
	fewEnough := func() bool {
		count := 0
		for index := range dependent {
			if rows.Krylov() && index >= channels && dependent[index-channels] {
				dependent[index] = true
			}
			if rows.Has(index) && !dependent[index] {
				count++
			}
		}
		return count <= most
	}
	if fewEnough() {
		return true
	}
	for guess := range rows.Relations(ctx, basis, work) {
		for _, relation := range guess.Null {
			for len(relation) > 0 && relation[len(relation)-1].Sign() == 0 {
				relation = relation[:len(relation)-1]
			}
			if last := len(relation) - 1; last >= 0 && !dependent[last] {
				if dependent[last] = m.vanishes(rows, exactIntegers(relation)); !dependent[last] {
					break // the rest were lifted no better
				}
			}
		}
		if fewEnough() {
			return true
		}
	}
	return false
}

// vanishes reports whether the coefficients, by index, combine some of the rows
// into zero. It sums them by Horner's rule, from the oldest age.
func (m *meter) vanishes(rows modular.Rows, coefficients exactVector) bool {
	n, channels, _ := rows.Side.Dims()
	sum := exactZeros(n)
	var transition []exactVector
	for age := (len(coefficients) - 1) / channels; age >= 0; age-- {
		if !sum.isZero() {
			if transition == nil || !rows.Side.Invariant() {
				transition = exactRows(mat.DenseCopyOf(rows.Side.Transition(age).T()))
			}
			sum = m.apply(transition, sum)
		}
		for i, c := range coefficients[age*channels : min(len(coefficients), (age+1)*channels)] {
			if c.Sign() != 0 && !rows.Has(age*channels+i) {
				return false
			}
			for j := 0; j < n && c.Sign() != 0; j++ {
				m.addProduct(sum[j], c, exactly(rows.Side.Ports(age).At(i, j)))
			}
		}
	}
	return sum.isZero() && !m.exhausted()
}

// independent checks that, at the free states, the vectors form a nonzero multiple of I.
func independent(vectors []exactVector, free []int) bool {
	for k, y := range vectors {
		for j, state := range free {
			if j != k && y[state].Sign() != 0 {
				return false
			}
		}
		if y[free[k]].Sign() == 0 || y[free[k]].Cmp(vectors[0][free[0]]) != 0 {
			return false
		}
	}
	return true
}

// annihilates decides whether every one of the rows is orthogonal to every vector.
// Given free states for which the vectors are independent, it may take a shortcut,
// after which only Proved means anything.
func (m *meter) annihilates(rows modular.Rows, vectors []exactVector, free []int) Verdict {
	n, channels, ages := rows.Side.Dims()
	for rows.Gains != nil && ages > 0 && slices.Max(rows.Gains[(ages-1)*channels:ages*channels]) == 0 {
		ages--
	}
	used := make([]bool, channels) // at any age
	for index := range channels * ages {
		used[index%channels] = used[index%channels] || rows.Has(index)
	}
	silent := rows.Side.Invariant() // no used channel has seen a vector, even while off
	var ports, transition []exactVector
	carried := slices.Clone(vectors) // the candidates of an age, times y, are Ports·(Φy)
	for age := range ages {
		if silent && age == n {
			break // by Cayley–Hamilton, none ever will
		}
		if age == 0 || !rows.Side.Invariant() {
			ports, transition = exactRows(rows.Side.Ports(age)), exactRows(rows.Side.Transition(age))
		}
		for k, y := range carried {
			products := m.apply(ports, y)
			if m.exhausted() {
				return Undecided
			}
			for i, product := range products {
				if product.Sign() != 0 && rows.Has(age*channels+i) {
					return Refuted
				}
				silent = silent && (product.Sign() == 0 || !used[i])
			}
			if age < ages-1 {
				carried[k] = m.apply(transition, y)
			}
		}
		// Images that fall back into the span may be replaced by the vectors, which are
		// shorter. In a Krylov space, that returns to the start, so nothing new can come.
		if free != nil && (age == 0 || !rows.Krylov()) && m.spans(vectors, free, carried) {
			if copy(carried, vectors); rows.Krylov() {
				break
			}
		}
	}
	return Proved
}

// spans reports whether each image w is a combination of the basis, whose value
// at the free states is d·I: that is, whether d·w = Σₖ w[freeₖ]·basisₖ.
func (m *meter) spans(basis []exactVector, free []int, images []exactVector) bool {
	minusD := exactly(0).Neg(basis[0][free[0]])
	for _, w := range images {
		rest := exactZeros(len(w))
		for j, entry := range rest {
			m.addProduct(entry, minusD, w[j])
			for k, y := range basis {
				m.addProduct(entry, w[free[k]], y[j])
			}
		}
		if !rest.isZero() || m.exhausted() {
			return false
		}
	}
	return true
}
