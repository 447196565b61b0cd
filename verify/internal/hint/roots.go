package hint

import (
	"context"
	"math/bits"

	"example.org/sacert/internal/fixed"
)

// roots guesses the square root of a positive definite m and its inverse, by
// the coupled Newton–Schulz iteration at the given relative precision.
func roots(ctx context.Context, m fixed.Matrix, precision int) (root, inverse fixed.Matrix) {
	identity := fixed.Identity(m.Rows)
	if m.NormExp() == fixed.ZeroExp {
		return m, identity
	}
	half := (m.NormExp() + 1) >> 1
	root = m.Shift(-2 * half).Truncate(precision)
	inverse = identity
	for range precision {
		step := identity.Sub(inverse.Mul(root)).Shift(-1).Truncate(precision)
		size := step.NormExp()
		if size > bits.Len(uint(m.Rows))+4 || ctx.Err() != nil {
			break // m is not positive definite at this precision
		}
		root = root.Add(root.Mul(step)).Truncate(precision)
		inverse = inverse.Add(step.Mul(inverse)).Truncate(precision)
		if size < -precision/2 {
			break
		}
	}
	return root.Shift(half), inverse.Shift(-half)
}
