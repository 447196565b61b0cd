// Package outward rounds and prints bounds so that they stay true.
package outward

import (
	"math"
	"math/big"
	"strconv"
)

// Up writes the least decimal with that many places that is not below x.
func Up(x float64, places int) string { return round(x, places, 1) }

// Down writes the greatest decimal with that many places that is not above x.
func Down(x float64, places int) string { return round(x, places, -1) }

func round(x float64, places, direction int) string {
	exact := new(big.Rat).SetFloat64(x)
	if math.IsInf(x, 1) {
		return "∞"
	} else if exact == nil {
		return strconv.FormatFloat(x, 'f', places, 64)
	}
	nearest, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'f', places, 64))
	if nearest.Cmp(exact) == -direction {
		unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(places)), nil)
		nearest.Add(nearest, new(big.Rat).SetFrac(big.NewInt(int64(direction)), unit))
	}
	return nearest.FloatString(places)
}
