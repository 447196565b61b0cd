// Package pagetest holds what the tests of documents and reports share.
package pagetest

import (
	"math"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/width"
	"pgregory.net/rapid"
)

// Hostile is a name that means something in HTML, LaTeX and Markdown.
const Hostile = "<script>x</script> & 50%_a"

// A Failer is a *testing.T or a *rapid.T.
type Failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

var badCoordinate = regexp.MustCompile(`(d|x|y)="[^"]*(NaN|Inf|e\+)`)

// Awkward draws text made of what each format finds hardest.
func Awkward() *rapid.Generator[string] {
	piece := rapid.SampledFrom([]string{
		Hostile, " ", "a word ", "传感器", "é", "\x1b[31m", "\n", "\t", "\x00", "\u009b", "\u202e", "\xff",
		"=1+1", "'", `"`, `\`, "|", " ≤ ", "taken as discrete time", strings.Repeat("w", 70),
	})
	return rapid.Map(rapid.SliceOfN(piece, 0, 8), func(s []string) string { return strings.Join(s, "") })
}

// CheckPage measures with other tables than the package's own.
func CheckPage(t Failer, text string) {
	t.Helper()
	for line := range strings.SplitSeq(text, "\n") {
		used := 0
		for _, r := range line {
			if used++; width.LookupRune(r).Kind() == width.EastAsianWide {
				used++
			}
		}
		if used > 100 {
			t.Fatalf("%d columns in %q", used, line)
		}
	}
}

// CheckDrawing checks that every coordinate is an ordinary number.
func CheckDrawing(t Failer, svg string) {
	t.Helper()
	if !strings.Contains(svg, "NaN") && !strings.Contains(svg, "Inf") && !strings.Contains(svg, "e+") {
		return
	}
	if bad := badCoordinate.FindString(svg); bad != "" {
		t.Fatalf("a coordinate is off the page: %s", bad)
	}
}

// OddNumber draws the numbers that break arithmetic.
func OddNumber() *rapid.Generator[float64] {
	return rapid.SampledFrom([]float64{0, 1, -1, 0.5, 1 + 0x1p-52, 5e-324, 1e-300, 1e300, math.MaxFloat64, math.Inf(1), math.Inf(-1), math.NaN()})
}

// WantAll checks for phrases, wherever the lines happen to break.
func WantAll(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(strings.Join(strings.Fields(text), " "), phrase) {
			t.Errorf("no %q in:\n%s", phrase, text)
		}
	}
}

// WantNone is the opposite of WantAll.
func WantNone(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if strings.Contains(strings.Join(strings.Fields(text), " "), phrase) {
			t.Errorf("unwanted %q in:\n%s", phrase, text)
		}
	}
}
