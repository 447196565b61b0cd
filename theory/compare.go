package theory

import (
	"context"
	"errors"
	"math"
)

const (
	// leastListed is a share of the largest Hankel value. HankelValues lists nothing
	// below twice that, so a smaller value is not the noise of any list made here.
	leastListed = 8 * factorRounding

	// noiseSpread is how many times further from the truth another computation in
	// float64 may land than this one did.
	noiseSpread = 16
)

// Compare checks the leading Hankel values of another computation. A value is confirmed
// if the spectrum resolves it and the two agree within the error bound, once for either
// computation. For values beyond s.Values it raises the precision, as far as a few
// seconds allow.
//
// A value that is not confirmed, but is what rounding in float64 could have made of the true
// one, is counted as unchecked; the first must also agree to one digit. Any other makes ok false.
func (s Spectrum) Compare(ctx context.Context, values []float64) (unchecked int, ok bool) {
	if len(values) > len(s.computed) {
		return 0, false
	}
	if len(values) > len(s.Values) && s.roots[0] != nil {
		fine, err := s.refined(ctx, s.roots[0], s.roots[1])
		if err == nil {
			s = fine
		} else if !errors.Is(err, errTooLong) {
			return 0, false
		}
	}
	for i, v := range values {
		distance := math.Abs(v - s.computed[i])
		switch {
		case i < len(s.Values) && distance <= 2*s.tolerances[i]:
		case i > 0 && v > leastListed*s.computed[0] && distance <= s.noise(i):
			unchecked++
		case i == 0 && len(s.Values) == 0 && distance <= s.noise(0) && distance < s.computed[0]/10:
			unchecked++
		default:
			return 0, false
		}
	}
	return unchecked, true
}

// noise estimates how far from value i a computation in float64 may land. Where the
// precision was raised, it goes by the errors that float64 made from that value on,
// which are often far below their bound.
func (s Spectrum) noise(i int) float64 {
	observed := 0.0
	for j := i; j < len(s.inFloat64); j++ {
		observed = max(observed, math.Abs(s.inFloat64[j]-s.computed[j]))
	}
	return 2*s.tolerances[i] + noiseSpread*observed
}
