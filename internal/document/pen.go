package document

import (
	"image/color"
	"strings"
	"unicode"

	xfont "golang.org/x/image/font"
	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The sizes of lettering, in points.
const (
	titleSize vg.Length = 11
	labelSize vg.Length = 10
	tickSize  vg.Length = 9
)

func lettering(size vg.Length) text.Style {
	return text.Style{
		Color:   color.Black,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: text.Plain{Fonts: font.DefaultCache},
	}
}

func titleStyle() text.Style {
	style := lettering(titleSize)
	style.Font.Weight = xfont.WeightBold
	return style
}

func face(style text.Style) font.Face { return font.DefaultCache.Lookup(style.Font, style.Font.Size) }

// A pen letters a figure with the glyphs that its format has.
type pen struct {
	anyGlyph bool // the viewer finds glyphs that the built-in font lacks
}

func missingGlyph(r rune) bool {
	index, err := face(lettering(tickSize)).Face.GlyphIndex(nil, r)
	return err != nil || index == 0 || r > 0xffff
}

// legible cleans text and replaces the characters that cannot be drawn: by a
// plainer form where there is one, and otherwise by a question mark.
func (p pen) legible(s string) string {
	if s = norm.NFC.String(clean(s)); p.anyGlyph {
		return s
	}
	var b strings.Builder
	for _, r := range s {
		form := string(r)
		if missingGlyph(r) {
			if form = norm.NFKD.String(form); strings.ContainsFunc(form, missingGlyph) {
				form = "?"
			}
		}
		b.WriteString(form)
	}
	return b.String()
}

// width measures legible text, allowing a full em for each glyph that the viewer supplies.
func (p pen) width(s string, style text.Style) vg.Length {
	var supplied vg.Length
	own := strings.Map(func(r rune) rune {
		if !missingGlyph(r) {
			return r
		}
		if unicode.Is(unicode.Lm, r) {
			supplied += style.Font.Size / 2
		} else {
			supplied += style.Font.Size
		}
		return -1
	}, s)
	f := face(style)
	return f.Width(own) + supplied
}

// fit makes text legible and shortens it to a width.
func (p pen) fit(s string, style text.Style, width vg.Length) string {
	const longest = 200
	s = p.legible(Shorten(s, longest))
	short := s
	for n := Width(s) - 1; n > 3 && p.width(short, style) > width; n-- {
		short = Shorten(s, n)
	}
	return short
}

// wrap makes text legible and breaks it into at most three lines of a width.
func (p pen) wrap(s string, style text.Style, width vg.Length) []string {
	var lines []string
	for _, word := range strings.Fields(p.legible(s)) {
		if last := len(lines) - 1; last == 2 || last >= 0 && p.width(lines[last]+" "+word, style) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	for i, line := range lines {
		lines[i] = p.fit(line, style, width)
	}
	return lines
}

// write draws legible text with its middle at the height of the point.
func (p pen) write(c draw.Canvas, s string, style text.Style, at vg.Point, align text.XAlignment) {
	at.X += vg.Length(align) * p.width(s, style)
	at.Y -= 0.35 * style.Font.Size
	c.SetColor(style.Color)
	c.FillString(face(style), at, s)
}

// axes returns an empty plot in the figures' lettering.
func (p pen) axes(xLabel, yLabel string) *plot.Plot {
	plt := plot.New()
	plt.BackgroundColor = nil
	plt.X.Label.Text = p.fit(xLabel, lettering(labelSize), panelWidth-70)
	plt.Y.Label.Text = p.fit(yLabel, lettering(labelSize), panelHeight-50)
	for _, axis := range []*plot.Axis{&plt.X, &plt.Y} {
		axis.Label.TextStyle.Font = lettering(labelSize).Font
		axis.Label.Padding = 3
		axis.Tick.Label.Font = lettering(tickSize).Font
		axis.Tick.Length = 4
		axis.Padding = 0
	}
	return plt
}
