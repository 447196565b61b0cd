package verify

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/sacert/theory"
)

// Recheck decides a certificate's claims again from its system and gains, and
// returns a new one. Its extra claim "stored" says that the results in the old
// one are true: the enclosures, ranks, counts, bounds and verdicts. A trace that
// the old certificate has a claim on is always replayed.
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
	if claim := stored.Claim("joint-loewner"); claim != nil {
		c.jointBound = claim.Bound
	}
	c.cert.Notes = slices.Clone(stored.Notes)
	for _, s := range c.sides {
		role := s.whole.Role()
		s.result.Method = stored.Side(role).Method
		if claim := stored.Claim(string(role) + ".lower-bound"); claim != nil {
			s.storedLowerBound = claim.Bound
		}
	}
	c.run(ctx)
	c.cert.Claims = append(c.cert.Claims, c.storedClaim(ctx, stored))
	return c.finish(ctx), nil
}

// Request returns what the certificate claims, without its results.
func (c *Certificate) Request() (Request, error) {
	var r Request
	if c == nil {
		return r, errors.New("there is no certificate")
	}
	if err := checkFormat(c.Format); err != nil {
		return r, err
	}
	if err := c.System.Validate(); err != nil {
		return r, err
	}
	for _, role := range []theory.Role{theory.Actuators, theory.Sensors} {
		side := c.Side(role)
		if (side != nil && side.Gains != nil) != (c.System.Channels(role) > 0) {
			return r, fmt.Errorf("the certificate must have gains for the %s just when its system has them; write it again with sacert", role)
		}
		if side != nil {
			*r.Side(role) = SideRequest{Floor: side.Floor, Trace: side.Trace}
			if math.IsNaN(side.Epsilon.Lower) || math.IsNaN(side.Epsilon.Upper) {
				return r, fmt.Errorf("the enclosure of the %s is not a pair of numbers", role)
			}
		}
	}
	for i, claim := range c.Claims {
		if c.Claim(claim.Name) != &c.Claims[i] {
			return r, fmt.Errorf("the certificate has the claim %q twice; keep one", claim.Name)
		}
		if err := errors.Join(validBound(claim.Bound), r.add(claim)); err != nil {
			return r, fmt.Errorf("the claim %q: %w", claim.Name, err)
		}
	}
	return r, nil
}

func (r *Request) add(claim Claim) error {
	role, name, _ := strings.Cut(claim.Name, ".")
	side, complete := r.Side(theory.Role(role)), true
	if role != string(theory.Actuators) && role != string(theory.Sensors) {
		name = "/" + claim.Name
	}
	limit := 0
	if claim.Limit != nil {
		limit = *claim.Limit
	}
	switch name {
	case "/separation", "/stored":
	case "/epsilon":
		r.Epsilon, complete = claim.Bound, claim.Bound != nil
	case "/joint-loewner":
		r.JointLoewner = true
	case "loewner":
		if side.Guarantee = claim.Guarantee; claim.Guarantee == "" {
			side.Bound = claim.Bound
		}
	case "cardinality":
		side.Budget, complete = claim.Budget, claim.Budget.Limited()
	case "barrier":
		r.Replay, complete = ReplayAlways, len(side.Trace) > 0
	case "per-step":
		side.PerStep, complete = limit, limit > 0
	case "per-channel":
		side.PerChannel, complete = limit, limit > 0
	case "max-gain":
		if complete = claim.Bound != nil && *claim.Bound > 0; complete {
			side.MaxGain = *claim.Bound
		}
	case "on-off":
		side.OnOff = true
	case "normalized":
		side.Normalize = true
	case "forbidden":
		side.Forbidden, complete = claim.Slots, len(claim.Slots) > 0
	case "required":
		side.Required, complete = claim.Slots, len(claim.Slots) > 0
	case "lower-bound":
		side.LowerBound, complete = claim.Factor, len(claim.Factor) > 0 && claim.Bound != nil
	default:
		return errors.New("no such claim is known; correct its name, or use a newer sacert")
	}
	if !complete {
		return errors.New("the numbers that it claims are missing; restore them, or remove the claim")
	}
	return nil
}

// storedClaim compares the results in a stored certificate with the truth.
func (c *checker) storedClaim(ctx context.Context, stored *Certificate) Claim {
	result := Claim{Name: "stored", Verdict: Proved, Statement: "the stored results are true", Finding: "all confirmed"}
	note := func(what string, verdict Verdict) {
		if result.Verdict.And(verdict) != result.Verdict {
			result.Verdict, result.Finding = verdict, "not confirmed: "+what
			if verdict == Refuted {
				result.Finding = "false: " + what
			}
		}
	}
	for _, s := range c.sides {
		role := string(s.whole.Role())
		old := stored.Side(s.whole.Role())
		if note(role+" ε, lower end", atLeast(ctx, old.Epsilon.Lower, s.ladder)); old.Epsilon.Upper < inf {
			note(role+" ε, upper end", atMost(ctx, old.Epsilon.Upper, s.ladder))
		}
		if old.Rank != nil {
			note(role+" rank", decide(s.rank >= 0 && *old.Rank == s.rank, s.rank >= 0 && *old.Rank != s.rank))
		}
		note(role+" count", truth(old.Active == 0 || old.Active == s.result.Active))
	}
	for _, old := range stored.Claims {
		if old.Name != "stored" {
			note(old.Name, c.confirm(ctx, old))
		}
	}
	note("the verdict", truth(stored.Verdict == Undecided || stored.Verdict == overall(stored.Claims)))
	if stored.Hankel != nil && ctx.Err() == nil {
		// Estimates are neither true nor false, but far from ours they cannot be vouched for.
		note("the Hankel values", decide(stored.Hankel.resembles(c.cert.Hankel, c.hankelSize), false))
	}
	return result
}

func truth(holds bool) Verdict { return decide(holds, !holds) }

// confirm decides whether a stored claim's verdict and numbers are right.
func (c *checker) confirm(ctx context.Context, old Claim) Verdict {
	fresh := c.cert.Claim(old.Name)
	if fresh == nil {
		return truth(old.Verdict == Undecided)
	}
	agrees := truth((old.Limit == nil || fresh.Limit != nil && *old.Limit == *fresh.Limit) &&
		(old.Budget == "" || old.Budget == fresh.Budget) && old.PerStep == fresh.PerStep &&
		(old.Tolerance == 0 || old.Tolerance == fresh.Tolerance) && old.Guarantee == fresh.Guarantee)
	verdict := fresh.Verdict
	switch {
	case old.Name == "separation" && old.Bound != nil:
		verdict = atMost(ctx, *old.Bound, c.ladders...)
	case old.Guarantee != "" && old.Bound != nil && fresh.Bound != nil:
		// The stored number must be the theorem's, up to its last digits, and hold as well.
		agrees = agrees.And(truth(math.Abs(*old.Bound-*fresh.Bound) <= 1e-9))
		for _, l := range c.ladders {
			if strings.HasPrefix(old.Name, string(l.whole.Role())) {
				verdict = verdict.And(atMost(ctx, *old.Bound, l))
			}
		}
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
