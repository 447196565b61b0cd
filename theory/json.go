package theory

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"example.org/sacert/internal/jsonscan"
	"example.org/sacert/internal/parallel"
)

// systemJSON is the one form in which sacert writes a system. Package modelfile
// reads the looser forms that other tools write.
type systemJSON struct {
	A       Matrices `json:"A,omitempty"`
	B       Matrices `json:"B,omitempty"`
	C       Matrices `json:"C,omitempty"`
	Step    *float64 `json:"dt"`
	States  []string `json:"states,omitempty"`
	Inputs  []string `json:"inputs,omitempty"`
	Outputs []string `json:"outputs,omitempty"`
}

// MarshalJSON writes {"A": rows, "B": rows, "C": rows, "dt": step} and any
// names. An unknown step is written as 1, so that the system reads as discrete.
func (s *System) MarshalJSON() ([]byte, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	step := s.Step
	if step == 0 {
		step = 1
	}
	rest, err := json.Marshal(systemJSON{Step: &step, States: s.States, Inputs: s.Inputs, Outputs: s.Outputs})
	if err != nil {
		return nil, err
	}
	pieces := [][]byte{[]byte("{")}
	for i, m := range []Matrices{s.A, s.B, s.C} {
		if len(m) > 0 {
			pieces = append(pieces, fmt.Appendf(nil, `"%c":`, "ABC"[i]))
			pieces = append(pieces, m.jsonPieces()...)
			pieces = append(pieces, []byte(","))
		}
	}
	return bytes.Join(append(pieces, rest[1:]), nil), nil
}

// UnmarshalJSON reads the form that MarshalJSON writes, and validates it. It relies on
// data being well-formed JSON, which json.Unmarshal checks before calling it.
func (s *System) UnmarshalJSON(data []byte) error {
	var doc systemJSON
	readers := map[string]func([]byte) error{
		`"A"`: doc.A.UnmarshalJSON, `"B"`: doc.B.UnmarshalJSON, `"C"`: doc.C.UnmarshalJSON, `"dt"`: into(&doc.Step),
		`"states"`: into(&doc.States), `"inputs"`: into(&doc.Inputs), `"outputs"`: into(&doc.Outputs),
	}
	for key, value := range jsonscan.Members(data) {
		read := readers[key]
		delete(readers, key)
		if read == nil {
			return fmt.Errorf("the system has the repeated or unknown field %.40s; it takes A, B, C, dt, states, inputs and outputs", key)
		}
		if err := read(value); err != nil {
			return err
		}
	}
	*s = System{A: doc.A, B: doc.B, C: doc.C, States: doc.States, Inputs: doc.Inputs, Outputs: doc.Outputs}
	if doc.Step != nil {
		s.Step = *doc.Step
		if s.Step == 0 {
			return errors.New("the system has dt = 0, which means continuous time; sample it first")
		}
	}
	return s.Validate()
}

func into[T any](target *T) func([]byte) error {
	return func(data []byte) error { return json.Unmarshal(data, target) }
}

// MarshalJSON writes a single matrix as its rows, and several as a list of those.
func (m Matrices) MarshalJSON() ([]byte, error) {
	if err := m.validate("a matrix", len(m)); err != nil {
		return nil, err
	}
	return bytes.Join(m.jsonPieces(), nil), nil
}

// jsonPieces returns the text of valid matrices, in pieces that are made side by side.
func (m Matrices) jsonPieces() [][]byte {
	if len(m) == 0 {
		return [][]byte{[]byte("[]")}
	}
	rows, cols := m.dims()
	pieces := make([][]byte, len(m)*rows)
	parallel.For(len(pieces), func(at int) {
		const longest = 26 // a number and its comma
		text := make([]byte, 0, longest*cols+8)
		if at > 0 {
			text = append(text, ',')
		}
		if at%rows == 0 {
			text = append(text, '[')
		}
		text = jsonscan.AppendNumbers(text, m[at/rows].RawRowView(at%rows))
		if at%rows == rows-1 {
			text = append(text, ']')
		}
		pieces[at] = text
	})
	if len(m) == 1 {
		return pieces
	}
	return slices.Concat([][]byte{[]byte("[")}, pieces, [][]byte{[]byte("]")})
}

