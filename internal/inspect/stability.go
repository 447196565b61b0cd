package inspect

import (
	"context"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/sacert/internal/kernel"
)

// margin is how close to 1 a spectral radius must be to count as 1. Rounding
// moves a double eigenvalue, as of a free mass, by about 1e-8.
const margin = 1e-7

func stability(radius *float64) string {
	switch {
	case radius == nil:
		return ""
	case *radius < 1-margin:
		return "stable"
	case *radius > 1+margin:
		return "unstable"
	}
	return "marginal"
}

// spectralRadius estimates max |λ(a)|.
func spectralRadius(ctx context.Context, a *mat.Dense) float64 {
	const mostStates = 300 // beyond this, the eigenvalues take too long, and cannot be interrupted
	var eigen mat.Eigen
	if n, _ := a.Dims(); n > mostStates || !eigen.Factorize(a, mat.EigenNone) {
		return growthRate(ctx, a)
	}
	radius := 0.0
	for _, value := range eigen.Values(nil) {
		radius = max(radius, cmplx.Abs(value))
	}
	return radius
}

// growthRate estimates the spectral radius as ‖aᵏ‖^(1/k), for k = 2³², by squaring.
func growthRate(ctx context.Context, a *mat.Dense) float64 {
	power, logarithm := kernel.Of(a).Clone(), 0.0
	for k := 1.0; k <= 1<<32 && ctx.Err() == nil; k *= 2 {
		size := floats.Norm(power.Data, math.Inf(1))
		if size == 0 {
			return 0
		}
		for i, v := range power.Data {
			// Products of smaller entries would be subnormal, which is very slow.
			if power.Data[i] = v / size; math.Abs(power.Data[i]) < 0x1p-500 {
				power.Data[i] = 0
			}
		}
		logarithm += math.Log(size) / k
		power = kernel.Mul(power, power, kernel.NN)
	}
	return math.Exp(logarithm)
}
