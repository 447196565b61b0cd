package reports

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/sacert/theory"
	"example.org/sacert/verify"
)

// verb is what a side does to a direction.
func (s side) verb() (present, participle string) {
	if s.role == theory.Sensors {
		return "see", "seen"
	}
	return "reach", "reached"
}

// hidden explains the directions that even the full system misses.
func hidden(c *verify.Certificate) List {
	const mostShown = 3
	var list List
	for _, s := range sides(c) {
		missing, rank := len(s.Hidden), ""
		if s.Rank != nil && *s.Rank < states(c) {
			missing, rank = max(missing, states(c)-*s.Rank), fmt.Sprintf(" (rank %d of %d)", *s.Rank, states(c))
		}
		if missing == 0 {
			continue
		}
		_, reached := s.verb()
		text := fmt.Sprintf("Even with every %s on, %s cannot be %s in %s%s",
			s.noun(), plural(missing, "direction"), reached, plural(c.Horizon, "step"), rank)
		var named []string
		for _, y := range s.Hidden[:min(len(s.Hidden), mostShown)] {
			named = append(named, Direction(c.System, y))
		}
		if len(named) > 0 && missing > len(named) {
			named = append(named, fmt.Sprintf("and %d more", missing-len(named)))
		}
		if len(named) > 0 {
			text += ": " + strings.Join(named, "; ")
		}
		text += ". The bound covers the rest."
		if c.Horizon < states(c) && c.System.Steps() == 0 {
			text += " A longer --horizon may raise the rank."
		}
		list = append(list, text)
	}
	return list
}

// explanations says, for each claim that is not proved, why not and what to change.
func explanations(c *verify.Certificate) List {
	var list List
	for _, k := range c.Claims {
		if k.Verdict == verify.Proved {
			continue
		}
		role, kind, _ := strings.Cut(k.Name, ".")
		text := explainJoint(c, k)
		if s, ok := sideOf(c, theory.Role(role)); ok {
			text = s.explain(kind, k)
		}
		if text != "" {
			list = append(list, k.Name+": "+text)
		}
	}
	return list
}

const moreTime = "Allow more time with --timeout, or shorten the --horizon."

func explainJoint(c *verify.Certificate, k verify.Claim) string {
	sum := total(c)
	switch {
	case k.Name == "joint-loewner":
		return explainDefinition3(c, k)
	case k.Name == "stored" && k.Verdict == verify.Refuted:
		return "A result stored in the certificate is false for its own system and gains. " +
			"Make a fresh certificate from them with --schedule."
	case k.Name != "epsilon" && k.Name != "separation":
		return ""
	case k.Name == "separation" || !finite(sum.Lower) || k.Verdict != verify.Refuted && !finite(sum.Upper):
		return "This rests on a bound for each side's ε, so settle the sides first."
	case k.Verdict == verify.Refuted:
		text := fmt.Sprintf("The schedule needs ε ≥ %s. Raise the budgets, or leave them out so that a designer "+
			"finds the least that meet the target", Lower(sum.Lower, 7))
		if finite(sum.Upper) {
			text += fmt.Sprintf(", or accept --epsilon %s", Upper(sum.Upper, 3))
		}
		text += "."
		for _, s := range sides(c) {
			if s.Witness != nil && s.Epsilon.Lower > 0 {
				text += " " + s.weakness(s.Witness)
			}
		}
		return text
	}
	return fmt.Sprintf("The least ε lies in %s, and so does the target. Move the target outside it, or allow more "+
		"time with --timeout.", interval(sum))
}

func explainDefinition3(c *verify.Certificate, k verify.Claim) string {
	if k.Verdict != verify.Refuted {
		return "Definition 3 is decided only for nonsingular Gramians with no floor (--floor 0). " + moreTime
	}
	text := "Definition 3 as printed fails in these coordinates"
	if k.Witness != nil {
		text += ", along " + Direction(c.System, k.Witness.Direction)
	}
	if e := k.Epsilon; e != nil && finite(e.Upper) {
		text += fmt.Sprintf(". The least ε for which it holds lies in %s", interval(*e))
		if about := Estimate(e.Lower, 6); about.text == Estimate(e.Upper, 6).text {
			text += fmt.Sprintf(", about %s", about)
		}
	}
	return text + ". It depends on the coordinates and does not follow from the two sides; " +
		"the claim separation does. Claim a larger --epsilon, or leave out --joint-loewner."
}

