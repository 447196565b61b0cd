package verify

import (
	"context"
	"errors"
	"slices"

	"example.org/sacert/internal/modular"
	"example.org/sacert/theory"
)

// A subspace is what is known of the range of a side's Gramian. No direction is
// ever dropped for being small, only for being exactly absent.
type subspace struct {
	whole  *theory.Side
	side   *theory.Side // without the states that the pattern of zeros excludes; nil if none is left
	states []int        // the states of whole that side has

	keep     []int // states of side whose columns of R are independent, or not yet known to depend
	spanned  bool  // R, with the floor's rows, has rank at most len(keep)
	examined bool  // exact arithmetic has been tried
	rank     int   // of G, or −1 while it is not proved
	null     []exactVector
}

func newSubspace(whole *theory.Side) *subspace {
	s := &subspace{whole: whole, spanned: true}
	if s.side, s.states = whole.Reached(); s.side != nil {
		s.keep, s.rank = modular.All(s.side).Columns, -1
	}
	return s
}

// Rank returns the exact rank of one side's Gramian, and the first few
// directions outside its range. A side whose null space is too intricate for
// exact arithmetic to confirm gives an error.
func Rank(ctx context.Context, sys *theory.System, role theory.Role, horizon int) (int, []Direction, error) {
	side, err := sys.Side(role, horizon)
	if err != nil {
		return 0, nil, err
	}
	s := newSubspace(side)
	if s.side != nil {
		s.findRank(ctx)
	}
	if s.rank < 0 {
		return 0, nil, errors.Join(errors.New("exact arithmetic did not settle the rank of the "+string(role)), ctx.Err())
	}
	return s.rank, s.hidden(), nil
}

func (s *subspace) findRank(ctx context.Context) {
	pivots, null, exact := rankOf(ctx, modular.All(s.side))
	if s.examined = true; ctx.Err() != nil {
		return
	}
	if s.keep, s.null, s.spanned = pivots, null, exact; exact {
		s.rank = len(pivots)
	}
}

// rankOf returns independent columns of the rows, and whether it proved that there
// are no more: by counting, or with a basis of the null space.
func rankOf(ctx context.Context, rows modular.Rows) (pivots []int, null []exactVector, exact bool) {
	n, m, _ := rows.Side.Dims()
	most, work := min(n, m*rows.Ages), &meter{ctx, exactWork}
	for guess := range rows.Guesses(ctx, n, 3*exactWork) {
		first := pivots == nil
		if pivots = guess.Pivots(); len(pivots) == n {
			return pivots, nil, true
		}
		null = nil
		for _, y := range guess.Null {
			null = append(null, exactIntegers(y))
		}
		if len(null) == n-len(pivots) && independent(null, guess.Free) && work.annihilates(rows, null, guess.Free) == Proved {
			return pivots, null, true
		}
		if first && len(pivots) < most && rows.Ages > 1 && rows.Side.Invariant() {
			// No age spans more than the ports do.
			if ports, _, ok := rankOf(ctx, modular.Rows{Side: rows.Side, Ages: 1, Columns: rows.Columns}); ok {
				most = min(most, len(ports)*rows.Ages)
			}
		}
		if len(pivots) == most {
			return pivots, nil, true
		}
	}
	return pivots, nil, false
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
// Given free states for which the vectors are independent, it may end early.
func (m *meter) annihilates(rows modular.Rows, vectors []exactVector, free []int) Verdict {
	n, channels, _ := rows.Side.Dims()
	krylov, ages := rows.Side.Invariant() && rows.Gains == nil, rows.Ages
	if krylov {
		ages = min(ages, n) // by Cayley–Hamilton
	}
	for rows.Gains != nil && ages > 0 && slices.Max(rows.Gains[(ages-1)*channels:ages*channels]) == 0 {
		ages--
	}
	var ports, transition []exactVector
	carried := slices.Clone(vectors) // the candidates of an age, times y, are Ports·(Φy)
	for age := range ages {
		if age == 0 || !rows.Side.Invariant() {
			ports, transition = exactRows(rows.Side.Ports(age)), exactRows(rows.Side.Transition(age))
		}
		for k, y := range carried {
			products := m.apply(ports, y)
			if m.exhausted() {
				return Undecided
			}
			for i, product := range products {
				if product.Sign() != 0 && (rows.Gains == nil || rows.Gains[age*channels+i] != 0) {
					return Refuted
				}
			}
			if age < ages-1 {
				carried[k] = m.apply(transition, y)
			}
		}
		// A subspace that the ports annihilate and the transition keeps stays annihilated.
		if age == 0 && krylov && free != nil && m.spans(vectors, free, carried) && !m.exhausted() {
			break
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

// dropStillStates removes the states that cancellation keeps at exactly zero.
// Under a floor, the others are independent.
func (s *subspace) dropStillStates(ctx context.Context) {
	s.examined = true
	rows, work := modular.All(s.side), &meter{ctx, exactWork}
	echelon, err := rows.Reduce(ctx)
	if err != nil {
		return
	}
	s.keep = slices.DeleteFunc(slices.Clone(s.keep), func(j int) bool {
		if echelon.Moves(j) {
			return false
		}
		axis := []exactVector{exactAxis(len(s.states), j)}
		still := work.annihilates(rows, axis, nil) == Proved
		if still {
			s.null = append(s.null, axis...)
		}
		return still
	})
}

// findLostDirection proves ε = ∞ if it can: by a y that the active candidates
// miss and another does not, or because they are fewer than the rank.
func (l *ladder) findLostDirection(ctx context.Context) {
	all := modular.All(l.side)
	active, count := all, 0
	active.Gains, active.Columns = l.gains, l.keep
	for _, g := range l.gains {
		if g != 0 {
			count++
		}
	}
	tooFew, work := count < l.rank, &meter{ctx, exactWork}
	if tooFew {
		work.left /= 20 // the verdict is known, and only the witness is at stake
	}
	for guess := range active.Guesses(ctx, 1, 3*work.left) {
		if l.deficient = guess.Rank() < len(l.keep); !l.deficient {
			return
		}
		if guess.Null == nil {
			continue
		}
		y := []exactVector{exactIntegers(guess.Null[0])}
		if work.annihilates(active, y, nil) == Proved && work.annihilates(all, y, nil) == Refuted {
			l.Lower, l.positive, l.rung, l.bits, l.kind, l.witness = inf, true, Exact, 0, Lost, func() exactVector { return y[0] }
			return
		}
	}
	if tooFew {
		l.Lower, l.positive, l.rung, l.bits, l.kind, l.witness, l.rough = inf, true, Exact, 0, Lost, nil, true
	}
}
