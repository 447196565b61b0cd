package edgelist

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.org/sacert/internal/words"
	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/table"
	"example.org/sacert/theory/modelfile/internal/workspace"
)

// Limits on the first rows, which show the layout.
const (
	maxHeadRows  = 200
	maxHeadCells = 1 << 16
)

// A line is a row of the table, split into cells.
type line struct {
	number     int
	cells      []string // without the empty ones at the end
	dictionary string   // of attributes, which networkx writes after the two nodes
}

func split(row table.Row, separator byte) line {
	l := line{number: row.Line, cells: row.Cells(nil)}
	for i := 2; i < len(l.cells); i++ {
		if strings.HasPrefix(l.cells[i], "{") {
			l.dictionary = strings.Join(l.cells[i:], string(rune(separator)))
		}
		if l.dictionary != "" || separator == ' ' && l.cells[i] == "#" {
			l.cells = l.cells[:i]
		}
	}
	for len(l.cells) > 0 && l.cells[len(l.cells)-1] == "" {
		l.cells = l.cells[:len(l.cells)-1]
	}
	return l
}

func (l line) filled() []string {
	return slices.DeleteFunc(slices.Clone(l.cells), func(cell string) bool { return cell == "" })
}

func (l line) cell(i int) string {
	if i < len(l.cells) {
		return l.cells[i]
	}
	return ""
}

func (l line) hasNumber() bool { return slices.ContainsFunc(l.cells, table.IsNumber) }

// head returns the first rows that are not comments.
func head(sheet table.Sheet) (lines []line) {
	cells := 0
	for row := range sheet.Rows() {
		if row.Comment {
			continue
		}
		l := split(row, sheet.Separator)
		if len(l.cells) > 0 {
			lines = append(lines, l)
		}
		cells += len(l.cells)
		if len(lines) == maxHeadRows || cells > maxHeadCells {
			break
		}
	}
	return lines
}

// Signs, in the first cell, that blanks are the real separator.
var (
	spacedEnds   = pattern.Lazy(`^\d+\s+\d+(\s|$)|\s\{`)  // two numbers, or the start of a dictionary
	spacedWeight = pattern.Lazy(`^\S+\s+\S+\s+[-+]?\d+$`) // two names, and a weight up to its decimal comma
)

// isSplit reports whether the separator in use has divided a row into its real cells.
func (l line) isSplit() bool {
	cells := l.filled()
	if len(cells) < 2 || spacedEnds().MatchString(cells[0]) {
		return false
	}
	return len(cells) > 2 || !table.IsNumber(cells[1]) || !spacedWeight().MatchString(cells[0])
}

// open finds the separator. Names may hold blanks, so any other that splits most rows comes first.
func open(text string) (table.Sheet, []line) {
	sheet := table.Open(text, false)
	for _, sheet.Separator = range []byte{'\t', ';', '|', ','} {
		lines := head(sheet)
		splits := 0
		for _, l := range lines {
			if l.isSplit() {
				splits++
			}
		}
		if 2*splits > len(lines) {
			return sheet, lines
		}
	}
	sheet.Separator = ' '
	return sheet, head(sheet)
}

// rowNamesOfR matches the start of what R's write.table saves, with or without quotes: a header, and a row's number.
var rowNamesOfR = pattern.Lazy(`\A(("[^"\n]*"[ \t,;])+"[^"\n]*"\n"\d+"|V1([ \t,;]V\d)+\n1)[ \t,;]`)

