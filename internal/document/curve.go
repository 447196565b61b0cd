package document

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The series' colours stay apart for the common kinds of colour blindness.
var (
	seriesInks = []color.RGBA{
		{0x00, 0x4c, 0x8c, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff},
		{0x20, 0x20, 0x20, 0xff}, {0xcc, 0x79, 0xa7, 0xff}, {0x3f, 0xa2, 0xdc, 0xff},
	}
	bandInk  = color.RGBA{0xc9, 0xdc, 0xee, 0xff}
	greyInk  = color.RGBA{0xc4, 0xc4, 0xc4, 0xff}
	faintInk = color.RGBA{0xe6, 0xe6, 0xe6, 0xff}

	dashes = [][]vg.Length{{6, 3}, {1.5, 2.5}, {7, 2.5, 1.5, 2.5}, {12, 3}, {3, 5}}
)

// A point is a position on a pair of scales.
type point struct{ x, y float64 }

var gap = point{math.NaN(), math.NaN()}

func (p point) missing() bool { return math.IsNaN(p.x) || math.IsNaN(p.y) }

// trace places values on the scales.
func trace(xs, ys []float64, x, y *scale) []point {
	if xs != nil {
		ys = ys[:min(len(xs), len(ys))]
	}
	points := make([]point, len(ys))
	for i, v := range ys {
		at := float64(i)
		if xs != nil {
			at = xs[i]
		}
		points[i] = point{x.place(at), y.place(v)}
	}
	return points
}

// buckets is about the number of points across a panel that the eye can tell apart.
const buckets = 400

// thin keeps the ends of a long curve, and the lowest and highest point of each bucket.
func thin(points []point) []point {
	if len(points) <= 2*buckets {
		return points
	}
	kept := []point{points[0]}
	for bucket := range slices.Chunk(points, (len(points)+buckets-1)/buckets) {
		low, high := 0, 0
		for i, p := range bucket {
			if p.y < bucket[low].y || bucket[low].missing() {
				low = i
			}
			if p.y > bucket[high].y || bucket[high].missing() {
				high = i
			}
		}
		kept = append(kept, bucket[min(low, high)], bucket[max(low, high)])
	}
	return append(kept, points[len(points)-1])
}

// A curve is a series or a band, ready to draw.
type curve struct {
	name    string
	points  []point
	line    draw.LineStyle
	joined  bool
	filled  bool
	markers []point
	shape   int
}

// shaded returns the region between two curves.
func shaded(name string, ink color.Color, low, high []point) curve {
	outline := slices.Concat(low, high)
	slices.Reverse(outline[len(low):])
	outline = slices.DeleteFunc(outline, point.missing)
	return curve{name: name, points: outline, line: draw.LineStyle{Color: ink}, filled: true}
}

// styled returns the curve for the series of that index, after that many dashed
// ones. A solid line among others gets a few markers, to be told apart without colour.
func styled(s Series, points []point, index, dashed int, amongOthers bool) curve {
	const fewMarkers = 6
	c := curve{
		name: s.Name, points: thin(points), joined: s.Mark != Points, shape: index,
		line: draw.LineStyle{Color: seriesInks[index%len(seriesInks)], Width: 1.3},
	}
	for i, p := range c.points {
		spacing := max(1, len(c.points)/fewMarkers)
		every := s.Mark == Points || s.Mark == LinePoints && len(c.points) <= 100
		some := (amongOthers && s.Mark != Dashed || s.Mark == LinePoints) && i%spacing == (index*spacing/4+spacing/2)%spacing
		alone := (i == 0 || c.points[i-1].missing()) && (i+1 == len(c.points) || c.points[i+1].missing())
		if !p.missing() && (every || some || alone) {
			c.markers = append(c.markers, p)
		}
	}
	switch {
	case s.Mark == Dashed:
		c.line.Dashes = dashes[dashed%len(dashes)]
	case s.Mark == Steps && len(points) <= 2*buckets:
		c.points = nil
		for i, p := range points {
			if c.points = append(c.points, p); i+1 < len(points) {
				c.points = append(c.points, point{points[i+1].x, p.y})
			}
		}
	}
	return c
}

// Plot implements plot.Plotter.
func (k curve) Plot(c draw.Canvas, plt *plot.Plot) {
	toX, toY := plt.Transforms(&c)
	var path vg.Path
	for i, p := range k.points {
		switch {
		case p.missing():
		case i == 0 || k.points[i-1].missing():
			path.Move(vg.Point{X: toX(p.x), Y: toY(p.y)})
		default:
			path.Line(vg.Point{X: toX(p.x), Y: toY(p.y)})
		}
	}
	markers := make([]vg.Point, len(k.markers))
	for i, p := range k.markers {
		markers[i] = vg.Point{X: toX(p.x), Y: toY(p.y)}
	}
	k.paint(c, path, markers)
}

func (k curve) paint(c draw.Canvas, path vg.Path, markers []vg.Point) {
	if k.filled {
		fill(c, k.line.Color, path)
	} else if k.joined {
		stroke(c, k.line, path)
	}
	radius := 3.0
	if len(markers) > 50 {
		radius = 1.7
	}
	// Markers are regular polygons: the first six solid, the next six hollow.
	shapes := [...]struct{ corners, turn, size float64 }{
		{12, 0, 0.85}, {4, 0.5, 1.05}, {3, 0, 1.2}, {4, 0, 1.15}, {3, 0.5, 1.2}, {3, 0.25, 1.2},
	}
	shape := shapes[k.shape%len(shapes)]
	var outlines vg.Path
	for _, at := range markers {
		for corner := range int(shape.corners) {
			sin, cos := math.Sincos(2 * math.Pi * (float64(corner) + shape.turn) / shape.corners)
			pt := at.Add(vg.Point{X: vg.Length(sin), Y: vg.Length(cos)}.Scale(vg.Length(radius * shape.size)))
			if corner == 0 {
				outlines.Move(pt)
			} else {
				outlines.Line(pt)
			}
		}
		outlines.Close()
	}
	if k.shape < len(shapes) {
		fill(c, k.line.Color, outlines)
	} else {
		fill(c, color.White, outlines)
		stroke(c, draw.LineStyle{Color: k.line.Color, Width: 0.9}, outlines)
	}
}

func stroke(c draw.Canvas, style draw.LineStyle, path vg.Path) {
	if len(path) > 0 {
		c.SetLineStyle(style)
		c.Stroke(path)
	}
}

func fill(c draw.Canvas, ink color.Color, path vg.Path) {
	if len(path) > 0 {
		c.SetColor(ink)
		c.Fill(path)
	}
}
