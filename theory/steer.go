package theory

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/internal/kernel"
)

// Steering is a run of the scheduled system from rest towards a target.
type Steering struct {
	Inputs [][]float64 // u(0) … u(t−1), before the gains multiply them
	States [][]float64 // x(0) … x(t), simulated from Inputs
	Energy float64     // Σ ‖u(k)‖²
	Miss   float64     // ‖x(t) − target‖
	Rank   int         // the number of directions in which it could steer

	// Cost is targetᵀ(Pₛ+F)⁺target, which an ε-accurate schedule keeps within
	// exp(±ε) of the full system's. With no floor it is Energy, but for rounding.
	// With one, it is Energy plus dᵀF⁻¹d for d = x(t) − target.
	Cost float64
}

// Steer finds the inputs of least energy that take the system, under the
// schedule's actuators, from x(0) = 0 to x(t) = target (R7). Under a floor it
// minimises Cost instead, and so gives up on the directions below the floor.
//
// A target that cannot be reached, in fact or in float64, is not an error. The
// run then comes as close as it can, with state i measured in units of √Pᵢᵢ, and
// Miss says how close that is.
func (s *System) Steer(ctx context.Context, schedule Schedule, target []float64, floor float64) (*Steering, error) {
	side, err := s.scheduledSide(Actuators, schedule, floor)
	if err != nil {
		return nil, err
	}
	n, _, _ := s.Dims()
	if err := checkState("target", target, n); err != nil {
		return nil, err
	}
	full, scheduled, err := side.Factors(ctx, schedule.Actuators, floor)
	if err != nil {
		return nil, err
	}
	sizes := columnNorms(kernel.Of(full)) // √((1+floor)·Pᵢᵢ)
	inverse, rank, err := pseudoInverse(kernel.Of(scheduled), sizes)
	if err != nil {
		return nil, err
	}
	weighed := transposeTimes(inverse, target)
	cost := floats.Dot(weighed, weighed)
	if !finite(cost) {
		return nil, side.overflow("the energy that reaches this target")
	}

	// Each round steers through what the last one left over, as simulated, which
	// repairs the rounding in an ill-conditioned Pₛ. The closest run is kept.
	const rounds = 8
	var best *Steering
	var closest float64
	inputs, conceded := kernel.New(schedule.Horizon, s.Channels(Actuators)), make([]float64, n)
	for range rounds {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		run := s.drive(schedule.Actuators, inputs)
		remainder, scaled := make([]float64, n), make([]float64, n)
		for i, x := range run.States[schedule.Horizon] {
			if remainder[i] = target[i] - x - conceded[i]; sizes[i] > 0 {
				scaled[i] = remainder[i] / sizes[i]
			}
		}
		if !finite(run.Energy) || !finite(remainder...) {
			return nil, side.overflow("steering")
		}
		if distance := floats.Norm(scaled, 2); best == nil || distance < closest {
			best, closest = run, distance
		}
		costate := times(inverse, transposeTimes(inverse, remainder))
		for i, size := range sizes {
			conceded[i] += floor / (1 + floor) * size * (size * costate[i])
		}
		s.addInputs(inputs, schedule.Actuators, costate)
	}
	best.Cost, best.Rank, best.Miss = cost, rank, floats.Distance(best.States[schedule.Horizon], target, 2)
	return best, nil
}

// addInputs adds gain·vᵀcostate to the input of each candidate v.
func (s *System) addInputs(inputs kernel.Matrix, gains Gains, costate []float64) {
	for k := inputs.Rows - 1; k >= 0; k-- {
		for i, v := range transposeTimes(kernel.Of(s.B.At(k)), costate) {
			if gain := gains.At(k, i); gain != 0 {
				inputs.Row(k)[i] += gain * v
			}
		}
		costate = transposeTimes(kernel.Of(s.A.At(k)), costate)
	}
}

// drive simulates the system from rest, with a row of inputs for each step.
func (s *System) drive(gains Gains, inputs kernel.Matrix) *Steering {
	n, m, _ := s.Dims()
	run := &Steering{States: [][]float64{make([]float64, n)}}
	applied := make([]float64, m)
	for k := range inputs.Rows {
		u := slices.Clone(inputs.Row(k))
		for i, v := range u {
			applied[i] = gains.At(k, i) * v
		}
		x := times(kernel.Of(s.A.At(k)), run.States[k])
		floats.Add(x, times(kernel.Of(s.B.At(k)), applied))
		run.Inputs, run.States = append(run.Inputs, u), append(run.States, x)
		run.Energy += floats.Dot(u, u)
	}
	return run
}
