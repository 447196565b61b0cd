package verify

import (
	"context"
	"errors"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"example.org/sacert/theory"
	"example.org/sacert/verify/internal/refine"
)

// sharedGramianStates is the size from which the Hankel values use the proofs' Gramians.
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

// shareGramians arranges for roots to receive the Gramians that the side's first pass forms,
// if the side is large and has all the states. No pass of a time-varying side forms them.
func (s *sideChecker) shareGramians() {
	n, _, _ := s.whole.Dims()
	if n < sharedGramianStates || len(s.states) < n || !s.whole.Invariant() {
		return
	}
	s.gramians = make(chan refine.Gramians, 1)
	s.loop.Formed = func(g refine.Gramians) {
		s.gramians <- g
		s.stopSharing()
	}
}

// stopSharing tells roots that no more Gramians will come.
func (s *sideChecker) stopSharing() {
	if s.loop.Formed != nil {
		s.loop.Formed = nil
		close(s.gramians)
	}
}

// sharedFactors waits for the proof's Gramians, and factors them.
func (s *sideChecker) sharedFactors() (factors [2]refine.Factor, ok bool) {
	if s.gramians == nil {
		return factors, false
	}
	g, ok := <-s.gramians
	if !ok {
		return factors, false
	}
	return g.Factors()
}

// roots returns those of the full and the scheduled Gramian. It takes them from the
// proof if its error bounds leave seven digits, and otherwise computes them anew.
func (s *sideChecker) roots(ctx context.Context) (full, scheduled *theory.Root, err error) {
	const wantedError = 1e-7
	factors, ok := s.sharedFactors()
	if !ok || !(max(factors[0].Relative, factors[1].Relative) <= wantedError) {
		return s.whole.Roots(ctx, s.result.Gains, s.floor)
	}
	n, _, _ := s.whole.Dims()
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
