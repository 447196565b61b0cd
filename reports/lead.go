package reports

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"example.org/sacert/internal/document"
	"example.org/sacert/internal/outward"
	"example.org/sacert/internal/words"
	"example.org/sacert/theory"
	"example.org/sacert/verify"
)

// lead returns the verdict line and what it means.
func lead(c *verify.Certificate) []string {
	// A certificate whose verdict is better than its claims' is shown at its worst.
	verdict := c.Verdict
	for _, k := range c.Claims {
		verdict = verdict.And(k.Verdict)
	}
	switch {
	case verdict == verify.Proved && len(sides(c)) > 0:
		return []string{provedLine(c), strings.TrimSpace(sideBounds(c) + " " + benefit(c))}
	case verdict == verify.Refuted:
		return failure(c, verify.Refuted, "is false", "are false")
	}
	return failure(c, verify.Undecided, "is not settled", "are not settled")
}

func provedLine(c *verify.Certificate) string {
	epsilon := total(c).Upper
	target, targeted := provedBound(c.Claim("epsilon"))
	best := unbeaten(c)
	line := "proved: ε ≤ " + document.Upper(epsilon, 3).String()
	if epsilon == 0 {
		line = "proved: ε = 0"
	}
	switch {
	case targeted:
		line = fmt.Sprintf("proved: ε ≤ %s (target %s)", upperWithin(epsilon, target), document.Given(target))
	case !finite(epsilon):
		line = "proved: every claim holds, but ε has no finite bound"
	case best == "":
		line += " (no target given)"
	}
	return line + floorClause(c) + best
}

// upperWithin shows an upper bound with enough digits to stay within a target that is known to hold.
func upperWithin(x, target float64) document.Cell {
	limit, ok := new(big.Rat).SetString(document.Given(target).String())
	for digits := 3; ok && digits <= 12; digits++ {
		if shown, ok := new(big.Rat).SetString(document.Upper(x, digits).String()); ok && shown.Cmp(limit) <= 0 {
			return document.Upper(x, digits)
		}
	}
	return document.Given(target)
}

// lowerBound sums the sides' proved lower bounds on any on/off schedule. A side
// without one counts as 0. Capped says that a bound assumes a cap per step.
func lowerBound(c *verify.Certificate) (sum float64, capped, found bool) {
	for _, s := range sides(c) {
		k := s.claim("lower-bound")
		if bound, ok := provedBound(k); ok {
			sum, _ = outward.Add(sum, bound)
			capped, found = capped || k.PerStep > 0, true
		}
	}
	return sum, capped, found
}

func unbeaten(c *verify.Certificate) string {
	sum, capped, found := lowerBound(c)
	if !found {
		return ""
	}
	text := fmt.Sprintf("; no on/off schedule with this budget beats %s", document.Lower(sum, 3))
	if capped {
		text += " under the same cap per step"
	}
	return text
}

// floorClause names the floors, which weaken every claim about ε.
func floorClause(c *verify.Certificate) string {
	var floors, above []string
	which, it := "floor", "it"
	for _, s := range sides(c) {
		if s.Floor > 0 {
			floors, above = append(floors, document.Given(s.Floor).String()), append(above, strconv.Itoa(s.AboveFloor))
			which = s.noun() + " floor"
		}
	}
	if len(floors) == 0 {
		return ""
	}
	if len(floors) == len(sides(c)) {
		which = "floor"
	}
	if floors = slices.Compact(floors); len(floors) > 1 {
		which, it = "floors", "them"
	}
	return fmt.Sprintf(" with %s %s (about %s of %d directions above %s)",
		which, words.Series(floors, "and"), words.Series(above, "and"), states(c), it)
}

