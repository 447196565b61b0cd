package document

import (
	"math"
	"strconv"
	"strings"
)

type direction int

const (
	down direction = iota - 1
	nearest
	up
)

// exactDigits is enough to write any float64 in decimal with no rounding.
const exactDigits = 770

// decimal returns the digits of |x| and the exponent of the first: |x| = d.ddd·10^exponent.
func decimal(x float64, digits int) (mantissa string, exponent int) {
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(math.Abs(x), 'e', digits-1, 64), "e")
	exponent, _ = strconv.Atoi(power)
	return strings.Replace(mantissa, ".", "", 1), exponent
}

func decimalExponent(x float64) int {
	_, exponent := decimal(x, exactDigits)
	return exponent
}

// rounded writes x with 1 to 17 significant digits. It rounds up or down by
// cutting the exact decimal expansion, so no floating-point operation can move
// the result to the wrong side of x.
func rounded(x float64, digits int, dir direction) string {
	switch {
	case x == 0:
		return "0"
	case math.IsNaN(x):
		return "NaN"
	case math.IsInf(x, 1):
		return "∞"
	case x < 0:
		return "-" + rounded(-x, digits, -dir)
	}
	digits = min(max(digits, 1), 17)
	if dir == nearest {
		return placePoint(decimal(x, digits))
	}
	all, exponent := decimal(x, exactDigits)
	kept := all[:digits]
	if dir == up && strings.Trim(all[digits:], "0") != "" {
		n, _ := strconv.ParseUint(kept, 10, 64)
		if kept = strconv.FormatUint(n+1, 10); len(kept) > digits {
			kept, exponent = kept[:digits], exponent+1
		}
	}
	return placePoint(kept, exponent)
}

func placePoint(digits string, exponent int) string {
	switch {
	case exponent < -4 || exponent >= max(4, len(digits)):
		return strings.TrimSuffix(digits[:1]+"."+digits[1:], ".") + "e" + strconv.Itoa(exponent)
	case exponent < 0:
		return "0." + strings.Repeat("0", -exponent-1) + digits
	case exponent+1 >= len(digits):
		return digits + strings.Repeat("0", exponent+1-len(digits))
	}
	return digits[:exponent+1] + "." + digits[exponent+1:]
}
