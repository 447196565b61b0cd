package verify

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"example.org/sacert/theory"
)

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
		if (side != nil) != (c.System.Channels(role) > 0) || side != nil && side.Gains == nil {
			return r, fmt.Errorf("the certificate must have gains for the %s just when its system has them; write it again with sacert", role)
		}
		if side != nil {
			*r.Side(role) = SideRequest{Floor: side.Floor, Trace: side.Trace}
			if math.IsNaN(side.Epsilon.Lower) || math.IsNaN(side.Epsilon.Upper) {
				return r, fmt.Errorf(`the certificate has no "epsilon" for the %s; write it again with sacert`, role)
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

var errIncomplete = errors.New("the numbers that it claims are missing; restore them, or remove the claim")

func (r *Request) add(claim Claim) error {
	switch claim.Name {
	case "separation", "stored":
	case "joint-loewner":
		r.JointLoewner = true
	case "epsilon":
		if r.Epsilon = claim.Bound; claim.Bound == nil {
			return errIncomplete
		}
	default:
		role, name, _ := strings.Cut(claim.Name, ".")
		if role != string(theory.Actuators) && role != string(theory.Sensors) {
			name = ""
		} else if name == "barrier" {
			r.Replay = ReplayAlways
		}
		return r.Side(theory.Role(role)).add(name, claim)
	}
	return nil
}

func (r *SideRequest) add(name string, claim Claim) error {
	limit, complete := 0, true
	if claim.Limit != nil {
		limit = *claim.Limit
	}
	switch name {
	case "loewner":
		r.Bound, r.Guarantee = claim.Bound, claim.Guarantee
	case "cardinality":
		r.Budget, complete = claim.Budget, claim.Budget.Limited()
	case "barrier":
		complete = len(r.Trace) > 0
	case "per-step":
		r.PerStep, complete = limit, limit > 0
	case "per-channel":
		r.PerChannel, complete = limit, limit > 0
	case "max-gain":
		if complete = claim.Bound != nil && *claim.Bound > 0; complete {
			r.MaxGain = *claim.Bound
		}
	case "on-off":
		r.OnOff = true
	case "normalized":
		r.Normalize = true
	case "forbidden":
		r.Forbidden, complete = claim.Slots, len(claim.Slots) > 0
	case "required":
		r.Required, complete = claim.Slots, len(claim.Slots) > 0
	case "lower-bound":
		r.LowerBound, complete = claim.Factor, len(claim.Factor) > 0 && claim.Bound != nil
	default:
		return errors.New("no such claim is known; correct its name, or use a newer sacert")
	}
	if !complete {
		return errIncomplete
	}
	return nil
}
