package algo_test

import (
	"context"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.org/sacert/algo"
	"example.org/sacert/fixtures/gen"
	"example.org/sacert/theory"
	"example.org/sacert/verify"
)

func TestMain(m *testing.M) { gen.Main(m) }

// failer is what the helpers need of testing.T and rapid.T.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// A subject is one side of a system, ready for designs and their proofs.
type subject struct {
	sys               *theory.System
	role              theory.Role
	channels, horizon int
	space             *algo.Space
}

func newSubject(t failer, sys *theory.System, role theory.Role, horizon int, floor float64) subject {
	t.Helper()
	side, err := sys.Side(role, horizon)
	if err != nil {
		t.Fatalf("%v", err)
	}
	space, err := algo.NewSpace(context.Background(), side, floor)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return subject{sys, role, sys.Channels(role), horizon, space}
}

// actuated is the actuator side of x(k+1) = a·x(k) + Bu(k), given the rows of B.
func actuated(t failer, a float64, horizon int, b ...[]float64) subject {
	t.Helper()
	transition, ports := mat.NewDense(len(b), len(b), nil), mat.NewDense(len(b), len(b[0]), nil)
	for i, row := range b {
		transition.Set(i, i, a)
		ports.SetRow(i, row)
	}
	sys, err := theory.NewSystem(transition, ports, nil)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return newSubject(t, sys, theory.Actuators, horizon, 0)
}

func drawSubject(t *rapid.T, cases *rapid.Generator[gen.Case], floor float64) subject {
	c := cases.Draw(t, "case")
	return newSubject(t, c.System, rapid.SampledFrom(c.System.Roles()).Draw(t, "role"), c.Horizon, floor)
}

func (s subject) candidates() int { return s.channels * s.horizon }

// with returns o with a budget of that many activations.
func (s subject) with(activations int, o algo.Options) algo.Options {
	o.Budget = theory.BudgetOf(activations, s.horizon)
	return o
}

func (s subject) design(t failer, o algo.Options) *algo.Result {
	t.Helper()
	result, err := algo.Design(context.Background(), s.space, o)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return result
}

// check decides a request about this side alone.
func (s subject) check(t failer, gains theory.Gains, request verify.SideRequest) *verify.Certificate {
	t.Helper()
	sys := &theory.System{A: s.sys.A, B: s.sys.B}
	if s.role == theory.Sensors {
		sys = &theory.System{A: s.sys.A, C: s.sys.C}
	}
	schedule, all := theory.Schedule{Horizon: s.horizon}, verify.Request{Replay: verify.ReplayAlways}
	schedule.SetGains(s.role, gains)
	request.Floor = s.space.Floor()
	*all.Side(s.role) = request
	certificate, err := verify.Check(context.Background(), sys, schedule, all)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return certificate
}

// prove has the checker confirm all that a result promises, and returns the upper end of its ε.
func (s subject) prove(t failer, o algo.Options, result *algo.Result) float64 {
	t.Helper()
	request := verify.SideRequest{Constraints: o.Constraints, Trace: result.Trace, LowerBound: result.LowerBound}
	if result.MeetsTheorem2 {
		request.Guarantee = verify.Theorem2
	} else if result.MeetsOnOffBound {
		request.Guarantee = verify.OnOffBarrier
	}
	certificate := s.check(t, result.Gains, request)
	for _, claim := range certificate.Claims {
		if claim.Verdict != verify.Proved {
			t.Fatalf("%s is %v: %s; %s\ngains %v", claim.Name, claim.Verdict, claim.Statement, claim.Finding, result.Gains)
		}
	}
	return certificate.Side(s.role).Epsilon.Upper
}

// lowerBound returns what the checker proves from the result's witness, or 0 if it has none.
func (s subject) lowerBound(t failer, o algo.Options, result *algo.Result) float64 {
	t.Helper()
	if result.LowerBound == nil {
		return 0
	}
	certificate := s.check(t, result.Gains, verify.SideRequest{Constraints: o.Constraints, LowerBound: result.LowerBound})
	claim := certificate.Claim(string(s.role) + ".lower-bound")
	if claim == nil || claim.Verdict != verify.Proved {
		t.Fatalf("the lower bound is not proved: %+v", claim)
	}
	return *claim.Bound
}

// quick is an effort that keeps properties fast.
const quick = 0.01

// needsEffort skips, under the race detector, a test of how good a long search is. Such a
// search runs on one goroutine, and the other tests cover the same code.
func needsEffort(t *testing.T) {
	if racing {
		t.Skip("too slow under the race detector")
	}
}
