package certified

import (
	"cmp"
	"context"
	"reflect"
	"slices"

	"example.org/sacert/theory"
	"example.org/sacert/verify"
)

// Recheck is verify.Recheck with further claims. Those that o makes are added to
// the certificate's, in place of any of the same name, and so is a floor.
func Recheck(ctx context.Context, stored *verify.Certificate, o Options) (*verify.Certificate, error) {
	request, err := stored.Request()
	if err != nil {
		return nil, err
	}
	if o.Horizon = cmp.Or(o.Horizon, stored.Horizon); o.Horizon != stored.Horizon {
		return nil, horizonMismatch(o.Horizon, stored.Horizon)
	}
	if err := o.validate(stored.System); err != nil {
		return nil, err
	}
	before := request
	request.Epsilon, request.JointLoewner = cmp.Or(o.Epsilon, request.Epsilon), o.JointLoewner || request.JointLoewner
	for _, role := range stored.System.Roles() {
		overlay(request.Side(role), *o.Constraints(role), o.Floor)
	}
	cert, err := verify.Recheck(ctx, stored, o.Replay)
	if err != nil || reflect.DeepEqual(before, request) {
		return cert, err
	}
	request.Replay = max(request.Replay, o.Replay)
	amended, err := verify.Check(ctx, stored.System, stored.Schedule(), request)
	if err != nil {
		return nil, err
	}
	// A request does not hold the bounds of these two claims. Where nothing that
	// they depend on has changed, the stored ones stand.
	restore := func(name string, unchanged bool) {
		if old := cert.Claim(name); old != nil && unchanged {
			*amended.Claim(name) = *old
		}
	}
	restore("joint-loewner", o.Epsilon == nil && before.Actuators.Floor == request.Actuators.Floor && before.Sensors.Floor == request.Sensors.Floor)
	for _, role := range stored.System.Roles() {
		was, is := before.Side(role), request.Side(role)
		restore(string(role)+".lower-bound", was.Floor == is.Floor && was.Budget == is.Budget && was.PerStep == is.PerStep)
		amended.Side(role).Method = stored.Side(role).Method
	}
	amended.Claims, amended.Notes, amended.Verdict = append(amended.Claims, *cert.Claim("stored")), cert.Notes, verify.Proved
	for _, claim := range amended.Claims {
		amended.Verdict = amended.Verdict.And(claim.Verdict)
	}
	return amended, nil
}

func overlay(r *verify.SideRequest, c theory.Constraints, floor *float64) {
	if floor != nil && *floor != r.Floor {
		r.Floor, r.Bound = *floor, nil // the old bound was a claim under the old floor
	}
	if c.Budget.Limited() && c.Budget != r.Budget {
		r.Budget, r.Guarantee = c.Budget, "" // the theorem spoke of the old budget
	}
	r.PerStep, r.PerChannel, r.MaxGain = cmp.Or(c.PerStep, r.PerStep), cmp.Or(c.PerChannel, r.PerChannel), cmp.Or(c.MaxGain, r.MaxGain)
	r.OnOff, r.Normalize = c.OnOff || r.OnOff, c.Normalize || r.Normalize
	r.Forbidden, r.Required = append(slices.Clip(r.Forbidden), c.Forbidden...), append(slices.Clip(r.Required), c.Required...)
}
