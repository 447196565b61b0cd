package reports

import (
	"encoding/xml"
	"image/color"
	"image/png"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"example.org/sacert/theory"
)

var badCoordinate = regexp.MustCompile(`(d|x|y)="[^"]*(NaN|Inf|e\+)`)

// checkDrawing checks that every coordinate is an ordinary number.
func checkDrawing(t failer, svg string) {
	t.Helper()
	if !strings.Contains(svg, "NaN") && !strings.Contains(svg, "Inf") && !strings.Contains(svg, "e+") {
		return
	}
	if bad := badCoordinate.FindString(svg); bad != "" {
		t.Fatalf("a coordinate is off the page: %s", bad)
	}
}

func TestOutputRepeats(t *testing.T) {
	c := sample(2, 3, 5)
	c.System.Inputs = []string{hostile, "ω₁ 传 😀", "\x00\x1b"}
	for _, format := range formats {
		if first := render(t, Certificate(c, ""), format); first != render(t, Certificate(c, ""), format) {
			t.Errorf("%s differs between runs", format)
		}
	}
	for _, format := range pictures {
		first := picture(t, CertificateFigure(c), format)
		if first != picture(t, CertificateFigure(c), format) {
			t.Errorf("%s differs between runs", format)
		}
		var err error
		switch format {
		case "svg":
			err = xml.Unmarshal([]byte(first), new(struct{}))
		case "png":
			_, err = png.DecodeConfig(strings.NewReader(first))
		case "pdf":
			wantAll(t, first, "%PDF-", "/CreationDate (D:19700101", "/ModDate (D:19700101")
		}
		if err != nil {
			t.Errorf("%s: %v", format, err)
		}
	}
}

func TestOnlyHTMLDrawsFigures(t *testing.T) {
	for _, format := range formats {
		drawn, f := false, Chart{}.Figure()
		compose := f.compose
		f.compose = func(p pen) drawing { drawn = true; return compose(p) }
		out := render(t, &Document{Sections: []Section{{"Pictures", []Block{f}}}}, format)
		if want := format == HTML; drawn != want || strings.Contains(out, "Pictures") != want {
			t.Errorf("%s: drawn is %v in %q", format, drawn, out)
		}
	}
}

func TestShadesSurviveGreyscale(t *testing.T) {
	lighter := 180 // well below white
	for level := range shades {
		grey := int(color.GrayModel.Convert(shade(level)).(color.Gray).Y)
		if grey >= lighter {
			t.Errorf("shade %d has lightness %d, after %d", level, grey, lighter)
		}
		lighter = grey
	}
}

func TestHeatMapPutsTheFirstChannelOnTopAndShowsATinyGain(t *testing.T) {
	c := sample(2, 2, 2)
	c.Actuators.Gains = theory.Gains{{1, 0}, {1e-9, 0}}
	image, err := png.Decode(strings.NewReader(picture(t, ScheduleFigure(c, theory.Actuators), "png")))
	if err != nil {
		t.Fatal(err)
	}
	size := image.Bounds().Size()
	at := func(x, y int) color.Color { return color.RGBAModel.Convert(image.At(size.X*x/100, size.Y*y/100)) }
	white := color.RGBA{255, 255, 255, 255}
	want := []color.Color{shade(shades - 1), shade(0), white, white}
	if diff := cmp.Diff(want, []color.Color{at(25, 30), at(65, 30), at(25, 65), at(65, 65)}); diff != "" {
		t.Error(diff)
	}
}

func TestBinnedCellsShowRootMeanSquareGains(t *testing.T) {
	c := sample(2, 1, 4*mostColumns-1)
	c.Actuators.Gains = theory.AllOn(c.Horizon, 1)
	copy(c.Actuators.Gains, theory.Gains{{0}, {0}, {0}, {0}, {0}, {6}, {0}, {0}})
	s, _ := sideOf(c, theory.Actuators)
	want := append([]float64{0, 3}, slices.Repeat([]float64{1}, mostColumns-2)...)
	if diff := cmp.Diff([][]float64{want}, newHeatMap(s).cells); diff != "" {
		t.Error(diff)
	}
}

func TestLargeSchedulesStaySmall(t *testing.T) {
	for _, size := range [][2]int{{2, 100_000}, {3000, 60}} {
		d := Certificate(sample(2, size[0], size[1]), "")
		if page, text := render(t, d, HTML), render(t, d, Text); len(page) > 500_000 || len(text) > 15_000 {
			t.Errorf("%d channels and %d steps take %d bytes of HTML and %d of text", size[0], size[1], len(page), len(text))
		}
	}
}

func TestChartOfManyLongSeriesNamesTheLargest(t *testing.T) {
	var chart Chart
	for i := range 26 {
		y := make([]float64, 5000)
		y[4321] = float64(i)
		chart.Series = append(chart.Series, Series{Name: "series " + string(rune('a'+i)), Y: y})
	}
	svg := picture(t, chart.Figure(), "svg")
	wantAll(t, svg, "series u", "series z", "range of 20 others")
	wantNone(t, svg, "series t")
	if len(svg) > 120_000 {
		t.Errorf("the chart takes %d bytes", len(svg))
	}
	if peak := (point{4321, 25}); !slices.Contains(thin(trace(nil, chart.Series[25].Y, newScale(false), newScale(false))), peak) {
		t.Error("thinning lost the peak")
	}
}

func TestChartDrawsAnyNumbers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		numbers := rapid.SliceOfN(rapid.OneOf(oddNumber(), rapid.Float64()), 0, 4)
		chart := Chart{LogX: rapid.Bool().Draw(t, "logX"), LogY: rapid.Bool().Draw(t, "logY"), Title: awkward().Draw(t, "title")}
		for range rapid.IntRange(0, 3).Draw(t, "series") {
			chart.Series = append(chart.Series, Series{"s", numbers.Draw(t, "x"), numbers.Draw(t, "y"), Mark(rapid.IntRange(-1, 5).Draw(t, "mark"))})
		}
		svg := picture(t, chart.Figure(), "svg")
		checkDrawing(t, svg)
		if err := xml.Unmarshal([]byte(svg), new(struct{})); err != nil {
			t.Fatal(err)
		}
	})
}

func TestTicksAreRound(t *testing.T) {
	for want, s := range map[string]scale{
		"0 1 2":                 {lo: -0.1, hi: 2.1},
		"−0.1 0 0.1 0.2 0.3":    {lo: -0.12, hi: 0.35, fractional: true},
		"1e−15 1e−10 1e−5 1":    {lo: -16, hi: 0.5, log: true},
		"0.2 0.5 1 2 5":         {lo: -0.8, hi: 0.8, log: true},
		"0.999 0.9995 1 1.0005": {lo: math.Log10(0.9989), hi: math.Log10(1.0009), log: true},
	} {
		var labels []string
		for _, tick := range s.ticks(7) {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
