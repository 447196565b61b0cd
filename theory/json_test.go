package theory_test

import (
	"encoding/json"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.org/sacert/fixtures"
	"example.org/sacert/fixtures/gen"
	"example.org/sacert/theory"
)

func roundTrip[T any](t rapid.TB, want *T) {
	t.Helper()
	got := new(T)
	if err := json.Unmarshal(must(json.MarshalIndent(want, "", "\t")), got); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, got, cmp.Comparer(func(a, b *mat.Dense) bool { return mat.Equal(a, b) })); diff != "" {
		t.Fatal(diff)
	}
}

func TestJSONRoundTripsExactly(t *testing.T) {
	roundTrip(t, fixtures.IEEE39())
	roundTrip(t, &theory.Schedule{Horizon: 3})
	rapid.Check(t, func(t *rapid.T) {
		c := gen.Nasty(4).Draw(t, "case")
		s := gen.Schedule(c).Draw(t, "schedule")
		c.System.Step = 0.1
		roundTrip(t, c.System)
		roundTrip(t, &s)
	})
}

func TestJSONSaysThatASystemIsDiscrete(t *testing.T) {
	sys := must(theory.NewSystem(dense(1, 0.5), nil, dense(2, 1, 2)))
	near(t, "JSON", string(must(json.Marshal(sys))), `{"A":[[0.5]],"C":[[1],[2]],"dt":1}`, 0, 0)
	wantError(t, errorOf(json.Marshal(&theory.System{})), "no matrix A")
}

func TestJSONRefusesMalformedInput(t *testing.T) {
	tests := map[string]string{
		`{"A": [[1, 2], [3]], "B": [[1]]}`:      "row 2 of a matrix has 1 entries and row 1 has 2",
		`{"A": [[null]], "B": [[1]]}`:           "row 1 of a matrix holds null",
		`{"A": [[1e999]], "B": [[1]]}`:          "holds 1e999",
		`{"A": [1], "B": [[1]]}`:                "a list of rows",
		`{"A": 1, "B": [[1]]}`:                  "a list of rows",
		`{"A": [[[1]], [], [[2]]], "B": [[1]]}`: "the matrix at step 1 is empty",
		`{"A": [[[1]], null], "B": [[1]]}`:      "the matrix at step 1 is empty",
		`{"A": [[1]], "B": [[1]], "dt": 0}`:     "continuous time",
		`{"A": [[1]], "B": [[1]], "E": [[1]]}`:  `unknown field "E"`,
		`{"A": [[1]], "B": []}`:                 "neither B nor C",
	}
	for doc, text := range tests {
		wantError(t, json.Unmarshal([]byte(doc), new(theory.System)), text)
	}
	wantError(t, json.Unmarshal([]byte(`{"sensors": [[1, null]]}`), new(theory.Schedule)), "holds null")
}
