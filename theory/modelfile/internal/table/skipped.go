package table

import (
	"fmt"
	"slices"
	"strings"

	"example.org/sacert/theory/modelfile/internal/pattern"
)

// This file looks at the lines that are passed over, for a factor or a row that would be lost with them.

// scaleTitle matches a text that gives a factor for the entries. In its parts, POWER is a power of ten
// with an exponent, and ROUND one that is written out. A size, as in "10 x 100", and a quantity, as in "2.5 × 10^3", are none.
var scaleTitle = pattern.Lazy("(?i)" + strings.NewReplacer(
	"POWER", `(10 ?(\^|\*\*) ?[-+−({]*\d+[)}]?|10[⁻⁺]?[⁰¹²³⁴-⁹]+|10[-−]\d+|1([.,]0*)?e[-+−]?\d+)`,
	"ROUND", `(10+|10{0,2}([,. ]000)+|0[.,]0*1)`,
).Replace(strings.Join([]string{
	`common.scale.factor|scal(e|ing).factor\D{0,8}\d|\bscale ?[:=] ?(POWER|ROUND)`,
	`(^|[(\[=:]|(^|\D) )[x×*·] ?POWER`,
	`(^|[(\[]|\b([a-e]|values|entries|matrix) )(x |[×*·] ?)ROUND *($|[)\]])|[(\[]x(10{2,}|0[.,]0*1)[)\]]`,
	`(^|[ =:(\[])(POWER|ROUND|10\d)( x| ?[×*·]) *($|[(\[])|^POWER ?[×*]`,
	`\b((multipl(y|ied)|divided?|scaled?) by|units of) (POWER|ROUND)($|[ ).,;])|\bin (thousand|million)(th)?s($|[).,;])`,
}, "|")))

// CheckTitle refuses a title or a comment that gives a factor for the entries.
func CheckTitle(title string, line int) error {
	title = strings.Join(strings.Fields(title), " ")
	if scaleTitle().MatchString(title) {
		return fmt.Errorf("line %d holds %.40q, which may be a factor for the entries; multiply them by it, and remove the line", line, title)
	}
	return nil
}

// IsEntries reports whether a line has only numbers, or what stands in place of them, and is not a mere rule.
func IsEntries(line string) bool {
	cells := strings.FieldsFunc(line, func(c rune) bool { return strings.ContainsRune(" \t,;|", c) })
	return !slices.ContainsFunc(cells, isText) && slices.ContainsFunc(cells, func(cell string) bool { return strings.Trim(cell, "-–.#") != "" })
}

// remarkWord matches the start of a closing remark.
var remarkWord = pattern.Lazy(`(?i)^(notes?|sources?|end|remarks?|comments?|legend|generated|exported|printed|page)\b|:( |$)|\.$|^\*`)

// checkSkipped goes through the comments and the closing remarks.
func (m *Matrix) checkSkipped(s Sheet, lay *layout, want Want) error {
	inRemarks := false
	for row := range s.Rows() {
		if !row.Comment && (row.Line < lay.firstLine || row.beginsWithDigit()) {
			continue
		}
		cells, _ := trim(row.Cells(nil))
		row.afterGap = row.afterGap || inRemarks
		if !row.Comment && (len(cells) == 0 || slices.Equal(cells, lay.header) || !s.closingRemark(lay, row, cells)) {
			continue
		}
		inRemarks = inRemarks || !row.Comment
		err := CheckTitle(strings.Join(cells, " "), row.Line)
		switch {
		case err != nil, want.rowsKnown(m.Shape[1]):
		case row.Comment:
			err = m.checkComment(lay, row)
		default:
			err = m.checkRemark(lay, row)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r Row) beginsWithDigit() bool {
	text := strings.TrimLeft(r.text, " \t-")
	return text != "" && text[0] >= '0' && text[0] <= '9'
}

// checkRemark refuses a closing line that looks like a row with a label, and notes one that only has a row's cells.
func (m *Matrix) checkRemark(lay *layout, row Row) error {
	all := row.Cells(nil)
	cells, from := trim(all)
	fills := len(all) >= lay.to && from+len(cells) <= lay.to+lay.notes
	switch first := cells[0]; {
	case remarkWord().MatchString(first):
	case lay.labelled && from == lay.from-1 && (lay.likeLabel(first) || fills && row.separator != ' ' && len(strings.Fields(first)) <= 2):
		return errNoEntries(row.Line, first)
	case fills && (lay.labelled || len(cells) == lay.to-lay.from && len(cells) > 1):
		m.doubt("has no numbers on line %d, which was taken as a remark; if it is a row, write numbers there", row.Line)
	}
	return nil
}

// errorMark matches a spreadsheet's error in any language, as in #NV and #ДЕЛ/0!.
var errorMark = pattern.Lazy(`^#[¡¿]?\p{Lu}[\p{Lu}/0._]+[!?]?$`)

// checkComment looks at a comment that admitMarkedRows will not make a row.
func (m *Matrix) checkComment(lay *layout, row Row) error {
	all := row.Verbatim().Cells(nil)
	cells, _ := trim(all)
	width := lay.to - lay.from
	const remark = "has a comment on line %d that is shaped like a row, and was not read; if it is a row, remove its mark and write its numbers"
	switch {
	case len(cells) == 0:
	case lay.labelled:
		if row.separator != ' ' && row.Line > lay.firstLine && len(all) == lay.to && !row.spacedLikeProse() && !lay.fillsRow(row) {
			m.doubt(remark, row.Line)
		}
	case len(cells) == width && width > 1 && errorMark().MatchString(cells[0]) && !slices.ContainsFunc(cells[1:], func(cell string) bool { return isText(cell) && cell != cells[0] }):
		return fmt.Errorf("line %d begins with %.30q, which is not a number; correct or remove it", row.Line, cells[0])
	case row.Line > lay.firstLine && endsLikeRow(row.Cells(nil), width),
		width == 1 && strings.HasPrefix(cells[0], "###") && row.text == "":
		m.doubt(remark, row.Line)
	}
	return nil
}
