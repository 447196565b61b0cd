// Package table reads CSV, TSV and whitespace tables as people and spreadsheets
// save them: with titles, headers, row labels, blank rows and decimal commas.
package table

import (
	"iter"
	"slices"
	"strings"

	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/workspace"
)

// maxCells bounds the length of a row.
const maxCells = 1 << 20

// A Sheet is a text and the separator of its cells. A space stands for any run of blanks.
type Sheet struct {
	text      string
	Separator byte

	markedRows *layout // if set, comment lines that fill a row of it are rows
}

var (
	separatorLine = pattern.Lazy(`^"?(?i:sep)=(.)"?[,;\t]*\n`)
	leadingZero   = pattern.Lazy(`(?m)^([-+]?\d+,0|-0,)\d`)
	twoHeadings   = pattern.Lazy(`(?m)^([^#%\n]*\pL[^\n]*)?,[^\n]*\pL[^\n]*\n[-+]?\d`)
)

// Open finds the separator under which most of the text reads as numbers. One
// column with decimal commas looks like two of integers; preferOneColumn settles that.
func Open(text string, preferOneColumn bool) Sheet {
	if match := separatorLine().FindStringSubmatch(text[:min(len(text), 200)]); match != nil {
		return Sheet{text: "\n" + text[len(match[0]):], Separator: match[1][0]}
	}
	sample := text[:min(len(text), 1<<16)]
	if end := strings.LastIndexByte(sample, '\n'); len(sample) < len(text) && end > len(sample)/2 {
		sample = sample[:end]
	}
	best, bestScore, unsplit := byte(';'), 0, 0
	for _, separator := range []byte{'\t', ';', '|', ',', ' '} {
		score, splits := Sheet{text: sample, Separator: separator}.score()
		if separator == ' ' && 2*bestScore > score && (Sheet{text: sample, Separator: best}).regular() {
			break // the spaces are within cells
		}
		if splits && score > bestScore {
			best, bestScore = separator, score
		} else if !splits {
			unsplit = max(unsplit, score)
		}
	}
	if unsplit > bestScore || best == ',' && unsplit == bestScore && (preferOneColumn || leadingZero().MatchString(sample)) && !twoHeadings().MatchString(sample) {
		best = Sheet{text: sample}.bestForOneColumn()
	}
	return Sheet{text: text, Separator: best}
}

// bestForOneColumn returns the separator that pads the rows, or else one that does not occur.
func (s Sheet) bestForOneColumn() byte {
	best, bestScore := byte(';'), 0
	for _, s.Separator = range []byte{';', '\t', '|', ','} {
		if score, splits := s.score(); !splits && score > bestScore {
			best, bestScore = s.Separator, score
		}
	}
	return best
}

// score counts the bytes that read as numbers, and reports whether any number has a neighbour.
func (s Sheet) score() (score int, splits bool) {
	for row := range s.Rows() {
		if row.Comment {
			continue
		}
		cells, _ := trim(row.Cells(nil))
		for _, cell := range cells {
			if IsNumber(cell) {
				score, splits = score+len(cell)+1, splits || len(cells) > 1
			} else if cell == "" && s.Separator == '\t' {
				score-- // tabs that only align the columns are blanks
			}
		}
	}
	return score, splits
}

// regular reports whether all rows with a number have equally many cells, and no empty one between two others.
func (s Sheet) regular() bool {
	width := 0
	for row := range s.Rows() {
		cells, _ := trim(row.Cells(nil))
		if row.Comment || !strings.ContainsAny(row.text, "0123456789") || width == 0 && !slices.ContainsFunc(cells, IsNumber) {
			continue
		}
		if width > 0 && len(cells) != width || slices.Contains(cells, "") {
			return false
		}
		width = len(cells)
	}
	return width > 1
}

// A Row is a line that is not blank.
type Row struct {
	Line    int
	Comment bool // the line began with #, % or //, which has been removed

	text      string
	marked    string // a comment line with its mark
	separator byte
	afterGap  bool
}

// Rows returns the rows in order.
func (s Sheet) Rows() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		lines := workspace.Lines{Rest: s.text}
		blank := " \t\"" + string(rune(s.Separator))
		for gap := false; ; {
			rest := lines.Rest
			line, ok := lines.Next()
			if !ok {
				return
			}
			row := Row{Line: lines.Number, text: line, separator: s.Separator, afterGap: gap}
			gap = strings.TrimLeft(line, blank) == ""
			if gap {
				continue
			}
			row.text, row.Comment = s.uncomment(line)
			if row.Comment {
				row.marked = strings.TrimLeft(line, " \t")
				if s.markedRows != nil && s.markedRows.fillsRow(row) {
					row = row.Verbatim()
				}
			} else if s.opensQuote(line) {
				// A quoted cell goes on over the next few lines.
				if end := closingQuote(rest, len(line)); end > 0 {
					for len(rest)-len(lines.Rest) <= end {
						lines.Next()
					}
					row.text = rest[:len(rest)-len(lines.Rest)]
				}
			}
			if !yield(row) {
				return
			}
		}
	}
}

