package document

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Chart plots named series against one pair of axes, with a legend below.
// Series differ in marker or dash as well as in colour. Of more than twelve, the
// six that reach furthest from zero are named and the rest are grey.
type Chart struct {
	Title, XLabel, YLabel string
	LogX, LogY            bool
	Series                []Series
	Band                  *Band // may be nil
}

// A Series is one curve of a chart. A point that is not finite, or not positive
// on a logarithmic axis, leaves a gap. A long series is thinned, keeping its peaks.
type Series struct {
	Name string
	X, Y []float64 // a nil X counts 0, 1, 2, …
	Mark Mark
}

// Mark says how a series is drawn.
type Mark int

// The marks.
const (
	Line       Mark = iota // a solid line
	Dashed                 // a dashed line, for a bound or a reference
	Points                 // a marker at each point
	LinePoints             // a line with a marker at each point
	Steps                  // a line that holds each value until the next
)

// A Band is a shaded region behind the series.
type Band struct {
	Name         string
	X, Low, High []float64
}

const (
	mostNamed      = 12
	namedAmongMany = 6
	mostGreyPoints = 8000 // beyond this, the grey series merge into their envelope
)

// Figure returns the chart as a figure.
func (c Chart) Figure() *Figure {
	c.Series = slices.Clone(c.Series)
	return &Figure{Title: c.Title, compose: c.compose}
}

func (c Chart) compose(p pen) drawing {
	x, y := newScale(c.LogX), newScale(c.LogY)
	var curves []curve
	if c.Band != nil {
		low, high := trace(c.Band.X, c.Band.Low, x, y), trace(c.Band.X, c.Band.High, x, y)
		curves = append(curves, shaded(c.Band.Name, bandInk, thin(low), thin(high)))
	}
	named, others := c.choose()
	curves = append(curves, grey(others, x, y)...)
	dashed := 0
	for i, s := range named {
		curves = append(curves, styled(s, trace(s.X, s.Y, x, y), i, dashed, len(named) > 1))
		if s.Mark == Dashed {
			dashed++
		}
	}

	plt := p.axes(c.XLabel, c.YLabel)
	x.settle(&plt.X, 0.03, 7)
	y.settle(&plt.Y, 0.05, 7)
	plt.Add(gridLines{})
	for _, curve := range curves {
		plt.Add(curve)
	}
	key := newLegend(p, curves, panelWidth-2*margin)
	return drawing{panelWidth, panelHeight + key.height(), func(c draw.Canvas) {
		c = draw.Crop(c, margin, -2*margin, margin, -margin/2)
		key.paint(p, c)
		plt.Draw(draw.Crop(c, 0, 0, key.height(), 0))
	}}
}

// choose splits the series into those that get a style of their own and the rest.
func (c Chart) choose() (named, others []Series) {
	if len(c.Series) <= mostNamed {
		return c.Series, nil
	}
	reach, order := make([]float64, len(c.Series)), make([]int, len(c.Series))
	for i, s := range c.Series {
		order[i] = i
		for _, v := range s.Y {
			if finite(v) {
				reach[i] = max(reach[i], math.Abs(v))
			}
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(reach[j], reach[i]) })
	for i, s := range c.Series {
		if slices.Contains(order[:namedAmongMany], i) {
			named = append(named, s)
		} else {
			others = append(others, s)
		}
	}
	return named, others
}

// grey returns the curves for the series that are not named.
func grey(series []Series, x, y *scale) []curve {
	total := 0
	for _, s := range series {
		total += len(s.Y) + 10
	}
	if total > mostGreyPoints {
		low, high := envelope(series, x, y)
		return []curve{shaded(fmt.Sprintf("range of %d others", len(series)), greyInk, low, high)}
	}
	curves := make([]curve, len(series))
	for i, s := range series {
		curves[i] = styled(s, trace(s.X, s.Y, x, y), 0, 0, false)
		curves[i].name, curves[i].line.Color, curves[i].line.Width = "", greyInk, 0.6
		if i == 0 {
			curves[i].name = fmt.Sprintf("%d others", len(series))
		}
	}
	return curves
}

// envelope returns the least and greatest values of the series along the x axis.
func envelope(series []Series, x, y *scale) (low, high []point) {
	for _, s := range series {
		trace(s.X, s.Y, x, y)
	}
	low, high = slices.Repeat([]point{gap}, buckets), slices.Repeat([]point{gap}, buckets)
	for _, s := range series {
		for _, pt := range trace(s.X, s.Y, x, y) {
			if pt.missing() {
				continue
			}
			i := int((pt.x - x.lo) / max(x.hi-x.lo, 1e-300) * (buckets - 1))
			if low[i].missing() {
				low[i], high[i] = pt, pt
			}
			low[i].y, high[i].y = min(low[i].y, pt.y), max(high[i].y, pt.y)
		}
	}
	return low, high
}

// gridLines rules a plot faintly at its ticks.
type gridLines struct{}

func (gridLines) Plot(c draw.Canvas, plt *plot.Plot) {
	toX, toY := plt.Transforms(&c)
	var path vg.Path
	for _, tick := range plt.X.Tick.Marker.Ticks(plt.X.Min, plt.X.Max) {
		path.Move(vg.Point{X: toX(tick.Value), Y: c.Min.Y})
		path.Line(vg.Point{X: toX(tick.Value), Y: c.Max.Y})
	}
	for _, tick := range plt.Y.Tick.Marker.Ticks(plt.Y.Min, plt.Y.Max) {
		path.Move(vg.Point{X: c.Min.X, Y: toY(tick.Value)})
		path.Line(vg.Point{X: c.Max.X, Y: toY(tick.Value)})
	}
	stroke(c, draw.LineStyle{Color: faintInk, Width: 0.5}, path)
}
