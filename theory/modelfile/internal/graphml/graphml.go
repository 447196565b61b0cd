// Package graphml reads a graph in GraphML.
package graphml

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"example.org/sacert/theory/modelfile/internal/graph"
	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/workspace"
)

const maxKeys = 500

var (
	root = pattern.Lazy(`(?m)(^|>)\s*<(\w+:)?graphml[\s>]`)

	// generatedID matches the ids that programs make up for nodes whose names are in their data.
	generatedID = pattern.Lazy(`^n?\d+$`)
)

// Recognize reports whether text is XML with a graphml element near its start.
func Recognize(text string) bool {
	head := text[:min(len(text), 1<<14)]
	first := strings.TrimSpace(head)
	return root().MatchString(head) && first[0] != '{' && first[0] != '%'
}

// An element is one that has been opened and not yet closed.
type element struct {
	xml.StartElement
	text []byte            // of a data or default element
	data map[string]string // of a node or an edge, by the attributes' names
}

func (e *element) attr(name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

type parser struct {
	g      *graph.Graph
	keys   map[string]string // the attributes' names, by the ids of their keys
	names  []string          // of the edges' attributes, in the order declared
	preset map[string]string // their default values
	open   []*element
	graphs int
}

// Parse reads the one graph of a file, whose text is UTF-8 whatever it declares.
func Parse(text string) ([]workspace.Variable, error) {
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.Entity = xml.HTMLEntity
	decoder.CharsetReader = func(_ string, in io.Reader) (io.Reader, error) { return in, nil }
	p := &parser{g: &graph.Graph{Kind: "a GraphML graph"}, keys: map[string]string{}, preset: map[string]string{}}
	for {
		token, err := decoder.Token()
		if err == io.EOF {
			return workspace.Graph(p.g)
		}
		if err != nil {
			return nil, fmt.Errorf("the file is truncated or damaged (%w); save it again", err)
		}
		if err := p.take(token); err != nil {
			line, _ := decoder.InputPos()
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
	}
}

// innermost returns the last element to be opened, or a blank one outside the root.
func (p *parser) innermost() *element {
	if len(p.open) == 0 {
		return new(element)
	}
	return p.open[len(p.open)-1]
}

func (p *parser) take(token xml.Token) error {
	e := p.innermost()
	switch token := token.(type) {
	case xml.StartElement:
		return p.start(&element{StartElement: token})
	case xml.CharData:
		if e.Name.Local == "data" || e.Name.Local == "default" {
			e.text = append(e.text, token...)
		}
	case xml.EndElement:
		p.open = p.open[:len(p.open)-1]
		return p.end(e, p.innermost())
	}
	return nil
}

func (p *parser) start(e *element) error {
	if len(p.open) == workspace.MaxDepth {
		return workspace.ErrTooDeep
	}
	p.open = append(p.open, e)
	switch e.Name.Local {
	case "hyperedge":
		return errors.New("the graph has a hyperedge; replace it by edges between two nodes")
	case "graph":
		p.graphs++
		if p.graphs > 1 {
			return errors.New("the file holds a second graph, or one nested in a node; save one flat graph")
		}
		p.g.Direction = directions[e.attr("edgedefault")]
	}
	return nil
}

var directions = map[string]graph.Direction{
	"directed": graph.Directed, "true": graph.Directed, "1": graph.Directed,
	"undirected": graph.Undirected, "false": graph.Undirected, "0": graph.Undirected,
}

func (p *parser) end(e, parent *element) error {
	switch parent.Name.Local + "/" + e.Name.Local {
	case "key/default":
		parent.text = e.text
	case "graphml/key":
		return p.declare(e)
	case "node/data", "edge/data":
		if parent.data == nil {
			parent.data = map[string]string{}
		}
		id := e.attr("key")
		name := cmp.Or(p.keys[id], id)
		parent.data[name] = string(e.text)
		if parent.Name.Local == "edge" {
			return p.addName(name)
		}
	case "graph/node":
		id, label := e.attr("id"), ""
		if generatedID().MatchString(id) {
			label = cmp.Or(e.data["name"], e.data["label"], e.data["Name"], e.data["Label"])
		}
		return p.g.Declare(id, label)
	case "graph/edge":
		return p.edge(e)
	}
	return nil
}

func (p *parser) declare(e *element) error {
	if len(p.keys) == maxKeys {
		return errTooManyKeys
	}
	name := cmp.Or(e.attr("attr.name"), e.attr("id"))
	p.keys[e.attr("id")] = name
	if !slices.Contains([]string{"edge", "all", ""}, e.attr("for")) || len(e.text) == 0 {
		return nil
	}
	p.preset[name] = string(e.text)
	return p.addName(name)
}

var errTooManyKeys = fmt.Errorf("the graph has more than the limit of %d attributes; save it with its weights alone", maxKeys)

func (p *parser) addName(name string) error {
	if slices.Contains(p.names, name) {
		return nil
	}
	if len(p.names) == maxKeys {
		return errTooManyKeys
	}
	p.names = append(p.names, name)
	return nil
}

func (p *parser) edge(e *element) error {
	if err := p.g.AddEdge(e.attr("source"), e.attr("target"), directions[e.attr("directed")]); err != nil {
		return err
	}
	if weight := e.attr("weight"); weight != "" { // outside the standard, but common
		workspace.SetAttribute(p.g, "weight", weight)
	}
	for _, name := range p.names {
		workspace.SetAttribute(p.g, name, cmp.Or(e.data[name], p.preset[name]))
	}
	return nil
}
