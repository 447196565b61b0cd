package modelfile

import (
	"fmt"
	"slices"
	"strings"

	"example.org/sacert/internal/formats/jsonfile"
	"example.org/sacert/internal/formats/mtxfile"
	"example.org/sacert/internal/formats/octavefile"
	"example.org/sacert/internal/formats/source"
	"example.org/sacert/internal/formats/table"
	"example.org/sacert/theory"
)

// namesOfA lists the names under which a file's variable would be taken for A.
// The one matrix of a file that names nothing has the empty name.
func (r *reader) namesOfA(chosen string) []string {
	switch {
	case chosen != "":
		return []string{chosen}
	case r.options.Network != "":
		return []string{"", "W"}
	}
	return []string{"", "A", "a", "system.A"}
}

// refuseOversize looks at the head of a long text, and refuses it if the matrix
// that begins there is an A with too many states.
func (d *document) refuseOversize(head []byte, namesOfA []string) error {
	text, err := source.PlainText(head)
	if err != nil || len(namesOfA) == 0 {
		return nil // what is wrong with the text is for its parser to say
	}
	name, columns := "", 0
	switch format, _ := textFormat(text, d.name); format {
	case jsonFormat:
		name, columns = jsonfile.CutShort(text)
	case octaveFormat:
		name, columns = octavefile.CutShort(text)
	case mtxFormat:
		if vars, err := mtxfile.Parse(text); err == nil {
			columns = vars[0].Shape[1]
		}
	case tableFormat:
		rows := text[:strings.LastIndexByte(text, '\n')+1]
		if m, err := table.Parse(rows, table.Want{Cols: theory.MaxStates}); err == nil {
			columns = m.Shape[1]
		}
	}
	if columns > theory.MaxStates && slices.Contains(namesOfA, name) {
		return fmt.Errorf("matrix A has %d columns, %w", columns, tooManyStates(columns))
	}
	return nil
}

func tooManyStates(n int) error {
	return fmt.Errorf("which means %d states, and the limit is %d; reduce the model first", n, theory.MaxStates)
}
