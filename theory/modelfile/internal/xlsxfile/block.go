package xlsxfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.org/sacert/internal/words"
	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/table"
	"example.org/sacert/theory/modelfile/internal/workspace"
)

// A block is the cells of one table, in reading order.
type block struct {
	sheet     *sheet
	name      string
	captioned bool // the name is not the sheet's
	cells     []cell
	titles    []cell // its caption and the text beside it, which are no part of the table
	core      bounds // of the piece with its entries
	remarks   []string
	problem   error
}

// isNamed reports whether the name says what the table is.
func (b *block) isNamed() bool {
	return captionIn(b.name) != "" || slices.Contains([]string{"actuators", "sensors", "schedule", "horizon"}, words.Fold(b.name))
}

func (b *block) entryBounds() bounds {
	return boundsOf(slices.DeleteFunc(slices.Clone(b.cells), func(c cell) bool { return !isEntry(c) }))
}

// place returns the address of the first entry, as in Sheet1@B2. A shell would expand the usual "!".
func (b *block) place() string {
	first := b.cells[slices.IndexFunc(b.cells, func(c cell) bool { return c.kind != text })]
	return fmt.Sprintf("%s@%v", b.sheet.name, first.position)
}

func (b *block) add(other *block) {
	b.cells = append(slices.Clip(b.cells), other.cells...)
	slices.SortFunc(b.cells, inReadingOrder)
	b.titles = append(b.titles, other.titles...)
	b.core.bottom = other.core.bottom
}

func (b *block) isOneTable(left *budget) bool {
	written, err := b.write(left)
	if err != nil {
		return false
	}
	m, err := table.Parse(written.Text, table.Want{Square: true})
	if err == nil {
		_, err = m.Numbers()
	}
	return err == nil
}

// variable gives a block as a variable. What is wrong with it is an error only if the model needs it.
func (b *block) variable(left *budget) (workspace.Variable, error) {
	v := workspace.Variable{Name: b.name, Class: "table"}
	if b.name == period || strings.HasSuffix(b.name, "."+period) {
		b.keepPeriodOnly()
	}
	if v.Problem = b.check(); v.Problem != nil {
		return v, nil
	}
	written, err := b.write(left)
	if err != nil {
		return v, err
	}
	v.Block = written
	m, err := table.Parse(written.Text, table.Want{})
	if err != nil {
		v.Problem = errors.New(written.Locate(err.Error()))
		return v, nil
	}
	v.Class, v.Shape, v.Numbers = "", m.Shape, m.Numbers
	return v, nil
}

var otherUnit = pattern.Lazy(`(?i)(^|[ (\[])([mµμun]s(ec)?|(milli|micro|nano)\w+|min(ute)?s?|h|hrs?|hours?|days?|k?Hz)($|[)\]])`)

// keepPeriodOnly takes the words away from a sampling period, which must be in seconds.
func (b *block) keepPeriodOnly() {
	if countEntries(b.cells) != 1 {
		return
	}
	i := slices.IndexFunc(b.cells, isEntry)
	for _, c := range slices.Concat(b.titles, b.cells) {
		if otherUnit().MatchString(c.text) && c.row >= b.cells[i].row-1 {
			b.problem = b.errorAt(c, "has %.30q; give the sampling period in seconds", c.text)
		}
	}
	b.cells = []cell{b.cells[i]}
	if b.cells[0].kind == merged {
		b.cells[0].kind = number
	}
}

func (b *block) errorAt(c cell, format string, args ...any) error {
	return fmt.Errorf("sheet %.40q, cell %v %s", b.sheet.name, c.position, fmt.Sprintf(format, args...))
}