// completeHeader rewrites a first row that R or pandas made up, so that it has a word for each column of edges.
// R leaves out the cell above its row names. pandas numbers the columns from 0, which could be an edge,
// unless the row begins with the empty cell above the index, or the other nodes are not numbers.
func completeHeader(text string, lines []line) {
	if len(lines) < 2 {
		return
	}
	first, second := &lines[0], lines[1]
	if len(first.cells)+1 == len(second.cells) && rowNamesOfR().MatchString(text) {
		first.cells = slices.Insert(first.cells, 0, "")
		return
	}
	numbers := first.filled()
	for i, cell := range numbers {
		if cell != strconv.Itoa(i) {
			return
		}
	}
	indexed := len(first.cells) == len(numbers)+1 && first.cells[0] == "" && second.cells[0] != ""
	named := !slices.ContainsFunc(lines[1:], func(l line) bool { return table.IsNumber(l.cell(0)) || table.IsNumber(l.cell(1)) })
	if len(numbers) < 2 || len(numbers) > 4 || !indexed && !named {
		return
	}
	names := []string{"column1", "column2", "column3", "column4"}
	if named { // otherwise the table may still be a matrix
		copy(names, []string{"source", "target"})
	}
	copy(first.cells[len(first.cells)-len(numbers):], names)
}

// A layout says where the edges stand.
type layout struct {
	header         []string // nil if the columns have no names
	explicit       bool     // the header says which columns are the source and the target
	source, target int
	width          int
	titles         []line // passed over
	body           []line // the first edges
}

// Words of a header, once they are folded.
var (
	sourceWord = pattern.Lazy(`^(node|bus|vertex|id)?(source|src|from|start|origin|pre|presynaptic|sender|parent|fbus)(node|vertex|bus|neuron|name|id|idx|index)*$`)
	targetWord = pattern.Lazy(`^(node|bus|vertex|id)?(target|tgt|trg|dst|dest|destination|to|end|post|postsynaptic|receiver|child|tbus)(node|vertex|bus|neuron|name|id|idx|index)*$`)
	endWord    = pattern.Lazy(`^(node|vertex|bus|neuron|id|name|protein|gene)(\d+|[a-d])$`)
	indexWord  = pattern.Lazy(`^(|#|id|index|no\.?|edge|edgeid|line|branch|unnamed:0)$`)
)

func column(header []string, word *regexp.Regexp) int {
	return slices.IndexFunc(header, func(cell string) bool { return word.MatchString(words.Fold(cell)) })
}

// numberedEnds returns the columns that are headed as in node1,node2 or bus0,bus1, or −1 unless there are just two.
func numberedEnds(header []string) (source, target int) {
	var ends []int
	for i, cell := range header {
		if endWord().MatchString(words.Fold(cell)) {
			ends = append(ends, i)
		}
	}
	if len(ends) != 2 {
		return -1, -1
	}
	return ends[0], ends[1]
}

// nameColumns takes cells for the header if they name a source and a target.
func (lay *layout) nameColumns(cells []string) bool {
	source, target := column(cells, sourceWord()), column(cells, targetWord())
	if source < 0 || target < 0 {
		source, target = numberedEnds(cells)
	}
	if source < 0 || target < 0 || slices.ContainsFunc(cells, table.IsNumber) {
		return false
	}
	lay.header, lay.explicit = cells, true
	lay.source, lay.target = source, target
	lay.width = len(cells)
	return true
}

// mentions reports whether a row other than l, or a copy of it, has the cell.
func mentions(lines []line, l line, cell string) bool {
	return slices.ContainsFunc(lines, func(other line) bool {
		return slices.Contains(other.cells, cell) && !slices.Equal(other.cells, l.cells)
	})
}

// findLayout looks for a header among the first rows, and else in the last comment above them.
func findLayout(lines []line, comment string) *layout {
	for i, l := range lines {
		lay := &layout{body: lines[i+1:]}
		if lay.nameColumns(l.cells) && !mentions(lay.body, l, l.cells[lay.source]) && !mentions(lay.body, l, l.cells[lay.target]) {
			return lay
		}
	}
	typical := typicalLine(lines)
	lay := &layout{target: 1, width: len(typical.filled()), body: lines}
	for len(lay.body) > 1 && isTitle(lay.body[0], typical, lay.body) {
		lay.titles = append(lay.titles, lay.body[0])
		lay.body = lay.body[1:]
	}
	if len(lay.titles) > 0 {
		lay.takeHeader(lay.titles[len(lay.titles)-1], typical)
	}
	named := strings.FieldsFunc(comment, func(r rune) bool { return strings.ContainsRune(" \t,;|", r) })
	if lay.header == nil && len(named) == lay.width && len(typical.cells) == lay.width {
		lay.nameColumns(named)
	}
	return lay
}

