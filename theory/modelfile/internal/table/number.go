package table

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/workspace"
)

var (
	// missing matches what programs and people write in place of a number.
	missing = pattern.Lazy(`^(?i:#N/A|#[A-Z/0]+[!?]|#{3,}$|(n/?a|null|none|nil|missing|<na>|[-–?.]+)$)`)

	// unevaluated matches fractions, percentages, complex numbers, accountants' negatives and
	// small formulas. They are meant as entries, and must not pass for a title or a label.
	unevaluated = pattern.Lazy(strings.ReplaceAll(
		`^(?i:(N|-?pi) ?[*/^] ?(N|pi)|N ?%|\(?NN[ij]\)?|\(\d*[.,]\d+\)|[\d.,]+-|-?pi|-?(sqrt|exp|log|sin|cos)\(N\))$`, "N", `[-+−]?[\d.,]+(e[-+]?\d+)?`))

	// A number with marks between its thousands. The groups are its digits and its fraction.
	groupedByCommas = pattern.Lazy(`^([-+−]?[1-9]\d{0,2}(?:,\d{3})+)(?:\.(\d*))?$`)
	groupedByPoints = pattern.Lazy(`^([-+−]?[1-9]\d{0,2}(?:\.\d{3})+)(?:,(\d*))?$`)
	groupedBySpaces = pattern.Lazy(`^([-+−]?[1-9]\d{0,2}(?:[\x{a0}\x{202f}\x{2009}'’]\d{3})+)(?:([.,]\d*))?$|^([-+−]?[1-9]\d{0,2}(?: \d{3})+)(,\d+)$`)
	groupMarks      = strings.NewReplacer("\u00a0", "", "\u202f", "", "\u2009", "", "'", "", "’", "", " ", "")
)

// parse reads a number, and returns its decimal mark, if it has one. It is
// doubtful when that mark might separate thousands instead, as in 1,234.
func parse(cell string) (v float64, mark byte, doubtful, ok bool) {
	if cell == "" {
		return 0, 0, false, false
	}
	if c := cell[0] | 0x20; c >= 'a' && c <= 'z' && c != 'i' && c != 'n' {
		if strings.EqualFold(cell, "true") {
			return 1, 0, false, true
		}
		return 0, 0, false, strings.EqualFold(cell, "false")
	}
	at := strings.IndexByte(cell, ',')
	if at == 0 || at == len(cell)-1 {
		return 0, 0, false, false
	} else if at >= 0 {
		mark = ','
		v, ok = workspace.ParseFloat(cell[:at] + "." + cell[at+1:])
	} else {
		at = strings.IndexByte(cell, '.')
		if at >= 0 {
			mark = '.'
		}
		v, ok = workspace.ParseFloat(cell)
	}
	if ok {
		return v, mark, at > 0 && at == len(cell)-4 && (groupedByCommas().MatchString(cell) || groupedByPoints().MatchString(cell)), true
	}
	if len(cell) > 60 {
		return 0, 0, false, false
	}
	if groupedBySpaces().MatchString(cell) {
		v, mark, _, ok = parse(groupMarks.Replace(cell))
	} else if parts := groupedByCommas().FindStringSubmatch(cell); parts != nil {
		v, ok = workspace.ParseFloat(strings.ReplaceAll(parts[1], ",", "") + "." + parts[2])
		mark = '.'
	} else if parts := groupedByPoints().FindStringSubmatch(cell); parts != nil {
		v, ok = workspace.ParseFloat(strings.ReplaceAll(parts[1], ".", "") + "." + parts[2])
		mark = ','
	}
	return v, mark, false, ok
}

// withoutGroups respells a number that has the given decimal mark with a point, and nothing between its thousands.
func withoutGroups(cell string, mark byte) string {
	if mark == ',' {
		return strings.NewReplacer(".", "", ",", ".").Replace(groupMarks.Replace(cell))
	}
	return strings.ReplaceAll(groupMarks.Replace(cell), ",", "")
}

// IsNumber reports whether a cell is a number in any notation.
func IsNumber(cell string) bool {
	_, _, _, ok := parse(cell)
	return ok
}

// isText reports whether a cell may be a name.
func isText(cell string) bool {
	return cell != "" && !IsNumber(cell) && !missing().MatchString(cell) && !unevaluated().MatchString(cell)
}

// Numbers reads the cells of one table, and notices when their notation is in doubt.
type Numbers struct {
	commaIsDecimal bool // the separator or the model's other tables say so
	points, comma  markUse
	rounding       *workspace.Rounding
}

// A markUse holds the first cell with some decimal mark, and the first doubtful one.
type markUse struct {
	sure, doubtful string
	line           int // of the doubtful one, or else of the sure one
}

func (u markUse) example() string { return cmp.Or(u.doubtful, u.sure) }

// Numbers returns a reader for the sheet's cells.
func (s Sheet) Numbers() *Numbers { return &Numbers{commaIsDecimal: s.Separator == ';'} }

// Read returns the number in a cell, given its line and its column from 0.
func (n *Numbers) Read(cell string, line, column int) (float64, error) {
	v, mark, doubtful, ok := parse(cell)
	if math.Abs(v) >= 0x1p53 {
		n.rounding.Text(withoutGroups(cell, mark), v)
	}
	switch {
	case cell == "":
		return 0, fmt.Errorf("line %d, column %d is empty; write a number there, 0 if that is meant", line, column+1)
	case !ok:
		return 0, fmt.Errorf("line %d, column %d holds %.30q, which is not a number; correct or remove it", line, column+1, cell)
	case mark == 0:
		return v, nil
	}
	seen := &n.points
	if mark == ',' {
		seen = &n.comma
	}
	if doubtful && seen.doubtful == "" {
		seen.doubtful, seen.line = cell, line
	} else if !doubtful && seen.sure == "" {
		seen.sure = cell
		if seen.line == 0 {
			seen.line = line
		}
	}
	return v, nil
}

// Err reports whether any number read so far could mean something else.
func (n *Numbers) Err() error {
	const fix = "save the numbers with decimal points and no thousands separators"
	switch {
	case n.comma.line == 0:
		return nil
	case n.points.line > 0 && (!n.commaIsDecimal || n.points.doubtful+n.comma.doubtful != ""):
		return fmt.Errorf("line %d has %s and line %d has %s, so it is unclear whether the comma or the point marks decimals; %s",
			n.comma.line, n.comma.example(), n.points.line, n.points.example(), fix)
	case n.comma.sure == "" && !n.commaIsDecimal:
		return fmt.Errorf("line %d has %s, where the comma may mark decimals or thousands; %s", n.comma.line, n.comma.doubtful, fix)
	}
	return nil
}
