package verify

import "example.org/sacert/theory"

// A Request lists what is claimed of a schedule. The zero Request claims only
// that neither side loses a direction.
type Request struct {
	Actuators, Sensors SideRequest

	Epsilon      *float64 // claims εₐ + εₛ ≤ Epsilon
	JointLoewner bool     // claims Definition 3 as printed, for Epsilon or else the sum of the sides' upper ends
	Replay       Replay
}

// Side returns the part of r that concerns one side.
func (r *Request) Side(role theory.Role) *SideRequest {
	if role == theory.Sensors {
		return &r.Sensors
	}
	return &r.Actuators
}

// A SideRequest lists what is claimed of one side. Each constraint that is set is a claim.
type SideRequest struct {
	theory.Constraints

	Floor     float64      // f, with 0 ≤ f < 1
	Bound     *float64     // claims that the side is Bound-accurate
	Guarantee Guarantee    // claims the ε that a theorem gives for Budget, where it applies
	Trace     theory.Trace // claims that the barrier method made the gains by these picks

	// LowerBound is a single n×k matrix M. From it the checker proves a lower
	// bound on the ε of every on/off schedule within Budget and PerStep.
	LowerBound theory.Matrices
}

// Replay says when a barrier trace is replayed, which costs O(κr³).
type Replay int

// The choices.
const (
	ReplaySmall Replay = iota // up to rank 150
	ReplayAlways
	ReplayNever
)
