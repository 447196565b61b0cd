package table

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/workspace"
)

// Style is how a table was written. The tables of one model usually share it.
type Style struct {
	Separator    byte // 0 for a single column
	DecimalPoint bool
	DecimalComma bool
	NumberedTop  bool // a first row numbers the columns
	NumberedLeft bool // a first column numbers the rows
	Named        bool // its rows or columns have names
}

// Want is what the caller knows of a table. It settles what the table alone
// leaves open. A size of 0 is unknown.
type Want struct {
	Rows, Cols int
	Square     bool
	Like       Style
	Names      []string // that its columns may have
}

// rowsKnown reports whether a lost row would show in the shape of a table of this width.
func (w Want) rowsKnown(width int) bool {
	return w.Square || w.Rows > 0 || w.Cols > 0 && w.Cols != width
}

// fixesRows reports whether a shape has the very number of rows that is wanted.
func (w Want) fixesRows(shape []int) bool {
	return shape[0] == w.Rows || w.Square && shape[0] == shape[1]
}

// A Matrix is the matrix in a table.
type Matrix struct {
	workspace.Variable
	Style   Style
	Remarks []string // guesses that the user should see, as phrases that follow the file's name

	OtherLabels Labels

	// RowDoubt is the remark, if any, by which there may be one row more or less.
	RowDoubt string
}

// Labels are those of a table that are not fit for names, because they count or repeat, or stand
// in a comment, a second header or a column of notes. They may still tell the order of the rows or columns.
type Labels struct{ Rows, Columns []string }

// Parse finds the matrix in a table.
func Parse(text string, want Want) (*Matrix, error) {
	like := want.Like
	decimalCommas := like.DecimalComma || (like.Separator == ';' || like.Separator == '\t') && !like.DecimalPoint
	sheet := Open(text, decimalCommas || want.Cols == 1 && like.Separator != ',')
	lay, err := sheet.layout()
	var plain *Matrix
	if err == nil {
		plain, err = sheet.matrix(*lay, want)
	}
	if err == nil && want.fixesRows(plain.Shape) {
		return plain, nil // so no comment is a row
	}
	marked, unclear := sheet.admitMarkedRows(lay)
	switch {
	case unclear != nil:
		return nil, unclear
	case marked == 0:
		return plain, err
	}
	if lay, err = sheet.layout(); err != nil {
		return nil, err
	}
	m, err := sheet.matrix(*lay, want)
	if err != nil {
		return nil, err
	}
	m.doubt("has a row on line %d whose label begins like a comment, and which was read; if it is a comment, remove it", marked)
	return m, nil
}

// doubt records a remark by which there may be one row more or less.
func (m *Matrix) doubt(format string, line int) {
	const maxRemarks = 5
	m.RowDoubt = fmt.Sprintf(format, line)
	m.Remarks = append(m.Remarks[:min(len(m.Remarks), maxRemarks-1)], m.RowDoubt)
}

// matrix reads the shape and the labels, given a first guess at the layout.
func (s Sheet) matrix(guess layout, want Want) (*Matrix, error) {
	lay := &guess
	if err := lay.checkFirstRow(want); err != nil {
		return nil, err
	}
	m := &Matrix{}
	if lay.to > 1 {
		m.Style.Separator = s.Separator
	}
	rows, err := s.count(lay)
	if err == nil && m.dropNumbering(lay, rows, want) {
		rows, err = s.count(lay)
	}
	if err != nil {
		return nil, err
	}
	if lay.from >= lay.to {
		return nil, fmt.Errorf("line %d has a label but no numbers; add them", lay.firstLine)
	}
	if want.Cols != 2 && !(want.Square && rows == 2) {
		m.takeIntegerLabels(s, lay)
	}
	m.Shape = []int{rows, lay.to - lay.from}
	if err := m.checkSkipped(s, lay, want); err != nil {
		return nil, err
	}
	if lay.emptyCorner > 0 && (want.Rows == rows+1 || want.Cols == m.Shape[1]+1) {
		return nil, fmt.Errorf("line %d, column %d is empty; write a number there, 0 if that is meant", lay.emptyCorner, lay.from)
	}
	m.readLabels(s, lay, want.Names)
	m.Style.Named = m.RowNames != nil || m.ColumnNames != nil
	if lay.doubtful > 0 {
		m.doubt("has words among the numbers of line %d, which was taken as a title; if it is a row, write numbers there", lay.doubtful)
	}
	if lay.notes > 0 {
		m.Remarks = append(m.Remarks, "has text after its numbers, which was not read")
	}
	sample := s.text[:min(len(s.text), 1<<16)]
	m.Style.DecimalComma = s.Separator != ',' && digitCommaDigit().MatchString(sample)
	m.Style.DecimalPoint = digitPointDigit().MatchString(sample)
	if m.Shape[1] == 1 && m.Style.DecimalComma && !want.Like.DecimalComma && want.Cols != 1 && !lay.labelled {
		m.Remarks = append(m.Remarks, "was read as one column with decimal commas")
	}
	if m.Shape[1] == 2 && want.Cols == 0 && s.Separator == ',' && !want.Square && !lay.labelled && lay.names == nil && couldBeDecimals(sample, want.Like) {
		m.Remarks = append(m.Remarks, "was read as two columns of integers; if its commas are decimal commas, write points instead")
	}
	m.Rounding = new(workspace.Rounding)
	m.Numbers = func() ([]float64, error) { return s.entries(lay, m.Shape, want.Like, m.Rounding) }
	return m, nil
}

