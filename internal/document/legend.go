package document

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A legend names curves in centred rows below a chart, where it hides no data.
type legend struct {
	rows   [][]curve
	widths []vg.Length
}

const (
	legendRow    = tickSize + 5
	legendSample = 24 // the length of the line beside a name
	legendEntry  = legendSample + 16
)

func newLegend(p pen, curves []curve, width vg.Length) legend {
	var l legend
	for _, k := range curves {
		if k.name == "" {
			continue
		}
		k.name = p.fit(k.name, lettering(tickSize), width-legendEntry)
		entry := legendEntry + p.width(k.name, lettering(tickSize))
		if len(l.rows) == 0 || l.widths[len(l.rows)-1]+entry > width {
			l.rows, l.widths = append(l.rows, nil), append(l.widths, 0)
		}
		last := len(l.rows) - 1
		l.rows[last], l.widths[last] = append(l.rows[last], k), l.widths[last]+entry
	}
	return l
}

// height leaves room for two rows at least, so that neighbouring charts line up.
func (l legend) height() vg.Length { return legendRow*vg.Length(max(2, len(l.rows))) + 4 }

func (l legend) paint(p pen, c draw.Canvas) {
	for i, row := range l.rows {
		x := c.Center().X - l.widths[i]/2 + margin
		y := c.Min.Y + l.height() - 4 - legendRow*(vg.Length(i)+0.5)
		for _, k := range row {
			var sample vg.Path
			if k.filled {
				sample = box(x, y-4, legendSample, 8).Path()
			} else {
				sample.Move(vg.Point{X: x, Y: y})
				sample.Line(vg.Point{X: x + legendSample, Y: y})
			}
			middle := []vg.Point{{X: x + legendSample/2, Y: y}}
			k.paint(c, sample, middle[:min(1, len(k.markers))])
			p.write(c, k.name, lettering(tickSize), vg.Point{X: x + legendSample + 4, Y: y}, draw.XLeft)
			x += legendEntry + p.width(k.name, lettering(tickSize))
		}
	}
}