// takeHeader uses a title that has a word for each column. The ends are the first two, after any that numbers the rows.
func (lay *layout) takeHeader(l, typical line) {
	if l.hasNumber() || len(l.cells) != len(typical.cells) {
		return
	}
	lay.header, lay.width = l.cells, len(l.cells)
	for lay.target+1 < lay.width && indexWord().MatchString(words.Fold(l.cells[lay.source])) {
		lay.source++
		lay.target++
	}
}

// typicalLine returns the last of the rows that have the commonest width and a number, or else that width.
func typicalLine(lines []line) (typical line) {
	count, best := map[int]int{}, 0
	for _, l := range lines {
		width := len(l.filled())
		count[width]++
		if l.hasNumber() {
			count[width]++
		}
		if width > 1 && count[width] >= best && (l.hasNumber() || width != len(typical.filled()) || !typical.hasNumber()) {
			typical, best = l, count[width]
		}
	}
	return typical
}

// isTitle reports whether a row above the edges is unlike them.
func isTitle(l, typical line, all []line) bool {
	cells, model := l.filled(), typical.filled()
	switch {
	case table.IsNumber(cells[0]):
		return false
	case len(cells) != len(model):
		return true
	}
	for i, cell := range model {
		if table.IsNumber(cell) && !table.IsNumber(cells[i]) && (i != 1 || table.IsNumber(model[0])) && (i > 0 || table.IsNumber(model[1])) {
			return true
		}
	}
	return endWord().MatchString(words.Fold(cells[0])) && endWord().MatchString(words.Fold(cells[1])) &&
		!table.IsNumber(cells[len(cells)-1]) && !mentions(all, l, cells[0]) && !mentions(all, l, cells[1])
}

// columns returns a row's cells as the layout counts them. Without a header, empty cells only align the others.
func (lay *layout) columns(l line) line {
	if lay.header == nil {
		l.cells = l.filled()
	}
	return l
}

// wholeFloat matches a node's number as a program writes it among weights, as in 3.0 and 3.000e+00.
var wholeFloat = pattern.Lazy(`^\d+[.,]0{1,2}$|^\d+\.0*$|^\d\.\d+[eE]\+\d+$`)

// id returns the node that a cell names.
func id(cell string) string {
	if !strings.ContainsAny(cell, ".,") || !wholeFloat().MatchString(cell) {
		return cell
	}
	v, _ := workspace.ParseFloat(strings.Replace(cell, ",", ".", 1))
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// plausible reports whether the first rows are more likely edges than a damaged matrix.
func (lay *layout) plausible() bool {
	if lay.explicit {
		return true
	}
	if len(lay.body) < 2 || lay.width > 4 && (lay.header == nil || lay.width > len(lay.body)/2) {
		return false
	}
	nodes, pairs := map[string]bool{}, map[[2]string]bool{}
	var loops, mixed, numbered int
	for _, l := range lay.body {
		l = lay.columns(l)
		ends := [2]string{id(l.cell(lay.source)), id(l.cell(lay.target))}
		for _, end := range ends {
			if _, isNumber := workspace.ParseFloat(strings.Replace(end, ",", ".", 1)); isNumber && strings.ContainsAny(end, ".,-") {
				return false
			}
			nodes[end] = true
		}
		pairs[ends] = true
		if ends[0] == ends[1] {
			loops++
		}
		if table.IsNumber(ends[0]) != table.IsNumber(ends[1]) {
			mixed++
		} else if table.IsNumber(ends[0]) {
			numbered++
		}
	}
	rows := len(lay.body)
	if rows <= lay.width+1 && (mixed > 0 || numbered > 0 && len(pairs) < rows) { // a row or a column away from a square
		return false
	}
	return 2*loops < rows && 2*mixed <= rows && (len(nodes) > 2 || rows == 2 || numbered == 0)
}
