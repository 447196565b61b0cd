package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"example.org/sacert/theory/modelfile/internal/pattern"
)

// A layout says where in a sheet the matrix stands.
type layout struct {
	first, above line // its first row, and the line before that, if any
	firstLine    int
	from, to     int      // the columns of its numbers
	labelled     bool     // the column before them names the rows
	notes        int      // the columns of text after them
	header       []string // the cells of the row that names the columns
	names        []string
	otherHeader  []string // a second row of the header, or one with equal or empty cells
	emptyCorner  int      // a line of integers that was taken for a header because its first cell is empty
	doubtful     int      // a line that was passed over, although it is shaped like a row and has numbers

	// The numbers 0, 1, 2, … or 1, 2, 3, … may be entries or labels.
	topCounts, leftCounts counting
	secondLine            int
	shortHeader           bool // the line above has a word for each column but one
}

// counting describes a run of consecutive integers. Its length is 0 when there is none.
type counting struct{ first, length int }

func countingIn(cells []string) counting {
	first := 0
	if len(cells) > 0 && cells[0] == "1" {
		first = 1
	}
	for i, cell := range cells {
		if cell != strconv.Itoa(first+i) {
			return counting{}
		}
	}
	return counting{first, len(cells)}
}

// A line is one of the first rows, split and classified.
type line struct {
	Row
	cells          []string // without the empty ones at both ends
	from, to       int
	numbers, texts int
}

func (l line) labelled() bool { return isText(l.cells[0]) }

func (s Sheet) head() (head []line, err error) {
	total, numeric := 0, 0
	for row := range s.Rows() {
		if row.Comment {
			continue
		}
		l := line{Row: row}
		all := row.Cells(nil)
		if len(all) > maxCells {
			return nil, fmt.Errorf("line %d has more than the limit of %d columns; reduce the model first", row.Line, maxCells)
		}
		l.cells, l.from = trim(all)
		if len(l.cells) == 0 {
			continue
		}
		l.to = l.from + len(l.cells)
		// Dashes below a header are its underline, or say that the columns have no units.
		rule := numeric == 0 && len(head) > 0 && !slices.ContainsFunc(l.cells, IsNumber) && slices.ContainsFunc(l.cells, dashes().MatchString)
		for _, cell := range l.cells {
			if isText(cell) || rule {
				l.texts++
			} else if cell != "" {
				l.numbers++
			}
		}
		head = append(head, l)
		total = total + len(all)
		numeric = numeric + min(1, l.numbers)
		if numeric == 40 || len(head) == 1000 || total > maxCells {
			break
		}
	}
	return head, nil
}

var dashes = pattern.Lazy(`^:?[-–]+:?$`)

// cornerWord matches the usual titles of a column of row labels.
var cornerWord = pattern.Lazy(`^(?i:#|id|idx|index|no\.?|nr\.?|rows?|states?|nodes?|bus|regions?|names?|labels?|outputs?|sensors?|unnamed: 0)$`)

var errNoNumbers = errors.New("no numbers were found; give a MAT, NPZ, JSON, Octave, .m or Matrix Market file, or a table of numbers")

