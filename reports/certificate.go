package reports

import (
	"fmt"
	"slices"
	"strings"

	"example.org/sacert/theory"
	"example.org/sacert/verify"
)

// Certificate returns the report on a certificate: the verdict and its meaning,
// the claims, each side's figures and schedule, the Hankel values, and what to
// change if a claim fails. Recheck is the command that checks the certificate
// again, or "" if there is none.
func Certificate(c *verify.Certificate, recheck string) *Document {
	if c == nil {
		return &Document{Lead: []string{"undecided: there is no certificate"}}
	}
	d := &Document{Title: title(c), Lead: lead(c)}
	d.Add("", claimsTable(c), skipped(c))
	d.Add("Why, and what to change", explanations(c))
	d.Add("Each side", sidesTable(c), hidden(c))
	for _, s := range sides(c) {
		d.Add(capital(s.noun())+" schedule", scheduleBlocks(s)...)
	}
	d.Sections = append(d.Sections, hankelSection(c))
	d.Add("Barrier method", BarrierFigure(c, theory.Actuators), BarrierFigure(c, theory.Sensors))
	d.Add("Notes", List(c.Notes))
	d.Add("What the verdict covers", scope(c))
	d.Add("Check it again", Command(recheck))
	return d
}

func title(c *verify.Certificate) string {
	sizes := []string{plural(states(c), "state")}
	for _, s := range sides(c) {
		sizes = append(sizes, plural(s.channels, s.noun()))
	}
	system := "a system"
	if c.System.Steps() > 0 {
		system = "a time-varying system"
	}
	return fmt.Sprintf("Schedule of %s for %s with %s", plural(c.Horizon, "step"), system, series(sizes, "and"))
}

func claimsTable(c *verify.Certificate) *Table {
	if len(c.Claims) == 0 {
		return nil
	}
	t := &Table{Name: "claims", Columns: []string{"Claim", "Statement", "Finding", "Verdict"}}
	for _, k := range c.Claims {
		t.Add(Label(k.Name), Label(k.Statement), Label(k.Finding), Outcome(k.Verdict))
	}
	return t
}

func skipped(c *verify.Certificate) List {
	var list List
	for _, skip := range c.Skipped {
		list = append(list, fmt.Sprintf("%s was skipped: %s", skip.Name, skip.Reason))
	}
	return list
}

// sidesTable has a column for each side, and leaves out the rows that neither fills.
func sidesTable(c *verify.Certificate) *Table {
	all := sides(c)
	if len(all) == 0 {
		return nil
	}
	t := &Table{Name: "sides", Columns: []string{"Quantity"}}
	for _, s := range all {
		t.Columns = append(t.Columns, capital(string(s.role)))
		for i, fact := range s.facts() {
			if i == len(t.Rows) {
				t.Add(Label(fact.name))
			}
			t.Rows[i] = append(t.Rows[i], fact.value)
		}
	}
	t.Rows = slices.DeleteFunc(t.Rows, func(row []Cell) bool {
		return !slices.ContainsFunc(row[1:], func(c Cell) bool { return c != Cell{} })
	})
	return t
}

type fact struct {
	name  string
	value Cell
}

// facts lists the same quantities for any side, blank where they do not apply.
func (s side) facts() []fact {
	share := func(format string, part, whole int) Cell {
		return Number(float64(part), fmt.Sprintf(format, part, whole))
	}
	var claimed, unbeaten, floor, above, rank, budget, method, rung Cell
	if k := s.claim("loewner"); k != nil && k.Bound != nil {
		_, claimed = Enclose(verify.Enclosure{Upper: *k.Bound})
		if typed := given(*k.Bound); k.Guarantee == "" && len(typed.text) < len(claimed.text) {
			claimed = typed
		}
	}
	if bound, ok := provedBound(s.claim("lower-bound")); ok {
		unbeaten = Lower(bound, 5)
	}
	if s.Floor > 0 {
		floor, above = given(s.Floor), share("%d of %d", s.AboveFloor, states(s.of))
	}
	if s.Rank != nil {
		rank = share("rank %d of %d", *s.Rank, states(s.of))
	}
	if k := s.claim("cardinality"); k != nil && k.Limit != nil {
		budget = Count(*k.Limit)
	}
	if s.Method != "" {
		method = Label(s.Method)
	}
	if s.Rung != "" {
		if rung = Label(string(s.Rung)); s.Bits > 0 {
			rung = Label(fmt.Sprintf("%s, %d bits", s.Rung, s.Bits))
		}
	}
	u := s.usage()
	lower, upper := Enclose(s.Epsilon)
	largest := Upper(u.largestGain, 4)
	if typed := given(u.largestGain); len(typed.text) <= len(largest.text) {
		largest = typed
	}
	return []fact{
		{"Least ε, lower end", lower},
		{"Least ε, upper end", upper},
		{"Bound claimed on ε", claimed},
		{"No on/off schedule beats", unbeaten},
		{"Floor", floor},
		{"Directions above it (estimate)", above},
		{"Directions of the full Gramian", rank},
		{"Activations", share("%d of %d", u.active, s.channels*s.horizon)},
		{"Activations allowed, κ", budget},
		{"Average on per step", Estimate(float64(u.active)/float64(max(1, s.horizon)), 3)},
		{"Most on in one step", Count(u.busiest)},
		{"Channels used", share("%d of %d", len(u.used), s.channels)},
		{"Largest gain", largest},
		{"Made by", method},
		{"Checked in (rung)", rung},
	}
}

func scope(c *verify.Certificate) Paragraph {
	sentences := []string{
		"The float64 entries of the discrete matrices and of the gains are taken as exact numbers, " +
			"and each verdict holds for them in real arithmetic. Any sampling came before the proof.",
		"A side's ε means that its scheduled Gramian lies between exp(−ε) and exp(ε) times the full one.",
	}
	if floored(c) {
		sentences = append(sentences, "A floor f first adds f times the full Gramian's diagonal to both, "+
			"so directions weaker than that may be lost.")
	}
	return Paragraph(strings.Join(append(sentences, "Nothing is claimed about closed-loop stability."), " "))
}
