// Package gmlfile reads a graph in the Graph Modelling Language: nested lists of keys and values.
package gmlfile

import (
	"cmp"
	"errors"
	"fmt"
	"html"
	"strings"

	"example.org/sacert/theory/modelfile/internal/graph"
	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/workspace"
)

// opening matches the start of a graph, and its first key. The group ends with the bracket.
var opening = pattern.Lazy(`(?im)^[ \t]*(?:(?:creator|version)\b.*\s)?(graph\s*\[)\s*(?:#.*\s*)*[a-z_]\w*[\s\[]`)

const headSize = 1 << 16

// Recognize reports whether text opens a graph near its start.
func Recognize(text string) bool { return opening().MatchString(text[:min(len(text), headSize)]) }

// Parse reads the one graph of a file. Whatever stands before it is passed over.
func Parse(text string) ([]workspace.Variable, error) {
	match := opening().FindStringSubmatchIndex(text[:min(len(text), headSize)])
	if match == nil {
		return nil, errors.New(`the file has no "graph [" near its start; save it again as GML`)
	}
	p := &parser{text: text, at: match[3]}
	g := &graph.Graph{Kind: "a GML graph", Direction: graph.Undirected}
	if err := p.graph(g); err != nil {
		return nil, fmt.Errorf("line %d: %w", 1+strings.Count(text[:p.at], "\n"), err)
	}
	if Recognize(text[p.at:]) {
		return nil, errors.New("the file holds more than one graph; save each in a file of its own")
	}
	return workspace.Graph(g)
}

type parser struct {
	text string
	at   int
}

// token returns the next bracket, word or quoted string, or "" at the end of the text.
func (p *parser) token() string {
	rest := strings.TrimLeft(p.text[p.at:], " \t\n")
	for strings.HasPrefix(rest, "#") {
		rest = strings.TrimLeft(rest[lengthBefore(rest, "\n"):], " \t\n")
	}
	length := 0
	switch {
	case rest == "":
	case rest[0] == '[' || rest[0] == ']':
		length = 1
	case rest[0] == '"':
		length = min(len(rest), 2+lengthBefore(rest[1:], `"`))
	default:
		length = lengthBefore(rest, " \t\n[]\"")
	}
	p.at = len(p.text) - len(rest) + length
	return rest[:length]
}

func lengthBefore(text, stops string) int {
	if i := strings.IndexAny(text, stops); i >= 0 {
		return i
	}
	return len(text)
}

// list reads up to the bracket that closes a list. It gives each plain value to plain,
// and calls nested, which must read the rest of it, for each list inside.
func (p *parser) list(plain func(key, value string), nested func(key string) error) error {
	for {
		key := p.token()
		if key == "]" {
			return nil
		}
		value := p.token()
		switch {
		case value == "":
			return workspace.ErrTruncated
		case key == "[" || key[0] == '"' || value == "]":
			return fmt.Errorf("%.30q and %.30q are not a key and its value; correct them, and put text with spaces in quotes", key, value)
		case value != "[":
			plain(key, html.UnescapeString(strings.Trim(value, `"`)))
		default:
			if err := nested(key); err != nil {
				return err
			}
		}
	}
}

// skip passes over the rest of a list, such as a node's graphics.
func (p *parser) skip(string) error {
	for depth := 1; depth > 0; {
		switch p.token() {
		case "":
			return workspace.ErrTruncated
		case "[":
			depth++
		case "]":
			depth--
		}
	}
	return nil
}

func direction(value string) graph.Direction {
	if value == "0" || strings.EqualFold(value, "false") {
		return graph.Undirected
	}
	return graph.Directed
}

func (p *parser) graph(g *graph.Graph) error {
	plain := func(key, value string) {
		if strings.EqualFold(key, "directed") {
			g.Direction = direction(value)
		}
	}
	return p.list(plain, func(key string) error {
		switch strings.ToLower(key) {
		case "node":
			return p.node(g)
		case "edge":
			return p.edge(g)
		}
		return p.skip(key)
	})
}

func (p *parser) node(g *graph.Graph) error {
	var id, label, name string
	err := p.list(func(key, value string) {
		switch strings.ToLower(key) {
		case "id":
			id = value
		case "label":
			label = value
		case "name":
			name = value
		}
	}, p.skip)
	if err != nil {
		return err
	}
	return g.Declare(id, cmp.Or(label, name))
}

func (p *parser) edge(g *graph.Graph) error {
	var source, target string
	var stated graph.Direction
	var attributes [][2]string
	err := p.list(func(key, value string) {
		switch strings.ToLower(key) {
		case "source":
			source = value
		case "target":
			target = value
		case "directed":
			stated = direction(value)
		case "id", "key": // they tell edges apart
		default:
			attributes = append(attributes, [2]string{key, value})
		}
	}, p.skip)
	if err != nil {
		return err
	}
	if err := g.AddEdge(source, target, stated); err != nil {
		return err
	}
	for _, pair := range attributes {
		workspace.SetAttribute(g, pair[0], pair[1])
	}
	return nil
}