func (s Sheet) layout() (*layout, error) {
	head, err := s.head()
	if err != nil {
		return nil, err
	}
	// The last row that is mostly numbers shows what a row of the matrix looks like.
	model := -1
	for i, l := range head {
		if l.numbers > 0 && (model < 0 || l.texts <= 1 && l.numbers >= head[model].numbers || l.texts == 0) {
			model = i
		}
	}
	if model < 0 {
		return nil, errNoNumbers
	}
	start := 0
	for start < model && preamble(head[start:model+1]) {
		start++
	}
	above, body := head[:start], head[start:]
	for _, l := range above {
		// In a header, a factor is part of a column's unit.
		isTitle := l.texts > 0 && (l.numbers > 0 || len(l.cells) == 1 || s.Separator == ' ' || len(l.cells) < len(head[model].cells)-1)
		if err := CheckTitle(strings.Join(l.cells, " "), l.Line); isTitle && err != nil {
			return nil, err
		}
	}
	first := body[0]
	lay := &layout{labelled: head[model].labelled() || numberedByR(above, body)}
	if len(body) > 1 && numberedHeader(first, body[1]) && !slices.ContainsFunc(body[1:], line.beginsWithFraction) {
		if first.from > body[1].from && !body[1].labelled() {
			lay.emptyCorner = first.Line
		}
		above, body, lay.labelled = []line{first}, body[1:], true
		first = body[0]
	}
	lay.first, lay.firstLine = first, first.Line
	lay.from, lay.to = min(first.from, head[model].from), first.to
	if len(above) > 0 {
		lay.above = above[len(above)-1]
	}
	if lay.labelled {
		lay.from++
	}
	// Under a heading, a last column without any number holds notes.
	for len(above) > 0 && len(body) > 1 && above[len(above)-1].to == first.to && lay.notes < 3 && lay.to > lay.from+1 && !slices.ContainsFunc(body, func(l line) bool {
		return l.numbers > 0 && l.from < lay.to && l.to >= lay.to && !isText(l.cells[lay.to-1-l.from])
	}) {
		lay.to, lay.notes = lay.to-1, lay.notes+1
	}
	if lay.from >= lay.to {
		return nil, fmt.Errorf("line %d holds %.30q, which is not a row of numbers; correct or remove it", first.Line, first.cells[0])
	}
	if err := lay.findHeader(above, first); err != nil {
		return nil, err
	}
	if start > 0 && first.Line == head[start].Line && !first.afterGap && lay.header == nil {
		if last := head[start-1]; last.numbers > 0 && last.to == first.to {
			lay.doubtful = last.Line
		}
	}
	if len(body) > 1 && first.from <= lay.from {
		lay.secondLine = body[1].Line
		lay.topCounts = countingIn(first.cells[lay.from-first.from : max(lay.from, lay.to)-first.from])
	}
	if !lay.labelled && lay.to-lay.from > 1 {
		var left []string
		for _, l := range body {
			if l.numbers > 0 {
				left = append(left, l.cells[0])
			}
		}
		lay.leftCounts = countingIn(left)
		lay.shortHeader = len(above) > 0 && len(above[len(above)-1].cells) == len(first.cells)-1
	}
	return lay, nil
}

// preamble reports whether the first of the rows is a title, a header or a
// remark, given that the last is a row of the matrix.
func preamble(rows []line) bool {
	l, model := rows[0], rows[len(rows)-1]
	if l.numbers == 0 || l.texts > l.numbers && l.texts > model.texts+2 {
		return true
	}
	if !l.labelled() {
		return false
	}
	apart := false
	for _, next := range rows[1:] {
		apart = next.afterGap || next.numbers == 0
		if apart || !next.labelled() || next.to == model.to {
			break
		}
	}
	if model.labelled() {
		return apart && l.to != model.to
	}
	return apart || l.to != model.to || l.texts > 1 || strings.HasSuffix(l.cells[0], ":")
}

func (l line) beginsWithFraction() bool {
	v, _, _, ok := parse(l.cells[0])
	return ok && v != math.Trunc(v)
}

