package theory_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"example.org/sacert/fixtures"
	"example.org/sacert/theory"
)

func ExampleSide_Gramian() {
	side, err := fixtures.DoubleIntegrator().Side(theory.Sensors, 3)
	if err != nil {
		log.Fatal(err)
	}
	q, err := side.Gramian(theory.Gains{{1}, {0}, {2}}) // skip the reading at step 1
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(mat.Formatted(q))
	// Output:
	// ⎡ 5   8⎤
	// ⎣ 8  16⎦
}

func ExampleHankelValues() {
	sys := fixtures.IEEE39()
	var factors []*mat.Dense
	for _, role := range sys.Roles() {
		side, err := sys.Side(role, 20)
		if err != nil {
			log.Fatal(err)
		}
		full, _, err := side.Factors(context.Background(), nil, 0)
		if err != nil {
			log.Fatal(err)
		}
		factors = append(factors, full)
	}
	values, err := theory.HankelValues(factors[0], factors[1])
	if err != nil {
		log.Fatal(err)
	}
	norm := theory.Metrics(values, 20)[0]
	low, high := norm.Band(1)
	fmt.Printf("%s %.4f; with ε = 1, between %.2f and %.2f\n", norm.Name, norm.Value, low, high)
	// Output: Hankel norm 0.8036; with ε = 1, between 0.49 and 1.32
}

func ExampleSystem_Steer() {
	// Move the mass by 3 and stop it there, pushing only at the first and last steps.
	schedule := theory.Schedule{Horizon: 4, Actuators: theory.Gains{{1}, {0}, {0}, {1}}}
	run, err := fixtures.DoubleIntegrator().Steer(context.Background(), schedule, []float64{3, 0}, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("inputs %.2f, energy %.2f, miss %.2f\n", run.Inputs, run.Energy, run.Miss)
	// Output: inputs [[1.00] [0.00] [0.00] [-1.00]], energy 2.00, miss 0.00
}

func ExampleSystem_Estimate() {
	schedule := theory.Schedule{Horizon: 3, Sensors: theory.Gains{{1}, {0}, {1}}}
	run, err := fixtures.DoubleIntegrator().Estimate(context.Background(), schedule, []float64{5, -1}, theory.Noise{}, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("readings %v give x(0) = %.2f\n", run.Readings, run.Estimate)
	// Output: readings [[5] [0] [3]] give x(0) = [5.00 -1.00]
}

func ExampleBudget_Activations() {
	activations, err := theory.Budget("2.3").Activations(20)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("κ = %d, so 20 states get ε ≤ %.3f\n", activations, theory.BarrierEpsilon(20, activations))
	// Output: κ = 46, so 20 states get ε ≤ 1.583
}

func ExampleSlots_String() {
	fmt.Println(theory.Slots{Channel: 0})
	fmt.Println(theory.Slots{Channel: 2, Steps: []int{0, 1, 2, 7}})
	// Output:
	// channel 1
	// channel 3 at step 0-2,7
}
