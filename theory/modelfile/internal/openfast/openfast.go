// Package openfast reads the .lin files of OpenFAST and FAST 8: a summary, tables that
// describe the states, inputs and outputs, and matrices under headings such as "A: 3 x 3".
package openfast

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/workspace"
)

var (
	summary     = pattern.Lazy(`(?m)^\s*Number of continuous states:\s*\d`)
	countLine   = pattern.Lazy(`^Number of ([a-z ]+):\s*(\d+)$`)
	rotorSpeed  = pattern.Lazy(`^Rotor Speed:\s*(\S+)`)
	blockHeader = pattern.Lazy(`^([ABCD]):\s*(\d+)\s*x\s*(\d+)$`)

	// tableRow matches a row's number and its operating point, which is three numbers for an orientation.
	tableRow = pattern.Lazy(`^\d+\s+(?:\S+\s*,\s+)*\S+\s+(.*)$`)

	lists = map[string]string{"Order of continuous states:": "states", "Order of inputs:": "inputs", "Order of outputs:": "outputs"}
)

// Recognize reports whether text has the summary of a linearisation near its start.
func Recognize(text string) bool { return summary().MatchString(text[:min(len(text), 1<<13)]) }

type parser struct {
	workspace.Lines
	vars     []workspace.Variable
	counts   map[string]int // from the summary, as under "inputs"
	turning  bool           // the rotor speed is not zero
	rotating bool           // some state is in the rotating frame
}

// Parse lists A, B, C and D, and the names. Jacobians and other matrices are passed over.
func Parse(text string) (vars []workspace.Variable, warnings []string, err error) {
	p := &parser{Lines: workspace.Lines{Rest: text}, counts: map[string]int{}}
	for line, ok := p.next(); ok; line, ok = p.next() {
		if err := p.line(line); err != nil {
			return nil, nil, err
		}
	}
	a, hasA := workspace.Find(p.vars, "A")
	n := p.counts["continuous states"]
	switch {
	case n == 0:
		return nil, nil, errors.New("this linearisation by OpenFAST has no continuous states; switch on a degree of freedom, or give the file of the whole turbine")
	case !hasA:
		return nil, nil, fmt.Errorf("this linearisation by OpenFAST has no matrix A: %w", workspace.ErrTruncated)
	case a.Shape[0] != n:
		return nil, nil, fmt.Errorf("the summary counts %d continuous states but A has %d rows; linearise again", n, a.Shape[0])
	}
	return p.vars, p.warnings(), nil
}

// next returns the next line that is not blank, without its outer spaces.
func (p *parser) next() (string, bool) {
	for {
		line, ok := p.Next()
		line = strings.TrimSpace(line)
		if line != "" || !ok {
			return line, ok
		}
	}
}

func (p *parser) line(line string) error {
	if line[0] < 'A' { // a row of a table or a matrix that is passed over
		return nil
	}
	if match := countLine().FindStringSubmatch(line); match != nil {
		p.counts[match[1]], _ = strconv.Atoi(match[2])
	}
	if match := rotorSpeed().FindStringSubmatch(line); match != nil {
		speed, _ := workspace.ParseFloat(match[1])
		p.turning = speed != 0
	}
	if list := lists[line]; list != "" {
		return p.add(workspace.Strings(list, p.descriptions(list)...))
	}
	if match := blockHeader().FindStringSubmatch(line); match != nil {
		rows, _ := strconv.Atoi(match[2])
		cols, _ := strconv.Atoi(match[3])
		return p.block(match[1], rows, cols)
	}
	return nil
}

func (p *parser) add(v workspace.Variable) error {
	if _, repeated := workspace.Find(p.vars, v.Name); repeated {
		return p.Errorf("the file gives its %s twice; keep each linearisation in a file of its own", v.Name)
	}
	p.vars = append(p.vars, v)
	return nil
}

