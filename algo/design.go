package algo

import (
	"context"
	"errors"
	"fmt"

	"example.org/sacert/theory"
)

// Design wraps these errors when it returns no schedule for a sensible request.
var (
	ErrImpossible = errors.New("impossible")        // counting shows that no schedule exists
	ErrNotFound   = errors.New("no schedule found") // one may exist all the same
)

// Result is one side of a schedule, not yet proved.
type Result struct {
	Gains   theory.Gains
	Epsilon float64 // an estimate; +Inf if a baseline method lost a direction

	// Trace lists the barrier method's picks, if the gains are exactly theirs:
	// there is no floor, κ > r, and nothing was rescaled.
	Trace theory.Trace

	// The guarantees that the method gives for this request.
	MeetsTheorem2   bool // ε ≤ theory.BarrierEpsilon
	MeetsOnOffBound bool // ε ≤ theory.OnOffEpsilon

	// LowerBound is, for on/off gains, one n×k matrix: the witness M of R6 for the
	// budget and the cap per step. It is nil when there is nothing to prove.
	LowerBound theory.Matrices

	Notes []string // what a reader of the schedule should know
}

// Design chooses the gains of one side. The same arguments give the same result.
// An error that wraps neither ErrImpossible, ErrNotFound nor the context's error
// means that the options make no sense, or that the method refuses them.
func Design(ctx context.Context, space *Space, o Options) (*Result, error) {
	if space == nil || space.side == nil {
		return nil, errors.New("there is no space to design in; make one with NewSpace")
	}
	o, err := o.validate(space.side)
	if err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	result, err := design(ctx, space, o)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", space.side.Role(), err)
	}
	return result, nil
}

func design(ctx context.Context, space *Space, o Options) (*Result, error) {
	p, err := newProblem(space, o)
	if err != nil {
		return nil, err
	}
	result := new(Result)
	var weights []float64
	switch o.Method {
	case Refined:
		weights, err = p.refined(ctx, result)
	case Barrier:
		weights, err = p.barrier(ctx, result)
	case Random:
		weights, err = p.random(ctx)
	case Greedy:
		weights, err = p.greedy(ctx)
	case Periodic:
		weights = p.periodic()
	}
	if err != nil {
		return nil, err
	}
	result.Gains, result.Epsilon = p.gains(weights), p.epsilon(weights)
	if p.loses(result.Epsilon) {
		if o.Method == Refined || o.Method == Barrier {
			return nil, p.notFound()
		}
		result.Notes = append(result.Notes, fmt.Sprintf("the %s schedule seems to lose a direction; raise the budget, or use the refined method", o.Method))
	}
	if o.OnOff && result.Epsilon > perfect {
		if result.LowerBound, err = p.lowerBound(ctx, weights); err != nil {
			return nil, err
		}
	}
	return result, nil
}
