// Package pajek reads a network in Pajek's format, from a .net file or a project with one network.
package pajek

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"example.org/sacert/theory"
	"example.org/sacert/theory/modelfile/internal/graph"
	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/workspace"
)

var (
	verticesLine = pattern.Lazy(`(?im)^[ \t]*\*vertices[ \t]+\d`)
	vertexLine   = pattern.Lazy(`^(\d+)(?:\s+(?:"([^"]*)"|(\S+))|$)`)
)

// Recognize reports whether text counts its vertices near its start.
func Recognize(text string) bool { return verticesLine().MatchString(text[:min(len(text), 1<<14)]) }

type parser struct {
	g         *graph.Graph
	section   string // in lower case, as in "*arcs"
	n         int
	firstMode int            // the vertices of the first kind, in a network of two kinds
	labels    map[int]string // of the vertices that have a line
	base      int            // the number of the first vertex
	entries   int            // read so far in a *Matrix
	relations map[string]bool
	aside     bool // the lines belong to a partition, a vector or the like
}

// Parse reads the network. Lines before the first section are a title.
func Parse(text string) ([]workspace.Variable, error) {
	p := &parser{g: &graph.Graph{Kind: "a Pajek network"}, labels: map[int]string{}, base: 1, relations: map[string]bool{}}
	lines := workspace.Lines{Rest: text}
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		if err := p.line(strings.TrimSpace(line)); err != nil {
			return nil, lines.Errorf("%w", err)
		}
	}
	if err := p.endSection(); err != nil {
		return nil, err
	}
	for v := p.base; v < p.base+p.n; v++ {
		if err := p.g.Declare(strconv.Itoa(v), p.labels[v]); err != nil {
			return nil, err
		}
	}
	if len(p.relations) > 1 {
		p.g.Warnings = append(p.g.Warnings, fmt.Sprintf("The network has %d relations, which were added up; to use one, remove the others.", len(p.relations)))
	}
	return workspace.Graph(p.g)
}

