package mfile

import (
	"fmt"
	"math"
	"slices"

	"example.org/sacert/theory/modelfile/internal/workspace"
)

var (
	constants = map[string]float64{"pi": math.Pi, "eps": 0x1p-52, "Inf": math.Inf(1), "inf": math.Inf(1), "NaN": math.NaN(), "nan": math.NaN()}

	entrywise = map[string]func(float64) float64{
		"sqrt": math.Sqrt, "exp": math.Exp, "log": math.Log, "abs": math.Abs,
		"sin": math.Sin, "cos": math.Cos, "tan": math.Tan,
		"double": identity, "full": identity, "sparse": identity,
	}
)

func identity(x float64) float64 { return x }

// call evaluates a built-in function, or says that it does not.
func (p *interpreter) call(name string, args []*value) *value {
	if x, ok := constants[name]; ok && len(args) == 0 {
		return scalar(x)
	}
	switch name {
	case "ss", "dss":
		return p.model(name, args)
	case "struct":
		return p.structure(args)
	case "c2d":
		if len(args) >= 3 && args[0].numeric() {
			args[0].step = new(0.0)
		}
	}
	if slices.ContainsFunc(args, func(v *value) bool { return !v.isMatrix() }) {
		panic(failure{unsupported(name)})
	}
	switch one := len(args) == 1; {
	case entrywise[name] != nil && one:
		return p.build(args[0].rows, args[0].cols, func(i, j int) float64 { return entrywise[name](args[0].at(i, j)) })
	case slices.Contains([]string{"zeros", "ones", "eye", "speye", "true", "false"}, name):
		return p.filled(name, args)
	case name == "diag" && (one || len(args) == 2 && args[1].isScalar()):
		return p.diag(args)
	case name == "blkdiag":
		return p.blockDiagonal(args)
	case name == "cat" && len(args) > 1 && args[0].isScalar() && args[0].data[0] == 3:
		return p.stack(args[1:])
	case name == "kron" || name == "repmat":
		panic(failure{refuseTiling(name, args)})
	case name == "transpose" && one:
		return p.transpose(args[0])
	case name == "numel" && one:
		return scalar(float64(len(args[0].data)))
	case name == "length" && one:
		return scalar(float64(min(len(args[0].data), max(args[0].rows, args[0].cols))))
	case name == "size" && one:
		return p.build(1, 2, func(_, j int) float64 { return float64(args[0].extent(j, 2)) })
	case name == "size" && len(args) == 2 && args[1].isScalar():
		axis := whole(args[1].data[0], 1)
		return scalar(float64(args[0].extent(axis-1, 2)))
	}
	panic(failure{unsupported(name)})
}

// refuseTiling says why kron or repmat is not evaluated. Where the result is
// past the limit, it would not help to compute it elsewhere.
func refuseTiling(name string, args []*value) error {
	if len(args) < 2 || len(args[1].data) == 0 {
		return unsupported(name)
	}
	down, across := float64(args[1].rows), float64(args[1].cols)
	if last := args[len(args)-1].data; name == "repmat" && len(last) > 0 {
		down, across = args[1].data[0], last[len(last)-1]
	}
	rows, cols := down*float64(args[0].rows), across*float64(args[0].cols)
	if min(rows, cols) > maxSide || rows*cols > workspace.MaxEntries {
		return errTooManyStates(fmt.Sprintf("%.0f×%.0f", rows, cols))
	}
	return unsupported(name)
}

// filled evaluates zeros, ones, eye, true and false.
func (p *interpreter) filled(name string, args []*value) *value {
	var size []int
	for _, arg := range args {
		for _, x := range arg.data[:min(len(arg.data), 4)] {
			size = append(size, whole(x, 0))
		}
	}
	if len(size) == 1 {
		size = append(size, size[0])
	}
	eye := name == "eye" || name == "speye"
	if len(size) > 3 || len(size) == 3 && (eye || size[2] == 0) {
		panic(failure{unsupported(name)})
	}
	size = append(size, 1, 1, 1)
	v := p.zeros(size[0], size[1], size[2])
	v.logical = name == "true" || name == "false"
	if eye {
		for i := range min(v.rows, v.cols) {
			v.data[i*v.cols+i] = 1
		}
	} else if name == "ones" || name == "true" {
		for i := range v.data {
			v.data[i] = 1
		}
	}
	return v
}