// UnmarshalJSON reads the forms that MarshalJSON writes.
func (m *Matrices) UnmarshalJSON(data []byte) error {
	*m = nil
	list := []json.RawMessage{data}
	depth := bytes.Count(data[:len(data)-len(bytes.TrimLeft(data, "[ \t\r\n"))], []byte("["))
	if depth > 2 {
		list = nil
		if err := json.Unmarshal(data, &list); err != nil {
			return err
		}
	}
	for k, text := range list {
		rows, err := parseRows(text)
		if err == nil && len(rows) == 0 && len(list) > 1 {
			return fmt.Errorf("the matrix at step %d is empty; give one for every step", k)
		}
		if err != nil || len(rows) == 0 {
			return err
		}
		for i, row := range rows {
			if len(row) != len(rows[0]) || len(row) == 0 {
				return fmt.Errorf("row %d of a matrix has %d entries and row 1 has %d; give every row the same number, at least one", i+1, len(row), len(rows[0]))
			}
		}
		d := mat.NewDense(len(rows), len(rows[0]), nil)
		for i, row := range rows {
			d.SetRow(i, row)
		}
		*m = append(*m, d)
	}
	return nil
}

// UnmarshalJSON reads rows of numbers. Unlike the default, it refuses null as a gain.
func (g *Gains) UnmarshalJSON(data []byte) (err error) {
	*g, err = parseRows(data)
	return err
}

// parseRows reads a JSON array of arrays of numbers, or null. encoding/json
// would take a null entry for zero, and is several times slower on large matrices.
func parseRows(data []byte) ([][]float64, error) {
	data = bytes.TrimSpace(data)
	if string(data) == "null" {
		return nil, nil
	}
	shape := errors.New("a matrix must be a list of rows, each a list of numbers, such as [[1, 2], [3, 4]]")
	rest, ok := bytes.CutPrefix(data, []byte("["))
	if !ok {
		return nil, shape
	}
	var texts [][]byte
	for rest = bytes.TrimLeft(rest, ", \t\r\n"); string(rest) != "]"; rest = bytes.TrimLeft(rest, ", \t\r\n") {
		var text []byte
		text, rest, ok = bytes.Cut(rest, []byte("]"))
		if !ok || !bytes.HasPrefix(text, []byte("[")) {
			return nil, shape
		}
		texts = append(texts, bytes.TrimSpace(text[1:]))
		if bytes.IndexByte(text[1:], '[') >= 0 {
			break // this row holds a list, and will be refused by name
		}
	}
	rows, errs := make([][]float64, len(texts)), make([]error, len(texts))
	parallel.For(len(texts), func(i int) { rows[i], errs[i] = parseRow(texts[i], i+1) })
	if err := cmp.Or(errs...); err != nil {
		return nil, err
	}
	return rows, nil
}

// parseRow reads the numbers between the brackets of the row with that number.
func parseRow(text []byte, number int) ([]float64, error) {
	row := make([]float64, 0, bytes.Count(text, []byte(","))+1)
	if len(text) == 0 {
		return row, nil
	}
	for field := range bytes.SplitSeq(text, []byte(",")) {
		if string(field) == "0" { // most entries of many matrices
			row = append(row, 0)
			continue
		}
		v, err := strconv.ParseFloat(string(bytes.TrimSpace(field)), 64)
		if err != nil {
			return nil, fmt.Errorf("row %d of a matrix holds %.20s; replace it with a finite number", number, bytes.TrimSpace(field))
		}
		row = append(row, v)
	}
	return row, nil
}