// takeIntegerLabels takes the first of two columns for labels, if it has distinct integers and only the second has a heading.
func (m *Matrix) takeIntegerLabels(s Sheet, lay *layout) {
	heading := lay.above
	if lay.labelled || lay.to-lay.from != 2 || len(heading.cells) != 1 || heading.from != lay.from+1 || namesMatrix(heading.cells[0]) {
		return
	}
	labels := s.column(lay, lay.from)
	if !distinct(labels) || !allIntegers(labels) {
		return
	}
	lay.labelled = true
	lay.from++
	lay.names = cloneAll(heading.cells)
	m.Remarks = append(m.Remarks, "has a first column of integers without a heading, which was taken as labels; if it holds entries, give it a heading")
}

// readLabels sorts the labels of the rows and columns into names and others.
func (m *Matrix) readLabels(sheet Sheet, lay *layout, known []string) {
	if m.Shape[0] <= workspace.MaxVariables {
		m.readRowLabels(sheet, lay)
	}
	above := sheet.bestHeading(lay, slices.Concat(known, m.RowNames))
	switch {
	case countingIn(lay.names).length > 0:
		m.OtherLabels.Columns = lay.names
	case lay.names != nil:
		m.ColumnNames, m.OtherLabels.Columns = lay.names, lay.otherHeader
	case lay.otherHeader != nil:
		m.OtherLabels.Columns = lay.otherHeader
	case above.isHeader:
		m.ColumnNames = above.labels
		return
	default:
		m.OtherLabels.Columns = above.labels
	}
	if above.known == len(above.labels) && above.known > 1 && !slices.Equal(above.labels, m.ColumnNames) {
		m.OtherLabels.Columns = above.labels
	}
}

func (m *Matrix) readRowLabels(sheet Sheet, lay *layout) {
	if lay.labelled {
		m.RowNames = sheet.column(lay, lay.from-1)
	}
	if countingIn(m.RowNames).length > 0 {
		m.RowNames, m.OtherLabels.Rows = nil, m.RowNames
	} else if lay.notes > 0 {
		m.OtherLabels.Rows = sheet.column(lay, lay.to)
	}
}

var (
	digitCommaDigit = pattern.Lazy(`(?m)^[^#%\n]*\d,\d`)
	digitPointDigit = pattern.Lazy(`(?m)^[^#%\n]*\d\.\d`)
	notAFraction    = pattern.Lazy(`[.]|,[- ]|,\d*0\b`)
	longFraction    = pattern.Lazy(`,\d\d|(?m)^-?0,[2-9]`)
)

// couldBeDecimals reports whether two columns of integers look like one with decimal commas.
func couldBeDecimals(sample string, like Style) bool {
	return !notAFraction().MatchString(sample) && (like.Separator != ',' && !like.DecimalPoint || longFraction().MatchString(sample))
}

// dropNumbering takes a first row or column that counts for labels where only
// that gives the shape wanted, or where the model's other tables had the same.
// It reports whether it did.
func (m *Matrix) dropNumbering(lay *layout, rows int, want Want) bool {
	cols := lay.to - lay.from
	// A short run is too likely to be the entries of a matrix of the wrong shape.
	telling := func(c counting) bool { return c.length >= 4 || c.first == 0 && c.length >= 2 }
	top, left := lay.topCounts, lay.leftCounts
	if lay.names != nil && m.Style.Separator != ' ' && cols > 1 { // otherwise the names may be the words of a title
		top = counting{}
	}
	switch {
	case top.length == 0:
	case want.Square && rows == cols+1 && telling(top),
		want.Rows > 0 && rows == want.Rows+1 && (telling(top) || want.Like.NumberedTop),
		want.Rows == 0 && !want.Square && want.Like.NumberedTop:
		m.Style.NumberedTop, lay.firstLine, lay.names = true, lay.secondLine, nil
		m.Remarks = append(m.Remarks, "has a first row that counts the columns, which was taken as a header")
	case want.Rows == 0 && !want.Square && top.length >= 3:
		m.Remarks = append(m.Remarks, "has a first row that counts the columns, which was read as entries; if it is a header, remove it")
		if top.first == 0 { // as pandas writes
			m.RowDoubt = m.Remarks[len(m.Remarks)-1]
		}
	}
	switch {
	case left.length == 0 || m.Style.NumberedTop:
	case want.Square && cols == rows+1 && telling(left),
		want.Cols > 0 && cols == want.Cols+1 && (telling(left) || want.Like.NumberedLeft),
		want.Cols == 0 && !want.Square && want.Like.NumberedLeft:
		m.Style.NumberedLeft, lay.labelled, lay.from = true, true, lay.from+1
		if lay.names != nil {
			lay.names = lay.names[1:]
		}
		m.Remarks = append(m.Remarks, "has a first column that counts the rows, which was taken as labels")
	case want.Cols == 0 && want.Rows > 0 && (left.length >= 3 || lay.shortHeader && left.first == 1):
		m.Remarks = append(m.Remarks, "has a first column that counts the rows, which was read as entries; if it holds labels, remove it")
	}
	return m.Style.NumberedTop || m.Style.NumberedLeft
}

