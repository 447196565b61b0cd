package modelfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"example.org/sacert/internal/formats/jsonfile"
	"example.org/sacert/internal/formats/matfile"
	"example.org/sacert/internal/formats/mfile"
	"example.org/sacert/internal/formats/mtxfile"
	"example.org/sacert/internal/formats/npyfile"
	"example.org/sacert/internal/formats/octavefile"
	"example.org/sacert/internal/formats/workspace"
)

// A fileFormat holds the habits of the programs that write it.
type fileFormat struct {
	name         string
	stepsLast    bool // a 3-D array is rows × columns × steps
	looseVectors bool // a vector may be stored as a row where a column is meant, or the reverse
	deliberate   bool // it holds the model alone, not a workspace, so a misfit is a mistake
}

var (
	matFormat         = fileFormat{name: "MAT", stepsLast: true, looseVectors: true}
	octaveFormat      = fileFormat{name: "Octave text", stepsLast: true}
	scriptFormat      = fileFormat{name: "MATLAB script", stepsLast: true}
	npyFormat         = fileFormat{name: "NPY"}
	npzFormat         = fileFormat{name: "NPZ"}
	mtxFormat         = fileFormat{name: "Matrix Market"}
	jsonFormat        = fileFormat{name: "JSON", deliberate: true}
	certificateFormat = fileFormat{name: "certificate", deliberate: true}
	tableFormat       = fileFormat{name: "table", looseVectors: true}
	folderFormat      = fileFormat{name: "folder", deliberate: true}
)

// A document is one file or folder, parsed as far as the shapes of its variables.
type document struct {
	name     string
	format   fileFormat
	vars     []workspace.Variable // in a folder, one for each file, whose name is the Class
	table    string               // the text of a table, which is parsed once its part in the model is known
	warnings []string
}

// unreadable lists formats that are recognised only to say what to do instead.
var unreadable = []struct{ magic, advice string }{
	{"\x89HDF", "this is an HDF5 file, which sacert does not read; save it with save('model.mat', 'A', 'B', 'C', '-v7') or numpy.savez"},
	{"Octave-1-", "this is Octave's binary format, which sacert does not read; in Octave, load it and run save('-v7', 'model.mat', 'A', 'B', 'C')"},
	{"\xd0\xcf\x11\xe0", "this is an Excel workbook; save its sheets as A.csv, B.csv and C.csv in one folder"},
	{"\x80\x02", pickleAdvice}, {"\x80\x03", pickleAdvice}, {"\x80\x04", pickleAdvice}, {"\x80\x05", pickleAdvice},
	{"version https://git-lfs", "this is a Git LFS pointer, not the file itself; fetch it with git lfs pull"},
}

const pickleAdvice = "this is a Python pickle, which sacert never unpickles; save the matrices with numpy.savez('model.npz', A=A, B=B, C=C)"

func readDocument(in io.Reader, name string) (*document, error) {
	data, err := ReadAll(in, name)
	if err != nil {
		return nil, err
	}
	d := &document{name: name}
	if bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		data, err = gunzip(data)
	}
	if err == nil {
		err = d.parse(data)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return d, nil
}

func (d *document) parse(data []byte) (err error) {
	begins := func(magic string) bool { return bytes.HasPrefix(data, []byte(magic)) }
	for _, u := range unreadable {
		if begins(u.magic) {
			return errors.New(u.advice)
		}
	}
	switch {
	case begins(npyfile.Magic):
		d.format = npyFormat
		d.vars, err = npyfile.ParseNPY(data)
	case begins("PK\x03\x04") || begins("PK\x05\x06"):
		d.format = npzFormat
		d.vars, err = npyfile.ParseNPZ(data)
	case matfile.Version(data) != 0:
		d.format = matFormat
		d.vars, err = matfile.Parse(data)
	default:
		return d.parseText(data)
	}
	return err
}

func (d *document) parseText(data []byte) error {
	text, err := plainText(data)
	if err != nil {
		return err
	}
	extension := extensionOf(d.name)
	switch start := text[:min(len(text), 1<<12)]; {
	case strings.TrimSpace(text) == "":
		return errors.New("the file is empty; save it again")
	case strings.Contains(start, "\x00\x00") || strings.Count(start, "\x00") > 8:
		return errors.New("the file is damaged, or in a format that sacert does not read; give a MAT, NPY, NPZ, JSON, Octave text, .m, Matrix Market or CSV file")
	case octavefile.Recognize(text):
		d.format = octaveFormat
		d.vars, err = octavefile.Parse(text)
	case mtxfile.Recognize(text):
		d.format = mtxFormat
		d.vars, err = mtxfile.Parse(text)
	case extension == ".mtx":
		return errors.New("the Matrix Market banner is missing; begin the file with a line like \"%%MatrixMarket matrix coordinate real general\"")
	case extension != ".m" && jsonfile.Recognize(text) || extension == ".json" && !mfile.Recognize(text):
		if d.format = jsonFormat; isCertificate(text) {
			d.format = certificateFormat
		}
		d.vars, err = jsonfile.Parse(text)
	case extension == ".m" || extension != ".csv" && extension != ".tsv" && mfile.Recognize(text):
		d.format = scriptFormat
		d.vars, d.warnings, err = mfile.Parse(text)
	default:
		d.format, d.table, d.vars = tableFormat, text, []workspace.Variable{{}}
	}
	return err
}

func extensionOf(name string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
}

var (
	matrixExtensions = strings.Fields(".csv .tsv .tab .txt .dat .asc .mtx .mm .npy .npz .mat .json .m")

	// suffixed matches names like beam_A and beam.B, which are read as the fields of a struct.
	suffixed = regexp.MustCompile(`^(.+)[-_. ]([A-E]|Ts|dt)$`)
)

// listFolder makes a variable of each file that may hold a matrix.
func listFolder(path string) (*document, error) {
	files, err := os.ReadDir(path)
	if err != nil {
		return nil, fileError(path, err)
	}
	d := &document{name: path, format: folderFormat}
	for _, file := range files {
		name, extension := strings.TrimSuffix(file.Name(), ".gz"), extensionOf(file.Name())
		if slices.Contains(matrixExtensions, extension) {
			name = strings.TrimSuffix(name, filepath.Ext(name))
		} else if len(extension) > 2 || extension == "" && len(name) > 2 {
			continue
		}
		if !file.IsDir() && !strings.HasPrefix(name, ".") && name != "" {
			d.vars = append(d.vars, workspace.Variable{Name: suffixed.ReplaceAllString(name, "$1.$2"), Class: file.Name()})
		}
	}
	return d, nil
}

// open reads a file or lists a folder, once.
func (r *reader) open(path string) (d *document, err error) {
	if d = r.opened[path]; d != nil {
		return d, nil
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return listFolder(path)
	}
	if d, err = loadDocument(path); err != nil {
		return nil, err
	}
	r.opened[path], r.Files = d, append(r.Files, path)
	return d, nil
}
