// Package theory defines systems, schedules and their Gramians.
//
// A system is x(k+1) = A(k)x(k) + B(k)u(k), y(k) = C(k)x(k), with n states, run
// for the steps k = 0 … t−1. Write Φ(k,j) = A(k−1)⋯A(j). Each pair of a step and
// a channel is a candidate vector v:
//
//	actuator i at step k:  v = Φ(t,k+1) bᵢ(k)
//	sensor i at step k:    v = Φ(k,0)ᵀ cᵢ(k)ᵀ
//
// A side's Gramian is G = Σ vvᵀ: P for the actuators and Q for the sensors. A
// schedule gives each candidate a gain g, and so the Gramian Gₛ = Σ g² vvᵀ. The
// side is ε-accurate when exp(−ε) G ⪯ Gₛ ⪯ exp(ε) G in the Loewner order. Under
// a floor f, both Gramians are first increased by f·diag(G).
//
// Channels, states and steps count from 0 in this API. Messages meant for
// people count channels and states from 1. What this package computes in
// floating point is an estimate; package verify makes the proofs.
package theory

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.org/sacert/internal/kernel"
)

// The largest problems accepted.
const (
	MaxStates  = 5000
	MaxHorizon = 100_000
	MaxEntries = 2_000_000_000 // states × channels × horizon, on one side
)

// Matrices is one of A, B and C: a single matrix, or one for each step.
type Matrices []*mat.Dense

// At returns the matrix in force at step k, or nil if there is none.
func (m Matrices) At(k int) *mat.Dense {
	switch {
	case len(m) == 1:
		return m[0]
	case k < 0 || k >= len(m):
		return nil
	}
	return m[k]
}

func (m Matrices) dims() (rows, cols int) {
	if len(m) == 0 || m[0] == nil {
		return 0, 0
	}
	return m[0].Dims()
}

// System is a discrete-time linear system. B or C may be empty, which leaves one side.
type System struct {
	A, B, C Matrices
	Step    float64 // the sampling period; 0 when it is not known

	// Optional names, one for each state, column of B and row of C.
	States, Inputs, Outputs []string
}

// NewSystem copies a, b and c into a time-invariant system. One of b and c may be nil.
func NewSystem(a, b, c mat.Matrix) (*System, error) {
	s := &System{A: copyOf(a), B: copyOf(b), C: copyOf(c)}
	if err := s.Validate(); err != nil {
		return nil, err
	}
	return s, nil
}

func copyOf(m mat.Matrix) Matrices {
	if kernel.Absent(m) {
		return nil
	}
	return Matrices{mat.DenseCopyOf(m)}
}

// Dims returns the numbers of states, actuators and sensors.
func (s *System) Dims() (n, m, p int) {
	if s == nil {
		return 0, 0, 0
	}
	n, _ = s.A.dims()
	_, m = s.B.dims()
	p, _ = s.C.dims()
	return n, m, p
}

// Channels returns the number of channels on a side: 0 when the system lacks it.
func (s *System) Channels(role Role) int {
	_, m, p := s.Dims()
	return pick(role, m, p)
}

// Names returns the names of a side's channels, or nil when they have none.
func (s *System) Names(role Role) []string {
	if s == nil {
		return nil
	}
	return pick(role, s.Inputs, s.Outputs)
}

// Roles lists the sides that the system has, actuators first.
func (s *System) Roles() []Role {
	var roles []Role
	for _, role := range []Role{Actuators, Sensors} {
		if s.Channels(role) > 0 {
			roles = append(roles, role)
		}
	}
	return roles
}

// Steps returns the number of steps for which a time-varying system is given,
// and 0 for a time-invariant one.
func (s *System) Steps() int {
	if s == nil {
		return 0
	}
	steps := max(len(s.A), len(s.B), len(s.C))
	if steps > 1 {
		return steps
	}
	return 0
}

// DefaultHorizon is the least t ≥ 20 that gives each side 8n candidates, within
// the limits. For a time-varying system it is the number of steps given.
func (s *System) DefaultHorizon() int {
	steps := s.Steps()
	if steps > 0 {
		return steps
	}
	n, m, p := s.Dims()
	t := 20
	for _, role := range s.Roles() {
		t = max(t, (8*n+s.Channels(role)-1)/s.Channels(role))
	}
	return max(1, min(t, MaxHorizon, MaxEntries/max(1, n*max(m, p))))
}

// Validate reports the first thing that makes s unusable.
func (s *System) Validate() error {
	if s == nil || len(s.A) == 0 {
		return errors.New("the system has no matrix A; give A and at least one of B and C")
	}
	if len(s.B) == 0 && len(s.C) == 0 {
		return errors.New("the system has neither B nor C, so there is nothing to schedule; give at least one")
	}
	n, m, p := s.Dims()
	if n > MaxStates {
		return fmt.Errorf("the system has %d states and the limit is %d; reduce the model first", n, MaxStates)
	}
	for i, list := range []Matrices{s.A, s.B, s.C} {
		if err := list.validate("ABC"[i:i+1], s.Steps()); err != nil {
			return err
		}
	}
	_, cols := s.A.dims()
	if cols != n {
		return fmt.Errorf("matrix A is %d×%d but must be square, with a row and a column for each state", n, cols)
	}
	rows, _ := s.B.dims()
	if m > 0 && rows != n {
		return fmt.Errorf("matrix B is %d×%d but A is %d×%d; B needs %d rows, one for each state", rows, m, n, n, n)
	}
	_, cols = s.C.dims()
	if p > 0 && cols != n {
		return fmt.Errorf("matrix C is %d×%d but A is %d×%d; C needs %d columns, one for each state", p, cols, n, n, n)
	}
	if !(s.Step >= 0) || math.IsInf(s.Step, 0) {
		return fmt.Errorf("the sampling period is %v; give a positive number", s.Step)
	}
	return cmp.Or(validateNames(s.States, "state", n), validateNames(s.Inputs, "input", m), validateNames(s.Outputs, "output", p))
}

func validateNames(names []string, what string, want int) error {
	if len(names) != 0 && len(names) != want {
		return fmt.Errorf("there are %d %s names for %d %ss; give one name each, or none", len(names), what, want, what)
	}
	return nil
}

func (m Matrices) validate(name string, steps int) error {
	if len(m) > 1 && len(m) != steps {
		return fmt.Errorf("%s is given for %d steps but another matrix for %d; give each for the same steps, or just once", name, len(m), steps)
	}
	rows, cols := m.dims()
	for k, d := range m {
		where := name
		if len(m) > 1 {
			where = fmt.Sprintf("%s at step %d", name, k)
		}
		if d == nil || d.IsEmpty() {
			return fmt.Errorf("%s is empty; give it entries or leave it out", where)
		}
		r, c := d.Dims()
		if r != rows || c != cols {
			return fmt.Errorf("%s is %d×%d but %d×%d at step 0; give every step the same shape", where, r, c, rows, cols)
		}
		for i := range rows {
			if finite(d.RawRowView(i)...) {
				continue
			}
			for j, v := range d.RawRowView(i) {
				if math.IsNaN(v) || math.IsInf(v, 0) {
					return fmt.Errorf("%s has %v in row %d, column %d; replace it with a finite number", where, v, i+1, j+1)
				}
			}
		}
	}
	return nil
}
