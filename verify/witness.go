package verify

import (
	"math/big"
	"slices"
)

// maxHidden is how many directions outside the range a certificate lists.
const maxHidden = 12

// direction rounds v, scaled so that its largest entry is 1.
func (v exactVector) direction() Direction {
	largest, d := exactly(0), make(Direction, len(v))
	for _, x := range v {
		if new(big.Float).Abs(x).Cmp(new(big.Float).Abs(largest)) > 0 {
			largest = x
		}
	}
	for i, x := range v {
		if x.Sign() != 0 {
			d[i], _ = new(big.Float).SetPrec(53).Quo(x, largest).Float64()
		}
	}
	return d
}

func newWitness(kind WitnessKind, y exactVector) *Witness {
	w := &Witness{Kind: kind, Direction: y.direction()}
	for _, entry := range y.integers() {
		w.Exact = append(w.Exact, entry.String())
	}
	return w
}

// widen puts zeros at the states that the pattern of zeros excluded.
func (s *subspace) widen(y exactVector) exactVector {
	n, _, _ := s.whole.Dims()
	wide := exactZeros(n)
	for j, state := range s.states {
		wide[state] = y[j]
	}
	return wide
}

// hidden lists the first few known directions outside the range.
func (s *subspace) hidden() []Direction {
	n, _, _ := s.whole.Dims()
	var list []Direction
	for state := 0; state < n && len(list) < maxHidden; state++ {
		if _, reached := slices.BinarySearch(s.states, state); !reached {
			list = append(list, exactAxis(n, state).direction())
		}
	}
	for _, y := range s.null[:min(len(s.null), maxHidden-len(list))] {
		list = append(list, s.widen(y).direction())
	}
	return list
}

// publishWitness returns the vector behind the lower end, or nil if there is none.
func (l *ladder) publishWitness() *Witness {
	if l.witness == nil {
		return nil
	}
	w := newWitness(l.kind, l.widen(l.witness()))
	if w.Side = l.whole.Role(); l.rough {
		w.Exact = nil
	}
	return w
}
