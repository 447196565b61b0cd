package document

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// A Figure is a picture that is drawn only when it is written, so the data it
// was made from must not change until then. A nil figure has nothing to show:
// documents and grids leave it out, and writing it is an error.
type Figure struct {
	Title   string // drawn above the picture
	Caption string // stands under the picture in HTML

	// Sketch, if not nil, returns the lines that stand for the picture in Text.
	Sketch func() string

	compose func(p pen) drawing
}

// A drawing paints any canvas of at least its size.
type drawing struct {
	width, height vg.Length
	paint         func(c draw.Canvas)
}

// The sizes of figures, in points. Two panels fill a page's width.
const (
	panelWidth  vg.Length = 370
	panelHeight vg.Length = 240
	margin      vg.Length = 8
)

func (f *Figure) empty() bool { return f == nil || f.compose == nil }

// Write draws the figure as "svg", "png" or "pdf", in one call to w or not at
// all. PNG and PDF have letters for Latin, Greek and Cyrillic and show a
// question mark for others; SVG leaves the choice of font to its viewer.
func (f *Figure) Write(w io.Writer, format string) error {
	if f.empty() || w == nil {
		return errors.New("there is nothing to plot, or nowhere to write it")
	}
	var (
		out bytes.Buffer
		err error
	)
	switch format {
	case "svg":
		var svg string
		svg, err = f.svg()
		out.WriteString(`<?xml version="1.0" encoding="UTF-8"?>` + "\n" + svg)
	case "png":
		const dpi, mostPixels = 144, 4e7
		d := f.drawing(pen{})
		fitting := vg.Inch.Points() * math.Sqrt(mostPixels/(d.width*d.height).Points())
		canvas := vgimg.NewWith(vgimg.UseWH(d.width, d.height), vgimg.UseDPI(int(max(1, min(dpi, fitting)))))
		d.paint(draw.New(canvas))
		_, err = vgimg.PngCanvas{Canvas: canvas}.WriteTo(&out)
	case "pdf":
		d := f.drawing(pen{})
		canvas := newPDF(d.width, d.height)
		d.paint(draw.NewCanvas(canvas, d.width, d.height))
		err = canvas.doc.Output(&out)
	default:
		err = fmt.Errorf("%q is not a picture format; use svg, png or pdf", format)
	}
	if err == nil {
		_, err = out.WriteTo(w)
	}
	return err
}

// drawing composes the figure under its title.
func (f *Figure) drawing(p pen) drawing {
	const lineHeight = titleSize + 3
	d := f.compose(p)
	if f.Title == "" {
		return d
	}
	lines := p.wrap(f.Title, titleStyle(), d.width-2*margin)
	top := margin + lineHeight*vg.Length(len(lines))
	return drawing{d.width, d.height + top, func(c draw.Canvas) {
		for i, line := range lines {
			at := vg.Point{X: c.Center().X, Y: c.Max.Y - margin - lineHeight*(vg.Length(i)+0.5)}
			p.write(c, line, titleStyle(), at, draw.XCenter)
		}
		d.paint(draw.Crop(c, 0, 0, 0, -top))
	}}
}

// Grid lays figures out in rows of that many, in columns of one width. It
// returns nil if every figure is nil. Grids may be nested.
func Grid(across int, figures ...*Figure) *Figure {
	figures = slices.DeleteFunc(slices.Clone(figures), (*Figure).empty)
	if len(figures) == 0 {
		return nil
	}
	across = min(max(across, 1), len(figures))
	return &Figure{compose: func(p pen) drawing {
		var width, height vg.Length
		cells := make([]drawing, len(figures))
		heights := make([]vg.Length, (len(figures)+across-1)/across)
		for i, f := range figures {
			cells[i] = f.drawing(p)
			width, heights[i/across] = max(width, cells[i].width), max(heights[i/across], cells[i].height)
		}
		for _, h := range heights {
			height += h
		}
		return drawing{width * vg.Length(across), height, func(c draw.Canvas) {
			width, top := c.Size().X/vg.Length(across), c.Max.Y
			for row, h := range heights {
				h *= c.Size().Y / height
				for i, cell := range cells[row*across : min(len(cells), (row+1)*across)] {
					left := c.Min.X + width*vg.Length(i)
					cell.paint(draw.Canvas{Canvas: c.Canvas, Rectangle: box(left, top-h, width, h)})
				}
				top -= h
			}
		}}
	}}
}

func box(x, y, width, height vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: vg.Point{X: x, Y: y}, Max: vg.Point{X: x + width, Y: y + height}}
}
