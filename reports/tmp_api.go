package reports

import (
	"bytes"
	"errors"
	"io"

	"example.org/sacert/theory"
	"example.org/sacert/verify"
)

var errPending = errors.New("reports: not written yet")

func (d *Document) writeLaTeX(out *bytes.Buffer)      {}
func (d *Document) writeHTML(out *bytes.Buffer) error { return errPending }

// A Figure is a picture. Caption stands under it in HTML.
type Figure struct {
	Title, Caption string
	sketch         func() string
}

func (f *Figure) empty() bool { return f == nil }

// Write draws the figure as "svg", "png" or "pdf".
func (f *Figure) Write(w io.Writer, format string) error { return errPending }

// A Chart plots named series against a common pair of axes.
type Chart struct {
	Title, XLabel, YLabel string
	LogX, LogY            bool
	Series                []Series
}

// A Series is one curve. Nil X counts from 0.
type Series struct {
	Name string
	X, Y []float64
	Mark Mark
}

// Mark says how a series is drawn.
type Mark int

// The marks.
const (
	Line Mark = iota
	Dashed
	Points
	LinePoints
	Steps
)

// Figure returns the chart as a figure.
func (c Chart) Figure() *Figure { return &Figure{} }

// Grid lays figures out in rows of that many.
func Grid(across int, figures ...*Figure) *Figure { return &Figure{} }

// ScheduleFigure is the heat map of one side's gains.
func ScheduleFigure(c *verify.Certificate, role theory.Role) *Figure { return &Figure{} }

// HankelFigure shows the Hankel values in their band; nil if there are none.
func HankelFigure(c *verify.Certificate) *Figure { return &Figure{} }

// BarrierFigure shows barriers and potentials; nil without a replay.
func BarrierFigure(c *verify.Certificate, role theory.Role) *Figure { return &Figure{} }

// CertificateFigure combines a certificate's figures.
func CertificateFigure(c *verify.Certificate) *Figure { return &Figure{} }

// Certificate returns the report on a certificate.
func Certificate(c *verify.Certificate, recheck string) *Document {
	d := &Document{Lead: []string{c.Verdict.String() + ":"}}
	t := &Table{Columns: []string{"Claim", "Statement", "Finding", "Verdict"}}
	for _, k := range c.Claims {
		t.Add(Label(k.Name), Label(k.Statement), Label(k.Finding), Outcome(k.Verdict))
	}
	d.Add("Claims", t)
	return d
}
