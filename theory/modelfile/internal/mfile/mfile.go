// Package mfile reads the assignments in a MATLAB or Octave script. It evaluates
// literals, arithmetic, indexing and a few functions that build matrices. It runs
// no loop or condition and calls nothing else. A variable that such a statement
// sets becomes unknown, and using it is an error that names the line.
//
// The interpreter grows no further. A script that needs more is to be run in MATLAB
// or Octave, and its matrices saved, as the errors say.
package mfile

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/wording"
	"example.org/sacert/theory/modelfile/internal/workspace"
)

var assignment = pattern.Lazy(`(?m)^[ \t]*[A-Za-z][\w.]*[ \t]*=[ \t]*(\[|\.\.\.|\w+\(|[-\d.]+[ \t]*;[ \t]*(%|$|[A-Za-z]))`)

// openModelica matches the head of a linearisation by OpenModelica, which is continuous. Its Ts is the stop time.
// What it writes for Python reads as a script too, and so does that for Julia once each juliaLocal is removed.
var openModelica = pattern.Lazy(`(?m)^\s*([%#]\s*der\(x\)\s*=\s*A\s*\*\s*x|function\b.*(stateVars.*=\s*linearized_model|_GetLinearModel)\b|local n = \d+ # number of states)`)

var juliaLocal = pattern.Lazy(`(?m)^[ \t]*local (\w+\s*=)`)

// Recognize reports whether text has, near its start, a line that assigns a matrix, a number or a call.
func Recognize(text string) bool { return assignment().MatchString(text[:min(len(text), 1<<14)]) }

// literalStart matches the start of a statement that assigns a matrix, up to the end of its first row of plain numbers.
var literalStart = pattern.Lazy(`\A\s*(\w+)\s*=\s*\[(?:\s|\.\.\.)*((?:\.\.\.[ \t]*\n|[-+.\deE, \t])+)[;\n]`)

// CutShort returns the name and width of the matrix in which the head of a script ends, if any.
func CutShort(head string) (name string, columns int) {
	open := strings.LastIndexAny(head, "[]")
	if open < 0 || head[open] != '[' {
		return "", 0
	}
	match := literalStart().FindStringSubmatch(head[strings.LastIndexAny(head[:open], ";\n")+1:])
	if match == nil {
		return "", 0
	}
	for entry := range strings.FieldsSeq(strings.NewReplacer(",", " ", "...", " ").Replace(match[2])) {
		if _, ok := workspace.ParseFloat(entry); !ok {
			return "", 0 // an operator, which may join two numbers
		}
		columns++
	}
	return match[1], columns
}

// Parse lists the variables that a script leaves, and warns of statements that may set others.
func Parse(text string, style wording.Style) (vars []workspace.Variable, warnings []string, err error) {
	return parse(text, style, min(1<<27+8*len(text), workspace.MaxEntries))
}

// parse gives up on values once it has made budget entries in all.
func parse(text string, style wording.Style, budget int) ([]workspace.Variable, []string, error) {
	fromOpenModelica := openModelica().MatchString(text[:min(len(text), 1<<12)])
	if fromOpenModelica {
		text = juliaLocal().ReplaceAllString(text, "$1")
	}
	p := &interpreter{lexer: lexer{text: text, line: 1, rounding: new(workspace.Rounding)}, vars: map[string]*value{}, style: style, budget: budget}
	for first := true; !p.stopped && p.nextStatement(); first = false {
		if err := p.statement(first); err != nil {
			return nil, nil, err
		}
		if len(p.vars) > maxVariables {
			return nil, nil, fmt.Errorf("the script sets more than the limit of %d variables; %s", maxVariables, advice)
		}
	}
	var vars []workspace.Variable
	for _, name := range slices.Sorted(maps.Keys(p.vars)) {
		v := p.vars[name].variable()
		v.Name = strings.Clone(name)
		if fromOpenModelica {
			v.Continuous = "OpenModelica's der(x) = A x + B u"
			if strings.HasSuffix(name, "Name") { // an older layout gives the names to ss alone
				_, v.Name = workspace.Split(v.Name)
			}
		}
		vars = append(vars, v)
	}
	if warning := p.rounding.Warning("The script"); warning != "" {
		p.warnings = append(p.warnings, warning)
	}
	return vars, p.warnings, nil
}

