package theory_test

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.org/sacert/fixtures"
	"example.org/sacert/theory"
)

// onGrids runs a benchmark on swing grids of 200 and 1000 states.
func onGrids(b *testing.B, run func(*testing.B, *theory.System)) {
	for _, n := range []int{200, 1000} {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			sys, err := fixtures.Grid(n/2, 0)
			if err != nil {
				b.Fatal(err)
			}
			run(b, sys)
		})
	}
}

// BenchmarkFactors has N = 20n candidates, a fifth of them active.
func BenchmarkFactors(b *testing.B) {
	onGrids(b, func(b *testing.B, sys *theory.System) {
		side, _ := sys.Side(theory.Sensors, 20)
		gains := theory.AllOn(20, sys.Channels(theory.Sensors))
		for k, row := range gains {
			for i := range row {
				if (k+i)%5 != 0 {
					row[i] = 0
				}
			}
		}
		for b.Loop() {
			if _, _, err := side.Factors(b.Context(), gains, 0); err != nil {
				b.Fatal(err)
			}
		}
	})
}

func BenchmarkHankelValues(b *testing.B) {
	onGrids(b, func(b *testing.B, sys *theory.System) {
		var factors [2]*mat.Dense
		for i, role := range sys.Roles() {
			side, _ := sys.Side(role, 20)
			factors[i], _, _ = side.Factors(b.Context(), nil, 0)
		}
		for b.Loop() {
			if _, err := theory.HankelValues(factors[0], factors[1]); err != nil {
				b.Fatal(err)
			}
		}
	})
}

// BenchmarkSteerSingular has one step, in which the actuators reach half of the states.
func BenchmarkSteerSingular(b *testing.B) {
	onGrids(b, func(b *testing.B, sys *theory.System) {
		n, _, _ := sys.Dims()
		for b.Loop() {
			if _, err := sys.Steer(b.Context(), theory.Schedule{Horizon: 1}, make([]float64, n), 0); err != nil {
				b.Fatal(err)
			}
		}
	})
}