func (p *interpreter) diag(args []*value) *value {
	v, shift := args[0], 0.0
	if len(args) == 2 {
		shift = args[1].data[0]
	}
	distance := whole(math.Abs(shift), 0)
	switch {
	case v.isVector():
		n := len(v.data) + distance
		return p.build(n, n, func(i, j int) float64 {
			if j-i != int(shift) {
				return 0
			}
			return v.data[min(i, j)]
		})
	case shift != 0:
		panic(failure{unsupported("diag")})
	}
	return p.build(min(v.rows, v.cols), 1, func(i, _ int) float64 { return v.at(i, i) })
}

func (p *interpreter) blockDiagonal(blocks []*value) *value {
	var rows, cols int
	for _, b := range blocks {
		rows, cols = rows+b.rows, cols+b.cols
	}
	v := p.zeros(rows, cols, 1)
	rows, cols = 0, 0
	for _, b := range blocks {
		for i := range b.rows {
			copy(v.data[(rows+i)*v.cols+cols:], b.data[i*b.cols:(i+1)*b.cols])
		}
		rows, cols = rows+b.rows, cols+b.cols
	}
	return v
}

// stack evaluates cat(3, …).
func (p *interpreter) stack(pages []*value) *value {
	v := p.zeros(pages[0].rows, pages[0].cols, len(pages))
	for k, page := range pages {
		if page.rows != v.rows || page.cols != v.cols {
			panic(failure{fmt.Errorf("cat joins a %s and a %s matrix; give every step the same shape", pages[0].size(), page.size())})
		}
		copy(v.data[k*len(page.data):], page.data)
	}
	return v
}

// structure evaluates struct('name', value, …).
func (p *interpreter) structure(args []*value) *value {
	s := &value{fields: map[string]*value{}}
	for pair := range slices.Chunk(args, 2) {
		if len(pair) != 2 || len(pair[0].text) != 1 || pair[0].text[0] == "" || identifier().FindString(pair[0].text[0]) != pair[0].text[0] {
			panic(failure{unsupported("struct")})
		}
		v := pair[1]
		if len(v.cells) == 1 && v.cells[0] != nil {
			v = v.cells[0]
		} else if v.cells != nil {
			panic(failure{unsupported("a struct array")})
		}
		s.fields[pair[0].text[0]] = p.clone(v)
	}
	return s
}

// model evaluates ss(A, B, C, D, Ts, 'name', value, …) and dss as a struct.
// The call also tells the time base of the matrix that it is given as A.
func (p *interpreter) model(function string, args []*value) *value {
	names := []string{"A", "B", "C", "D", "Ts"}
	if function == "dss" {
		names = slices.Insert(names, 4, "E")
	}
	count := slices.IndexFunc(args, func(v *value) bool { return v.text != nil })
	if count < 0 {
		count = len(args)
	}
	if count < 3 || count > len(names) || (len(args)-count)%2 != 0 {
		panic(failure{unsupported(function)})
	}
	s := &value{fields: map[string]*value{"Ts": scalar(0)}}
	for i, v := range args {
		name := ""
		switch {
		case i < count:
			name = names[i]
		case (i-count)%2 == 0:
			continue
		case len(args[i-1].text) == 1:
			name = identifier().FindString(args[i-1].text[0])
		}
		if slices.Contains([]string{"ts", "TS", "tsam"}, name) {
			name = "Ts"
		}
		s.fields[name] = p.clone(v)
	}
	if function == "dss" && count > 4 && args[0] == p.vars["A"] && args[4] != p.vars["E"] && len(p.warnings) < maxWarnings {
		p.warnings = append(p.warnings, p.style.Notef("Line %d builds a descriptor model from A, but its E has another name; unless --var points to it, it was not applied.", p.line))
	}
	s.fields["A"].step = nil
	if step := s.fields["Ts"]; step.isScalar() && args[0].numeric() && args[0].step == nil {
		args[0].step = new(step.data[0])
	}
	return s
}
