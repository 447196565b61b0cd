package certified

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/sacert/algo"
	"example.org/sacert/theory"
	"example.org/sacert/verify"
)

// Design finds a schedule for sys and certifies it. When there is no schedule to
// certify, the error wraps algo.ErrImpossible, algo.ErrNotFound or the context's
// error; any other error means that the system or the options make no sense.
func Design(ctx context.Context, sys *theory.System, o Options) (*verify.Certificate, error) {
	if err := sys.Validate(); err != nil {
		return nil, err
	}
	var notes []string
	if o.Horizon == 0 {
		o.Horizon = sys.DefaultHorizon()
		notes = append(notes, fmt.Sprintf("No horizon was given; the default is %d steps.", o.Horizon))
	}
	if err := o.validate(sys); err != nil {
		return nil, err
	}
	var plans []*plan
	for _, role := range sys.Roles() {
		if p := newPlan(sys, role, o); p.options.Budget != theory.All {
			plans = append(plans, p)
		} else if err := checkFullyOn(role, p.options.Constraints, sys.Channels(role), o.Horizon); err != nil {
			return nil, err
		}
	}
	for {
		cert, err := attempt(ctx, sys, o, plans)
		if err != nil {
			return nil, err
		}
		again := false
		for _, p := range plans {
			if p.auto && p.floor == 0 && (stuck(ctx, cert, p.role) || p.misled(cert)) {
				p.fallBack()
				again = true
			}
		}
		if !again {
			for _, p := range plans {
				notes = slices.Concat(notes, p.notes())
				cert.Side(p.role).Method = p.label()
			}
			cert.Notes = append(notes, cert.Notes...)
			return cert, nil
		}
	}
}

func checkFullyOn(role theory.Role, c theory.Constraints, channels, horizon int) error {
	if c.PerStep > 0 && c.PerStep < channels || c.PerChannel > 0 && c.PerChannel < horizon || c.MaxGain > 0 && c.MaxGain < 1 || len(c.Forbidden) > 0 {
		return fmt.Errorf("the %s are to be fully on, which breaks a constraint on them; give them a budget, or drop the constraint", role)
	}
	return nil
}

// attempt designs every side and checks the result.
func attempt(ctx context.Context, sys *theory.System, o Options, plans []*plan) (*verify.Certificate, error) {
	err := eachSide(plans, func(_ int, p *plan) error {
		if err := p.prepare(ctx); err != nil || p.result != nil || !p.given && o.Epsilon != nil {
			return err
		}
		if !p.given {
			p.options.Budget, p.origin = p.defaultBudget()
		}
		var err error
		p.result, err = p.design(ctx, p.options.Budget)
		return err
	})
	if err == nil && o.Epsilon != nil {
		err = searchBudgets(ctx, plans, *o.Epsilon)
	}
	if err != nil {
		return nil, err
	}
	schedule, request := theory.Schedule{Horizon: o.Horizon}, o.request(sys)
	for _, role := range sys.Roles() {
		if o.Floor != nil {
			request.Side(role).Floor = *o.Floor
		}
	}
	for _, p := range plans {
		schedule.SetGains(p.role, p.result.Gains)
		*request.Side(p.role) = p.request()
		p.space = nil // the checker needs none of its memory
	}
	return verify.Check(ctx, sys, schedule, request)
}

// A plan is the design of one side.
type plan struct {
	sys     *theory.System
	role    theory.Role
	side    *theory.Side
	options algo.Options

	given          bool   // the caller set the budget
	origin         string // where it came from otherwise
	auto, fellBack bool
	floor          float64

	space  *algo.Space
	result *algo.Result
}

func newPlan(sys *theory.System, role theory.Role, o Options) *plan {
	p := &plan{sys: sys, role: role, floor: algo.AutoFloor, auto: o.Floor == nil, given: o.Constraints(role).Budget != ""}
	p.side, _ = sys.Side(role, o.Horizon)
	p.options = algo.Options{Constraints: *o.Constraints(role), Method: o.Method, Rule: o.Rule, Objective: o.Objective, Seed: o.Seed, Effort: o.Effort}
	if !p.auto {
		p.floor = *o.Floor
	}
	return p
}

