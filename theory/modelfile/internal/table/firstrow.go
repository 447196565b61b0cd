package table

import (
	"fmt"
	"slices"

	"example.org/sacert/theory/modelfile/internal/pattern"
)

// This file tells a title or a header from a labelled first row that has no numbers.
// Where the number of rows is not known, as in C, no shape would show that one was lost.

var (
	// titleWord matches the first cell of a title, a header or a row of units, beyond those of cornerWord.
	titleWord = pattern.Lazy(`(?i)^([cy]|units?|steps?|time|signals?|channels?|measurements?|variables?|parameters?|model|[(\[].*[)\]])$|matrix|\btable\b|[=\\]|:$`)
	stateName = pattern.Lazy(`(?i)^(x|z|v|var|state|col|column)[ _(]?\d+\)?$`)
	digits    = pattern.Lazy(`\d+`)
)

// checkFirstRow refuses the line above a table with row labels if it may be a row of it.
func (lay *layout) checkFirstRow(want Want) error {
	l, first := lay.above, lay.first
	if want.rowsKnown(lay.to-lay.from) || !lay.labelled || l.cells == nil || l.from != lay.from-1 || !l.labelled() {
		return nil
	}
	label, rest := l.cells[0], l.cells[1:]
	if cornerWord().MatchString(label) || titleWord().MatchString(label) || dashes().MatchString(label) {
		return nil
	}
	// A title of several words, or a header without a corner, need not have a cell for each column.
	fills := len(l.Cells(nil)) >= lay.to && l.to <= lay.to+lay.notes
	namesStates := want.Like.Named || !slices.ContainsFunc(rest, func(cell string) bool { return !stateName().MatchString(cell) })
	isHeader := slices.Equal(l.cells, lay.header)
	switch {
	case lay.likeLabel(label) && (fills || len(rest) == 0):
	case lay.header != nil && !isHeader && (len(rest) == 0 || fills):
	case first.afterGap, !fills, isHeader && len(rest) > 0 && (namesStates || want.Cols == 0):
		return nil
	}
	return errNoEntries(l.Line, label)
}

// likeLabel reports whether a cell differs from the first row's label only in a number.
func (lay *layout) likeLabel(cell string) bool {
	return digits().MatchString(cell) && digits().ReplaceAllString(cell, "0") == digits().ReplaceAllString(lay.first.cells[0], "0")
}

func errNoEntries(line int, label string) error {
	return fmt.Errorf("line %d has the label %.30q but no row of numbers; write them, with 0 if that is meant, or if it is a title or a header, remove that label", line, label)
}
