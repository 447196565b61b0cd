package reports

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.org/sacert/fixtures/gen"
	"example.org/sacert/internal/pagetest"
	"example.org/sacert/theory"
	"example.org/sacert/verify"
)

func TestMain(m *testing.M) { gen.Main(m) }

var (
	formats  = []Format{Text, JSON, Markdown, CSV, LaTeX, HTML}
	pictures = []string{"svg", "png", "pdf"}
	infinite = verify.Enclosure{Lower: math.Inf(1), Upper: math.Inf(1)}
)

// sample returns a certificate with made-up results, and about one gain in five on.
func sample(states, channels, horizon int) *verify.Certificate {
	random := rand.New(rand.NewPCG(1, 2))
	side := func(epsilon float64) *verify.Side {
		gains := theory.AllOn(horizon, channels)
		for _, row := range gains[1:] {
			for i := range row {
				row[i] = max(0, 10*random.Float64()-8)
			}
		}
		return &verify.Side{
			Epsilon: verify.Enclosure{Lower: epsilon, Upper: epsilon + 1e-7},
			Rung:    verify.Float64, Rank: new(states), Gains: gains,
			Replay: []verify.BarrierState{
				{Lower: -2, Upper: 8, LowerPotential: 0.5, UpperPotential: 0.2},
				{Lower: -1, Upper: 11, Greatest: 3, LowerPotential: 0.4, UpperPotential: 0.1},
			},
		}
	}
	zeros := func(rows, cols int) theory.Matrices { return theory.Matrices{mat.NewDense(rows, cols, nil)} }
	return &verify.Certificate{
		Verdict: verify.Proved, Horizon: horizon, Actuators: side(0.9649), Sensors: side(0.9829),
		System: &theory.System{A: zeros(states, states), B: zeros(states, channels), C: zeros(channels, states)},
		Hankel: &verify.Hankel{Full: []float64{0.80357, 0.25}, Scheduled: []float64{0.9, 0.2}},
		Claims: []verify.Claim{
			{Name: "actuators.loewner", Verdict: verify.Proved, Statement: "ε is finite", Finding: "ε ≤ 0.965"},
			{Name: "sensors.loewner", Verdict: verify.Proved, Statement: "ε is finite", Finding: "ε ≤ 0.983"},
			{Name: "separation", Verdict: verify.Proved, Statement: "σᵢ within exp(±ε/2)", Finding: "εₐ + εₛ", Bound: new(1.9478002)},
		},
	}
}

func render(t pagetest.Failer, d *Report, format Format) string {
	t.Helper()
	var out strings.Builder
	if err := d.Write(&out, format, Style{}); err != nil {
		t.Fatalf("writing %s: %v", format, err)
	}
	return out.String()
}

func picture(t pagetest.Failer, f *Figure, format string) string {
	t.Helper()
	var out strings.Builder
	if err := f.Write(&out, format); err != nil {
		t.Fatalf("writing %s: %v", format, err)
	}
	return out.String()
}
