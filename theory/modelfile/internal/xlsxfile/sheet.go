package xlsxfile

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/thedatashed/xlsxreader"

	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/table"
)

// A position is a cell's row and column, both from 1.
type position struct{ row, column int }

func (p position) String() string { return columnName(p.column) + strconv.Itoa(p.row) }

func columnName(column int) (name string) {
	for ; column > 0; column = (column - 1) / 26 {
		name = string(rune('A'+(column-1)%26)) + name
	}
	return name
}

func parsePosition(reference string) (p position, err error) {
	digits := strings.TrimLeft(reference, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	letters := reference[:len(reference)-len(digits)]
	p.row, err = strconv.Atoi(digits)
	p.column = xlsxreader.Cell{Column: letters}.ColumnIndex() + 1
	if err != nil || len(letters) > 3 || p.row < 1 || p.row > maxRows || p.column < 1 || p.column > maxColumns {
		return p, fmt.Errorf("a cell has the address '%s'", reference)
	}
	return p, nil
}

// A kind is what a cell holds. All but text stand where an entry is meant.
type kind uint8

const (
	text kind = iota
	number
	date
	errorValue
	uncalculated // a formula without a stored value
	merged       // a number in a merged range
)

type cell struct {
	position
	text string
	kind kind
}

func inReadingOrder(a, b cell) int { return cmp.Or(a.row-b.row, a.column-b.column) }

// A sheet has its filled cells in reading order.
type sheet struct {
	name    string
	hidden  bool
	cells   []cell
	problem error
}

func (w *workbook) sheets() (sheets []*sheet, err error) {
	seen := map[*zip.File]bool{}
	for _, name := range w.reader.Sheets {
		part := w.reader.GetSheetFileForSheetName(name)
		if seen[part] {
			return nil, errDamaged(errors.New("two sheets share " + part.Name))
		}
		seen[part] = true
		s := &sheet{name: name, hidden: w.hidden[name]}
		if s.cells, err = w.cells(name, part); err != nil {
			s.problem = fmt.Errorf("sheet %.40q: %w", name, errDamaged(err))
		}
		for _, c := range s.cells {
			if err := w.budget.spend(int64(len(c.text))); err != nil {
				return nil, err
			}
		}
		sheets = append(sheets, s)
	}
	return sheets, nil
}

// isoDate matches how xlsxreader gives a date. It also calls a text in a date's format a date.
var isoDate = pattern.Lazy(`^-?\d+-\d\d-\d\d|^T?\d\d:\d\d`)

func (w *workbook) cells(name string, part *zip.File) (cells []cell, err error) {
	s := sheetScan{book: w, special: map[position]cell{}, covered: map[position]bool{}}
	if err := scan(part, s.element, s.content); err != nil {
		return nil, err
	}
	if err := s.endCell(); err != nil {
		return nil, err
	}
	for row := range w.reader.ReadRows(name) { // to the end, so that its goroutine returns
		if row.Error != nil && err == nil {
			err = fmt.Errorf("row %d: %w", row.Index, row.Error)
		}
		for _, stored := range row.Cells {
			c := cell{position: position{stored.Row, stored.ColumnIndex() + 1}, text: strings.TrimSpace(stored.Value)}
			if _, special := s.special[c.position]; special {
				continue
			}
			switch {
			case stored.Type == xlsxreader.TypeDateTime && isoDate().MatchString(c.text):
				c.kind = date
			case table.IsNumber(c.text):
				c.kind = number
			}
			cells = append(cells, c)
		}
	}
	if err != nil {
		return nil, err
	}
	cells = slices.AppendSeq(cells, maps.Values(s.special))
	cells = slices.DeleteFunc(cells, func(c cell) bool { return c.kind == text && (c.text == "" || s.covered[c.position]) })
	for i, c := range cells {
		if _, inRange := s.covered[c.position]; inRange && c.kind == number {
			cells[i].kind = merged
		}
	}
	slices.SortFunc(cells, inReadingOrder)
	return cells, nil
}

// A sheetScan checks a sheet's XML, and gathers what xlsxreader does not tell.
type sheetScan struct {
	book    *workbook
	special map[position]cell
	covered map[position]bool // the cells of merged ranges; false for the one that is shown
	merges  int               // their area

	// The cell that is being read. Its column is 0 if there is none.
	at                 position
	cellType, value    string
	inline             strings.Builder
	isFormula, isTime  bool
	inlineRuns, values int
}

func (s *sheetScan) element(path []string, e xml.StartElement) error {
	switch e.Name.Local {
	case "row":
		row, _ := strconv.Atoi(attribute(e, "r"))
		if row <= s.at.row || len(path) != 3 {
			return fmt.Errorf("the row after row %d is out of order or has no number", s.at.row)
		}
		err := s.endCell()
		s.at = position{row: row}
		return err
	case "c":
		if len(path) > 3 && path[2] == "row" {
			return s.beginCell(attribute(e, "r"), attribute(e, "t"), attribute(e, "s"), len(path))
		}
	case "f":
		s.isFormula = s.isFormula || len(path) == 5 && path[3] == "c"
	case "v":
		s.values++
	case "r":
		s.inlineRuns++
	case "mergeCell":
		return s.merge(attribute(e, "ref"))
	}
	return nil
}

func (s *sheetScan) content(path []string, text string) {
	if len(path) < 5 || path[3] != "c" {
		return
	}
	switch name := path[len(path)-1]; {
	case name == "v" && s.value == "":
		s.value = text
	case name == "v":
		s.values++
	case name == "t" && !slices.Contains(path, "rPh"):
		s.inline.WriteString(text)
	}
}

func (s *sheetScan) beginCell(reference, cellType, style string, depth int) error {
	p, err := parsePosition(reference)
	if err != nil {
		return err
	}
	if p.row != s.at.row || p.column <= s.at.column || depth != 4 {
		return fmt.Errorf("cell %v is out of order", p)
	}
	if err := s.endCell(); err != nil {
		return err
	}
	index, _ := strconv.Atoi(style)
	*s = sheetScan{book: s.book, special: s.special, covered: s.covered, merges: s.merges, at: p, cellType: cellType}
	s.isTime = index >= 0 && index < len(s.book.timeStyles) && s.book.timeStyles[index]
	return nil
}

func (s *sheetScan) endCell() error {
	c := cell{position: s.at, text: s.value}
	numeric := s.cellType == "" || s.cellType == "n"
	switch {
	case c.column == 0:
		return nil
	case s.values > 1, s.cellType == "s" && strings.HasPrefix(s.value, "-"):
		return fmt.Errorf("cell %v has no valid value", s.at)
	case s.cellType == "e":
		c.kind = errorValue
	// A program that cannot calculate stores nothing, or a 0 and a request to calculate on opening.
	case s.isFormula && s.value == "" && (s.cellType != "str" || s.values == 0 || s.book.uncalculated),
		s.isFormula && s.value == "0" && s.book.uncalculated:
		c.kind = uncalculated
	case s.isTime && numeric && s.value != "":
		c.kind = date
	case s.cellType == "inlineStr" && s.inlineRuns > 0: // xlsxreader keeps the first run only
		c.text = strings.TrimSpace(s.inline.String())
		if table.IsNumber(c.text) {
			c.kind = number
		}
	default:
		return nil
	}
	s.special[s.at] = c
	return nil
}

func (s *sheetScan) merge(reference string) error {
	const maxMerged = 1 << 20
	from, to, _ := strings.Cut(reference, ":")
	first, err := parsePosition(from)
	if err != nil {
		return err
	}
	last, err := parsePosition(cmp.Or(to, from))
	if err != nil || first == last || last.row < first.row || last.column < first.column {
		return err
	}
	area := (last.row - first.row + 1) * (last.column - first.column + 1)
	s.merges += area
	if s.merges > maxMerged {
		return fmt.Errorf("more than %d cells are merged", maxMerged)
	}
	if err := s.book.budget.spend(int64(area)); err != nil {
		return err
	}
	for row := first.row; row <= last.row; row++ {
		for column := first.column; column <= last.column; column++ {
			s.covered[position{row, column}] = true
		}
	}
	s.covered[first] = false
	return nil
}