// sideBounds says what is known of each side's least ε.
func sideBounds(c *verify.Certificate) string {
	var parts []string
	for _, s := range sides(c) {
		e := s.Epsilon
		part := "ε ≤ " + document.Upper(e.Upper, 3).String()
		switch k := s.claim("loewner"); {
		case math.IsInf(e.Lower, 1):
			part = "no finite ε"
		case !finite(e.Upper) && !(e.Lower > 0):
			part = "no bound on ε yet"
		case !finite(e.Upper), k != nil && k.Verdict == verify.Refuted:
			part = "ε ≥ " + document.Lower(e.Lower, 3).String()
		case e.Upper == 0:
			part = "ε = 0"
		case k != nil && k.Bound != nil && k.Guarantee == verify.Theorem2:
			part += fmt.Sprintf(" (Theorem 2 allows %s)", document.Upper(*k.Bound, 4))
		case k != nil && k.Bound != nil && k.Guarantee == verify.OnOffBarrier:
			part += fmt.Sprintf(" (the on/off guarantee is %s)", document.Upper(*k.Bound, 4))
		}
		parts = append(parts, fmt.Sprintf("the %s have %s", s.role, part))
	}
	if len(parts) == 0 {
		return ""
	}
	return words.Capital(words.Series(parts, "and")) + "."
}

// benefit says what a proved certificate buys: R1 for two sides, R7 for one.
func benefit(c *verify.Certificate) string {
	all := sides(c)
	active, candidates := 0, 0
	for _, s := range all {
		active, candidates = active+s.usage().active, candidates+s.channels*s.horizon
	}
	epsilon, joint := separation(c)
	var subject string
	switch {
	case joint && c.System.Steps() > 0:
		subject = "every " + flooredWord(floored(c)) + "eigenvalue of PQ"
	case joint:
		subject, epsilon = "every "+flooredWord(floored(c))+"Hankel value", epsilon/2
	case len(all) > 1 || floored(c):
		subject, epsilon = "each "+flooredWord(floored(c))+"Gramian", max(all[0].Epsilon.Upper, all[len(all)-1].Epsilon.Upper)
	case all[0].role == theory.Actuators:
		subject, epsilon = "the least energy needed to reach a state", all[0].Epsilon.Upper
	default:
		subject, epsilon = "the error covariance of the estimated initial state", all[0].Epsilon.Upper
	}
	using := fmt.Sprintf("With %d of %s, %s", active, words.Plural(candidates, "activation"), subject)
	_, factor := outward.Exp(epsilon)
	switch {
	case !finite(factor):
		return ""
	case epsilon == 0:
		return using + " equals the full system's."
	}
	digits := 3 // and more near 1, to show two digits of the excess
	if factor < 1.1 && factor > 1 {
		digits = min(2-int(math.Floor(math.Log10(factor-1))), 10)
	}
	return fmt.Sprintf("%s stays within a factor %s of the full system's.", using, document.Upper(factor, digits))
}

func flooredWord(floored bool) string {
	if floored {
		return "floored "
	}
	return ""
}

// failure leads a report whose verdict is refuted or undecided.
func failure(c *verify.Certificate, verdict verify.Verdict, one, many string) []string {
	var names []string
	var first *verify.Claim
	for i, k := range c.Claims {
		if k.Verdict == verdict {
			if names = append(names, document.Shorten(k.Name, 30)); first == nil {
				first = &c.Claims[i]
			}
		}
	}
	line := verdict.String() + ": "
	switch len(names) {
	case 0:
		return []string{line + "the certificate names no claim with this verdict", sideBounds(c)}
	case 1:
		line += fmt.Sprintf("the claim %s %s", names[0], one)
	case 2:
		line += fmt.Sprintf("the claims %s %s", words.Series(names, "and"), many)
	default:
		line += fmt.Sprintf("%s and %d more claims %s", names[0], len(names)-1, many)
	}
	meaning := fmt.Sprintf("The check could not tell whether “%s” holds (%s).", first.Statement, first.Finding)
	if verdict == verify.Refuted {
		meaning = fmt.Sprintf("The claim “%s” fails (%s).", first.Statement, first.Finding)
	}
	return []string{line + floorClause(c), strings.TrimSpace(meaning + " " + sideBounds(c))}
}
