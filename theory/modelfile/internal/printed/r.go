package printed

import (
	"fmt"
	"slices"
	"strings"

	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/workspace"
)

var (
	columnIndex = pattern.Lazy(`^\[,\d+\]$`)
	rowIndex    = pattern.Lazy(`^\[\d+,\]$`)
	vectorStart = pattern.Lazy(`^(>.*\n)*\s*\[1\] +[-\d]`)
	omitted     = pattern.Lazy(`^\s*\[ reached `)
)

// isHeading reports whether a line heads a block of columns. R and pandas leave blank the corner above the rows' labels.
func isHeading(line string, fields []string) bool {
	return columnIndex().MatchString(fields[0]) || line[0] == ' ' && !rowIndex().MatchString(fields[0])
}

// isR reports whether a text has R's indices, or labelled rows that go on under a second heading.
func isR(head string) bool {
	var headings [][]string
	firstLabel := ""
	afterHeading := false
	for line := range strings.Lines(head) {
		fields := strings.Fields(line)
		switch {
		case isBlank(line):
		case columnIndex().MatchString(fields[0]) || rowIndex().MatchString(fields[0]):
			return true
		case isHeading(line, fields) && !afterHeading:
			headings = append(headings, withoutBackslash(fields))
			afterHeading = true
		case headings == nil || line[0] == ' ' || len(fields) != len(headings[len(headings)-1])+1:
			return false
		case len(headings) > 1:
			return fields[0] == firstLabel && !slices.Equal(headings[0], headings[1])
		case afterHeading:
			firstLabel = fields[0]
			afterHeading = false
		}
	}
	return false
}

// withoutBackslash drops the mark by which pandas says that more columns follow.
func withoutBackslash(fields []string) []string {
	return slices.DeleteFunc(fields, func(field string) bool { return field == `\` })
}

// fromR reads blocks of columns, each with a heading and with the same labels on its rows.
func fromR(text string) (string, error) {
	var blocks [][]row // the first row of each is its heading
	var labels []string
	lines := workspace.Lines{Rest: text}
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		fields := withoutBackslash(strings.Fields(line))
		switch {
		case len(fields) == 0 || isBlank(line):
			continue
		case omitted().MatchString(line):
			return "", errShortened(lines.Number, "write.csv")
		case isHeading(line, fields):
			blocks = append(blocks, []row{{lines.Number, fields}})
			continue
		case blocks == nil:
			return "", errUnexpected(lines.Number, line)
		}
		block := &blocks[len(blocks)-1]
		start := len(fields) - len((*block)[0].cells)
		if start < 1 || start > 1 && rowIndex().MatchString(fields[0]) {
			return "", lines.Errorf("the row does not have one entry under each heading; copy the matrix again, or save it with write.csv")
		}
		label := strings.Join(fields[:start], " ")
		if len(blocks) == 1 {
			labels = append(labels, label)
		}
		i := len(*block) - 1
		if i >= len(labels) || label != labels[i] || rowIndex().MatchString(label) && label != fmt.Sprintf("[%d,]", i+1) {
			return "", lines.Errorf("the row %.30q is out of place; copy the whole of one matrix again", label)
		}
		*block = append(*block, row{lines.Number, fields[start:]})
	}
	if labels == nil {
		return "", workspace.ErrTruncated
	}
	rows, err := sideBySide(blocks)
	if err != nil {
		return "", err
	}
	return labelled(rows, labels)
}

// labelled writes rows under their heading, keeping the names and dropping R's indices.
func labelled(rows []row, labels []string) (string, error) {
	quote := func(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }
	heading := rows[0].cells
	indexed := columnIndex().MatchString(heading[0])
	for j, name := range heading {
		if indexed && name != fmt.Sprintf("[,%d]", j+1) {
			return "", fmt.Errorf("the heading %.20s stands over column %d; copy the whole of one matrix again", name, j+1)
		}
	}
	if !rowIndex().MatchString(labels[0]) {
		for i, label := range slices.Insert(labels, 0, "") {
			rows[i].cells = slices.Insert(rows[i].cells, 0, label)
		}
	}
	if indexed {
		rows = rows[1:]
	}
	for _, r := range rows {
		for j, cell := range r.cells {
			if !isNumber(cell) {
				r.cells[j] = quote(cell)
			}
		}
	}
	return write(rows, ","), nil
}

// fromRVector reads a vector, each of whose lines begins with the index of its first entry. It becomes a column.
func fromRVector(text string) (string, error) {
	var rows []row
	lines := workspace.Lines{Rest: text}
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		fields := strings.Fields(line)
		switch {
		case isBlank(line):
			continue
		case omitted().MatchString(line):
			return "", errShortened(lines.Number, "write.csv")
		case fields[0] != fmt.Sprintf("[%d]", len(rows)+1) || !allNumbers(fields[1:]):
			return "", errUnexpected(lines.Number, line)
		}
		for _, entry := range fields[1:] {
			rows = append(rows, row{lines.Number, []string{entry}})
		}
	}
	return write(rows, " "), nil
}
