// Package wording names the options in a message as its reader knows them.
//
// A message is written once, with the command's flags. They are replaced in its
// format string, before the arguments are put in, so a user's text is never changed.
package wording

import (
	"fmt"
	"strings"

	"example.org/sacert/theory/modelfile/internal/pattern"
)

// A Style is one way to name the options. Its values are those of modelfile.Wording.
type Style int

// The styles, for Go programs, the command and claims files.
const (
	Fields Style = iota
	Flags
	Keys
)

// Errorf is [fmt.Errorf] with the flags in format renamed.
func (s Style) Errorf(format string, args ...any) error { return fmt.Errorf(s.rename(format), args...) }

// Sprintf is [fmt.Sprintf] with the flags in format renamed, for a part of an error.
func (s Style) Sprintf(format string, args ...any) string {
	return fmt.Sprintf(s.rename(format), args...)
}

// Notef is Sprintf for a note or a warning. Those enter certificates, which
// are the same whether the command line or a claims file asked for them.
func (s Style) Notef(format string, args ...any) string {
	if s == Keys {
		s = Flags
	}
	return s.Sprintf(format, args...)
}

// pair matches what follows --var, as in A=NAME and %s=%s:NAME.
const pair = `([%\[\]\w]+)=(-?[%\[\]\w:]*)`

var (
	oneVar      = pattern.Lazy(`--var ` + pair)
	severalVars = pattern.Lazy(`--var ` + pair + `( --var ` + pair + `)*`)

	// In both lists, a phrase comes before the shorter ones that begin it.
	fields = strings.NewReplacer(
		"--sample H", "Options.Sample = H", "--sample %v", "Options.Sample = %v", "--sample", "Options.Sample",
		"--network laplacian", `Options.Network = "laplacian"`, "--network normalized", `Options.Network = "normalized"`, "--network", "Options.Network",
		"--edges directed", `Options.Edges = "directed"`, "--edges undirected", `Options.Edges = "undirected"`, "--edges none", `Options.Edges = "none"`, "--edges", "Options.Edges",
		"--discrete", "Options.Discrete", "--var", "Options.Vars", "--inputs", "Options.Inputs", "--outputs", "Options.Outputs",
		"--process-noise", "Options.Weights.ProcessNoise", "--sensor-noise", "Options.Weights.SensorNoise",
		"--state-weight", "Options.Weights.StateWeight", "--input-weight", "Options.Weights.InputWeight",
		"--horizon", "the horizon argument", "leave the flag out", "pass 0", "set --schedule", "call LoadSchedule with")
	keys = strings.NewReplacer(
		"--sample H", `"sample": H`, "--sample %v", `"sample": %v`, "--sample", `"sample"`,
		"--network laplacian", `"network": "laplacian"`, "--network normalized", `"network": "normalized"`, "--network", `"network"`,
		"--edges directed", `"edges": "directed"`, "--edges undirected", `"edges": "undirected"`, "--edges none", `"edges": "none"`, "--edges", `"edges"`,
		"--discrete", `"discrete"`, "--var", `"var"`, "--inputs", `"inputs"`, "--outputs", `"outputs"`,
		"--process-noise", `"process-noise"`, "--sensor-noise", `"sensor-noise"`, "--state-weight", `"state-weight"`, "--input-weight", `"input-weight"`,
		"--horizon", `"horizon"`, "leave the flag out", "leave the key out", "add --schedule", `list under "schedules" the file`)
	verbs = strings.NewReplacer("add --", "set --", "Add --", "Set --", "add\n  --", "set\n  --")
)

func (s Style) rename(format string) string {
	if s == Flags {
		return format
	}
	names, around, each := keys, `"var": {%s}`, `"$1": "$2"`
	if s != Keys {
		names, around, each = fields, "%s", `Options.Vars["$1"] = "$2"`
		format = verbs.Replace(format)
	}
	return names.Replace(severalVars().ReplaceAllStringFunc(format, func(vars string) string {
		listed := strings.ReplaceAll(vars, " --var", ", --var")
		return fmt.Sprintf(around, oneVar().ReplaceAllString(listed, each))
	}))
}
