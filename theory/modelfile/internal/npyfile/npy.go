// Package npyfile reads NumPy's NPY and NPZ files. Package npyio decodes the
// entries; this one checks every size first, and never lets a pickle reach it.
package npyfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"codeberg.org/sbinet/npyio/npy"

	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/workspace"
)

// Magic begins every NPY file.
const Magic = "\x93NUMPY"

var (
	errHeader = errors.New("the NPY header is damaged; save the array again with numpy.save")

	typeField  = pattern.Lazy(`['"]descr['"]\s*:\s*(?:['"]([<>|=]?)([a-zA-Z?])(\d{0,6})[^'"]*['"]|\[)`)
	orderField = pattern.Lazy(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeField = pattern.Lazy(`['"]shape['"]\s*:\s*\(([^)]*)\)`)
)

// ParseNPY describes the one array of an NPY file.
func ParseNPY(file *io.SectionReader) ([]workspace.Variable, error) {
	v, err := describe("", file.Size(), func() (io.Reader, error) { return io.NewSectionReader(file, 0, file.Size()), nil })
	if err != nil {
		return nil, err
	}
	return []workspace.Variable{v}, nil
}

type header struct {
	order, kind string // as in "<" and "f"; no kind for a record
	width       int
	fortran     bool
	shape       []int
	size        int64 // of the header itself
}

// readHeader accepts all three versions, and the spellings of other writers than NumPy.
func readHeader(r io.Reader) (h header, err error) {
	start := make([]byte, 12)
	if _, err := io.ReadFull(r, start[:10]); err != nil {
		return h, workspace.ErrTruncated
	}
	h.size = 10
	if !bytes.HasPrefix(start, []byte(Magic)) || start[6] < 1 || start[6] > 3 {
		return h, errHeader
	}
	if start[6] > 1 {
		if _, err := io.ReadFull(r, start[10:]); err != nil {
			return h, workspace.ErrTruncated
		}
		h.size = 12
	}
	length := int64(binary.LittleEndian.Uint32(start[8:]))
	if length > 1<<20 {
		return h, errHeader
	}
	text := make([]byte, length)
	if _, err := io.ReadFull(r, text); err != nil {
		return h, workspace.ErrTruncated
	}
	h.size += length
	kind, order, shape := typeField().FindSubmatch(text), orderField().FindSubmatch(text), shapeField().FindSubmatch(text)
	if kind == nil || order == nil || shape == nil {
		return h, errHeader
	}
	h.order, h.kind, h.fortran = "<", string(kind[2]), string(order[1]) == "True"
	if string(kind[1]) == ">" {
		h.order = ">"
	}
	h.width, _ = strconv.Atoi(string(kind[3]))
	for field := range strings.FieldsFuncSeq(string(shape[1]), func(r rune) bool { return strings.ContainsRune(", L", r) }) {
		size, err := strconv.Atoi(field)
		if err != nil || size < 0 || len(h.shape) == workspace.MaxDepth {
			return h, errHeader
		}
		h.shape = append(h.shape, size)
	}
	return h, nil
}

// decoder returns the reader for a type of real number, such as "f8", or nil for any other type.
func decoder(kind string, rounding *workspace.Rounding) func(*npy.Reader) ([]float64, error) {
	return map[string]func(*npy.Reader) ([]float64, error){
		"f8": func(r *npy.Reader) (data []float64, err error) { err = r.Read(&data); return data, err },
		"f4": numbers[float32],
		"f2": func(r *npy.Reader) ([]float64, error) { return convert(r, fromHalf) },
		"i1": numbers[int8], "i2": numbers[int16], "i4": numbers[int32],
		"u1": numbers[uint8], "u2": numbers[uint16], "u4": numbers[uint32],
		"i8": func(r *npy.Reader) ([]float64, error) { return convert(r, rounding.Int) },
		"u8": func(r *npy.Reader) ([]float64, error) { return convert(r, rounding.Uint) },
		"b1": func(r *npy.Reader) ([]float64, error) {
			data, err := numbers[uint8](r)
			workspace.ToLogical(data)
			return data, err
		},
	}[kind]
}

// fromHalf decodes IEEE 754 binary16: a sign, 5 bits of exponent and 10 of fraction.
// The conversion in npyio is wrong for subnormal numbers.
func fromHalf(bits uint16) float64 {
	sign := 1 - 2*float64(bits>>15)
	exponent, fraction := int(bits>>10&0x1f), float64(bits&0x3ff)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 0x1f:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}

func numbers[T float32 | int8 | int16 | int32 | uint8 | uint16 | uint32](r *npy.Reader) ([]float64, error) {
	return convert(r, func(v T) float64 { return float64(v) })
}

func convert[T any](r *npy.Reader, widen func(T) float64) ([]float64, error) {
	var stored []T
	if err := r.Read(&stored); err != nil {
		return nil, err
	}
	data := make([]float64, len(stored))
	for i, v := range stored {
		data[i] = widen(v)
	}
	return data, nil
}

// describe reads the header of an array that takes size bytes in all.
func describe(name string, size int64, open func() (io.Reader, error)) (workspace.Variable, error) {
	r, err := open()
	if err != nil {
		return workspace.Variable{}, err
	}
	h, err := readHeader(r)
	if err != nil {
		return workspace.Variable{}, err
	}
	v := workspace.Variable{Name: name, Shape: h.shape, Rounding: new(workspace.Rounding)}
	need := float64(h.width)
	decode := decoder(h.kind+strconv.Itoa(h.width), v.Rounding)
	switch {
	case decode != nil:
		if h.kind == "b" {
			v.Class = workspace.Logical
		}
		v.Numbers = func() ([]float64, error) {
			data, err := read(h, open, func(r *npy.Reader, _ int) ([]float64, error) { return decode(r) })
			if h.fortran {
				data = workspace.RowMajor(data, h.shape)
			}
			return data, err
		}
	case (h.kind == "U" || h.kind == "S") && h.width > 0:
		if h.kind == "U" {
			need *= 4
		}
		v.Class, v.Strings = workspace.Text, func() ([]string, error) { return read(h, open, texts) }
	case h.kind == "O":
		v.Class = "pickle"
		v.Problem = errors.New("it is a pickled Python object, which sacert never unpickles; save numpy.asarray(x, dtype=float), or x.toarray() if it is sparse")
		return v, nil
	case h.kind == "c":
		v.Class = workspace.Complex
		return v, nil
	default:
		v.Class = "of a type other than float64"
		return v, nil
	}
	for _, size := range h.shape {
		need = min(need*float64(size), 2*workspace.MaxBytes)
	}
	if need > workspace.MaxBytes {
		return v, workspace.ErrTooLarge
	}
	if have := float64(size - h.size); need > have {
		return v, workspace.ErrTruncated
	} else if need < have {
		return v, errors.New("more data follow the array than its header says; save one array in each NPY file, or several with numpy.savez")
	}
	return v, nil
}

// read hands the entries to npyio as a flat array, under a header in the one spelling that it knows.
func read[T any](h header, open func() (io.Reader, error), decode func(*npy.Reader, int) ([]T, error)) ([]T, error) {
	count, err := workspace.Count(h.shape...)
	if err != nil || count == 0 {
		return nil, err
	}
	r, err := open()
	if err != nil {
		return nil, err
	}
	if _, err := readHeader(r); err != nil {
		return nil, err
	}
	if h.kind == "b" || h.kind == "f" && h.width == 2 {
		h.kind = "u" // their decoders take the bits
	}
	text := fmt.Sprintf("{'descr': '%s%s%d', 'fortran_order': False, 'shape': (%d,), }\n", h.order, h.kind, h.width, count)
	start := slices.Concat([]byte(Magic), []byte{1, 0, byte(len(text)), 0}, []byte(text))
	body := bufio.NewReader(io.MultiReader(bytes.NewReader(start), r))
	reader, err := npy.NewReader(body)
	if err != nil {
		return nil, errHeader
	}
	data, err := decode(reader, count)
	if err == nil {
		// An archive checks its checksum at the end.
		_, err = body.ReadByte()
		if err == io.EOF {
			return data, nil
		}
	}
	return nil, errors.New("its data are damaged or truncated; save the file again")
}

func texts(r *npy.Reader, count int) ([]string, error) {
	var list []string
	for range count {
		var text string
		if err := r.Read(&text); err != nil {
			return nil, err
		}
		list = append(list, text)
	}
	return list, nil
}
