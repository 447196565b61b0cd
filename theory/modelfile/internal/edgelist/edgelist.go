// Package edgelist reads a table with a row for each edge of a graph, as spreadsheets,
// networkx, igraph, Gephi and the SNAP and KONECT collections save it.
package edgelist

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.org/sacert/internal/words"
	"example.org/sacert/theory/modelfile/internal/graph"
	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/table"
	"example.org/sacert/theory/modelfile/internal/workspace"
)

// ErrNotAList is the error for a table that does not look like a list of edges.
var ErrNotAList = errors.New("the table has no rows of a source, a target and perhaps a weight; give one for each edge")

type parser struct {
	*layout
	preamble
	g       *graph.Graph
	names   []string         // of the columns
	numbers []*table.Numbers // a reader for each column
	remark  line             // the first of the closing remarks
	last    int              // the line of the last edge
}

// Parse reads a list of edges. Unless the user has said that it is one, a table that
// looks more like a damaged matrix gives [ErrNotAList].
func Parse(text string, certain bool) (*graph.Graph, error) {
	sheet, lines := open(text)
	completeHeader(text, lines)
	p := &parser{preamble: readPreamble(sheet)}
	p.layout = findLayout(lines, p.lastComment)
	if p.width < 2 || len(p.body) == 0 || !certain && !p.plausible() && !(p.direction != graph.Unstated && p.width <= 4) {
		return nil, ErrNotAList
	}
	p.g = &graph.Graph{Kind: "a list of edges", Direction: p.direction}
	for i := range p.width {
		p.names = append(p.names, cmp.Or(line{cells: p.header}.cell(i), fmt.Sprintf("column%d", i+1)))
		p.numbers = append(p.numbers, sheet.Numbers())
	}
	if err := p.read(sheet); err != nil {
		return nil, err
	}
	if err := p.checkTitles(); err != nil {
		return nil, err
	}
	if err := p.g.Finish(); err != nil {
		return nil, err
	}
	p.chooseWeight()
	p.warnOfFirstEdge()
	p.warnOfSpellings()
	p.checkCounts(p.g)
	if p.header != nil {
		p.g.Notes = append(p.g.Notes, fmt.Sprintf("Its sources are in the column %.40q and its targets in %.40q.", p.names[p.source], p.names[p.target]))
	}
	return p.g, nil
}

func (p *parser) read(sheet table.Sheet) error {
	warned := false
	for row := range sheet.Rows() {
		if row.Line < p.body[0].number {
			continue
		}
		l := p.columns(split(row.Verbatim(), sheet.Separator))
		if !row.Comment {
			if err := p.row(l); err != nil {
				return err
			}
		} else if !warned && len(l.cells) == p.width && len(l.cells[0]) > 1 && p.g.Has(l.cell(p.target)) {
			warned = true
			p.warn("Line %d was taken for a comment; if it is an edge, put its first name in quotes, and so in other such lines.", l.number)
		}
	}
	for i, numbers := range p.numbers {
		if err := numbers.Err(); err != nil {
			p.g.Fail(p.names[i], err)
		}
	}
	return nil
}

func (p *parser) warn(format string, args ...any) {
	p.g.Warnings = append(p.g.Warnings, fmt.Sprintf(format, args...))
}

var (
	unit    = pattern.Lazy(`^([-–:]*|\[.*\]|\(.*\)|(?i:units?))$`)
	missing = pattern.Lazy(`^(|NA|N/A|#N/A|NaN|nan|NULL|null|None)$`)

	// dictionaryEntry matches a key and its value, which NumPy may have wrapped as in np.float64(2.0).
	dictionaryEntry = pattern.Lazy(`['"]([^'"]+)['"]\s*:\s*(?:np\.\w+\()?['"]?([^,})'"]*)`)

	directions = map[string]graph.Direction{"directed": graph.Directed, "undirected": graph.Undirected, "mutual": graph.Undirected}
)

