package matpower

import (
	"fmt"
	"slices"
	"strings"

	"example.org/sacert/theory/modelfile/internal/pattern"
)

// A constant is one of the results of idx_bus or idx_brch.
type constant struct {
	name  string
	value int
}

// numbered gives names the values from first on.
func numbered(first int, names string) (list []constant) {
	for i, name := range strings.Fields(names) {
		list = append(list, constant{name, first + i})
	}
	return list
}

// results lists what each function returns, in order.
var results = map[string][]constant{
	"idx_bus": append(numbered(1, "PQ PV REF NONE"),
		numbered(1, "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN")...),
	"idx_brch": slices.Concat(numbered(1, "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS"),
		numbered(14, "PF QF PT QT MU_SF MU_ST"), numbered(12, "ANGMIN ANGMAX"), numbered(20, "MU_ANGMIN MU_ANGMAX")),
}

var (
	call       = pattern.Lazy(`(?m)^[ \t]*(?:\[([\w~,.\s]*)\][ \t]*=[ \t]*(idx_bus|idx_brch)|define_constants)\b(?:\(\))?`)
	resultName = pattern.Lazy(`\w+|~`)
)

// DefineConstants replaces a script's calls for the names of MATPOWER's columns by assignments, on
// as many lines. Cases of distribution feeders use the names to convert their branches from ohms.
func DefineConstants(script string) string {
	if !strings.Contains(script, "baseMVA") {
		return script
	}
	const maxCalls = 10
	calls := 0
	return call().ReplaceAllStringFunc(script, func(statement string) string {
		calls++
		if calls > maxCalls {
			return statement
		}
		match := call().FindStringSubmatch(statement)
		constants := slices.Concat(results["idx_bus"], results["idx_brch"])
		if function := match[2]; function != "" {
			constants = nil
			for i, name := range resultName().FindAllString(match[1], len(results[function])) {
				constants = append(constants, constant{name, results[function][i].value})
			}
		}
		var assignments []string
		for _, c := range constants {
			if c.name != "~" {
				assignments = append(assignments, fmt.Sprintf("%s = %d", c.name, c.value))
			}
		}
		return strings.Repeat("\n", strings.Count(statement, "\n")) + strings.Join(assignments, "; ")
	})
}