// descriptions reads the last column of a table. Older versions lack some of the columns before it.
func (p *parser) descriptions(list string) (names []string) {
	heading, _ := p.next()
	for {
		before := p.Lines
		line, _ := p.next()
		if strings.HasPrefix(line, "---") {
			continue
		}
		match := tableRow().FindStringSubmatch(line)
		if match == nil {
			p.Lines = before
			return names
		}
		rest := match[1]
		if strings.Contains(heading, "Rotating") {
			p.rotating = p.rotating || list == "states" && strings.HasPrefix(rest, "T")
			rest = afterFirstField(rest)
		}
		if strings.Contains(heading, "Derivative") {
			rest = afterFirstField(rest)
		}
		names = append(names, rest)
	}
}

func afterFirstField(text string) string {
	return strings.TrimSpace(text[strings.IndexAny(text+" ", " \t"):])
}

// block notes where a matrix stands, and passes over its rows.
func (p *parser) block(name string, rows, cols int) error {
	if _, err := workspace.Count(rows, cols); err != nil {
		return p.Errorf("%w", err)
	}
	start := p.Lines
	if cols == 0 {
		rows = 0
	}
	for range rows {
		if _, ok := p.next(); !ok {
			return fmt.Errorf("matrix %s: %w", name, workspace.ErrTruncated)
		}
	}
	return p.add(workspace.Variable{Name: name, Shape: []int{rows, cols}, Continuous: "a linearisation by OpenFAST", Numbers: func() ([]float64, error) {
		return (&parser{Lines: start}).entries(rows, cols)
	}})
}

// bareExponent matches a number whose exponent has three digits, which Fortran writes without the E.
var bareExponent = pattern.Lazy(`^([-+]?\d*\.\d+)([-+]\d{3})$`)

func (p *parser) entries(rows, cols int) (data []float64, err error) {
	var first, last string
	for range rows {
		line, _ := p.next()
		fields := strings.Fields(line)
		if len(fields) != cols {
			return nil, p.Errorf("the row has %d entries but its heading says %d, so the file is damaged; linearise again", len(fields), cols)
		}
		for _, field := range fields {
			v, ok := workspace.ParseFloat(field)
			if !ok {
				v, ok = workspace.ParseFloat(bareExponent().ReplaceAllString(field, "${1}E$2"))
			}
			if !ok {
				return nil, p.Errorf("%.30q is not a number; if it did not fit its field, linearise again with a wider OutFmt, such as ES20.11E3", field)
			}
			data = append(data, v)
		}
		first, last = cmp.Or(first, fields[0]), fields[cols-1]
	}
	// Every entry has the same format, so a shorter one at the very end was cut.
	if p.Rest == "" && strings.Contains(first, "E") && len(strings.TrimLeft(last, "+-")) < len(strings.TrimLeft(first, "+-")) {
		return nil, workspace.ErrTruncated
	}
	if line, _ := p.next(); strings.IndexAny(line, "-0123456789") == 0 {
		return nil, p.Errorf("the matrix has more than the %d rows that its heading says, so the file is damaged; linearise again", rows)
	}
	return data, nil
}

func (p *parser) warnings() (warnings []string) {
	for _, side := range [][2]string{{"inputs", "B"}, {"outputs", "C"}} {
		if _, found := workspace.Find(p.vars, side[1]); !found && p.counts[side[0]] > 0 {
			warnings = append(warnings, fmt.Sprintf("The file counts %d %s but has no matrix %s, so it may be truncated.", p.counts[side[0]], side[0], side[1]))
		}
	}
	if count := p.counts["discrete states"]; count > 0 {
		warnings = append(warnings, fmt.Sprintf("The file counts %d discrete states, which its A leaves out.", count))
	}
	if p.turning && p.rotating {
		warnings = append(warnings, "Some states are in the frame of a turning rotor, so the matrices hold at one azimuth only. "+
			"For a time-invariant model, apply the multi-blade coordinate transformation and average over the azimuths first.")
	}
	return warnings
}
