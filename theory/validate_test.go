package theory_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.org/sacert/fixtures"
	"example.org/sacert/theory"
)

func TestSystemValidation(t *testing.T) {
	type list = theory.Matrices
	one, row, column := dense(1, 1), dense(1, 1, 1), dense(2, 1, 1)
	tall := mat.NewDense(theory.MaxStates+1, 1, nil)
	tests := map[string]*theory.System{
		"no matrix A":                                   nil,
		"neither B nor C":                               {A: list{one}},
		"5001 states and the limit is 5000":             {A: list{tall}, B: list{one}},
		"B is given for 2 steps but another matrix for": {A: list{one, one, one}, B: list{one, one}},
		"C at step 1 is empty":                          {A: list{one}, C: list{one, nil}},
		"B at step 1 is 1×2 but 1×1 at step 0":          {A: list{one}, B: list{one, row}},
		"B has NaN in row 1, column 2":                  {A: list{one}, B: list{dense(1, 1, math.NaN())}},
		"A is 1×2 but must be square":                   {A: list{row}, B: list{one}},
		"B needs 1 rows":                                {A: list{one}, B: list{column}},
		"C needs 1 columns":                             {A: list{one}, C: list{row}},
		"the sampling period is -1":                     {A: list{one}, B: list{one}, Step: -1},
		"2 input names for 1 inputs":                    {A: list{one}, B: list{one}, Inputs: []string{"a", "b"}},
	}
	for text, sys := range tests {
		wantError(t, sys.Validate(), text)
	}
	wantError(t, errorOf(theory.NewSystem(one, (*mat.Dense)(nil), &mat.Dense{})), "neither B nor C")
}

func TestSideValidation(t *testing.T) {
	one := dense(1, 1)
	sys := &theory.System{A: theory.Matrices{one, one}, B: theory.Matrices{one}}
	wide := must(theory.NewSystem(one, mat.NewDense(1, 30000, nil), nil))
	wantError(t, errorOf(sys.Side("both", 1)), `"both" is not a side`)
	wantError(t, errorOf(sys.Side(theory.Sensors, 1)), "no sensors; give it a matrix C")
	wantError(t, errorOf(sys.Side(theory.Actuators, 0)), "the horizon is 0")
	wantError(t, errorOf(sys.Side(theory.Actuators, 3)), "given for 2 steps")
	wantError(t, errorOf(wide.Side(theory.Actuators, theory.MaxHorizon+1)), "the limit is 100000")
	wantError(t, errorOf(wide.Side(theory.Actuators, theory.MaxHorizon)), "exceeds the limit of 2000000000")
}

func TestScheduleValidation(t *testing.T) {
	sys := must(theory.NewSystem(dense(1, 1), dense(1, 1, 1), nil))
	tests := map[string]theory.Schedule{
		"horizon is 0":                           {},
		"has sensors but the system has no":      {Horizon: 1, Sensors: theory.Gains{{1}}},
		"1 rows of actuators but a horizon of 2": {Horizon: 2, Actuators: theory.Gains{{1, 1}}},
		"step 1 of the schedule has 1 gains":     {Horizon: 2, Actuators: theory.Gains{{1, 1}, {1}}},
		"channel 2 has the negative gain -1":     {Horizon: 1, Actuators: theory.Gains{{1, -1}}},
		"channel 1 has the gain +Inf at step 0":  {Horizon: 1, Actuators: theory.Gains{{math.Inf(1), 1}}},
	}
	for text, s := range tests {
		wantError(t, s.Validate(sys), text)
	}
	if err := (theory.Schedule{Horizon: 1, Actuators: theory.Gains{{0, 2}}}).Validate(sys); err != nil {
		t.Error(err)
	}
}

func TestConstraintsValidation(t *testing.T) {
	side := must(fixtures.DoubleIntegrator().Side(theory.Sensors, 4))
	tests := map[string]theory.Constraints{
		`sensors: the budget "-1" is not`: {Budget: "-1"},
		"beyond any system":               {Budget: "1e30"},
		"a cap of -2":                     {PerChannel: -2},
		"largest gain is set to NaN":      {MaxGain: math.NaN()},
		"no channel 2; use 1 to 1":        {Forbidden: []theory.Slots{{Channel: 1}}},
		"no step 4; use 0 to 3":           {Required: []theory.Slots{{Steps: []int{4}}}},
	}
	for text, c := range tests {
		wantError(t, c.Validate(side), text)
	}
	wantError(t, theory.Constraints{}.Validate(nil), "the side is empty")
	if err := (theory.Constraints{Budget: theory.All, Required: []theory.Slots{{Steps: []int{3}}}}).Validate(side); err != nil {
		t.Error(err)
	}
}

func TestDefaultHorizon(t *testing.T) {
	one := dense(1, 1)
	varying := &theory.System{A: theory.Matrices{one, one, one}, B: theory.Matrices{one}}
	near(t, "horizons", []int{fixtures.IEEE39().DefaultHorizon(), modes(14).DefaultHorizon(), varying.DefaultHorizon()}, []int{20, 112, 3}, 0, 0)
}
