package reports

import (
	"io"

	"example.org/sacert/internal/document"
	"example.org/sacert/theory"
	"example.org/sacert/verify"
)

// A Figure is a plot. It is drawn only when it is written, so its certificate must
// not change until then. A nil figure has nothing to show, and writing it is an error.
type Figure struct{ figure *document.Figure }

// CertificateFigure returns all of a certificate's figures as one, under its
// verdict. It is nil if there are none.
func CertificateFigure(c *verify.Certificate) *Figure { return newFigure(certificateFigure(c)) }

// ScheduleFigure returns the heat map of one side's gains, by channel and step,
// or nil if the certificate lacks that side. In a schedule too large to show
// gain by gain, each cell shows the root mean square of several.
func ScheduleFigure(c *verify.Certificate, role theory.Role) *Figure {
	return newFigure(scheduleFigure(c, role))
}

// HankelFigure returns the full and the scheduled Hankel values inside their
// proved band, beside their ratios. It is nil if the certificate has none.
func HankelFigure(c *verify.Certificate) *Figure { return newFigure(hankelFigure(c)) }

// BarrierFigure returns one side's barriers and potentials along its trace, or
// nil if the trace was not replayed.
func BarrierFigure(c *verify.Certificate, role theory.Role) *Figure {
	return newFigure(barrierFigure(c, role))
}

func newFigure(figure *document.Figure) *Figure {
	if figure == nil {
		return nil
	}
	return &Figure{figure}
}

// Write draws the figure as "svg", "png" or "pdf", in one call to w or not at
// all. PNG and PDF have letters for Latin, Greek and Cyrillic and show a
// question mark for others; SVG leaves the choice of font to its viewer.
func (f *Figure) Write(w io.Writer, format string) error {
	if f == nil {
		f = new(Figure)
	}
	return f.figure.Write(w, format)
}