const (
	advice       = "write the numbers out, or run the script and save('model.mat', 'A', 'B', 'C', '-v7')"
	maxVariables = 5000
	maxWarnings  = 5
)

type interpreter struct {
	lexer
	vars     map[string]*value
	structs  bool // some variable's name has a dot
	warnings []string
	style    wording.Style // of the warnings
	budget   int

	blocks    int  // open loops and conditions
	uncertain bool // a condition may have returned
	stopped   bool

	depth    int
	literals int   // the matrices and cell arrays being read, one inside another
	inMatrix bool  // spaces separate entries
	ends     []int // what "end" means in the indices being read
}

var (
	openers = strings.Fields("if for parfor while switch try do unwind_protect arguments spmd")
	closers = strings.Fields("end endif endfor endparfor endwhile endswitch end_try_catch until end_unwind_protect endfunction")
	clauses = strings.Fields("else elseif case otherwise catch unwind_protect_cleanup")
	loaders = strings.Fields("load eval evalc evalin assignin run source")

	// harmless lists commands that stand alone and are not scripts.
	harmless = strings.Fields("clc close figure clf cla hold grid format tic toc who whos pause drawnow shg legend echo warning more home beep break continue")

	identifier = pattern.Lazy(`[A-Za-z_]\w*(\.[A-Za-z_]\w*)*`)
	lastTarget = pattern.Lazy(`(\[[^\[\]]*\]|[A-Za-z_][\w.]*\s*([({]([^(){}]|\([^()]*\))*[)}])?)\s*[-+*/^.]*$`)
	increment  = pattern.Lazy(`^(\+\+|--)\s*[A-Za-z]|(\+\+|--)\s*$`)
)

func (p *interpreter) statement(first bool) error {
	start := p.lexer
	word := p.name()
	if word == "end" || slices.Contains([]string{"else", "try", "do", "otherwise", "unwind_protect"}, word) {
		p.control(word) // a statement may follow on the same line
		return nil
	}
	p.lexer = start
	sign, further, err := p.skipStatement()
	if err != nil {
		return err
	}
	end := p.lexer
	source := p.text[start.at:end.at]
	switch {
	case word == "function" && first:
		p.arguments(source, start.line)
	case word == "function":
		return p.skipFunction()
	case p.control(word):
		if sign >= 0 { // a loop's counter, or a statement as in "if (x) A(1) = 2"
			further = append(further, sign)
		}
	case sign >= 0 && (p.blocks > 0 || p.uncertain):
		p.forget(targets(p.text[start.at:sign]), fmt.Errorf("line %d sets it under a loop or a condition, which sacert does not run; %s", start.line, advice))
	case sign >= 0:
		p.lexer = start
		if err := p.try(func() { p.assign(sign) }); err != nil {
			p.forget(targets(p.text[start.at:sign]), explain(err, start.line))
		}
	default:
		p.lexer = start
		p.command(word, source)
	}
	for _, sign := range further {
		left := lastTarget().FindString(p.text[max(start.at, sign-200):sign])
		p.forget(targets(left), explain(unsupported(source), start.line))
	}
	p.lexer = end
	return nil
}

// A failure is the value of a panic that abandons an expression, however deeply nested.
// It never leaves the package: every evaluation runs under try.
type failure struct{ err error }

// try runs evaluate, and returns the error that abandoned it, if any. An error
// inside a literal, which may be many lines long, names the line where it was met.
func (p *interpreter) try(evaluate func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case failure:
			err = r.err
			if p.literals > 0 {
				err = explain(err, p.line)
			}
			p.literals = 0
		default:
			panic(r)
		}
	}()
	evaluate()
	return nil
}

// A located error already names its line.
type located struct{ error }

func explain(err error, line int) error {
	if errors.As(err, new(located)) {
		return err
	}
	return located{fmt.Errorf("line %d: %w", line, err)}
}

// targets lists the variables that the left side of an assignment sets.
func targets(left string) []string {
	if strings.HasPrefix(left, "[") {
		return identifier().FindAllString(left, 100)
	}
	return identifier().FindAllString(left, 1)
}

