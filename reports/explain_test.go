package reports

import (
	"context"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.org/sacert/internal/pagetest"
	"example.org/sacert/theory"
	"example.org/sacert/verify"
)

// These certificates come from the checker, so that the advice follows its wording and its limits.
func TestAdviceFitsTheCase(t *testing.T) {
	diagonal := func(a, b float64) theory.Matrices { return theory.Matrices{mat.NewDense(2, 2, []float64{a, 0, 0, b})} }
	floor := verify.SideRequest{Floor: 1e-6}
	first := theory.Gains{{1, 0}, {1, 0}}
	for name, test := range map[string]struct {
		gains             theory.Gains
		request           verify.Request
		singular, stopped bool
		want, absent      []string
	}{
		"refuted under a floor": {
			gains: first, request: verify.Request{Actuators: floor, Epsilon: new(1.0)},
			want: []string{"fails whatever the target"}, absent: []string{"claim only", "accept --epsilon"},
		},
		"lost direction": {
			gains: first, request: verify.Request{Epsilon: new(1.0), JointLoewner: true},
			want: []string{"so no finite ε holds", "holds for no finite ε"}, absent: []string{"settle", "larger --epsilon"},
		},
		"too few activations": {
			gains: theory.Gains{{1, 0}, {0, 0}}, want: []string{"at least 2, which is --actuators 1", "--floor 1e-12"},
		},
		"too strong": {
			gains: theory.Gains{{2, 2}, {2, 2}}, request: verify.Request{Epsilon: new(1.0)},
			want: []string{"Lower the gains", "accept --epsilon 1.39"},
		},
		"Definition 3 under a floor": {
			request: verify.Request{Actuators: floor, JointLoewner: true}, want: []string{"Give --floor 0"}, absent: []string{"--timeout"},
		},
		"Definition 3 with a hidden state": {
			singular: true, request: verify.Request{JointLoewner: true},
			want: []string{"every state can be reached and seen"}, absent: []string{"--timeout", "--floor"},
		},
		"stopped": {
			gains: theory.Gains{{1, 2}, {2, 1}}, stopped: true, want: []string{"larger --timeout"}, absent: []string{"will not help"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			sys := &theory.System{A: diagonal(0.5, 0.25), B: diagonal(1, 1), C: diagonal(1, 1)}
			if test.singular {
				sys.B = diagonal(1, 0)
			}
			ctx, stop := context.WithCancel(t.Context())
			defer stop()
			if test.stopped {
				stop()
			}
			c, err := verify.Check(ctx, sys, theory.Schedule{Horizon: 2, Actuators: test.gains}, test.request)
			if err != nil {
				t.Fatal(err)
			}
			advice := strings.Join(explanations(c), " ")
			pagetest.WantAll(t, advice, test.want...)
			pagetest.WantNone(t, advice, test.absent...)
		})
	}
}

func TestMoreTimeIsNotAdvisedPastTheCheckersLimit(t *testing.T) {
	const horizon = 10_000
	one := theory.Matrices{mat.NewDense(1, 1, []float64{1})}
	sys := &theory.System{A: theory.Matrices{mat.NewDense(1, 1, []float64{0x1p1000})}, B: one}
	gains := theory.AllOn(horizon, 1)
	gains[0][0] = 2
	c, err := verify.Check(t.Context(), sys, theory.Schedule{Horizon: horizon, Actuators: gains}, verify.Request{Epsilon: new(1.0)})
	if err != nil {
		t.Fatal(err)
	}
	advice := strings.Join(explanations(c), " ")
	pagetest.WantAll(t, advice, "more time will not help")
	pagetest.WantNone(t, advice, "--timeout")
}
