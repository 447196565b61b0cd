package verify_test

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.org/sacert/algo"
	"example.org/sacert/algo/certified"
	"example.org/sacert/fixtures"
	"example.org/sacert/theory"
	"example.org/sacert/verify"
)

func BenchmarkRecheck(b *testing.B) {
	grid, chain := must(fixtures.Grid(100, 0)), must(fixtures.Grid(50, 0))
	chain.B[0] = chain.B[0].Slice(0, 100, 0, 1).(*mat.Dense) // one input makes it ill-conditioned
	chain.Inputs = nil
	for _, c := range []struct {
		name string
		sys  *theory.System
		o    certified.Options
	}{
		{"float64/n=200", grid, certified.Options{Horizon: 20, Replay: verify.ReplayNever}},
		{"multi-precision/n=100", chain, certified.Options{Horizon: 400, Sensors: theory.Constraints{Budget: theory.All}}},
		{"replay/n=100", must(fixtures.Grid(50, 0)), certified.Options{Horizon: 20}},
	} {
		b.Run(c.name, func(b *testing.B) {
			c.o.Method = algo.Barrier
			file := encode(must(certified.Design(b.Context(), c.sys, c.o)))
			for b.Loop() {
				if cert := must(verify.Recheck(b.Context(), must(verify.Parse(file)), verify.ReplayNever)); cert.Verdict != verify.Proved {
					b.Fatal(cert.Claims)
				}
			}
		})
	}
}
