package reports

import (
	"example.org/sacert/theory"
	"example.org/sacert/verify"
)

// BarrierFigure returns one side's barriers and potentials along its trace, or
// nil if the trace was not replayed.
func BarrierFigure(c *verify.Certificate, role theory.Role) *Figure {
	s, ok := sideOf(c, role)
	if !ok || len(s.Replay) == 0 {
		return nil
	}
	type state = verify.BarrierState
	along := func(name string, mark Mark, value func(state) float64) Series {
		return Series{Name: name, Y: mapped(s.Replay, value), Mark: mark}
	}
	barriers := Chart{Title: capital(string(role)) + ": the spectrum between the barriers", XLabel: "picks made", YLabel: "eigenvalue", Series: []Series{
		along("greatest eigenvalue", Line, func(b state) float64 { return b.Greatest }),
		along("least eigenvalue", Line, func(b state) float64 { return b.Least }),
		along("upper barrier", Dashed, func(b state) float64 { return b.Upper }),
		along("lower barrier", Dashed, func(b state) float64 { return b.Lower }),
	}}
	potentials := Chart{Title: capital(string(role)) + ": the potentials", XLabel: "picks made", YLabel: "potential", LogY: true, Series: []Series{
		along("upper potential", Line, func(b state) float64 { return b.UpperPotential }),
		along("lower potential", Line, func(b state) float64 { return b.LowerPotential }),
	}}
	figure := Grid(2, barriers.Figure(), potentials.Figure())
	figure.Caption = "Estimates along the trace. In a valid run the spectrum stays between the barriers, and neither potential rises."
	return figure
}

// CertificateFigure returns all of a certificate's figures as one, under its
// verdict. It is nil if there are none.
func CertificateFigure(c *verify.Certificate) *Figure {
	across := 2
	for _, s := range sides(c) {
		if s.wide() {
			across = 1
		}
	}
	figure := Grid(1,
		Grid(across, ScheduleFigure(c, theory.Actuators), ScheduleFigure(c, theory.Sensors)),
		HankelFigure(c), BarrierFigure(c, theory.Actuators), BarrierFigure(c, theory.Sensors))
	if figure != nil {
		figure.Title = lead(c)[0]
	}
	return figure
}