func (p *parser) row(l line) error {
	source, target := id(l.cell(p.source)), id(l.cell(p.target))
	switch {
	case len(l.cells) == 0 || slices.Equal(l.cells, p.header):
		return nil
	case p.last == 0 && !l.hasNumber() && unit().MatchString(source) && unit().MatchString(target):
		return nil
	case p.isRemark(l):
		if p.remark.cells == nil {
			p.remark = l
		}
		return nil
	case p.remark.cells != nil:
		return fmt.Errorf("line %d is text between the edges; remove it", p.remark.number)
	case len(l.cells) > p.width || len(l.cells) < p.width && p.header == nil:
		return fmt.Errorf("line %d has %s but the list of edges has %d columns; give every row the same, with quotes around names that hold the separator",
			l.number, words.Plural(len(l.cells), "cell"), p.width)
	case missing().MatchString(source) || missing().MatchString(target):
		return fmt.Errorf("line %d has %.20q and %.20q for the ends of an edge; name two nodes, or remove the line", l.number, source, target)
	case p.header == nil && p.width > 2 && p.last == 0 && !table.IsNumber(l.cells[2]):
		return fmt.Errorf("line %d has %.30q where an edge has its weight; put names with blanks in quotes, or add a header such as source,target,type", l.number, l.cells[2])
	}
	p.last = l.number
	if p.bipartite {
		source, target = "left "+source, "right "+target
	}
	if err := p.g.AddEdge(source, target, p.directionIn(l)); err != nil {
		return err
	}
	p.readAttributes(l)
	return nil
}

// isRemark reports whether a row, after a blank one, is words that cannot be an edge.
func (p *parser) isRemark(l line) bool {
	first := l.filled()[0]
	if p.last == 0 || l.number == p.last+1 || table.IsNumber(first) || p.g.Has(first) {
		return false
	}
	return len(l.filled()) != p.width && !p.g.Has(l.cell(p.target)) || !l.hasNumber() && p.body[len(p.body)/2].hasNumber()
}

// directionIn reads a cell such as Gephi's Type.
func (p *parser) directionIn(l line) graph.Direction {
	for i, cell := range l.cells {
		if i != p.source && i != p.target && len(cell) >= len("mutual") {
			if direction := directions[strings.ToLower(cell)]; direction != graph.Unstated {
				return direction
			}
		}
	}
	return graph.Unstated
}

func (p *parser) readAttributes(l line) {
	for i, name := range p.names {
		if i == p.source || i == p.target || p.header != nil && indexWord().MatchString(words.Fold(p.header[i])) {
			continue
		}
		value, err := p.numbers[i].Read(l.cell(i), l.number, i)
		if err != nil {
			p.g.Fail(name, err)
		} else {
			p.g.Set(name, value)
		}
	}
	for _, entry := range dictionaryEntry().FindAllStringSubmatch(l.dictionary, -1) {
		workspace.SetAttribute(p.g, entry[1], entry[2])
	}
	if l.dictionary != "" && !strings.HasSuffix(l.dictionary, "}") {
		p.g.Fail("weight", fmt.Errorf("line %d ends inside its braces; complete it", l.number))
	}
}

// checkTitles refuses a row that was passed over although it names a node, as a damaged edge would.
func (p *parser) checkTitles() error {
	for _, l := range p.titles {
		cells := line{cells: l.filled()}
		if p.g.Has(cells.cell(0)) || p.g.Has(cells.cell(1)) && !table.IsNumber(cells.cell(1)) {
			return fmt.Errorf("line %d names a node but is not like the other edges; correct it, or begin it with # if it is a title", l.number)
		}
	}
	return nil
}

// notAWeight matches the folded names of numbers that edges often have beside their weights.
var notAWeight = pattern.Lazy(`time|date|year|^ts?$|id$|key|type|label|layer|class|group|directed|length|dist`)

// chooseWeight takes the column after the two ends, where no name says which holds the weights.
func (p *parser) chooseWeight() {
	after := max(p.source, p.target) + 1
	if p.g.Weight != "" || after >= p.width || notAWeight().MatchString(words.Fold(p.names[after])) {
		return
	}
	numbers, times := 0, 0
	for _, l := range p.body {
		cell := p.columns(l).cell(after)
		if table.IsNumber(cell) {
			numbers++
		}
		whole, _, _ := strings.Cut(cell, ".")
		if seconds, err := strconv.Atoi(whole); err == nil && seconds > 6e8 && seconds < 21e8 {
			times++
		}
	}
	others := slices.DeleteFunc(p.g.Usable(), func(name string) bool { return name == p.names[after] })
	alone := p.header == nil || len(others) == 0 && !indexWord().MatchString(words.Fold(p.header[after]))
	if numbers > 0 && alone && (times < numbers || p.header != nil) { // a column of Unix times is no weight
		p.g.Weight = p.names[after]
	}
}
