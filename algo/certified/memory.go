package certified

import (
	"fmt"
	"runtime/debug"

	"example.org/sacert/algo"
	"example.org/sacert/internal/memory"
	"example.org/sacert/theory"
)

// requireMemory refuses work that the machine cannot hold. Options that name a method are for a design.
func (o *Options) requireMemory(sides []*theory.Side) error {
	n, _, _ := sides[0].Dims()
	verb := "checking a schedule"
	var need, designs, largest memory.Bytes
	for _, side := range sides {
		_, channels, _ := side.Dims()
		size := memory.Side{States: n, Channels: channels, Horizon: o.Horizon}
		need += size.Check()
		if o.Method == "" || o.Constraints(side.Role()).Budget == theory.All {
			continue
		}
		_, reached := side.Reached()
		size.States = len(reached)
		designs += size.Design(side.Invariant())
		largest = max(largest, size.Design(side.Invariant())+size.Check())
		verb = "designing a schedule"
	}
	if o.designsInTurn(n) {
		return memory.RequireRun(max(need, largest), verb, n, o.Horizon)
	}
	return memory.RequireRun(need+designs, verb, n, o.Horizon)
}

// inTurnStates is the size from which the sides are designed in turn. Tests lower it.
var inTurnStates = memory.ManyStates

// designsInTurn reports whether to hold the candidates of one side at a time, for n states. A search
// for budgets, an objective and the greedy method all come back to a side after its design.
func (o *Options) designsInTurn(n int) bool {
	return n >= inTurnStates && o.Epsilon == nil && o.Objective == "" && o.Method != algo.Greedy
}

// inTurn is eachSide, but for one plan at a time, whose candidates it then frees.
func inTurn(plans []*plan, f func(int, *plan) error) error {
	for i, p := range plans {
		debug.FreeOSMemory() // the candidates take one block, which the gaps between others cannot hold
		if err := f(i, p); err != nil {
			return err
		}
		p.space = nil
	}
	debug.FreeOSMemory()
	return nil
}

// requireLoopMemory refuses a valid loop that the machine cannot hold at that period.
func requireLoopMemory(loop theory.Loop, period int) error {
	n, _, _ := loop.System.Dims()
	size := memory.Loop{Period: period}
	for _, role := range loop.Problem.Roles() {
		size.States += n
		size.Channels += loop.System.Channels(role)
	}
	what := fmt.Sprintf("%s with %d states and a period of %d", loop.Problem, n, period)
	return memory.Require(size.Run(), what, "shorten the period, keep fewer channels, or reduce the model")
}

// plannedPeriod returns the period that is given, or else one that the designer is sure to reach.
func (o *LoopOptions) plannedPeriod(loop theory.Loop) int {
	const alwaysTried = 12
	if o.Period > 0 {
		return o.Period
	}
	for _, role := range loop.Problem.Roles() {
		if o.Constraints(role).Budget != theory.All {
			return alwaysTried
		}
	}
	return 1
}
