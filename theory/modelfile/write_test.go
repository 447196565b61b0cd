package modelfile_test

import (
	"bytes"
	"encoding/csv"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.org/sacert/theory"
	"example.org/sacert/theory/modelfile"
)

var (
	sameBits = cmp.Comparer(func(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) })
	anyGain  = rapid.OneOf(rapid.SampledFrom([]float64{0, 0, math.Copysign(0, -1), 1, 1.234, 5e-324, math.MaxFloat64}), rapid.Float64Min(0))
	anyName  = rapid.OneOf(rapid.SampledFrom([]string{"=1+1", "-x", "'q", "@a", "2", "a;b", "1 2 3 4 5 6", "#n", "step", "𝛉"}), rapid.StringMatching(`[a-c"ä][a-c,"\n ä]{0,4}[a-c"]`))
)

func drawSystem(t *rapid.T) *theory.System {
	size := rapid.IntRange(1, 3)
	n, steps := size.Draw(t, "n"), size.Draw(t, "steps")
	matrices := func(rows, cols int) (list theory.Matrices) {
		for range rapid.SampledFrom([]int{1, steps}).Draw(t, "pages") {
			list = append(list, mat.NewDense(rows, cols, rapid.SliceOfN(rapid.Float64(), rows*cols, rows*cols).Draw(t, "entries")))
		}
		return list
	}
	names := func(count int) []string {
		return rapid.OneOf(rapid.Just[[]string](nil), rapid.SliceOfN(anyName, count, count)).Draw(t, "names")
	}
	sys := &theory.System{A: matrices(n, n), States: names(n), Step: rapid.SampledFrom([]float64{0, 0.1, 5e-12}).Draw(t, "step")}
	sides := size.Draw(t, "sides")
	if m := size.Draw(t, "m"); sides&1 != 0 {
		sys.B, sys.Inputs = matrices(n, m), names(m)
	}
	if p := size.Draw(t, "p"); sides&2 != 0 {
		sys.C, sys.Outputs = matrices(p, n), names(p)
	}
	return sys
}

func TestSystemsSurviveTheRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sys := drawSystem(t)
		for _, format := range []modelfile.Format{modelfile.MAT, modelfile.NPZ, modelfile.JSON} {
			var file bytes.Buffer
			if err := modelfile.WriteSystem(&file, format, sys); err != nil {
				t.Fatal(format, err)
			}
			m, err := modelfile.Read(&file, "-", options{})
			if err != nil {
				t.Fatal(format, err)
			}
			if format == modelfile.JSON && sys.Step == 0 {
				sys.Step = 1
			}
			if diff := cmp.Diff(sys, m.System, byRows, sameBits); diff != "" {
				t.Fatal(format, diff)
			}
		}
	})
}

func TestSchedulesSurviveTheRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sys := drawSystem(t)
		s := theory.Schedule{Horizon: rapid.IntRange(1, 4).Draw(t, "horizon")}
		for _, role := range sys.Roles() {
			if rapid.Bool().Draw(t, "scheduled") {
				row := rapid.SliceOfN(anyGain, sys.Channels(role), sys.Channels(role))
				s.SetGains(role, rapid.SliceOfN(row, s.Horizon, s.Horizon).Draw(t, "gains"))
			}
		}
		for _, format := range []modelfile.Format{modelfile.MAT, modelfile.NPZ, modelfile.JSON, modelfile.CSV} {
			var file bytes.Buffer
			if err := modelfile.WriteSchedule(&file, format, sys, s); err != nil {
				t.Fatal(format, err)
			}
			if format == modelfile.CSV && s.Actuators == nil && s.Sensors == nil {
				for _, role := range sys.Roles() {
					s.SetGains(role, theory.AllOn(s.Horizon, sys.Channels(role)))
				}
			}
			got, err := modelfile.ReadSchedule(&file, "-", sys, 0)
			if diff := cmp.Diff(s, got, sameBits); diff != "" || err != nil {
				t.Fatal(format, err, diff)
			}
		}
	})
}

func TestNamesStayTextInASpreadsheet(t *testing.T) {
	sys := system(t, `{"A":[[1]],"B":[[1,1,1,1,1]],"inputs":["=A1","+1","-x","@y","a=b"]}`)
	var file bytes.Buffer
	if err := modelfile.WriteSchedule(&file, modelfile.CSV, sys, theory.Schedule{Horizon: 1}); err != nil {
		t.Fatal(err)
	}
	records, _ := csv.NewReader(&file).ReadAll()
	var names []string
	for _, record := range records {
		names = append(names, record[4])
	}
	if diff := cmp.Diff([]string{"name", "'=A1", "'+1", "'-x", "'@y", "a=b"}, names); diff != "" {
		t.Error(diff)
	}
}

func TestBadInputWritesNothing(t *testing.T) {
	var file bytes.Buffer
	sys := system(t, saved)
	wantError(t, "CSV system", modelfile.WriteSystem(&file, modelfile.CSV, sys), "json, mat or npz")
	wantError(t, "no system", modelfile.WriteSystem(&file, modelfile.MAT, nil), "no matrix A")
	wantError(t, "format", modelfile.WriteSchedule(&file, "xlsx", sys, bothSides), "csv, json")
	wantError(t, "ragged", modelfile.WriteSchedule(&file, modelfile.NPZ, sys, theory.Schedule{Horizon: 1, Sensors: theory.Gains{{1}}}), "1 gains")
	if file.Len() > 0 {
		t.Errorf("wrote %q", file.String())
	}
}

// BenchmarkRead reads a dense system of 1,700 states, which is 60 MB as JSON.
func BenchmarkRead(b *testing.B) {
	const n = 1700
	a := mat.NewDense(n, n, nil)
	a.Apply(func(int, int, float64) float64 { return rand.NormFloat64() / 50 }, a)
	sys := &theory.System{A: theory.Matrices{a}, B: theory.Matrices{mat.NewDense(n, 1, slices.Repeat([]float64{1}, n))}}
	for _, format := range []modelfile.Format{modelfile.JSON, modelfile.MAT, modelfile.NPZ} {
		b.Run(string(format), func(b *testing.B) {
			var file bytes.Buffer
			if err := modelfile.WriteSystem(&file, format, sys); err != nil {
				b.Fatal(err)
			}
			b.SetBytes(int64(file.Len()))
			for b.Loop() {
				if _, err := modelfile.Read(bytes.NewReader(file.Bytes()), "-", options{Discrete: true}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
