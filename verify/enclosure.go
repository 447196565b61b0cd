package verify

import (
	"encoding/json"
	"errors"
	"math"
	"strconv"

	"example.org/sacert/internal/outward"
)

// padded widens e a little. Another machine, rounding in another order, can then
// prove that the true value lies inside it.
func (e Enclosure) padded() Enclosure {
	if e.Lower == e.Upper {
		return e
	}
	pad := min(max(e.Upper-e.Lower, 1e-9), 5e-8)
	return Enclosure{max(0, below(e.Lower-pad)), above(e.Upper + pad)}
}

// MarshalJSON writes {"lower": x, "upper": y}, with null for an infinite end.
func (e Enclosure) MarshalJSON() ([]byte, error) {
	finite := func(x float64) *float64 {
		if math.IsInf(x, 0) {
			return nil
		}
		return &x
	}
	return json.Marshal(map[string]*float64{"lower": finite(e.Lower), "upper": finite(e.Upper)})
}

// UnmarshalJSON reads what MarshalJSON writes.
func (e *Enclosure) UnmarshalJSON(data []byte) error {
	var ends map[string]*float64
	if err := json.Unmarshal(data, &ends); err != nil {
		return err
	}
	for name, end := range map[string]*float64{"lower": &e.Lower, "upper": &e.Upper} {
		value, present := ends[name]
		if !present || len(ends) != 2 {
			return errors.New(`an enclosure must have just the fields "lower" and "upper", each a number or null`)
		}
		if *end = inf; value != nil {
			*end = *value
		}
	}
	return nil
}

// number writes an upper bound: as it was typed if that is short, else rounded up.
func number(x float64) string {
	if text := strconv.FormatFloat(x, 'g', -1, 64); len(text) <= 12 || x < 1e-3 || x > 1e9 {
		return text
	}
	return outward.Up(x, 6)
}

// describe writes an enclosure of a named quantity, rounded outward.
func describe(name string, e Enclosure) string {
	switch {
	case e.Lower == inf:
		return name + " = ∞: a direction is lost"
	case e.Upper == 0:
		return name + " = 0"
	case e.Upper == inf:
		return name + " ≥ " + outward.Down(e.Lower, 7)
	}
	return name + " ∈ [" + outward.Down(e.Lower, 7) + ", " + outward.Up(e.Upper, 7) + "]"
}
