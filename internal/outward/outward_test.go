package outward

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestRoundsOutward(t *testing.T) {
	for x, want := range map[float64][2]string{
		0.25:        {"0.25", "0.25"},
		0.1:         {"0.10", "0.11"}, // the float is above a tenth
		0.3:         {"0.29", "0.30"}, // and this one below three
		-0.999:      {"-1.00", "-0.99"},
		5e-324:      {"0.00", "0.01"},
		math.Inf(1): {"∞", "∞"},
	} {
		if diff := cmp.Diff(want, [2]string{Down(x, 2), Up(x, 2)}); diff != "" {
			t.Errorf("%v: %s", x, diff)
		}
	}
}
