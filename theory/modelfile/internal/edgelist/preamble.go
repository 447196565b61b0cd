package edgelist

import (
	"fmt"
	"strconv"
	"strings"

	"example.org/sacert/theory/modelfile/internal/graph"
	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/table"
)

// A preamble is what the comments above a list say about it.
type preamble struct {
	direction    graph.Direction
	bipartite    bool // the two columns number their nodes separately
	nodes, edges int  // 0 if they are not counted
	lastComment  string
}

var (
	konectKind   = pattern.Lazy(`^(sym|asym|bip)( \w+)?$`)
	konectCounts = pattern.Lazy(`^(\d+) (\d+) \d+$`)
	snapKind     = pattern.Lazy(`(?i)^(an? )?(un)?directed( (\w+ )?(multi)?(graph|network)\b|$)`)
	snapCounts   = pattern.Lazy(`(?i)^nodes: (\d+),? edges: (\d+)`)
)

func readPreamble(sheet table.Sheet) (p preamble) {
	sheet.Separator = ' '
	konect := false
	for row := range sheet.Rows() {
		if !row.Comment {
			break
		}
		p.lastComment = strings.Join(row.Cells(nil), " ")
		text := strings.TrimRight(p.lastComment, ",;| ")
		if kind := konectKind().FindStringSubmatch(text); kind != nil {
			konect = true
			p.bipartite = kind[1] == "bip"
			p.state(kind[1] == "asym")
		}
		if kind := snapKind().FindStringSubmatch(text); kind != nil {
			p.state(kind[2] == "")
		}
		if counts := konectCounts().FindStringSubmatch(text); counts != nil && konect {
			p.edges, _ = strconv.Atoi(counts[1])
			p.nodes, _ = strconv.Atoi(counts[2])
		}
		if counts := snapCounts().FindStringSubmatch(text); counts != nil {
			p.nodes, _ = strconv.Atoi(counts[1])
			p.edges, _ = strconv.Atoi(counts[2])
		}
	}
	return p
}

// state keeps the first statement of the direction.
func (p *preamble) state(directed bool) {
	switch {
	case p.direction != graph.Unstated:
	case directed:
		p.direction = graph.Directed
	default:
		p.direction = graph.Undirected
	}
}

// checkCounts warns if the list has less than its comments announce.
func (p *preamble) checkCounts(g *graph.Graph) {
	switch {
	case p.edges > len(g.Edges):
		g.Warnings = append(g.Warnings, fmt.Sprintf("The file announces %d edges but lists %d, so it may be truncated.", p.edges, len(g.Edges)))
	case p.nodes > len(g.Names):
		g.Warnings = append(g.Warnings, fmt.Sprintf("The file announces %d nodes but its edges mention %d; the others were left out.", p.nodes, len(g.Names)))
	}
}
