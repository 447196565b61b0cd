package xlsxfile

import (
	"slices"
	"strings"

	"example.org/sacert/theory/modelfile/internal/pattern"
)

// period is the variable that holds the sampling period.
const period = "Ts"

var (
	// matrixCaption matches "A", "Ad =", "Matrix A", "A_matrix", "State matrix (A)", "A (3×3)" and "A: state matrix".
	matrixCaption = pattern.Lazy(`^(?:[\pL -]*(?i:matrix)[ _:,(-]*)?([A-Z]|[A-E]_?[a-z])\)?(?:[ _-]?(?i:matrix|mat))?(?: *[(\[].*[)\]])?(?: *[=:]| *[=:–-] [\pL -]*(?i:matrix).*)?$`)
	periodCaption = pattern.Lazy(`^(?i:t_?s|dt|sampl(e|ing)[ _]?(time|period)(,? (ts|dt))?)(?: *[(\[].*[)\]])? *[=:]?$`)
)

// captionIn returns the name that a text gives to a table, if any.
func captionIn(text string) string {
	if len(text) > 100 {
		return ""
	}
	if periodCaption().MatchString(text) {
		return period
	}
	if match := matrixCaption().FindStringSubmatch(text); match != nil {
		return match[1]
	}
	return ""
}

func (c cell) caption() string {
	if c.kind != text {
		return ""
	}
	return captionIn(c.text)
}

func isCaption(c cell) bool { return c.caption() != "" }

// findCaption returns the index of the cell that names a block, or -1. It is alone in a column left of the
// entries, or in the corner above the rows' labels, or alone in a row above the entries, the nearer the better.
func (b *block) findCaption() int {
	entries := b.entryBounds()
	inColumn := map[int]int{} // the number of cells beside the entries
	for _, c := range b.cells {
		if c.row >= entries.top && c.row <= entries.bottom && c.column < entries.left {
			inColumn[c.column]++
		}
	}
	beside := slices.IndexFunc(b.cells, func(c cell) bool {
		return c.row >= entries.top && c.row <= entries.bottom && inColumn[c.column] == 1 && isCaption(c)
	})
	above, start := -1, 0
	for _, row := range split(b.cells, rowOf, 0) {
		if row[0].row >= entries.top {
			break
		}
		corner := row[0].column < entries.left && (len(row[0].text) > 1 || !slices.ContainsFunc(row[1:], isCaption))
		described := len(row) == 2 && !isCaption(row[1]) && entries.right-entries.left > 1
		if isCaption(row[0]) && (len(row) == 1 || corner || described) {
			above = start
		}
		start += len(row)
	}
	// The label of a single row is no caption if one stands above it.
	if beside >= 0 && (above < 0 || entries.top < entries.bottom) {
		return beside
	}
	// The heading of a single column is none if one stands above it.
	if above > 0 && entries.left == entries.right && b.cells[above].row == entries.top-1 && isCaption(b.cells[above-1]) {
		return above - 1
	}
	return above
}

// takeCaption names a block by its caption. On a sheet that is named for a matrix, a bare letter is a label.
func (b *block) takeCaption(onlyBlock bool) {
	i := b.findCaption()
	if i < 0 {
		return
	}
	c := b.cells[i]
	name, sheetName := c.caption(), b.sheet.variableName()
	namedSheet := captionIn(sheetName) != "" && (onlyBlock || strings.Contains("ABCDE", sheetName[:1]))
	switch {
	case name == period && countEntries(b.cells) > 1:
		return
	case namedSheet && name != sheetName && (onlyBlock || name != period && name == c.text):
		return
	}
	b.name = name
	b.captioned = !namedSheet || name != sheetName
	b.titles = append(b.titles, c)
	b.cells = slices.Delete(slices.Clone(b.cells), i, i+1)
}