func (s Sheet) count(lay *layout) (rows int, err error) {
	for _, err := range s.body(lay) {
		if err != nil {
			return 0, err
		}
		rows++
	}
	return rows, nil
}

var total = pattern.Lazy(`^(?i:(grand |sub)?totals?|sum):?$`)

// body returns the rows of the matrix. It passes over comments, a repeated header and closing remarks.
func (s Sheet) body(lay *layout) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		var buffer []string
		remark := 0
		for row := range s.Rows() {
			if row.Comment || row.Line < lay.firstLine {
				continue
			}
			if !row.beginsWithDigit() {
				buffer = row.Cells(buffer)
				cells, _ := trim(buffer)
				if len(cells) == 0 || slices.Equal(cells, lay.header) {
					continue
				}
				if total().MatchString(cells[0]) {
					yield(row, fmt.Errorf("line %d is a row of totals; remove it, or rename it if it is a row of the matrix", row.Line))
					return
				}
				row.afterGap = row.afterGap || remark > 0 // a remark may go on over several lines
				if s.closingRemark(lay, row, cells) {
					remark = row.Line
					continue
				}
			}
			if remark > 0 {
				yield(row, fmt.Errorf("line %d is text between rows of numbers; remove it, and keep each matrix in a file of its own, such as A.csv, B.csv and C.csv in one folder", remark))
				return
			}
			if !yield(row, nil) {
				return
			}
		}
	}
}

// closingRemark reports whether a row cannot be a damaged row of the matrix.
func (s Sheet) closingRemark(lay *layout, row Row, cells []string) bool {
	if row.Line == lay.firstLine || !isText(cells[0]) {
		return false
	}
	if lay.labelled {
		return row.afterGap && !slices.ContainsFunc(cells, IsNumber)
	}
	words := 0
	for _, cell := range cells {
		if isText(cell) {
			words++
		}
	}
	return words == len(cells) && (row.afterGap || len(cells) != lay.to-lay.from) || s.Separator == ' ' && row.afterGap && words > 1
}

// column returns the cell of each row at an index, or nil if a row is too short.
func (s Sheet) column(lay *layout, index int) []string {
	var names, cells []string
	for row := range s.body(lay) {
		cells = row.Cells(cells)
		if len(cells) <= index {
			return nil
		}
		names = append(names, strings.Clone(cells[index]))
	}
	return names
}

func (s Sheet) entries(lay *layout, shape []int, like Style, rounding *workspace.Rounding) ([]float64, error) {
	count, err := workspace.Count(shape...)
	if err != nil {
		return nil, err
	}
	data := make([]float64, 0, min(count, len(s.text)/2+1))
	numbers := s.Numbers()
	numbers.rounding = rounding
	numbers.commaIsDecimal = numbers.commaIsDecimal || like.DecimalComma
	var cells []string
	for row := range s.body(lay) {
		cells = row.Cells(cells)
		if len(cells) > lay.to && len(cells) <= lay.to+lay.notes && !slices.ContainsFunc(cells[lay.to:], IsNumber) {
			cells = cells[:lay.to]
		}
		filled, offset := trim(cells)
		width := max(0, offset+len(filled)-lay.from)
		if width > shape[1] || len(cells) < lay.to || offset < lay.from-1 || offset < lay.from && !lay.labelled {
			return nil, s.ragged(row, lay, max(width, len(filled)-1), shape[1])
		}
		for j := lay.from; j < lay.to; j++ {
			v, err := numbers.Read(cells[j], row.Line, j)
			if err != nil {
				return nil, err
			}
			data = append(data, v)
		}
	}
	return data, numbers.Err()
}

func (s Sheet) ragged(row Row, lay *layout, width, want int) error {
	if width == want {
		return fmt.Errorf("line %d starts in another column than line %d; fill any empty cell, with 0 if that is meant", row.Line, lay.firstLine)
	}
	fix := "give every row the same length"
	if s.Separator == ',' && max(width, want) <= 2*min(width, want) {
		fix += ", and write any decimal commas as points"
	}
	return fmt.Errorf("line %d has %d entries but line %d has %d; %s", row.Line, width, lay.firstLine, want, fix)
}
