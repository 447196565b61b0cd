package printed

import (
	"fmt"
	"strings"

	"example.org/sacert/theory/modelfile/internal/pattern"
)

var (
	// arrayStart matches up to the first bracket of an array. The group is the call that repr writes.
	arrayStart = pattern.Lazy(`^(?:[ \t]*(?:(?:>>>|In \[\d*\]:|#).*)?\n)*\s*(?:Out\[\d*\]:\s*)?(?:((?:\w+\s*=\s*)?(?:(?:np|numpy)\.)?(?:array|matrix)\(\s*)|\w+ *[=:]? *\n\s*)?\[`)
	arrayEnd   = pattern.Lazy(`^(\s*,\s*(dtype=[\w.'"<>|=]+|shape=\([\d, ]*\)))*\s*\)?(\s|>>>|In \[\d*\]:)*$`)

	// blankSeparated matches how str begins, and JSON or a script does not.
	blankSeparated = pattern.Lazy(`^\[*\s*[-+.\w]+(\s+[-+.\w]|\s*\]\n\s*\[)|^\[*\s*(-?\d+\.|True|False) *\]`)
)

func isNumPy(head string) bool {
	match := arrayStart().FindStringSubmatch(head)
	if match == nil {
		return false
	}
	rest := head[len(match[0]):]
	if match[1] != "" {
		return true
	}
	first, _, _ := strings.Cut(strings.TrimLeft(rest, "[ "), " ")
	title := !strings.HasPrefix(rest, "[") && !isNumber(first) && first != "True" && first != "False"
	return !title && blankSeparated().MatchString(rest) && !strings.ContainsAny(rest, ",;")
}

// fromNumPy reads what repr or str gives for an array of one or two dimensions. A flat one becomes a column.
func fromNumPy(text string) (string, error) {
	const fix = "numpy.save or numpy.savetxt"
	start := len(arrayStart().FindString(text[:min(len(text), headSize)]))
	line := 1 + strings.Count(text[:start], "\n")
	var rows []row
	depth, nested := 1, false
	previous := byte('[') // the last mark, or 0 after an entry
	for at := start; at < len(text); at++ {
		switch c := text[at]; {
		case c == '\n':
			line++
		case c == ' ' || c == '\t':
		case c == ',' && (previous == ',' || previous == '['):
			return "", fmt.Errorf("line %d has an empty entry; write a number there, 0 if that is meant", line)
		case c == ',':
			previous = c
		case c == '[' && depth == 2:
			return "", fmt.Errorf("line %d begins an array of more than two dimensions, which is not read from its printed form; save it with numpy.save", line)
		case c == '[' && (nested || rows == nil):
			rows = append(rows, row{line: line})
			depth, nested, previous = 2, true, c
		case c == ']' && depth == 2 && previous != '[':
			depth, previous = 1, c
		case c == ']' && depth == 1:
			if rest := text[at+1:]; !arrayEnd().MatchString(rest) {
				return "", errUnexpected(line, rest)
			}
			return write(rows, " "), nil
		default:
			length := max(1, strings.IndexAny(text[at:], " \t\n,[]"))
			entry := text[at : at+length]
			switch {
			case entry == "...":
				return "", errShortened(line, fix)
			case !isNumber(entry) && entry != "True" && entry != "False" || nested && depth == 1:
				return "", fmt.Errorf("line %d holds %.30q, which is not a real number in a row of the array; correct it, or save the array with %s", line, entry, fix)
			case !nested:
				rows = append(rows, row{line: line})
			}
			last := &rows[len(rows)-1]
			last.cells = append(last.cells, entry)
			at, previous = at+length-1, 0
		}
	}
	return "", fmt.Errorf("line %d: a bracket of the array is never closed; copy the whole of it again", line)
}
