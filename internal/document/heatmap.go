package document

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.org/sacert/internal/words"
	"example.org/sacert/theory"
)

// The limits of a heat map. Past them, each cell stands for several gains.
const (
	mostRows     = 160
	mostColumns  = 640
	mostActive   = 5000
	mostLabelled = 80 // rows that each get a label
)

// HeatMapCaption says how to read a heat map.
const HeatMapCaption = "The gain of each channel at each step. White is off, and darker is stronger."

// A HeatMap shows gains by channel and step. In a schedule too large to show gain
// by gain, each cell shows the root mean square of several.
type HeatMap struct {
	Title             string
	Gains             theory.Gains // nil if every gain is 1
	Channels, Horizon int
	Names             []string // of the channels, where they have any
}

// Figure returns the heat map as a figure, or nil if it has no cells.
func (m HeatMap) Figure() *Figure {
	if m.Channels < 1 || m.Horizon < 1 {
		return nil
	}
	return &Figure{Title: m.Title, Caption: HeatMapCaption, compose: func(p pen) drawing { return newHeatMap(m).compose(p) }}
}

// Wide reports whether the heat map needs the page's whole width.
func (m HeatMap) Wide() bool { return m.Horizon > 40 }

// A heatMap is a HeatMap with its gains gathered into cells.
type heatMap struct {
	HeatMap
	cells           [][]float64 // the root mean square gain in each, by row and column
	perRow, perCell int         // channels in a row, and steps in a cell

	least, median, greatest float64 // of the cells that are on
}

func newHeatMap(m HeatMap) *heatMap {
	h := &heatMap{HeatMap: m, perRow: ceilDiv(m.Channels, mostRows), perCell: ceilDiv(m.Horizon, mostColumns)}
	for h.gather() > mostActive {
		if len(h.cells[0]) >= len(h.cells) {
			h.perCell *= 2
		} else {
			h.perRow *= 2
		}
	}
	return h
}

func (h *heatMap) binned() bool { return h.perRow > 1 || h.perCell > 1 }

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// gather fills the cells and returns how many runs of equal gains there are to draw.
func (h *heatMap) gather() int {
	h.cells = make([][]float64, ceilDiv(h.Channels, h.perRow))
	for i := range h.cells {
		h.cells[i] = make([]float64, ceilDiv(h.Horizon, h.perCell))
		for j := 0; h.Gains == nil && j < len(h.cells[i]); j++ {
			h.cells[i][j] = 1
		}
	}
	for k, row := range h.Gains[:min(len(h.Gains), h.Horizon)] {
		for i, gain := range row[:min(len(row), h.Channels)] {
			if cell := &h.cells[i/h.perRow][k/h.perCell]; gain != 0 && finite(gain) {
				*cell = math.Hypot(*cell, gain)
			}
		}
	}
	for i, row := range h.cells {
		for j := 0; h.binned() && h.Gains != nil && j < len(row); j++ {
			size := min(h.perRow, h.Channels-i*h.perRow) * min(h.perCell, h.Horizon-j*h.perCell)
			if row[j] > 0 { // rounding lets equal cells merge
				row[j] = max(roundedValue(min(row[j], 1e308)/math.Sqrt(float64(size)), 3), math.SmallestNonzeroFloat64)
			}
		}
	}
	var runs []float64
	for _, row := range h.cells {
		for j, gain := range row {
			if gain > 0 && (j == 0 || gain != row[j-1]) {
				runs = append(runs, gain)
			}
		}
	}
	if slices.Sort(runs); len(runs) > 0 {
		h.least, h.median, h.greatest = runs[0], runs[len(runs)/2], runs[len(runs)-1]
	}
	return len(runs)
}

// gainScale runs from zero to the largest gain, or logarithmically if that would
// give most gains one colour.
func (h *heatMap) gainScale() *scale {
	s := newScale(h.greatest > 12*h.median)
	s.place(0)
	s.place(h.least)
	s.place(h.greatest)
	s.fractional = true
	return s
}

const shades = 32

// shade runs from a middle green to near black. Each is darker than the last,
// and even the first is far from the white of a channel that is off.
func shade(level int) color.RGBA {
	stops := [...][3]float64{{110, 200, 95}, {34, 160, 135}, {44, 114, 142}, {62, 68, 135}, {48, 4, 68}}
	at := float64(level) / (shades - 1) * float64(len(stops)-1)
	i := min(int(at), len(stops)-2)
	mix := func(j int) uint8 { return uint8(stops[i][j] + (at-float64(i))*(stops[i+1][j]-stops[i][j])) }
	return color.RGBA{mix(0), mix(1), mix(2), 0xff}
}

