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

// findRank takes the lower bound from a prime, and tries both ways to an upper
// one in turn, since either may be far cheaper than the other.
func (s *subspace) findRank(ctx context.Context) {
	rows := modular.All(s.side)
	basis, err := rows.Reduce(ctx)
	if s.examined = true; err != nil {
		return
	}
	s.spanned = basis.Rank() == len(rows.Columns)
	for work := exactWork / 100; !s.spanned && work <= exactWork; work *= 10 {
		s.null, basis = nullSpace(ctx, rows, basis, work)
		s.spanned = s.null != nil || basis.Rank() == len(rows.Columns) || rankAtMost(ctx, rows, basis, basis.Rank(), work)
	}
	if s.keep = basis.Pivots(); s.spanned {
		s.rank = len(s.keep)
	}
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
// miss and another does not, or because they span less than the rank.
func (l *ladder) findLostDirection(ctx context.Context) {
	all := modular.All(l.side)
	active := modular.Rows{Side: l.side, Gains: l.gains, Columns: l.keep}
	basis, err := active.Reduce(ctx)
	if l.deficient = err == nil && basis.Rank() < len(l.keep); !l.deficient {
		return
	}
	for work := exactWork / 10; work <= exactWork && l.Lower < inf; work *= 10 {
		m := &meter{ctx, work}
		for guess := range active.Directions(ctx, 1, work) {
			if l.deficient = guess.Rank < len(l.keep); !l.deficient {
				return
			}
			if guess.Null == nil {
				continue
			}
			y := []exactVector{exactIntegers(guess.Null[0])}
			if m.annihilates(active, y, nil) == Proved && m.annihilates(all, y, nil) == Refuted {
				l.lose(func() exactVector { return y[0] })
				return
			}
		}
		// The kept columns are independent, so the full rank is at least their number.
		if rankAtMost(ctx, active, basis, len(l.keep)-1, work) {
			l.lose(nil)
		}
	}
}

// lose records that ε = ∞. Without an exact witness, a later pass gives a rough one.
func (l *ladder) lose(witness func() exactVector) {
	l.Lower, l.positive, l.rung, l.bits = inf, true, Exact, 0
	l.kind, l.witness, l.rough = Lost, witness, witness == nil
}
