package reports

import (
	"fmt"
	"slices"
	"strings"

	"example.org/sacert/internal/document"
	"example.org/sacert/internal/outward"
	"example.org/sacert/internal/words"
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
	s.low, _ = outward.Exp(-reach)
	_, s.high = outward.Exp(reach)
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

func hankelSection(c *verify.Certificate) document.Section {
	s, ok := spectrumOf(c)
	if !ok {
		return document.Section{}
	}
	text := fmt.Sprintf("These are estimates of the %s over %s, not the infinite-horizon values of MATLAB's hsvd.",
		s.name, words.Plural(c.Horizon, "step"))
	if len(s.full) < states(c) {
		text += " Those that are zero, or too small for float64 to resolve, are left out."
	}
	if s.banded {
		text += fmt.Sprintf(" By separation (R1), each true scheduled value is between %s and %s times the true full one.",
			document.Lower(s.low, 4), document.Upper(s.high, 4))
	} else {
		text += " No band is established for them."
	}
	return document.Section{Heading: words.Capital(s.name) + " and systemic metrics (estimates)", Blocks: []document.Block{
		document.Paragraph(text), hankelFigure(c), s.metricsTable(c), s.valuesTable(),
	}}
}

// table returns a table of full and scheduled values, and a way to add a row with its band.
func (s spectrum) table(name, first string) (*document.Table, func(label, full, scheduled document.Cell, low, high float64)) {
	t := &document.Table{Name: "estimated " + name, Columns: []string{first, "Full", "Scheduled"}}
	if s.banded {
		t.Columns = append(t.Columns, "Allowed from", "Allowed to")
	}
	return t, func(label, full, scheduled document.Cell, low, high float64) {
		t.Add([]document.Cell{label, full, scheduled, document.Lower(low, 4), document.Upper(high, 4)}[:len(t.Columns)]...)
	}
}

func (s spectrum) valuesTable() *document.Table {
	t, add := s.table(s.name, "Index")
	t.Caption, t.Brief = "The "+s.name+", largest first", 5
	for i, full := range s.full {
		var scheduled document.Cell
		if i < len(s.scheduled) {
			scheduled = document.Estimate(s.scheduled[i], 4)
		}
		add(document.Count(i+1), document.Estimate(full, 4), scheduled, full*s.low, full*s.high)
	}
	return t
}

func (s spectrum) metricsTable(c *verify.Certificate) *document.Table {
	t, add := s.table(flooredWord(c.Hankel.Floored)+"metrics", words.Capital(flooredWord(c.Hankel.Floored)+"metric"))
	after := theory.Metrics(c.Hankel.Scheduled, states(c))
	for _, m := range theory.Metrics(c.Hankel.Full, states(c)) {
		var scheduled document.Cell
		if i := slices.IndexFunc(after, func(a theory.Metric) bool { return a.Name == m.Name }); i >= 0 {
			scheduled = document.Estimate(after[i].Value, 4)
		}
		if s.varying {
			m.Name = strings.NewReplacer("Hankel norm", "root of the largest eigenvalue",
				"Hankel values", "the eigenvalues' roots", "Hankel", "root of the").Replace(m.Name)
		}
		low, high := m.Band(s.epsilon)
		add(document.Label(m.Name), document.Estimate(m.Value, 4), scheduled, low, high)
	}
	if len(t.Rows) == 0 {
		return nil
	}
	return t
}

func hankelFigure(c *verify.Certificate) *document.Figure {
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
	values := document.Chart{Title: words.Capital(s.name), XLabel: "index", YLabel: "estimate", LogY: true, Series: []document.Series{
		{Name: "scheduled", X: index, Y: s.scheduled, Mark: document.Points},
		{Name: "full", X: index, Y: s.full, Mark: document.Dashed},
	}}
	change := document.Chart{Title: "Their change under the schedule", XLabel: "index", YLabel: "scheduled / full", LogY: true, Series: []document.Series{
		{Name: "ratio", X: index, Y: ratios, Mark: document.Points},
		{Name: "no change", X: ends, Y: []float64{1, 1}, Mark: document.Dashed},
	}}
	caption := "Estimates of the " + s.name + "."
	if s.banded {
		const name = "proved band"
		change.Band = &document.Band{Name: name, X: ends, Low: []float64{s.low, s.low}, High: []float64{s.high, s.high}}
		values.Band = &document.Band{Name: name, X: index,
			Low:  mapped(s.full, func(v float64) float64 { return v * s.low }),
			High: mapped(s.full, func(v float64) float64 { return v * s.high })}
		if len(index) == 1 {
			values.Band = &document.Band{Name: name, X: ends, Low: slices.Repeat(values.Band.Low, 2), High: slices.Repeat(values.Band.High, 2)}
		}
		caption += " The true scheduled values lie in the shaded band around the true full ones."
	}
	figure := document.Grid(2, values.Figure(), change.Figure())
	figure.Caption = caption
	return figure
}
