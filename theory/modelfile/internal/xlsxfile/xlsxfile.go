// Package xlsxfile finds the tables in an Excel workbook, and hands each to package table.
//
// Package xlsxreader gives the cells' stored values. It trusts its input, and passes over
// formulas and merged cells, so each part is first scanned here for those and for its size.
package xlsxfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"example.org/sacert/internal/words"
	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/workspace"
)

// Recognize reports whether a file begins like the ZIP archive of a spreadsheet.
func Recognize(head []byte) bool {
	const nameStart = 30 // in the header of the first member
	if !bytes.HasPrefix(head, []byte("PK\x03\x04")) || len(head) < nameStart {
		return false
	}
	nameEnd := min(len(head), nameStart+int(head[26])+int(head[27])<<8)
	marks := []string{"xl/worksheets/", "xl/workbook.", "[Content_Types].xml", "vnd.oasis.opendocument", "META-INF/manifest.xml"}
	return !bytes.HasSuffix(head[:nameEnd], []byte(".npy")) &&
		slices.ContainsFunc(marks, func(mark string) bool { return bytes.Contains(head, []byte(mark)) })
}

// Parse lists the tables of a workbook, each named by its caption or its sheet.
// The only table of a workbook has no name, unless that says which matrix it is.
func Parse(file *io.SectionReader) ([]workspace.Variable, error) {
	book, err := open(file)
	if err != nil {
		return nil, err
	}
	sheets, err := book.sheets()
	if err != nil {
		return nil, err
	}
	var blocks []*block
	var others []workspace.Variable
	for _, s := range sheets {
		names := s.nameList()
		switch {
		case s.problem != nil:
			others = append(others, workspace.Variable{Name: s.variableName(), Class: "unreadable sheet", Problem: s.problem})
		case names != nil:
			others = append(others, workspace.Strings(s.name, names...))
		default:
			blocks = append(blocks, s.blocks(&book.budget)...)
		}
	}
	blocks = withPeriod(withoutHidden(blocks), sheets)
	if len(blocks) > maxTables {
		return nil, fmt.Errorf("the workbook holds more than the limit of %d tables; copy the matrices alone to a new one", maxTables)
	}
	if len(blocks)+len(others) == 0 {
		blocks = tableOfWords(sheets)
	}
	if len(blocks)+len(others) == 0 {
		return nil, errors.New("the workbook has no numbers; put each matrix on a sheet named A, B or C")
	}
	makeNamesDistinct(blocks)
	if len(blocks) == 1 && len(others) == 0 && !blocks[0].isNamed() {
		blocks[0].name = ""
	}
	var vars []workspace.Variable
	for _, b := range blocks {
		v, err := b.variable(&book.budget)
		if err != nil {
			return nil, err
		}
		vars = append(vars, v)
	}
	return append(vars, others...), nil
}

// tableOfWords returns the one visible sheet that has several rows and columns, which may list edges between named nodes.
func tableOfWords(sheets []*sheet) (blocks []*block) {
	for _, s := range sheets {
		area := boundsOf(s.cells)
		if !s.hidden && area.top < area.bottom && area.left < area.right {
			blocks = append(blocks, &block{sheet: s, name: s.name, cells: s.cells})
		}
	}
	if len(blocks) > 1 {
		return nil
	}
	return blocks
}

// withoutHidden keeps of the hidden tables those that the visible ones need: a part of the model that they lack.
func withoutHidden(blocks []*block) []*block {
	visible := map[string]bool{}
	model := false
	for _, b := range blocks {
		if !b.sheet.hidden {
			visible[b.name] = true
			model = model || b.isNamed()
		}
	}
	return slices.DeleteFunc(blocks, func(b *block) bool {
		return b.sheet.hidden && len(visible) > 0 && (!model || !b.isNamed() || visible[b.name])
	})
}

// withPeriod adds a sampling period from a list of parameters, if the workbook has an A and no other period.
// A word that stands in the workbook twice may be the name of a state, as Ts is of a temperature.
func withPeriod(blocks []*block, sheets []*sheet) []*block {
	has := func(name string) bool {
		return slices.ContainsFunc(blocks, func(b *block) bool { return b.name == name })
	}
	if !has("A") || has(period) {
		return blocks
	}
	uses := map[string]int{}
	for _, s := range sheets {
		for _, c := range s.cells {
			if c.kind == text && c.caption() == period {
				uses[c.text]++
			}
		}
	}
	for _, b := range slices.Clone(blocks) {
		if b.isNamed() {
			continue
		}
		for _, row := range split(b.cells, rowOf, 0) {
			i := slices.IndexFunc(row, func(c cell) bool { return uses[c.text] == 1 })
			if i >= 0 && i+1 < len(row) && row[i+1].kind != text && countEntries(row[i:]) == 1 {
				blocks = append(blocks, &block{sheet: b.sheet, name: period, captioned: true, cells: row[i+1:], titles: row[i : i+1]})
			}
		}
	}
	return blocks
}

// makeNamesDistinct makes each sheet a struct if a caption is used twice, and refuses two tables that still share a name.
func makeNamesDistinct(blocks []*block) {
	repeated := func(b *block) bool {
		return slices.ContainsFunc(blocks, func(other *block) bool { return other != b && other.name == b.name })
	}
	var scoped []*sheet
	for _, b := range blocks {
		elsewhere := func(other *block) bool { return other.name == b.name && other.sheet != b.sheet }
		if b.captioned && slices.ContainsFunc(blocks, elsewhere) {
			scoped = append(scoped, b.sheet)
		}
	}
	for _, b := range blocks {
		if b.captioned && slices.Contains(scoped, b.sheet) {
			b.name = workspace.Join(b.sheet.name, b.name)
		}
	}
	for _, b := range blocks {
		if repeated(b) {
			b.problem = fmt.Errorf("more than one table is named %.40s, among them that at %s; rename or remove the others", b.name, b.place())
		}
	}
}

var (
	listName    = pattern.Lazy(`^(state|input|output|actuator|sensor|node)(s|names?|labels?)$`)
	listHeading = pattern.Lazy(`^(state|input|output|actuator|sensor|node)?(s|names?|labels?)?$`)
)

// nameList returns the one row or column of names on a sheet such as "states", without its heading.
func (s *sheet) nameList() (names []string) {
	area := boundsOf(s.cells)
	if !listName().MatchString(words.Fold(s.name)) || countEntries(s.cells) > 0 || area.top != area.bottom && area.left != area.right {
		return nil
	}
	for i, c := range s.cells {
		if i > 0 || len(c.text) < 2 || !listHeading().MatchString(words.Fold(c.text)) {
			names = append(names, c.text)
		}
	}
	return names
}

// variableName returns the matrix that a sheet's name speaks of, or else that name.
func (s *sheet) variableName() string {
	if name := captionIn(s.name); name != "" {
		return name
	}
	if name := captionIn(strings.ToUpper(s.name)); len(name) == 1 {
		return name
	}
	return s.name
}
