package verify

import (
	"context"
	"fmt"

	"example.org/sacert/verify/internal/refine"
)

// A sideChecker decides the claims that concern one side alone.
type sideChecker struct {
	*sideProof
	request SideRequest
	result  *Side
	claims  []Claim
	skipped []Skip

	storedLowerBound *float64 // to be confirmed, in place of the best that the witness gives
	provedLowerBound float64  // what the witness proves of ε
	countedCost      float64  // what a counting witness proves of 1/λmin
	cost             objectiveProof

	gramians chan refine.Gramians // for the Hankel values; nil if they are not shared
}

func (s *sideChecker) run(ctx context.Context, replay Replay) {
	for !s.loop.Settled() {
		if !s.loop.Step(ctx) {
			break
		}
	}
	s.stopSharing()
	s.loewner(ctx)
	s.claims = append(s.claims, constraintClaims(s.request.Constraints, s.result.Gains)...)
	if !s.request.Budget.Limited() && s.result.Active == len(s.gains) {
		s.skip(ClaimCardinality, "every channel is on at every step")
	} else if !s.request.Budget.Limited() {
		s.skip(ClaimCardinality, fmt.Sprintf("no budget was given; %d of %d gains are active", s.result.Active, len(s.gains)))
	}
	if len(s.request.Trace) > 0 {
		s.barrier(ctx, replay)
	}
	if len(s.request.LowerBound) > 0 {
		s.onOffLowerBound(ctx)
	}
	if s.request.Objective != "" {
		s.objective(ctx)
	}
	for i := range s.claims {
		s.claims[i].Name = SideClaim(s.claims[i].Name).Of(s.whole.Role())
	}
}

func (s *sideChecker) skip(kind SideClaim, reason string) {
	s.skipped = append(s.skipped, Skip{kind.Of(s.whole.Role()), reason})
}

func (s *sideChecker) budget() int {
	_, _, t := s.whole.Dims()
	budget, _ := s.request.Budget.Activations(t)
	return budget
}

// finish records what was proved.
func (s *sideChecker) finish() {
	s.result.Epsilon = s.published()
	s.result.Rung = s.rung()
	s.result.Bits = s.loop.Bits
	s.result.Hidden = s.hidden()
	s.result.AboveFloor = s.loop.AboveFloor()
	if s.request.Objective != "" {
		s.finishObjective()
	}
	if s.proof.Rank() >= 0 && s.floor == 0 {
		s.result.Rank = new(s.proof.Rank())
	}
}
