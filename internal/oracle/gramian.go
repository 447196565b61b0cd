package oracle

import (
	"math/big"

	"example.org/sacert/theory"
)

// Gramians returns G + F and Gₛ + F for one side, where F = floor·diag(G). Nil
// gains are fully on. It gets them by running the system forward in time.
func Gramians(sys *theory.System, role theory.Role, horizon int, gains theory.Gains, floor float64) (full, scheduled Matrix) {
	simulate := impulseResponses
	if role == theory.Sensors {
		simulate = freeResponses
	}
	n := sys.A[0].RawMatrix().Rows
	plain, weighted := make(Matrix, n), make(Matrix, n) // a column for each step and channel
	simulate(sys, horizon, func(step, channel int, v []*big.Float) {
		gain := big.NewFloat(1)
		if gains != nil {
			gain.SetFloat64(gains[step][channel])
		}
		for i, x := range v {
			plain[i], weighted[i] = append(plain[i], x), append(weighted[i], mul(gain, x))
		}
	})
	full = symmetric(n, func(i, j int) *big.Float { return dot(plain[i], plain[j]) })
	scheduled = symmetric(n, func(i, j int) *big.Float { return dot(weighted[i], weighted[j]) })
	for i := range n {
		lift := mul(big.NewFloat(floor), full[i][i])
		full[i][i], scheduled[i][i] = add(full[i][i], lift), add(scheduled[i][i], lift)
	}
	return full, scheduled
}

// impulseResponses reports the x(t) that a unit input on one channel at one step leaves, from rest.
func impulseResponses(sys *theory.System, horizon int, report func(step, channel int, state []*big.Float)) {
	a, b := overTime(sys.A), overTime(sys.B)
	for step := range horizon {
		for channel, u := range identity(len(b(step)[0])) {
			x := b(step).apply(u)
			for k := step + 1; k < horizon; k++ {
				x = a(k).apply(x)
			}
			report(step, channel, x)
		}
	}
}

// freeResponses reports what one sensor reads at one step, starting from each unit state in turn.
func freeResponses(sys *theory.System, horizon int, report func(step, channel int, readings []*big.Float)) {
	a, c := overTime(sys.A), overTime(sys.C)
	states := identity(len(a(0)))
	for step := range horizon {
		for channel, sensor := range c(step) {
			report(step, channel, states.apply(sensor))
		}
		for i, x := range states {
			states[i] = a(step).apply(x)
		}
	}
}

func overTime(list theory.Matrices) func(step int) Matrix {
	converted := make([]Matrix, len(list))
	for k, m := range list {
		converted[k] = From(m)
	}
	return func(step int) Matrix {
		if len(converted) == 1 {
			return converted[0]
		}
		return converted[step]
	}
}
