package modelfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"example.org/sacert/internal/formats/table"
	"example.org/sacert/theory"
)

// readNames gives the system the names that the file lists, or else the labels of its tables.
func (r *reader) readNames(b, c *entry) (err error) {
	sys, a := r.System, r.first
	n, m, p := sys.Dims()
	if sys.States = a.RowNames; sys.States == nil {
		sys.States = a.ColumnNames
	}
	r.align(a, sys.A, a.ColumnNames, false)
	if b != nil {
		sys.Inputs = b.ColumnNames
		r.align(b, sys.B, b.RowNames, true)
		r.warnIfTransposed(b, b.RowNames, b.ColumnNames)
	}
	if c != nil {
		sys.Outputs = c.RowNames
		r.align(c, sys.C, c.ColumnNames, false)
		r.warnIfTransposed(c, c.ColumnNames, c.RowNames)
	}
	if a.RowNames == nil && shuffled(sys.States) {
		r.warn("The states are labelled out of order (%s, …), but the rows of A have no labels, so the order of the files was kept.", printable(sys.States[0]))
	}
	for _, list := range []struct {
		names   *[]string
		count   int
		what    string
		aliases []string
	}{
		{&sys.States, n, "state", []string{"stname", "nodes", "nodenames"}},
		{&sys.Inputs, m, "input", []string{"inname", "actuators", "actuatornames"}},
		{&sys.Outputs, p, "output", []string{"outname", "sensors", "sensornames"}},
	} {
		w := list.what
		found, err := r.findAll(w+" names", oneOf(append(list.aliases, w+"s", w+"name", w+"names", w+"labels")...))
		if err != nil && r.main.format != folderFormat {
			return err
		}
		for _, e := range found {
			names, err := r.namesIn(e, list.count, w)
			if err != nil {
				return err
			}
			if names != nil {
				*list.names = names
			}
		}
		*list.names = tidy(*list.names, w)
	}
	return nil
}

// warnIfTransposed notices a square table whose labels put the states where the channels belong.
func (r *reader) warnIfTransposed(e *entry, stateLabels, channelLabels []string) {
	states := r.System.States
	if len(stateLabels) > 0 && slices.Equal(channelLabels, states) && !slices.Contains(states, stateLabels[0]) {
		r.warn("%v has the states' names where the channels belong, so perhaps it is transposed; B needs a row for each state, and C a column.", e)
	}
}

// shuffled reports whether labels are x1, x2, … in another order, for some letter x.
func shuffled(labels []string) bool {
	inOrder := true
	for i, label := range labels {
		prefix := strings.TrimRight(labels[0], "0123456789")
		number, err := strconv.Atoi(strings.TrimPrefix(label, prefix))
		if err != nil || number < 1 || number > len(labels) {
			return false
		}
		inOrder = inOrder && number == i+1
	}
	return !inOrder
}

// namesIn returns the count names in an entry, or nil if it holds something else.
func (r *reader) namesIn(e *entry, count int, what string) (names []string, err error) {
	switch {
	case count == 0:
		return nil, nil
	case e.doc.format == tableFormat:
		for row := range table.Open(e.doc.table, true).Rows() {
			if !row.Comment && len(names) <= count {
				names = append(names, row.Cells(nil)...)
			}
		}
		if len(names) == 1 {
			names = strings.Split(names[0], ",")
		}
	case e.Strings != nil:
		if names, err = e.Strings(); err != nil {
			r.warn("%s was not used for names: %v.", e.label, err)
			return nil, nil
		}
	case e.doc.format == jsonFormat && e.Numbers != nil && slices.Equal(e.Shape, []int{count}) && count > 1:
		numbers, err := e.Numbers() // such as bus numbers
		for _, v := range numbers {
			names = append(names, fmt.Sprint(v))
		}
		return names, err
	default:
		return nil, nil
	}
	switch {
	case len(names) == count:
		return names, nil
	case strings.Join(names, "") == "":
	case e.doc.format.deliberate:
		return nil, fmt.Errorf("%s lists %d names but the model has %d %ss; give one name each, or none", e.label, len(names), count, what)
	default:
		r.warn("%s was not used, because it does not list one name for each of the %d %ss.", e.label, count, what)
	}
	return nil, nil
}

// tidy drops a list of empty names, and numbers the empty ones among others.
func tidy(names []string, what string) []string {
	if strings.TrimSpace(strings.Join(names, "")) == "" {
		return nil
	}
	tidied := make([]string, len(names))
	for i, name := range names {
		if tidied[i] = strings.Clone(strings.ToValidUTF8(name, "\ufffd")); name == "" {
			tidied[i] = numbered(what, i)
		}
	}
	return tidied
}

func numbered(what string, index int) string { return fmt.Sprintf("%s %d", what, index+1) }

// align reorders the rows or columns of a table whose labels are the states in another order.
func (r *reader) align(e *entry, list theory.Matrices, labels []string, rows bool) {
	sys := r.System
	if sys.States == nil {
		sys.States = labels
	}
	if labels == nil || slices.Equal(labels, sys.States) {
		return
	}
	position := map[string]int{}
	for i, label := range labels {
		position[label] = i
	}
	var order []int
	for _, state := range sys.States {
		if i, ok := position[state]; ok {
			order = append(order, i)
			delete(position, state)
		}
	}
	if len(order) != len(labels) {
		return
	}
	list[0] = take(list[0], order, rows)
	r.note("%v lists the states in another order, and was rearranged by their names.", e)
}

// take returns the chosen rows or columns of m.
func take(m *mat.Dense, chosen []int, rows bool) *mat.Dense {
	height, width := m.Dims()
	if rows {
		out := mat.NewDense(len(chosen), width, nil)
		for i, from := range chosen {
			out.SetRow(i, m.RawRowView(from))
		}
		return out
	}
	out := mat.NewDense(height, len(chosen), nil)
	for i := range height {
		for j, from := range chosen {
			out.Set(i, j, m.At(i, from))
		}
	}
	return out
}
