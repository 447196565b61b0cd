package verify

import (
	"context"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"example.org/sacert/internal/words"
)

// Recheck decides a certificate's claims again from its system and gains, and
// returns a new one. Its extra claim "stored" says that the results in the old
// one are true: the enclosures, ranks, counts, bounds and verdicts. Its sentences
// and witnesses are not read but made anew. A trace that the old certificate has
// a claim on is always replayed.
func Recheck(ctx context.Context, stored *Certificate, replay Replay) (*Certificate, error) {
	request, err := stored.Request()
	if err != nil {
		return nil, err
	}
	if request.Replay != ReplayAlways {
		request.Replay = replay
	}
	c, err := newChecker(stored.System, stored.Schedule(), request)
	if err != nil {
		return nil, err
	}
	if claim := stored.Claim(ClaimJointLoewner); claim != nil {
		c.jointBound = claim.Bound
	}
	c.cert.Notes = slices.DeleteFunc(slices.Clone(stored.Notes), func(note string) bool { return strings.HasPrefix(note, ownNote) })
	for _, s := range c.sides {
		role := s.whole.Role()
		s.result.Method = stored.Side(role).Method
		if claim := stored.Claim(ClaimLowerBound.Of(role)); claim != nil {
			s.storedLowerBound = claim.Bound
		}
	}
	c.run(ctx)
	c.cert.Claims = append(c.cert.Claims, c.storedClaim(ctx, stored))
	return c.finish(ctx), nil
}

// allConfirmed returns the claim "stored" before any stored result has been compared.
func allConfirmed() Claim {
	return Claim{Name: ClaimStored, Verdict: Proved, Statement: "the stored numbers are true", Finding: "all confirmed"}
}

// include adds the verdict on one stored result. The finding names the first of the worst.
func (c *Claim) include(what string, verdict Verdict) {
	if c.Verdict.And(verdict) == c.Verdict {
		return
	}
	c.Verdict = verdict
	c.Finding = "not confirmed: " + what
	if verdict == Refuted {
		c.Finding = "false: " + what
	}
}

// storedClaim compares the results in a stored certificate with the truth.
func (c *checker) storedClaim(ctx context.Context, stored *Certificate) Claim {
	result := allConfirmed()
	note := result.include
	for _, s := range c.sides {
		role := string(s.whole.Role())
		old := stored.Side(s.whole.Role())
		note(role+" ε, lower end", atLeast(ctx, old.Epsilon.Lower, s.sideProof))
		if old.Epsilon.Upper < inf {
			note(role+" ε, upper end", atMost(ctx, old.Epsilon.Upper, s.sideProof))
		}
		if old.Cost != nil {
			note(role+" cost", s.confirmCost(ctx, *old.Cost))
		}
		if old.BestPossible != nil {
			note(role+" best possible", s.confirmBestPossible(*old.BestPossible))
		}
		if old.Rank != nil {
			rank := s.proof.Rank()
			note(role+" rank", decide(rank >= 0 && *old.Rank == rank, rank >= 0 && *old.Rank != rank))
		}
		note(role+" count", truth(old.Active == s.result.Active))
		if old.Witness != nil {
			target := c.cert.Claim(ClaimEpsilon)
			note(role+" witness", truth(target != nil && target.Verdict != Proved))
		}
		// Estimates are neither true nor false, but far from ours they cannot be vouched for.
		known := func(d Direction) bool {
			return slices.ContainsFunc(s.hidden(), func(e Direction) bool { return floats.EqualApprox(d, e, 1e-9) })
		}
		note(role+" hidden directions", decide(!slices.ContainsFunc(old.Hidden, func(d Direction) bool { return !known(d) }), false))
		if old.AboveFloor != 0 {
			note(role+" above the floor", decide(s.floor > 0 && math.Abs(float64(old.AboveFloor)-float64(s.loop.AboveFloor())) <= 1, false))
		}
	}
	for _, old := range stored.Claims {
		if old.Name != ClaimStored {
			note(old.Name, c.confirm(ctx, old))
		}
	}
	note("the verdict", truth(stored.Verdict == Undecided || stored.Verdict == overall(stored.Claims)))
	if stored.Hankel != nil {
		unchecked, ok := c.cert.Hankel.compare(ctx, stored.Hankel)
		note("the Hankel values", decide(ok, false))
		if unchecked > 0 && result.Verdict == Proved {
			noun := "trailing Hankel value"
			if len(c.cert.Hankel.Full) == 0 || len(c.cert.Hankel.Scheduled) == 0 {
				noun = "Hankel value"
			}
			left := words.Plural(unchecked, noun) + " unchecked, as too near rounding noise"
			result.Finding = "confirmed, with " + left
			c.cert.Notes = append(c.cert.Notes, ownNote+"left "+left+".")
		}
	}
	return result
}

// confirm decides whether a stored claim's verdict and numbers are right.
func (c *checker) confirm(ctx context.Context, old Claim) Verdict {
	fresh := c.cert.Claim(old.Name)
	if fresh == nil && old.Name == ClaimSeparation && old.Bound != nil && len(c.sides) == 2 {
		fresh = &Claim{} // skipped beside a refuted side, perhaps only for want of time
	}
	if fresh == nil {
		return truth(old.Verdict == Undecided)
	}
	agrees := truth((old.Limit == nil || fresh.Limit != nil && *old.Limit == *fresh.Limit) &&
		(old.Budget == "" || old.Budget == fresh.Budget) && old.PerStep == fresh.PerStep &&
		(old.Tolerance == 0 || old.Tolerance == fresh.Tolerance) && (old.Witness == nil || fresh.Verdict != Proved) &&
		old.sameLists(*fresh) && len(old.Factor) == len(fresh.Factor) && old.Youngest == fresh.Youngest)
	verdict := fresh.Verdict
	switch {
	case old.Name == ClaimSeparation && old.Bound != nil:
		// The fresh claim has a bound of its own, so the stored one must hold as well.
		verdict = atMost(ctx, *old.Bound, c.proofs...)
		agrees = agrees.And(verdict)
	case old.Bound != nil && (fresh.Bound == nil || *fresh.Bound > *old.Bound):
		return Refuted // the stored number is not one that was checked
	case old.Guarantee != "" && old.Verdict != Undecided:
		// The stored number must be the theorem's, up to its last digits.
		agrees = agrees.And(truth(old.Guarantee == fresh.Guarantee && (old.Bound == nil || fresh.Bound == nil || *old.Bound-*fresh.Bound <= 1e-12)))
	}
	if e := old.Epsilon; e != nil {
		found := c.joint
		if fresh.Epsilon != nil && fresh.Epsilon.Lower == inf {
			found = *fresh.Epsilon
		}
		agrees = agrees.And(decide(e.Lower <= found.Lower && found.Upper <= e.Upper, e.Upper < found.Lower || found.Upper < e.Lower))
	}
	if old.Verdict == Undecided {
		return agrees
	}
	return agrees.And(decide(verdict == old.Verdict, verdict != old.Verdict && verdict != Undecided))
}