func interval(e verify.Enclosure) string {
	lower, upper := Enclose(e)
	return fmt.Sprintf("[%s, %s]", lower, upper)
}

func (s side) explain(kind string, k verify.Claim) string {
	if k.Verdict != verify.Refuted {
		if kind == "loewner" {
			return fmt.Sprintf("The least ε is only known to lie in %s. %s%s", interval(s.Epsilon), moreTime, s.floorAdvice())
		}
		if main := s.claim("loewner"); main != nil && main.Verdict == verify.Undecided {
			return "" // the advice on that claim serves for this one
		}
		return moreTime
	}
	const redesign = "or let sacert schedule design under this constraint."
	switch u := s.usage(); kind {
	case "loewner":
		return s.explainWitness(k, u)
	case "cardinality":
		return fmt.Sprintf("The schedule has %s. Switch some off, or raise the budget to --%s %s.",
			plural(u.active, "activation"), s.role, theory.BudgetOf(u.active, s.horizon))
	case "per-step":
		return fmt.Sprintf("One step uses %s. Raise the cap to --max-%s %d, %s", plural(u.busiest, "channel"), s.role, u.busiest, redesign)
	case "per-channel":
		if len(u.used) > 0 {
			most := slices.Max(u.uses)
			return fmt.Sprintf("Channel %s is used %s. Raise the limit, %s",
				shorten(s.label(slices.Index(u.uses, most)), 40), plural(most, "time"), redesign)
		}
	case "max-gain":
		return fmt.Sprintf("Raise the cap to --max-gain %s, %s", Upper(u.largestGain, 4), redesign)
	case "on-off", "normalized", "forbidden", "required":
		return "Change the gains or drop the constraint, " + redesign
	case "barrier":
		return "The trace is not a run of the barrier method that yields these gains. " +
			"Design the schedule again, or check the gains alone with --schedule."
	case "lower-bound":
		return "The stored witness does not support that lower bound. Design the schedule again."
	}
	return ""
}

// explainWitness explains a refuted bound on one side's ε.
func (s side) explainWitness(k verify.Claim, u usage) string {
	if u.active == 0 {
		return fmt.Sprintf("Every %s is off. Switch some on, or let sacert schedule choose them.", s.noun())
	}
	text, lost := "", math.IsInf(s.Epsilon.Lower, 1)
	if k.Witness != nil {
		text = s.weakness(k.Witness) + " "
	}
	switch {
	case s.Rank != nil && u.active < *s.Rank:
		return text + fmt.Sprintf("No schedule of %s can keep rank %d. Raise the budget to at least --%s %s, or lengthen the --horizon.",
			plural(u.active, "activation"), *s.Rank, s.role, theory.BudgetOf(*s.Rank, s.horizon))
	case k.Witness != nil && k.Witness.Kind == verify.TooStrong:
		text += "Lower the gains that act there"
	default:
		text += fmt.Sprintf("Switch on more %s there, or at other steps, with a larger budget (--%s) or a longer --horizon", s.role, s.role)
	}
	if !lost && finite(s.Epsilon.Upper) {
		text += fmt.Sprintf(", or claim only ε ≤ %s", Upper(s.Epsilon.Upper, 3))
	}
	if lost || s.Rung == verify.Float64 {
		return text + "."
	}
	return text + "." + s.floorAdvice()
}

// weakness says where and how the side's schedule strays furthest from the full system.
func (s side) weakness(w *verify.Witness) string {
	reach, _ := s.verb()
	where := Direction(s.of.System, w.Direction)
	switch w.Kind {
	case verify.Lost:
		return fmt.Sprintf("The full system can %s what this schedule cannot: %s.", reach, where)
	case verify.TooStrong:
		return fmt.Sprintf("The scheduled %s are too strong along %s.", s.role, where)
	}
	return fmt.Sprintf("The scheduled %s are too weak along %s.", s.role, where)
}

// floorAdvice is for a side whose Gramian may be too ill-conditioned to keep whole.
func (s side) floorAdvice() string {
	if s.Floor > 0 {
		return ""
	}
	return " If the weakest directions are only rounding noise, set a floor (--floor 1e-12), " +
		"or sample a continuous model with another step (--sample)."
}
