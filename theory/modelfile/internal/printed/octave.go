package printed

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/table"
	"example.org/sacert/theory/modelfile/internal/workspace"
)

// The lines that Octave and MATLAB print around the entries, without their outer blanks.
var (
	nameLine    = pattern.Lazy(`^[A-Za-z_][\w.]*(\(:,:,\d+\))? *=$|^[A-Za-z_]\w* *= *\d+[×x]\d+$`)
	kindLine    = pattern.Lazy(`^((Diagonal|Permutation) Matrix|\d+[×x]\d+ [a-z0-9 ]+ (matrix|array|vector))$`)
	scaleLine   = pattern.Lazy(`^(?:Common scale factor is +(\S+)|([-+.\deE]+) *\*)$`)
	columnsLine = pattern.Lazy(`^Columns? (\d+)(?: (?:through|and|to) (\d+))?:?$`)
	sparseLine  = pattern.Lazy(`^(Compressed Column Sparse.*|\(\d+, ?\d+\) +(-> +)?\S+)$`)

	// columnTitle, with no other heading, is the name that a spreadsheet gives a column.
	columnTitle = pattern.Lazy(`^Column \d+$`)

	// scalarLine is the whole output for a 1×1 matrix in Octave.
	scalarLine = pattern.Lazy(`^[A-Za-z_][\w.]* = +(\S+)$`)
)

// isOctave reports whether one of those lines comes before the first row of numbers, with only titles above it.
func isOctave(head string) bool {
	if match := scalarLine().FindStringSubmatch(strings.TrimSpace(head)); match != nil {
		return isNumber(match[1])
	}
	for line := range strings.Lines(head) {
		line = strings.TrimSpace(line)
		switch {
		case isBlank(line):
		case nameLine().MatchString(line):
			return !strings.ContainsAny(head, "[{") // or else it is a script
		case columnTitle().MatchString(line) && strings.Count(head, "Column") == 1:
			return false
		case kindLine().MatchString(line), scaleLine().MatchString(line), columnsLine().MatchString(line), sparseLine().MatchString(line):
			return true
		case strings.ContainsAny(line[:1], "#%"):
		case strings.ContainsAny(line, "[{0123456789"):
			return false
		}
	}
	return false
}

// A display is the output for one matrix, as far as it has been read.
type display struct {
	blocks   [][]row
	named    bool // a name or a kind has been printed; what came before it was a title
	scaled   bool
	exponent int  // of the common scale factor, a power of ten
	columns  int  // the last one that a heading has announced
	width    int  // of the rows under that heading
	opened   bool // that heading has no row yet
}

func fromOctave(text string) (string, error) {
	if match := scalarLine().FindStringSubmatch(strings.TrimSpace(text)); match != nil {
		return match[1], nil
	}
	var d display
	lines := workspace.Lines{Rest: text}
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		if err := d.read(line, lines.Number); err != nil {
			return "", err
		}
	}
	if d.blocks == nil || d.opened {
		return "", errors.New("the printed matrix ends before its numbers; copy the whole of it again")
	}
	rows, err := sideBySide(d.blocks)
	return write(rows, " "), err
}

func (d *display) read(raw string, number int) error {
	line := strings.TrimSpace(raw)
	begun := d.blocks != nil || d.opened
	fields := strings.Fields(line)
	if (d.scaled || d.columns > 0) && len(fields) > 0 && allNumbers(fields) {
		return d.addRow(fields, number)
	}
	if heading := columnsLine().FindStringSubmatch(line); heading != nil {
		return d.openBlock(heading, number)
	}
	switch scale := scaleLine().FindStringSubmatch(line); {
	case isBlank(line):
	case sparseLine().MatchString(line):
		return fmt.Errorf("line %d is from a sparse matrix as Octave or MATLAB prints it; print full(A) instead, or run save('model.mat', 'A', 'B', 'C', '-v7')", number)
	case scale != nil && !begun && !d.scaled:
		return d.setScale(scale[1]+scale[2], number)
	case scale != nil, nameLine().MatchString(line) && begun:
		return errUnexpected(number, line)
	case nameLine().MatchString(line), kindLine().MatchString(line) && !begun:
		d.named = true
	case d.scaled || d.columns > 0:
		if !strings.ContainsAny(line[:1], "#%") {
			return errUnexpected(number, line)
		}
	case d.named:
		// With nothing to scale or join, the rows are left to the reader of tables.
		d.append(row{number, []string{raw}})
	case table.IsEntries(line):
		return errUnexpected(number, line)
	default:
		return table.CheckTitle(line, number)
	}
	return nil
}

func (d *display) setScale(factor string, number int) error {
	v, _ := workspace.ParseFloat(factor)
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', -1, 64), "e")
	if digits != "1" {
		return fmt.Errorf("line %d has the scale factor %.20q, which is not a power of ten; multiply the entries by it, and remove the line", number, factor)
	}
	d.exponent, _ = strconv.Atoi(exponent)
	d.scaled = true
	return nil
}

func (d *display) openBlock(heading []string, number int) error {
	first, _ := strconv.Atoi(heading[1])
	last, err := strconv.Atoi(heading[2])
	if err != nil {
		last = first
	}
	if first != d.columns+1 || last < first || d.opened || d.columns == 0 && d.blocks != nil {
		return fmt.Errorf("line %d heads column %d, which does not follow the columns above it; copy the whole of one matrix again", number, first)
	}
	d.columns, d.width = last, last-first+1
	d.opened = true
	return nil
}

// addRow scales by writing an exponent, so that each entry is rounded only once.
func (d *display) addRow(fields []string, number int) error {
	if d.columns > 0 && len(fields) != d.width {
		return fmt.Errorf("line %d has %d entries under a heading for %d columns; copy the matrix again", number, len(fields), d.width)
	}
	for i, field := range fields {
		if d.scaled && strings.ContainsAny(field, "eEdD") {
			return fmt.Errorf("line %d has %.20s under a common scale factor, which may or may not apply to it; write the entries out, and remove the factor", number, field)
		}
		if finite := !strings.ContainsAny(field, "nN"); d.scaled && finite {
			fields[i] += "e" + strconv.Itoa(d.exponent)
		}
	}
	d.append(row{number, []string{strings.Join(fields, " ")}})
	return nil
}

func (d *display) append(r row) {
	if d.blocks == nil || d.opened {
		d.blocks = append(d.blocks, nil)
	}
	d.opened = false
	last := len(d.blocks) - 1
	d.blocks[last] = append(d.blocks[last], r)
}
