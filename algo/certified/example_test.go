package certified_test

import (
	"context"
	"fmt"
	"log"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.org/sacert/algo/certified"
	"example.org/sacert/fixtures"
	"example.org/sacert/fixtures/gen"
	"example.org/sacert/theory"
	"example.org/sacert/verify"
)

// From gonum matrices to a proved schedule, with the smallest budgets that meet ε = 0.2.
func ExampleDesign() {
	a := mat.NewDense(2, 2, []float64{0.9, 0.2, -0.2, 0.9})
	b := mat.NewDense(2, 2, []float64{1, 0, 0, 1})
	c := mat.NewDense(1, 2, []float64{1, 0})
	sys, err := theory.NewSystem(a, b, c)
	if err != nil {
		log.Fatal(err)
	}
	cert, err := certified.Design(context.Background(), sys, certified.Options{Horizon: 20, Epsilon: new(0.2)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(cert.Verdict, len(cert.Actuators.Gains), "steps")
	// Output: proved 20 steps
}

// nearlyOn is a scheduler of your own. It uses every channel, a little unevenly.
func nearlyOn(sys *theory.System, horizon int) theory.Schedule {
	gains := theory.AllOn(horizon, sys.Channels(theory.Actuators))
	for k := range gains {
		gains[k][0] = 1 + 0.25*float64(k%2)
	}
	return theory.Schedule{Horizon: horizon, Actuators: gains}
}

// A claim about a scheduler of your own is proved or refuted, with a witness.
func ExampleCheck() {
	sys := fixtures.DoubleIntegrator()
	for _, epsilon := range []float64{0.45, 0.2} {
		cert, err := certified.Check(context.Background(), sys, nearlyOn(sys, 10), certified.Options{Epsilon: &epsilon})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(epsilon, cert.Verdict, cert.Claim("epsilon").Witness != nil)
	}
	// Output:
	// 0.45 proved false
	// 0.2 refuted true
}

// The same claim as a property, on random systems. The manual shows this test.
func TestMySchedulerKeepsItsBound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := gen.Any(5).Draw(t, "system")
		cert, err := certified.Check(t.Context(), c.System, nearlyOn(c.System, c.Horizon), certified.Options{Epsilon: new(0.45)})
		if err != nil || cert.Verdict != verify.Proved {
			t.Fatal(err, cert)
		}
	})
}