// check refuses a cell that stands for an entry and is not one, and a factor that the table would not show.
func (b *block) check() error {
	if b.problem != nil {
		return b.problem
	}
	for _, c := range b.titles {
		if table.CheckTitle(c.text, 0) != nil {
			return b.errorAt(c, "holds %.40q, which may be a factor for the entries; multiply them by it, and remove it", c.text)
		}
	}
	entries := b.entryBounds()
	for _, row := range split(b.cells, rowOf, 0) {
		// One date, on a row without entries, belongs to a title or a remark.
		dates := len(slices.DeleteFunc(slices.Clone(row), func(c cell) bool { return c.kind != date }))
		dated := dates == 1 && countEntries(row) == 0 && (entries.left < entries.right || entries.isApart(row[0].row))
		for _, c := range row {
			switch {
			case c.kind == date && !dated:
				return b.errorAt(c, "is a date or a time; give it a number's format, and type the number again if it was changed")
			case c.kind == errorValue:
				return b.errorAt(c, "holds the error %.20q; correct its formula, or write a number there", c.text)
			case c.kind == uncalculated:
				return b.errorAt(c, "has a formula with no stored value; open the workbook in a spreadsheet program, recalculate it and save it")
			case c.kind == merged:
				return b.errorAt(c, "is a number in merged cells; unmerge them, and write a number in each")
			}
		}
	}
	return nil
}

// write gives the block as the text of a table. Empty rows shrink to one. Empty columns
// left of the entries go, and so does a title with a date, which could pass for a header.
func (b *block) write(left *budget) (*workspace.Block, error) {
	area, entries := boundsOf(b.cells), b.entryBounds()
	filled := map[int]bool{}
	for _, c := range b.cells {
		filled[c.column] = true
	}
	var columns []int
	for column := area.left; column <= area.right; column++ {
		if filled[column] || column > entries.left {
			columns = append(columns, column)
		}
	}
	rows := slices.DeleteFunc(split(b.cells, rowOf, 0), func(row []cell) bool {
		return entries.isApart(row[0].row) && slices.ContainsFunc(row, func(c cell) bool { return c.kind == date })
	})
	if err := left.spend(int64(len(rows)) * int64(len(columns))); err != nil {
		return nil, err
	}
	var out strings.Builder
	out.WriteString("sep=|\n")
	lines := []int{0} // the row of each line
	for i, row := range rows {
		if i > 0 && row[0].row > lines[len(lines)-1]+1 {
			out.WriteByte('\n')
			lines = append(lines, row[0].row-1)
		}
		lines = append(lines, row[0].row)
		for j, column := range columns {
			if j > 0 {
				out.WriteByte('|')
			}
			if len(row) > 0 && row[0].column == column {
				out.WriteString(row[0].quoted())
				row = row[1:]
			}
		}
		out.WriteByte('\n')
	}
	remarks := b.remarks
	if b.sheet.hidden {
		remarks = append(remarks, fmt.Sprintf("has the hidden sheet %.40q, which was read", b.sheet.name))
	}
	return &workspace.Block{Sheet: b.sheet.name, Text: out.String(), Remarks: remarks, Locate: locator(b.sheet.name, lines, columns)}, nil
}

var quoteEscapes = strings.NewReplacer(`"`, `""`, "\r\n", " ", "\n", " ", "\r", " ")

func (c cell) quoted() string {
	if c.kind == number {
		return c.text
	}
	return `"` + quoteEscapes.Replace(c.text) + `"`
}

// textPlace matches where a message of package table names a place, and the quoted cells in which it does not.
var textPlace = pattern.Lazy(`"(?:[^"\\]|\\.)*"|\blines? (\d+)(?:, column (\d+)| and (\d+))?|a file of its own, such as A\.csv, B\.csv and C\.csv in one folder`)

// locator returns a [workspace.Block.Locate], given the sheet's row for each line and its column for each of the text's.
func locator(sheet string, rows, columns []int) func(string) string {
	lookUp := func(list []int, digits string) int {
		i, _ := strconv.Atoi(digits)
		return list[min(max(i, 1), len(list))-1]
	}
	return func(message string) string {
		prefix := fmt.Sprintf("sheet %.40q, ", sheet)
		return textPlace().ReplaceAllStringFunc(message, func(found string) (place string) {
			switch parts := textPlace().FindStringSubmatch(found); {
			case found[0] == '"':
				return found
			case parts[1] == "":
				return "a sheet of its own, or under a caption such as A, B or C"
			case parts[2] != "":
				place = fmt.Sprintf("%scell %v", prefix, position{lookUp(rows, parts[1]), lookUp(columns, parts[2])})
			case parts[3] != "":
				place = fmt.Sprintf("%srows %d and %d", prefix, lookUp(rows, parts[1]), lookUp(rows, parts[3]))
			default:
				place = fmt.Sprintf("%srow %d", prefix, lookUp(rows, parts[1]))
			}
			prefix = ""
			return place
		})
	}
}
