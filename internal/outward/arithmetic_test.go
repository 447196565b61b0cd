package outward

import (
	"math"
	"testing"
)

func TestSumsAndProductsAreBracketed(t *testing.T) {
	inf, next := math.Inf(1), math.Nextafter
	for _, c := range []struct {
		operation       func(a, b float64) (low, high float64)
		a, b, low, high float64
	}{
		{Add, 1, 2, 3, 3},
		{Add, 1, 1e-300, 1, next(1, 2)},
		{Add, 1, -1e-300, next(1, 0), 1},
		{Add, math.MaxFloat64, math.MaxFloat64, math.MaxFloat64, inf},
		{Add, inf, 1, inf, inf},
		{Mul, 0.1, 3, 0.3, next(0.3, 1)},
		{Mul, 1e-200, 1e-200, 0, math.SmallestNonzeroFloat64},
	} {
		if low, high := c.operation(c.a, c.b); low != c.low || high != c.high {
			t.Errorf("%v and %v gave [%v, %v], want [%v, %v]", c.a, c.b, low, high, c.low, c.high)
		}
	}
}

func TestExpEnclosesThePower(t *testing.T) {
	if low, high := Exp(0); low != 1 || high != 1 {
		t.Errorf("e⁰ is in [%v, %v]", low, high)
	}
	if low, high := Exp(1); !(low < math.E && math.E < high && high-low < 1e-13) {
		t.Errorf("e is in [%v, %v]", low, high)
	}
	if low, high := Exp(-800); low != 0 || high == 0 {
		t.Errorf("e⁻⁸⁰⁰ is in [%v, %v]", low, high)
	}
}
