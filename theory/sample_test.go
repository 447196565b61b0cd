package theory_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.org/sacert/theory"
)

func ExampleZeroOrderHold() {
	// A double integrator: position and velocity, pushed by a force.
	a, b := mat.NewDense(2, 2, []float64{0, 1, 0, 0}), mat.NewDense(2, 1, []float64{0, 1})
	ad, bd, err := theory.ZeroOrderHold(a, b, 0.5)
	fmt.Println(ad.RawMatrix().Data, bd.RawMatrix().Data, err)
	// Output: [1 0.5 0 1] [0.125 0.5] <nil>
}

func TestZeroOrderHoldMatchesClosedForms(t *testing.T) {
	sin, cos := math.Sincos(3)
	for name, c := range map[string]struct{ a, b, ad, bd []float64 }{
		"rotation":     {[]float64{0, 3, -3, 0}, []float64{0, 3}, []float64{cos, sin, -sin, cos}, []float64{1 - cos, sin}},
		"mixed units":  {[]float64{0, 3e20, -3e-20, 0}, []float64{0, 3}, []float64{cos, sin * 1e20, -sin * 1e-20, cos}, []float64{(1 - cos) * 1e20, sin}},
		"stiff":        {[]float64{-1e15, 0, 0, -0.1}, []float64{1, 1}, []float64{0, 0, 0, math.Exp(-0.1)}, []float64{1e-15, -math.Expm1(-0.1) * 10}},
		"decayed mode": {[]float64{-100, 0, 0, 2}, []float64{1, 0}, []float64{math.Exp(-100), 0, 0, math.Exp(2)}, []float64{0.01, 0}},
		"non-normal":   {[]float64{1, 1e17, 0, -1}, []float64{1, 0}, []float64{math.E, 1e17 * math.Sinh(1), 0, 1 / math.E}, []float64{math.E - 1, 0}},
	} {
		ad, bd, err := theory.ZeroOrderHold(mat.NewDense(2, 2, c.a), mat.NewDense(2, 1, c.b), 1)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		got := [][]float64{ad.RawMatrix().Data, bd.RawMatrix().Data}
		if diff := cmp.Diff([][]float64{c.ad, c.bd}, got, cmpopts.EquateApprox(1e-13, 0)); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}

func TestZeroOrderHoldAgreesWithPadeAndKeepsZeros(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(2, 6).Draw(t, "n")
		joint := mat.NewDense(n+1, n+1, nil) // [a b; 0 0], where nothing reaches the last state
		for i := range n - 1 {
			joint.SetRow(i, rapid.SliceOfN(rapid.Float64Range(-2, 2), n+1, n+1).Draw(t, "row"))
		}
		ad, bd, err := theory.ZeroOrderHold(joint.Slice(0, n, 0, n), joint.Slice(0, n, n, n+1), 1)
		if err != nil {
			t.Fatal(err)
		}
		var want, got mat.Dense
		want.Exp(joint)
		got.Augment(ad, bd)
		if !mat.EqualApprox(&got, want.Slice(0, n, 0, n+1), 1e-10) {
			t.Fatalf("got\n%v\nwant\n%v", mat.Formatted(&got), mat.Formatted(&want))
		}
		last := make([]float64, n+1)
		last[n-1] = 1
		if diff := cmp.Diff(last, got.RawRowView(n-1)); diff != "" {
			t.Fatal(diff)
		}
	})
}

func TestZeroOrderHoldRefusesBadInput(t *testing.T) {
	one := func(v float64) mat.Matrix { return mat.NewDense(1, 1, []float64{v}) }
	for _, c := range []struct {
		a, b mat.Matrix
		step float64
		want string
	}{
		{one(1), nil, 0, "positive"},
		{one(1), nil, math.NaN(), "positive"},
		{nil, nil, 1, "no matrix A"},
		{mat.NewDense(1, 2, nil), nil, 1, "square"},
		{one(1), mat.NewDense(2, 1, nil), 1, "B is 2×1"},
		{one(math.NaN()), nil, 1, "finite"},
		{one(1000), nil, 1, "shorter step"},
		{one(1e300), nil, 1e300, "shorter step"},
		{one(0), one(1e300), 1e300, "shorter step"},
	} {
		if _, _, err := theory.ZeroOrderHold(c.a, c.b, c.step); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
	if _, bd, err := theory.ZeroOrderHold(one(1), nil, 1); bd != nil || err != nil {
		t.Errorf("without b: got %v, %v", bd, err)
	}
}