// arguments lets the first function of a file be read as a script whose arguments are unknown.
func (p *interpreter) arguments(source string, line int) {
	_, list, _ := strings.Cut(source, "(")
	list, _, _ = strings.Cut(list, ")")
	p.forget(identifier().FindAllString(list, 100), fmt.Errorf("line %d: it depends on an argument of the function; %s", line, advice))
}

// skipFunction passes over a later function, whose variables are its own.
func (p *interpreter) skipFunction() error {
	for open := 1; open > 0 && p.nextStatement(); {
		if word := p.name(); word == "function" || slices.Contains(openers, word) {
			open++
		} else if slices.Contains(closers, word) {
			open--
		}
		if _, _, err := p.skipStatement(); err != nil {
			return err
		}
	}
	return nil
}

// control follows the keywords of loops and conditions, and reports whether word is one.
func (p *interpreter) control(word string) bool {
	switch {
	case slices.Contains(openers, word):
		p.blocks++
	case slices.Contains(closers, word):
		p.blocks = max(0, p.blocks-1)
	case word == "return":
		p.stopped, p.uncertain = p.blocks == 0, true
	case !slices.Contains(clauses, word):
		return false
	}
	return true
}

// command handles a statement that assigns nothing.
func (p *interpreter) command(word, source string) {
	line := p.line
	switch {
	case p.vars[word] == nil && (word == "clear" || word == "clearvars"):
		p.clear(source[len(word):], line)
	case p.vars[word] == nil && slices.Contains(loaders, word):
		p.forget(slices.Collect(maps.Keys(p.vars)), fmt.Errorf("line %d may change it through %s, which sacert does not run; %s", line, word, advice))
		p.warn(word, line)
	case len(source) < 1000 && increment().MatchString(source):
		p.forget(targets(source), explain(unsupported(source), line))
	case strings.TrimSpace(source) == word && p.vars[word] == nil && len(p.fields(word)) == 0 && !slices.Contains(harmless, word):
		p.warn(word, line)
	case p.blocks == 0 && (word == "ss" || word == "dss" || word == "c2d"):
		_ = p.try(func() { p.expression() }) // for what it says about the time base
	}
}

func (p *interpreter) warn(word string, line int) {
	if len(p.warnings) < maxWarnings {
		p.warnings = append(p.warnings, fmt.Sprintf("Line %d calls %.40s, which was not run; any matrix that it sets was not read.", line, word))
	}
}

func (p *interpreter) clear(arguments string, line int) {
	arguments, _, _ = strings.Cut(arguments, "%")
	names := identifier().FindAllString(arguments, 100)
	if len(names) == 0 || slices.Contains(names, "all") || slices.Contains(names, "variables") {
		names = slices.Collect(maps.Keys(p.vars))
	}
	switch {
	case slices.Contains(names, "except"):
	case p.blocks > 0 || p.uncertain:
		p.forget(names, fmt.Errorf("line %d may clear it, under a condition; %s", line, advice))
	default:
		for _, name := range names {
			p.remove(name)
		}
	}
}

// fields lists the variables inside a struct.
func (p *interpreter) fields(name string) (fields []string) {
	if p.structs {
		for field := range p.vars {
			if len(field) > len(name) && field[len(name)] == '.' && strings.HasPrefix(field, name) {
				fields = append(fields, field)
			}
		}
	}
	return fields
}

func (p *interpreter) remove(name string) {
	delete(p.vars, name)
	for _, field := range p.fields(name) {
		delete(p.vars, field)
	}
}

// forget makes variables unknown, with their fields.
func (p *interpreter) forget(names []string, problem error) {
	for _, name := range names {
		for _, name := range append(p.fields(name), name) {
			p.vars[name] = &value{problem: located{problem}}
			p.structs = p.structs || strings.Contains(name, ".")
		}
	}
}

func (p *interpreter) set(name string, v *value) {
	p.remove(name)
	if v.fields == nil {
		p.vars[name], p.structs = v, p.structs || strings.Contains(name, ".")
	}
	for field, inner := range v.fields {
		p.set(name+"."+field, inner)
	}
}
