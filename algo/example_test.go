package algo_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.org/sacert/algo"
	"example.org/sacert/fixtures"
	"example.org/sacert/theory"
)

// One Space serves several designs: here 46 of the 200 actuations of a power grid.
func ExampleDesign() {
	ctx := context.Background()
	side, err := fixtures.IEEE39().Side(theory.Actuators, 20)
	if err != nil {
		log.Fatal(err)
	}
	space, err := algo.NewSpace(ctx, side, algo.AutoFloor)
	if err != nil {
		log.Fatal(err)
	}
	for _, method := range []algo.Method{algo.Barrier, algo.Refined} {
		result, err := algo.Design(ctx, space, algo.Options{Constraints: theory.Constraints{Budget: "2.3"}, Method: method, Effort: 0.1})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %d activations, ε below %.1f\n", method, result.Gains.Active(), math.Ceil(5*result.Epsilon)/5)
	}
	// Output:
	// barrier: 37 activations, ε below 1.0
	// refined: 46 activations, ε below 0.2
}

func ExampleGenDualSet() {
	v := mat.NewDense(2, 5, []float64{
		4, 0, 1, 2, 1,
		0, 3, 1, -1, 0,
	})
	u := mat.NewDense(2, 4, []float64{
		0.8, 0.6, 0, 0,
		0, 0, 0.6, 0.8,
	})
	s, r, err := algo.GenDualSet(context.Background(), v, u, 3, 3)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("weights %.2f, and %d of the second set\n", s, theory.Gains{r}.Active())
	// Output: weights [1.00 2.03 0.00 0.00 0.00], and 2 of the second set
}
