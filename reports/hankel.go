package reports

import (
	"fmt"
	"slices"
	"strings"

	"example.org/sacert/theory"
	"example.org/sacert/verify"
)

// A spectrum holds the values that R1 speaks of: the Hankel values, or for a
// time-varying system, which has none, the eigenvalues of PQ.
type spectrum struct {
	name            string // such as "floored Hankel values"
	full, scheduled []float64
	varying         bool

	banded    bool    // the claim of separation is proved
	epsilon   float64 // its ε
	low, high float64 // the factors between which each value may change
}

func spectrumOf(c *verify.Certificate) (s spectrum, ok bool) {
	if c == nil || c.Hankel == nil || len(c.Hankel.Full) == 0 {
		return s, false
	}
	s = spectrum{name: "Hankel values", full: c.Hankel.Full, scheduled: c.Hankel.Scheduled, varying: c.System.Steps() > 0}
	s.epsilon, s.banded = separation(c)
	s.banded = s.banded && c.Hankel.Floored == floored(c) // under a floor, R1 says nothing of unfloored values
	reach := s.epsilon / 2
	if s.varying {
		s.name, s.full, s.scheduled, reach = "eigenvalues of PQ", squares(s.full), squares(s.scheduled), s.epsilon
	}
	s.name = flooredWord(c.Hankel.Floored) + s.name
	s.low, s.high = exp(-reach, down), exp(reach, up)
	return s, true
}

func squares(values []float64) []float64 {
	return mapped(values, func(v float64) float64 { return v * v })
}

func mapped[T any](items []T, f func(T) float64) []float64 {
	values := make([]float64, len(items))
	for i, item := range items {
		values[i] = f(item)
	}
	return values
}

func hankelSection(c *verify.Certificate) Section {
	s, ok := spectrumOf(c)
	if !ok {
		return Section{}
	}
	text := fmt.Sprintf("These are estimates of the %s over %s, not the infinite-horizon values of MATLAB's hsvd.",
		s.name, plural(c.Horizon, "step"))
	if len(s.full) < states(c) {
		text += " Those that are zero, or too small for float64 to resolve, are left out."
	}
	if s.banded {
		text += fmt.Sprintf(" By separation (R1), each true scheduled value is between %s and %s times the true full one.",
			Lower(s.low, 4), Upper(s.high, 4))
	} else {
		text += " No band is established for them."
	}
	return Section{capital(s.name) + " and systemic metrics (estimates)", []Block{
		Paragraph(text), HankelFigure(c), s.metricsTable(c), s.valuesTable(),
	}}
}

// table returns a table of full and scheduled values, and a way to add a row with its band.
func (s spectrum) table(name, first string) (*Table, func(label, full, scheduled Cell, low, high float64)) {
	t := &Table{Name: "estimated " + name, Columns: []string{first, "Full", "Scheduled"}}
	if s.banded {
		t.Columns = append(t.Columns, "Allowed from", "Allowed to")
	}
	return t, func(label, full, scheduled Cell, low, high float64) {
		t.Add([]Cell{label, full, scheduled, Lower(low, 4), Upper(high, 4)}[:len(t.Columns)]...)
	}
}

func (s spectrum) valuesTable() *Table {
	t, add := s.table(s.name, "Index")
	t.Caption, t.Brief = "The "+s.name+", largest first", 5
	for i, full := range s.full {
		var scheduled Cell
		if i < len(s.scheduled) {
			scheduled = Estimate(s.scheduled[i], 4)
		}
		add(Count(i+1), Estimate(full, 4), scheduled, full*s.low, full*s.high)
	}
	return t
}

func (s spectrum) metricsTable(c *verify.Certificate) *Table {
	t, add := s.table(flooredWord(c.Hankel.Floored)+"metrics", capital(flooredWord(c.Hankel.Floored)+"metric"))
	after := theory.Metrics(c.Hankel.Scheduled, states(c))
	for _, m := range theory.Metrics(c.Hankel.Full, states(c)) {
		var scheduled Cell
		if i := slices.IndexFunc(after, func(a theory.Metric) bool { return a.Name == m.Name }); i >= 0 {
			scheduled = Estimate(after[i].Value, 4)
		}
		if s.varying {
			m.Name = strings.NewReplacer("Hankel norm", "root of the largest eigenvalue",
				"Hankel values", "the eigenvalues' roots", "Hankel", "root of the").Replace(m.Name)
		}
		low, high := m.Band(s.epsilon)
		add(Label(m.Name), Estimate(m.Value, 4), scheduled, low, high)
	}
	if len(t.Rows) == 0 {
		return nil
	}
	return t
}

// HankelFigure returns the full and the scheduled Hankel values inside their
// proved band, beside their ratios. It is nil if the certificate has none.
func HankelFigure(c *verify.Certificate) *Figure {
	s, ok := spectrumOf(c)
	if !ok {
		return nil
	}
	index, ratios := make([]float64, len(s.full)), make([]float64, min(len(s.full), len(s.scheduled)))
	for i := range index {
		index[i] = float64(i + 1)
	}
	for i := range ratios {
		ratios[i] = s.scheduled[i] / s.full[i]
	}
	ends := []float64{1, float64(len(index))}
	if len(index) == 1 {
		ends = []float64{0, 2}
	}
	values := Chart{Title: capital(s.name), XLabel: "index", YLabel: "estimate", LogY: true, Series: []Series{
		{Name: "scheduled", X: index, Y: s.scheduled, Mark: Points},
		{Name: "full", X: index, Y: s.full, Mark: Dashed},
	}}
	change := Chart{Title: "Their change under the schedule", XLabel: "index", YLabel: "scheduled / full", LogY: true, Series: []Series{
		{Name: "ratio", X: index, Y: ratios, Mark: Points},
		{Name: "no change", X: ends, Y: []float64{1, 1}, Mark: Dashed},
	}}
	caption := "Estimates of the " + s.name + "."
	if s.banded {
		const name = "proved band"
		change.band = &band{name, ends, []float64{s.low, s.low}, []float64{s.high, s.high}}
		values.band = &band{name, index,
			mapped(s.full, func(v float64) float64 { return v * s.low }),
			mapped(s.full, func(v float64) float64 { return v * s.high })}
		if len(index) == 1 {
			values.band = &band{name, ends, slices.Repeat(values.band.low, 2), slices.Repeat(values.band.high, 2)}
		}
		caption += " The true scheduled values lie in the shaded band around the true full ones."
	}
	figure := Grid(2, values.Figure(), change.Figure())
	figure.Caption = caption
	return figure
}