// opensQuote reports whether the last cell of a line begins with a quote that is not closed.
func (s Sheet) opensQuote(line string) bool {
	if strings.Count(line, `"`)%2 == 0 {
		return false
	}
	line = strings.ReplaceAll(line, `""`, "")
	i := strings.LastIndexByte(line, '"')
	return i == 0 || i > 0 && (line[i-1] == s.Separator || line[i-1] == ' ')
}

// closingQuote returns the offset of the end of the line on which the open quotes are closed, or 0.
func closingQuote(text string, from int) int {
	open := true
	for i := from; i < min(len(text), from+1<<16); i++ {
		if text[i] == '"' {
			open = !open
		}
		if !open && (text[i] == '\n' || i == len(text)-1) {
			return i
		}
	}
	return 0
}

// overflows reports whether a line is entries, of which the first is the #### of a spreadsheet's narrow column.
func (s Sheet) overflows(line string) bool {
	if !strings.HasPrefix(line, "###") {
		return false
	}
	cells, _ := trim(Row{text: line, separator: s.Separator}.Cells(nil))
	return len(cells) > 1 && !slices.ContainsFunc(cells, isText) && (s.Separator != ' ' || slices.ContainsFunc(cells, IsNumber))
}

// uncomment removes the mark of a comment line, or a remark at the end of a line of numbers.
func (s Sheet) uncomment(line string) (text string, comment bool) {
	bare := strings.TrimLeft(line, " \t")
	switch {
	case bare[0] == '#' && (!strings.HasPrefix(bare, "##") && missing().MatchString(bare[:min(len(bare), 20)]) || len(bare) > 1 && bare[1] == s.Separator && s.Separator != ' '):
		return line, false // a spreadsheet's #N/A, or the title of a column of row numbers
	case bare[0] == '#' && s.overflows(bare):
		return line, false
	case bare[0] == '#' || bare[0] == '%' || strings.HasPrefix(bare, "//") || strings.HasPrefix(bare, "```"):
		return strings.TrimLeft(bare, "#%/` "), true
	}
	for _, mark := range []string{"#", "%"} {
		data, remark, found := strings.Cut(line, mark)
		separator := string(s.Separator)
		inLabel := found && !strings.Contains(data, separator) && strings.Contains(remark, separator) && !IsNumber(strings.TrimSpace(data))
		if found && !inLabel && strings.HasSuffix(data, " ") && letter().MatchString(remark) && !word().MatchString(data) && !missing().MatchString(mark+remark) {
			return data, false
		}
	}
	return line, false
}

var (
	letter = pattern.Lazy(`^ *\pL`)
	word   = pattern.Lazy(`\pL\pL`)
)

// Cells appends the row's cells to buffer[:0], without quotes or outer spaces.
func (r Row) Cells(buffer []string) []string {
	cells, text := buffer[:0], strings.TrimRight(r.text, " \n")
	if r.separator != ';' {
		text = strings.TrimSuffix(text, ";") // as at the end of a row in MATLAB
	}
	for at := 0; len(cells) <= maxCells; at++ {
		for at < len(text) && (text[at] == ' ' || text[at] == '\t' && r.separator != '\t') {
			at++
		}
		if at >= len(text) && r.separator == ' ' {
			break
		}
		start, quoted := at, -1
		if at < len(text) && text[at] == '"' {
			quoted = endOfQuote(text, at)
			if quoted > 0 {
				at = quoted
			}
		}
		for at < len(text) && text[at] != r.separator && (text[at] != '\t' || r.separator != ' ') {
			at++
		}
		cell := text[start:at]
		if quoted > 0 && strings.TrimSpace(text[quoted+1:at]) == "" {
			cell = strings.ReplaceAll(text[start+1:quoted], `""`, `"`)
		}
		cells = append(cells, strings.TrimSpace(cell))
		if at >= len(text) {
			break
		}
	}
	return cells
}

func endOfQuote(text string, start int) int {
	for i := start + 1; i < len(text); i++ {
		if text[i] == '"' {
			if i+1 == len(text) || text[i+1] != '"' {
				return i
			}
			i++
		}
	}
	return -1
}

// trim drops the empty cells at both ends, and returns how many came first.
func trim(cells []string) (rest []string, offset int) {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	for offset < len(cells) && cells[offset] == "" {
		offset++
	}
	return cells[offset:], offset
}
