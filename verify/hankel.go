package verify

import (
	"context"
	"errors"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"example.org/sacert/theory"
)

// sharedGramianStates is the size from which the Hankel values wait for the proofs, so as to use their Gramians.
const sharedGramianStates = 100

// estimateHankel returns the Hankel values that illustrate the claim "separation".
// Nothing is proved with them, and they are nil when float64 cannot hold them.
func estimateHankel(ctx context.Context, sides []*sideChecker) *Hankel {
	var full, scheduled [2]*theory.Root // by side
	var errs [2]error
	var group sync.WaitGroup
	for i, s := range sides {
		group.Go(func() { full[i], scheduled[i], errs[i] = s.roots(ctx) })
	}
	group.Wait()
	if errors.Join(errs[:]...) != nil {
		return nil
	}
	h := &Hankel{Floored: sides[0].floor > 0 || sides[1].floor > 0}
	group.Go(func() { h.FullSpectrum, errs[0] = spectrum(ctx, full) })
	group.Go(func() { h.ScheduledSpectrum, errs[1] = spectrum(ctx, scheduled) })
	group.Wait()
	if errors.Join(errs[:]...) != nil {
		return nil
	}
	h.Full = slices.Clone(h.FullSpectrum.Values)
	h.Scheduled = slices.Clone(h.ScheduledSpectrum.Values)
	return h
}

// roots returns those of the full and the scheduled Gramian. A large side takes them from
// its proof, which must have ended, if the proof's error bounds leave seven digits.
func (s *sideChecker) roots(ctx context.Context) (full, scheduled *theory.Root, err error) {
	const wantedError = 1e-7
	n, _, _ := s.whole.Dims()
	if n < sharedGramianStates || len(s.states) < n {
		return s.whole.Roots(ctx, s.result.Gains, s.floor)
	}
	factors, ok := s.loop.TakeFactors()
	if !ok || !(max(factors[0].Relative, factors[1].Relative) <= wantedError) {
		return s.whole.Roots(ctx, s.result.Gains, s.floor)
	}
	full, err = s.whole.RootOf(nil, s.floor, mat.NewDense(n, n, factors[0].R.Data), factors[0].Relative)
	if err != nil {
		return nil, nil, err
	}
	scheduled, err = s.whole.RootOf(s.result.Gains, s.floor, mat.NewDense(n, n, factors[1].R.Data), factors[1].Relative)
	return full, scheduled, err
}

func spectrum(ctx context.Context, roots [2]*theory.Root) (*theory.Spectrum, error) {
	s, err := theory.HankelSpectrum(ctx, roots[0], roots[1])
	return &s, err
}

// compare is theory.Spectrum.Compare for both lists of a stored certificate.
func (h *Hankel) compare(ctx context.Context, stored *Hankel) (unchecked int, ok bool) {
	if h == nil || h.Floored != stored.Floored {
		return 0, false
	}
	inFull, ok := h.FullSpectrum.Compare(ctx, stored.Full)
	if !ok {
		return 0, false
	}
	inScheduled, ok := h.ScheduledSpectrum.Compare(ctx, stored.Scheduled)
	return inFull + inScheduled, ok
}