func (p *parser) line(line string) error {
	fields := strings.Fields(line)
	switch {
	case line == "" || line[0] == '%' || line[0] == '#':
		return nil
	case line[0] == '*':
		return p.startSection(fields)
	case p.aside || p.n == 0:
		return nil
	}
	direction := graph.Directed
	if strings.HasPrefix(p.section, "*edges") {
		direction = graph.Undirected
	}
	if relation, tagged := strings.CutSuffix(fields[0], ":"); tagged && len(fields) > 1 && p.section != "*matrix" { // as in "2: 1 3"
		p.relations[relation] = true
		fields = fields[1:]
	}
	switch p.section {
	case "*links": // Infomap's word, which leaves the direction open
		return p.edge(fields, graph.Unstated)
	case "*vertices":
		return p.vertex(line)
	case "*arcs", "*edges":
		return p.edge(fields, direction)
	case "*matrix":
		return p.matrixEntries(fields)
	}
	for _, target := range fields[1:] {
		if err := p.edge([]string{fields[0], target}, direction); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) startSection(fields []string) error {
	if err := p.endSection(); err != nil {
		return err
	}
	name, relation, _ := strings.Cut(strings.ToLower(fields[0]), ":")
	p.section = name
	switch name {
	case "*network":
		p.aside = false
		if p.n > 0 {
			return errSecondNetwork
		}
	case "*partition", "*vector", "*permutation", "*cluster", "*hierarchy":
		p.aside = true
	case "*vertices":
		if !p.aside {
			return p.count(fields[1:])
		}
	case "*arcs", "*edges", "*links", "*arcslist", "*edgeslist", "*matrix":
		if p.n == 0 || p.aside {
			return fmt.Errorf("%s does not follow the vertices of a network; put *Vertices first", fields[0])
		}
		if len(fields) > 1 && fields[1][0] == ':' {
			relation = fields[1][1:]
		}
		if relation != "" {
			p.relations[relation] = true
		}
	default:
		if p.n > 0 {
			return fmt.Errorf("sacert does not read a %.30q section; save the network with *Arcs or *Edges", fields[0])
		}
	}
	return nil
}

var errSecondNetwork = errors.New("a second network begins; save each in a file of its own")

// count reads what follows *Vertices: their number, and perhaps how many are of the first kind.
func (p *parser) count(fields []string) error {
	if p.n > 0 {
		return errSecondNetwork
	}
	fields = append(fields, "", "")
	p.n, _ = strconv.Atoi(fields[0])
	p.firstMode, _ = strconv.Atoi(fields[1])
	if p.n > theory.MaxStates {
		return graph.ErrTooManyNodes
	}
	if p.n <= 0 || p.firstMode < 0 || p.firstMode >= p.n {
		return errors.New("*Vertices is not followed by their number; correct it")
	}
	return nil
}

func (p *parser) vertex(line string) error {
	match := vertexLine().FindStringSubmatch(line)
	if match == nil {
		return fmt.Errorf("%.30q is not a vertex's number and label; correct it", line)
	}
	if match[1] == "0" && len(p.labels) == 0 {
		p.base = 0
	}
	v, err := p.number(match[1])
	if err != nil {
		return err
	}
	if _, repeated := p.labels[v]; repeated {
		return fmt.Errorf("vertex %d is listed twice; if edges begin here, put *Arcs or *Edges above them", v)
	}
	p.labels[v] = match[2] + match[3]
	return nil
}

func (p *parser) number(field string) (int, error) {
	v, err := strconv.Atoi(field)
	if err != nil || v < p.base || v >= p.base+p.n {
		return 0, fmt.Errorf("%.30q is not the number of a vertex, from %d to %d; correct it", field, p.base, p.base+p.n-1)
	}
	return v, nil
}

// edge reads two vertices and perhaps a value. What follows says how to draw the edge.
func (p *parser) edge(fields []string, direction graph.Direction) error {
	fields = append(fields, "", "")
	from, err := p.number(fields[0])
	if err != nil {
		return err
	}
	to, err := p.number(fields[1])
	if err != nil {
		return err
	}
	if err := p.g.AddEdge(strconv.Itoa(from), strconv.Itoa(to), direction); err != nil {
		return err
	}
	if _, isNumber := workspace.ParseFloat(fields[2]); isNumber || !afterValue().MatchString(fields[2]) {
		workspace.SetAttribute(p.g, "value", fields[2])
	}
	return nil
}

// afterValue matches the start of a drawing option, a span of time or a comment.
var afterValue = pattern.Lazy(`^([a-zA-Z]+\d?$|[\[%#])`)

// matrixShape returns the size of a *Matrix. That of a two-mode network has a row
// for each vertex of the first kind, and a column for each of the second.
func (p *parser) matrixShape() (rows, cols int) {
	if p.firstMode > 0 {
		return p.firstMode, p.n - p.firstMode
	}
	return p.n, p.n
}

// matrixEntries reads entries of a matrix whose rows are the sources.
func (p *parser) matrixEntries(fields []string) error {
	_, cols := p.matrixShape()
	direction := graph.Directed
	if p.firstMode > 0 {
		direction = graph.Undirected
	}
	for _, field := range fields {
		from, to := p.base+p.entries/cols, p.base+p.firstMode+p.entries%cols
		p.entries++
		value, ok := workspace.ParseFloat(field)
		if !ok {
			return fmt.Errorf("%.30q is not a number; correct it, and write decimals with a point", field)
		}
		if value == 0 || from >= p.base+p.n {
			continue
		}
		if err := p.edge([]string{strconv.Itoa(from), strconv.Itoa(to), field}, direction); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) endSection() error {
	rows, cols := p.matrixShape()
	if p.section == "*matrix" && p.entries != rows*cols {
		return fmt.Errorf("the *Matrix has %d entries but should be %d×%d; complete or correct it", p.entries, rows, cols)
	}
	p.entries = 0
	return nil
}
