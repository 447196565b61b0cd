// Package printed turns a matrix as Octave, MATLAB, NumPy or R prints it into a
// plain table. Each row stays on the line where it began, so that a later error
// names the right one.
package printed

import (
	"fmt"
	"slices"
	"strings"

	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/table"
	"example.org/sacert/theory/modelfile/internal/workspace"
)

// headSize is how much of a text tells its form.
const headSize = 1 << 14

// prompt matches a command that was copied along with its output, or a bare prompt.
var prompt = pattern.Lazy(`^\s*(>{1,3}|octave(:\d+)?>|In \[\d*\]:)(\s|$)`)

// Table returns the table that a printed matrix stands for, and any other text as it is.
func Table(text string) (string, error) {
	head := plainSpaces(text[:min(len(text), headSize)])
	var convert func(string) (string, error)
	switch {
	case isNumPy(head):
		convert = fromNumPy
	case isOctave(head):
		convert = fromOctave
	case vectorStart().MatchString(head):
		convert = fromRVector
	case isR(head):
		convert = fromR
	default:
		return text, nil
	}
	if err := checkComments(text); err != nil {
		return "", err
	}
	return convert(plainSpaces(text))
}

// checkComments refuses a factor in a comment, which the table would not keep.
func checkComments(text string) error {
	lines := workspace.Lines{Rest: text}
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		line = strings.TrimSpace(line)
		comment := strings.TrimLeft(line, "#%")
		if comment == line {
			continue
		}
		if err := table.CheckTitle(comment, lines.Number); err != nil {
			return err
		}
	}
	return nil
}

// plainSpaces undoes the no-break spaces of output that was copied from a web page.
func plainSpaces(text string) string { return strings.ReplaceAll(text, "\u00a0", " ") }

func isNumber(field string) bool {
	_, ok := workspace.ParseFloat(field)
	return ok
}

func allNumbers(fields []string) bool {
	return !slices.ContainsFunc(fields, func(field string) bool { return !isNumber(field) })
}

func isBlank(line string) bool { return strings.TrimSpace(line) == "" || prompt().MatchString(line) }

func errShortened(line int, fix string) error {
	return fmt.Errorf("line %d shows that entries were left out when the matrix was printed; save it with %s", line, fix)
}

func errUnexpected(line int, text string) error {
	return fmt.Errorf("line %d holds %.30q, which is no part of a printed real matrix; remove it, and keep each matrix in a file of its own, such as A.csv, B.csv and C.csv in one folder",
		line, strings.TrimSpace(text))
}

// A row is the cells that belong on one line of the table.
type row struct {
	line  int
	cells []string
}

// sideBySide joins the blocks of columns in which a wide matrix is printed. None may be empty.
func sideBySide(blocks [][]row) ([]row, error) {
	rows := blocks[0]
	for _, block := range blocks[1:] {
		if len(block) != len(rows) {
			return nil, fmt.Errorf("the columns from line %d on are not as long as those from line %d; copy the whole matrix again", block[0].line, rows[0].line)
		}
		for i := range rows {
			rows[i].cells = append(rows[i].cells, block[i].cells...)
		}
	}
	return rows, nil
}

// write puts each row on its line, or on the next one that is free.
func write(rows []row, separator string) string {
	var text strings.Builder
	line := 1
	for _, r := range rows {
		for ; line < r.line; line++ {
			text.WriteByte('\n')
		}
		text.WriteString(strings.Join(r.cells, separator))
		text.WriteByte('\n')
		line++
	}
	return text.String()
}