// numberedByR reports whether the first column holds numbers that label the rows, with no corner above
// them. R's write.table shows that by quotes or by its own names for the columns, and print by indenting them.
func numberedByR(above, body []line) bool {
	quoted := true
	var left []string
	for _, l := range body {
		if l.numbers == 0 {
			continue
		}
		rest, inQuotes := strings.CutPrefix(l.text, `"`+l.cells[0]+`"`)
		_, err := strconv.Atoi(l.cells[0])
		quoted = quoted && inQuotes && err == nil && len(l.cells) > 1 && !strings.Contains(rest, `"`)
		left = append(left, l.cells[0])
	}
	if quoted || len(above) == 0 {
		return quoted && distinct(left)
	}
	header, first := above[len(above)-1], body[0]
	if len(header.cells) != len(first.cells)-1 || header.numbers > 0 || first.afterGap || countingIn(left).length == 0 {
		return false
	}
	aligned := header.separator == ' ' && header.text[0] == ' ' && first.text[0] != ' ' && utf8.RuneCountInString(header.text) == len(first.text)
	return aligned || header.cells[0] == "V1" || header.cells[0] == "X1"
}

// numberedHeader reports whether a row of integers names the columns of the
// row below it, which has a label. pandas writes this by default.
func numberedHeader(l, below line) bool {
	names := l.cells
	if cornerWord().MatchString(names[0]) {
		names = names[1:]
	}
	if len(names) == 0 || len(below.cells) != len(names)+1 || !distinct(names) || !allIntegers(names) {
		return false
	}
	if len(names) == len(l.cells) && l.separator != ' ' && l.from != below.from+1 {
		return false
	}
	label := below.cells[0]
	titled := len(names) < len(l.cells)
	return isText(label) || titled && slices.Contains(names, label) || label == names[0] && (l.separator != ' ' || label == "0") || countingIn(names).length > 0 && label == "0"
}

func allIntegers(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool {
		_, err := strconv.Atoi(cell)
		return err != nil
	})
}

// namesMatrix reports whether a cell belongs to a title such as "A =" or "Input matrix".
func namesMatrix(cell string) bool {
	return strings.Contains(strings.ToLower(cell), "matrix") || cell == "="
}

func distinct(cells []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(cells)))) == len(cells)
}

// findHeader picks, from the rows above the matrix, the one that names its columns.
func (lay *layout) findHeader(above []line, first line) error {
	for i := len(above) - 1; i >= 0 && i >= len(above)-2; i-- {
		l, width := above[i], lay.to-lay.from
		if l.to == lay.to+lay.notes && len(l.cells) > lay.notes {
			l.cells, l.to = l.cells[:len(l.cells)-lay.notes], lay.to
		}
		names := l.cells
		title := slices.ContainsFunc(names, namesMatrix)
		corner := len(names) == width && width > 1 && !lay.labelled && cornerWord().MatchString(names[0])
		switch {
		case slices.ContainsFunc(names, dashes().MatchString):
			continue
		case title && !lay.labelled || l.numbers > 0 && l.texts > 0 && !lay.labelled && !corner:
			return nil
		case !lay.labelled && (corner || len(names) == width-1 && l.from == lay.from+1 && l.to == lay.to && (width > 2 || countingIn(first.cells[:1]).length > 0)):
			if i < len(above)-1 && lay.header != nil && !corner {
				return nil // a row of group names
			}
			lay.labelled, lay.from, lay.names, width = true, lay.from+1, nil, width-1
		case l.to > lay.to && l.from <= lay.from && l.separator != ' ' && i == len(above)-1 && !first.afterGap && !slices.Contains(names, ""):
			return fmt.Errorf("line %d names %d columns but line %d fills %d; fill or remove the others", l.Line, l.to-lay.from, first.Line, width)
		}
		if lay.labelled && len(names) == width+1 {
			names = names[1:]
		}
		if len(names) == width && distinct(names) && !slices.Contains(names, "") && (width > 1 || lay.names == nil && !first.afterGap) {
			lay.otherHeader = lay.names
			lay.header, lay.names = above[i].cells, cloneAll(names)
		} else if len(names) == width && width > 1 {
			lay.otherHeader = cloneAll(names)
		}
		if l.afterGap {
			break
		}
	}
	return nil
}

func cloneAll(cells []string) []string {
	names := make([]string, len(cells))
	for i, cell := range cells {
		names[i] = strings.Clone(cell)
	}
	return names
}
