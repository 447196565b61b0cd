package verify

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"example.org/sacert/theory"
	"example.org/sacert/verify/internal/proof/gramian"
)

// Check decides the request's claims about a schedule for sys. An error means
// that the input is malformed. When ctx ends first, what is still open stays
// undecided, and the certificate holds the best enclosures found.
func Check(ctx context.Context, sys *theory.System, schedule theory.Schedule, request Request) (*Certificate, error) {
	c, err := newChecker(sys, schedule, request)
	if err != nil {
		return nil, err
	}
	c.run(ctx)
	return c.finish(ctx), nil
}

// A checker builds one certificate.
type checker struct {
	request Request
	cert    *Certificate
	sides   []*sideChecker
	proofs  []*sideProof

	jointBound *float64
	joint      Enclosure
}

func newChecker(sys *theory.System, schedule theory.Schedule, request Request) (*checker, error) {
	if err := request.validate(sys, schedule); err != nil {
		return nil, err
	}
	c := &checker{request: request, jointBound: request.Epsilon, joint: Enclosure{0, inf}}
	c.cert = &Certificate{Format: Format, System: sys, Horizon: schedule.Horizon}
	for _, role := range sys.Roles() {
		side, err := sys.Side(role, schedule.Horizon)
		if err != nil {
			return nil, err
		}
		r := *request.Side(role)
		if err := r.validate(side); err != nil {
			return nil, err
		}
		gains := theory.AllOn(schedule.Horizon, sys.Channels(role))
		for k, row := range schedule.Gains(role) {
			copy(gains[k], row)
		}
		if err := r.validateTree(side, gains); err != nil {
			return nil, err
		}
		s := &sideChecker{sideProof: newSideProof(side, gains, r.Floor), request: r}
		s.result = &Side{Floor: r.Floor, Gains: gains, Active: gains.Active(), Trace: r.Trace}
		c.sides = append(c.sides, s)
		c.proofs = append(c.proofs, s.sideProof)
		if role == theory.Actuators {
			c.cert.Actuators = s.result
		} else {
			c.cert.Sensors = s.result
		}
	}
	return c, nil
}

func (c *checker) run(ctx context.Context) {
	var group sync.WaitGroup
	for _, s := range c.sides {
		if len(c.sides) == 2 {
			s.shareGramians()
		}
		group.Go(func() { s.run(ctx, c.request.Replay) })
	}
	if len(c.sides) == 2 {
		group.Go(func() { c.cert.Hankel = estimateHankel(ctx, c.sides) })
	}
	group.Wait()
	for _, s := range c.sides {
		c.cert.Claims = append(c.cert.Claims, s.claims...)
		c.cert.Skipped = append(c.cert.Skipped, s.skipped...)
	}
	// The target may tighten the enclosures, so it goes before the claims that quote them.
	var target []Claim
	if c.request.Epsilon != nil {
		target = append(target, c.epsilonClaim(ctx, *c.request.Epsilon))
	}
	c.separation()
	c.cert.Claims = append(c.cert.Claims, target...)
	if c.request.JointLoewner {
		c.cert.Claims = append(c.cert.Claims, c.jointClaim(ctx, c.jointBound))
	}
}

// ownNote begins each note on how one check went, which the next does not inherit.
const ownNote = "The check "

func (c *checker) finish(ctx context.Context) *Certificate {
	c.cert.Verdict = overall(c.cert.Claims)
	for _, s := range c.sides {
		s.finish()
		if errors.Is(s.loop.Stopped, gramian.ErrTooManyBits) {
			c.cert.Notes = append(c.cert.Notes, fmt.Sprintf(
				ownNote+"of the %s stopped because %v. Shorten the horizon.", s.whole.Role(), s.loop.Stopped))
		}
		if s.loop.Examined && !s.proof.Spanned() && ctx.Err() == nil {
			c.cert.Notes = append(c.cert.Notes, fmt.Sprintf(
				ownNote+"could not confirm exactly that the %s have rank %d. A floor avoids the question.", s.whole.Role(), len(s.proof.Kept())))
		}
	}
	if ctx.Err() != nil && c.cert.Verdict == Undecided {
		c.cert.Notes = append(c.cert.Notes, ownNote+"was stopped early. The enclosures are the best found by then.")
	}
	return c.cert
}

func overall(claims []Claim) Verdict {
	verdict := decide(len(claims) > 0, false)
	for _, claim := range claims {
		verdict = verdict.And(claim.Verdict)
	}
	return verdict
}