func (p *plan) prepare(ctx context.Context) (err error) {
	if p.space, err = algo.NewSpace(ctx, p.side, p.floor); errors.Is(err, algo.ErrNotFound) && p.auto && !p.fellBack {
		p.fallBack()
		return p.prepare(ctx)
	}
	if err == nil {
		p.floor = p.space.Floor()
	}
	return err
}

func (p *plan) fallBack() { p.floor, p.fellBack, p.result = algo.DefaultFloor, true, nil }

// misled reports whether the designer's whitening failed it: the schedule is
// proved to have a finite ε, but far above the designer's own estimate.
func (p *plan) misled(cert *verify.Certificate) bool {
	found := cert.Side(p.role).Epsilon.Lower
	return p.result.Epsilon < 10 && found > p.result.Epsilon+0.1 && found < math.Inf(1)
}

func (p *plan) design(ctx context.Context, budget theory.Budget) (*algo.Result, error) {
	_, _, t := p.side.Dims()
	// An automatic floor answers for conditioning. It must not excuse a small budget.
	if count, _ := budget.Activations(t); p.auto && p.floor > 0 && count < p.space.Rank() {
		return nil, fmt.Errorf("%s: %w: %d activations cannot span a Gramian of rank %d; raise the budget to at least %s, "+
			"or set a floor of %g yourself to keep only the %d strongest directions",
			p.role, algo.ErrImpossible, count, p.space.Rank(), theory.BudgetOf(p.space.Rank(), t), p.floor, p.space.Directions())
	}
	o := p.options
	o.Budget = budget
	return algo.Design(ctx, p.space, o)
}

// room bounds the number of activations that the caps allow.
func (p *plan) room() int {
	_, m, t := p.side.Dims()
	return min(t*min(m, cmp.Or(p.options.PerStep, m)), m*min(t, cmp.Or(p.options.PerChannel, t)))
}

// required bounds the number of activations that the caller insists on.
func (p *plan) required() int {
	_, _, t := p.side.Dims()
	count := 0
	for _, slots := range p.options.Required {
		count += cmp.Or(len(slots.Steps), t)
	}
	return count
}

func (p *plan) defaultBudget() (theory.Budget, string) {
	_, m, t := p.side.Dims()
	rank := p.space.Rank()
	count, rule := min(4*rank, m*t/2), fmt.Sprintf("min(4r, N/2) for rank r = %d and N = %d candidates", rank, m*t)
	if count <= rank {
		count, rule = min(2*rank, m*t), fmt.Sprintf("min(2r, N), since N/2 is no more than the rank r = %d", rank)
	}
	if p.required() > 0 {
		count, rule = min(count+p.required(), m*t), rule+", plus those required"
	}
	if count > p.room() && p.room() >= rank {
		count, rule = p.room(), "all that the caps allow"
	}
	budget := theory.BudgetOf(count, t)
	return budget, fmt.Sprintf("No budget was given for the %s; the default is %s per step, or %d activations: %s.", p.role, budget, count, rule)
}

func (p *plan) request() verify.SideRequest {
	r := verify.SideRequest{Constraints: p.options.Constraints, Floor: p.floor, Trace: p.result.Trace, LowerBound: p.result.LowerBound}
	switch {
	case p.options.Method != algo.Barrier:
	case p.result.MeetsOnOffBound:
		r.Guarantee = verify.OnOffBarrier
	case p.result.MeetsTheorem2 || p.floor > 0:
		r.Guarantee = verify.Theorem2 // under a floor, the checker says why it does not apply
	}
	return r
}

func (p *plan) label() string {
	label := string(cmp.Or(p.options.Method, algo.Refined))
	if detail := cmp.Or(string(p.options.Rule), string(p.options.Objective)); detail != "" {
		label += ", " + detail
	}
	if p.options.Method == algo.Random {
		label += fmt.Sprint(", seed ", p.options.Seed)
	}
	return label
}

func (p *plan) notes() []string {
	var notes []string
	if p.origin != "" {
		notes = append(notes, p.origin)
	}
	if p.fellBack {
		notes = append(notes, fallbackNote(p.role))
	}
	for _, note := range p.result.Notes {
		notes = append(notes, fmt.Sprintf("For the %s, %s.", p.role, strings.TrimSuffix(note, ".")))
	}
	return notes
}