// Plot implements plot.Plotter. A run of cells is one thick stroke, and all
// those of one shade are one path, which keeps the file small.
func (h *heatMap) Plot(c draw.Canvas, plt *plot.Plot) {
	toX, _ := plt.Transforms(&c)
	edge := func(j int) vg.Length { return toX(float64(min(j*h.perCell, h.Horizon)) - 0.5) }
	height, gains := c.Size().Y/vg.Length(len(h.cells)), h.gainScale()
	var paths [shades]vg.Path
	var rules vg.Path
	for i, row := range h.cells {
		y := c.Max.Y - height*(vg.Length(i)+0.5)
		if i > 0 && height >= 6 {
			rules.Move(vg.Point{X: c.Min.X, Y: y + height/2})
			rules.Line(vg.Point{X: c.Max.X, Y: y + height/2})
		}
		for j := 0; j < len(row); j++ {
			first := j
			for j+1 < len(row) && row[j+1] == row[first] {
				j++
			}
			if row[j] > 0 {
				level := min(max(int((gains.place(row[j])-gains.lo)/(gains.hi-gains.lo)*shades), 0), shades-1)
				paths[level].Move(vg.Point{X: edge(first), Y: y})
				paths[level].Line(vg.Point{X: edge(j + 1), Y: y})
			}
		}
	}
	for level, path := range paths {
		stroke(c, draw.LineStyle{Color: shade(level), Width: height}, path)
	}
	stroke(c, draw.LineStyle{Color: faintInk, Width: 0.5}, rules)
	stroke(c, frame, c.Rectangle.Path())
}

var frame = draw.LineStyle{Color: color.Black, Width: 0.5}

// rowLabels names each row's first channel, leaving gaps where rows are too thin.
func (h *heatMap) rowLabels(p pen) (labels []string, width vg.Length) {
	labels, every := make([]string, len(h.cells)), 1
	if len(labels) > mostLabelled {
		every = ceilDiv(len(labels), mostLabelled/2)
	}
	for i := 0; i < len(labels); i += every {
		labels[i] = strconv.Itoa(i*h.perRow + 1)
		if name := NameAt(h.Names, i*h.perRow); name != "" {
			const widest = 135
			altered := p.fit(name, lettering(tickSize), widest) != name || strings.ContainsFunc(name, missingGlyph)
			if altered || every > 1 || h.perRow > 1 {
				name = labels[i] + ": " + name // the number tells it from its neighbours
			}
			labels[i] = p.fit(name, lettering(tickSize), widest)
		}
		width = max(width, p.width(labels[i], lettering(tickSize)))
	}
	return labels, width
}

func (h *heatMap) compose(p pen) drawing {
	const barWidth, axisHeight = 62, 46
	labels, left := h.rowLabels(p)
	left += margin + 4
	rows, width := vg.Length(len(labels)), panelWidth
	if width += max(0, left-80); h.Wide() {
		width = 2 * panelWidth
	}
	height := max(110, min(16*rows, 240), (tickSize+1.5)*rows)
	if rows > mostLabelled {
		height = (tickSize + 3) * mostLabelled / 2
	}

	xLabel := "step"
	if h.binned() {
		xLabel = fmt.Sprintf("step (each cell: RMS gain of %s × %s)", words.Plural(h.perRow, "channel"), words.Plural(h.perCell, "step"))
	}
	plt := p.axes(xLabel, "")
	plt.HideY()
	plt.Y.Min, plt.Y.Max = 0, 1
	(&scale{lo: -0.5, hi: float64(h.Horizon) - 0.5}).settle(&plt.X, 0, int(width/50))
	plt.Add(h)
	return drawing{width, height + axisHeight, func(c draw.Canvas) {
		c = draw.Crop(c, left, -barWidth, margin, -margin/2)
		plt.Draw(c)
		area := plt.DataCanvas(c)
		for i, label := range labels {
			if label != "" {
				at := vg.Point{X: area.Min.X - 4, Y: area.Max.Y - area.Size().Y*(vg.Length(i)+0.5)/rows}
				p.write(c, label, lettering(tickSize), at, draw.XRight)
			}
		}
		h.colourBar(p, c, area.Max.X+10, area.Max.Y, min(area.Size().Y, 220))
	}}
}

// colourBar draws the scale of gains downward from a point, and under it the blank that means off.
func (h *heatMap) colourBar(p pen, c draw.Canvas, x, top, height vg.Length) {
	const width = 10
	label := func(text string, y vg.Length) {
		p.write(c, text, lettering(tickSize), vg.Point{X: x + width + 4, Y: y}, draw.XLeft)
	}
	swatch := func(ink color.Color, text string, y vg.Length) {
		fill(c, ink, box(x, y, width, width).Path())
		stroke(c, frame, box(x, y, width, width).Path())
		label(text, y+width/2)
	}
	p.write(c, "gain", lettering(labelSize), vg.Point{X: x, Y: top - 5}, draw.XLeft)
	if h.least >= h.greatest || h.greatest < 1e-290 {
		swatch(color.White, "off", top-42)
		if h.greatest > 0 {
			swatch(shade(shades-1), tickLabel(roundedValue(h.greatest, 3)), top-26)
		}
		return
	}
	swatch(color.White, "off", top-height)
	bar, gains := box(x, top-height+22, width, height-40), h.gainScale()
	for level := range shades { // each covers the rest of the bar, so that no seam shows
		part := bar
		part.Min.Y += bar.Size().Y * vg.Length(level) / shades
		fill(c, shade(level), part.Path())
	}
	stroke(c, frame, bar.Path())
	for _, tick := range gains.ticks(5) {
		y := bar.Min.Y + bar.Size().Y*vg.Length((tick.Value-gains.lo)/(gains.hi-gains.lo))
		c.StrokeLine2(frame, x+width, y, x+width+2.5, y)
		label(tick.Label, y)
	}
}

// roundedValue returns x to that many significant digits.
func roundedValue(x float64, digits int) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return x
}
