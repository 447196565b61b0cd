// Package modelica reads the linearized_model.mo that OpenModelica writes unless it is asked for another language.
package modelica

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/workspace"
)

var (
	opening  = pattern.Lazy(`(?m)^\s*model linear(ized_model|_\w+)\b`)
	equation = pattern.Lazy(`der\(x\)\s*=\s*A\s*\*\s*x`)
	matrix   = pattern.Lazy(`(?m)^\s*parameter Real ([ABCD])\[[\w, ]*\]\s*=\s*(\[|zeros\()`)

	// alias matches the line that names an entry of x, u or y, as in Real 'x_tank.h' = x[1].
	alias = pattern.Lazy(`(?m)^\s*Real '?[xuy]_(.*?)'?\s*=\s*([xuy])\[(\d+)\];`)
	lists = map[string]string{"x": "states", "u": "inputs", "y": "outputs"}
)

// Recognize reports whether text begins a model that has the name of a linearisation.
func Recognize(text string) bool { return opening().MatchString(text[:min(len(text), 1<<12)]) }

// Parse lists A, B, C and D, and the names.
func Parse(text string) (vars []workspace.Variable, err error) {
	if !equation().MatchString(text) {
		return nil, errors.New("the Modelica model lacks the equation der(x) = A * x + B * u; give the whole file that OpenModelica's linearize wrote")
	}
	for _, match := range matrix().FindAllStringSubmatchIndex(text, 4) {
		v := workspace.Variable{Name: text[match[2]:match[3]], Shape: []int{0, 0}, Numbers: workspace.Values(), Continuous: "OpenModelica's der(x) = A x + B u"}
		if text[match[4]] == '[' { // only an empty matrix is written as zeros
			literal, _, _ := strings.Cut(text[match[1]:], "]")
			readLiteral(&v, literal)
		}
		vars = append(vars, v)
	}
	names := map[string][]string{}
	for _, match := range alias().FindAllStringSubmatch(text, workspace.MaxVariables) {
		if list := names[match[2]]; match[3] == strconv.Itoa(len(list)+1) {
			names[match[2]] = append(list, match[1])
		}
	}
	for _, vector := range []string{"x", "u", "y"} {
		vars = append(vars, workspace.Strings(lists[vector], names[vector]...))
	}
	return vars, nil
}

// readLiteral gives v the matrix whose rows are separated by semicolons, and their entries by commas.
func readLiteral(v *workspace.Variable, literal string) {
	first, _, _ := strings.Cut(literal, ";")
	cols := strings.Count(first, ",") + 1
	v.Shape = []int{strings.Count(literal, ";") + 1, cols}
	v.Numbers = func() (data []float64, err error) {
		for row := range strings.SplitSeq(literal, ";") {
			if count := strings.Count(row, ",") + 1; count != cols {
				return nil, fmt.Errorf("row %d has %d entries but row 1 has %d; give every row the same length", len(data)/cols+1, count, cols)
			}
			for cell := range strings.SplitSeq(row, ",") {
				value, ok := workspace.ParseFloat(strings.TrimSpace(cell))
				if !ok {
					return nil, fmt.Errorf("row %d holds %.30q, which is not a number; correct it", len(data)/cols+1, strings.TrimSpace(cell))
				}
				data = append(data, value)
			}
		}
		return data, nil
	}
}
