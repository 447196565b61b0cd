package certified

import (
	"encoding/json"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/sacert/algo"
	"example.org/sacert/fixtures"
	"example.org/sacert/theory"
)

func TestDesigningInTurnChangesNoResult(t *testing.T) {
	defer func(usual int) { inTurnStates = usual }(inTurnStates)
	two := theory.Constraints{Budget: "2"}
	onOff := theory.Constraints{Budget: "2", OnOff: true}
	for name, o := range map[string]Options{
		"default budgets": {},
		"barrier":         {Actuators: two, Sensors: two, Method: algo.Barrier},
		"greedy":          {Actuators: two, Sensors: two, Method: algo.Greedy},
		"on/off":          {Actuators: onOff, Sensors: onOff},
		"a target":        {Epsilon: new(1.0)},
		"an objective":    {Actuators: onOff, Sensors: onOff, Objective: algo.TraceInverse},
	} {
		o.Effort = 0.05
		var texts [2]string
		for i, states := range []int{1000, 1} {
			inTurnStates = states
			cert, err := Design(t.Context(), fixtures.MassSpring(), o)
			if err != nil {
				t.Fatalf("%s, in turn from %d states: %v", name, states, err)
			}
			text, err := json.MarshalIndent(cert, "", " ")
			if err != nil {
				t.Fatal(err)
			}
			texts[i] = string(text)
		}
		if diff := cmp.Diff(texts[0], texts[1]); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}
