package datafile

import (
	"bytes"
	"io"
	"slices"
	"strings"

	"example.org/sacert/theory/modelfile/internal/gmlfile"
	"example.org/sacert/theory/modelfile/internal/graphml"
	"example.org/sacert/theory/modelfile/internal/jsonfile"
	"example.org/sacert/theory/modelfile/internal/mat73file"
	"example.org/sacert/theory/modelfile/internal/matfile"
	"example.org/sacert/theory/modelfile/internal/matpower"
	"example.org/sacert/theory/modelfile/internal/mfile"
	"example.org/sacert/theory/modelfile/internal/modelica"
	"example.org/sacert/theory/modelfile/internal/mtxfile"
	"example.org/sacert/theory/modelfile/internal/npyfile"
	"example.org/sacert/theory/modelfile/internal/octavefile"
	"example.org/sacert/theory/modelfile/internal/openfast"
	"example.org/sacert/theory/modelfile/internal/pajek"
	"example.org/sacert/theory/modelfile/internal/printed"
	"example.org/sacert/theory/modelfile/internal/workspace"
	"example.org/sacert/theory/modelfile/internal/xlsxfile"
)

// A Format says how to recognise and parse one kind of file, and holds the habits of the programs that write it.
type Format struct {
	Name         string
	StepsLast    bool // a 3-D array is rows × columns × steps
	LooseVectors bool // a vector may be stored as a row where a column is meant, or the reverse
	Deliberate   bool // it holds the model alone, not a workspace, so a misfit is a mistake

	// One of these recognises it, by its first bytes or by its decoded text.
	matchHead func(head []byte) bool
	matchText func(text, extension string) bool

	// One of these says what to do with it.
	parseBinary func(*io.SectionReader) ([]workspace.Variable, error)
	parseText   func(d *File, text string) ([]workspace.Variable, error)
	rewrite     func(text string) (string, error) // into a text for the entries that follow
	refusal     string                            // it is recognised only to say what to do instead

	// cutShort, if set, returns the name and width of the matrix in which the head of a long text ends.
	cutShort func(head string) (name string, columns int)
}

// The formats that the search for a model treats specially.
var (
	JSON        = &Format{Name: "JSON", Deliberate: true, matchText: isJSON, parseText: plain(jsonfile.Parse), cutShort: jsonfile.CutShort}
	Table       = &Format{Name: "table", LooseVectors: true, parseText: keepTable, cutShort: tableCutShort}
	Workbook    = &Format{Name: "Excel workbook", LooseVectors: true, Deliberate: true, matchHead: xlsxfile.Recognize, parseBinary: xlsxfile.Parse}
	Certificate = &Format{Name: "certificate", Deliberate: true} // JSON whose "format" says so
	Folder      = &Format{Name: "folder", Deliberate: true}
)

// formats has an entry for each format, and the first that matches is chosen. The bytes
// are tried before any text is decoded, and a text that matches nothing is a [Table].
var formats = []*Format{
	{matchHead: begins("\x89HDF"), refusal: "this is an HDF5 file without the header of a MAT-file, which sacert does not read; save it with save('model.mat', 'A', 'B', 'C', '-v7') or numpy.savez"},
	{matchHead: begins("Octave-1-"), refusal: "this is Octave's binary format, which sacert does not read; in Octave, load it and run save('-v7', 'model.mat', 'A', 'B', 'C')"},
	{matchHead: begins("\xd0\xcf\x11\xe0"), refusal: "this is an old Excel workbook (.xls) or one with a password, which sacert does not read; open it in Excel or LibreOffice, and save it as .xlsx without a password"},
	{matchHead: begins("\x80\x02", "\x80\x03", "\x80\x04", "\x80\x05"), refusal: "this is a Python pickle, which sacert never unpickles; save the matrices with numpy.savez('model.npz', A=A, B=B, C=C)"},
	{matchHead: begins("version https://git-lfs"), refusal: "this is a Git LFS pointer, not the file itself; fetch it with git lfs pull"},
	{Name: "NPY", matchHead: begins(npyfile.Magic), parseBinary: npyfile.ParseNPY},
	Workbook,
	{Name: "NPZ", matchHead: begins("PK\x03\x04", "PK\x05\x06"), parseBinary: npyfile.ParseNPZ},
	{Name: "MAT v7.3", StepsLast: true, LooseVectors: true, matchHead: mat73file.Recognize, parseBinary: mat73file.Parse},
	{Name: "MAT", StepsLast: true, LooseVectors: true, matchHead: matfile.Recognize, parseBinary: matfile.Parse},

	{matchText: mayBePrinted, rewrite: printed.Table},
	{matchText: isEmpty, refusal: "the file is empty; save it again"},
	{matchText: isBinary, refusal: "the file is damaged, or in a format that sacert does not read; give a MAT, NPY, NPZ, JSON, Octave text, .m, Matrix Market or CSV file"},
	{Name: "Octave text", StepsLast: true, matchText: byContent(octavefile.Recognize), parseText: plain(octavefile.Parse), cutShort: octavefile.CutShort},
	{Name: "Matrix Market", matchText: byContent(mtxfile.Recognize), parseText: plain(mtxfile.Parse), cutShort: mtxfile.CutShort},
	{matchText: func(_, extension string) bool { return extension == ".mtx" }, refusal: "the Matrix Market banner is missing; begin the file with a line like \"%%MatrixMarket matrix coordinate real general\""},
	{Name: "OpenFAST linearisation", Deliberate: true, matchText: byContent(openfast.Recognize), parseText: parseOpenFAST},
	{matchText: contains("This linearized model file was generated by FAST"), refusal: "this is a linearisation by FAST 7 or earlier; load it with that version's GetMats.m, and save A, B and C in a MAT file"},
	{Name: "OpenModelica linearisation", Deliberate: true, matchText: byContent(modelica.Recognize), parseText: plain(modelica.Parse)},
	{Name: "GraphML", matchText: byContent(graphml.Recognize), parseText: plain(graphml.Parse)},
	{matchText: contains("<gexf"), refusal: "this is a graph in GEXF, which sacert does not read; export it as GraphML, GML or a list of edges"},
	{matchText: isOtherGraph, refusal: "by its extension, this is a graph in DIMACS, DOT, SIF, TGF or a list of neighbours, which sacert does not read; export it as GraphML, GML or a list of edges"},
	{Name: "GML", matchText: byContent(gmlfile.Recognize), parseText: plain(gmlfile.Parse)},
	{Name: "Pajek", matchText: byContent(pajek.Recognize), parseText: plain(pajek.Parse)},
	JSON,
	{Name: "MATLAB script", StepsLast: true, matchText: isScript, parseText: parseScript, cutShort: mfile.CutShort},
}

// binaryFormat returns the format that a file's first bytes show, or nil.
func binaryFormat(head []byte) *Format {
	for _, format := range formats {
		if format.matchHead != nil && format.matchHead(head) {
			return format
		}
	}
	return nil
}

// textFormat decodes data, and returns the text with its format. The name helps where the text leaves that open.
func textFormat(data []byte, name string) (*Format, string, error) {
	text, err := plainText(data)
	for _, format := range formats {
		switch {
		case err != nil:
			return nil, "", err
		case format.matchText == nil || !format.matchText(text, extensionOf(name)):
		case format.rewrite != nil:
			text, err = format.rewrite(text)
		default:
			return format, text, nil
		}
	}
	return Table, text, err
}

func begins(magics ...string) func([]byte) bool {
	return func(head []byte) bool {
		return slices.ContainsFunc(magics, func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) })
	}
}

func byContent(recognize func(string) bool) func(text, extension string) bool {
	return func(text, _ string) bool { return recognize(text) }
}

// contains matches a text that has a phrase near its start.
func contains(phrase string) func(text, extension string) bool {
	return func(text, _ string) bool { return strings.Contains(text[:min(len(text), 1<<9)], phrase) }
}

// mayBePrinted excludes a file that Octave saved, whose strings may hold anything.
func mayBePrinted(text, _ string) bool {
	return !octaveHeader().MatchString(text[:min(len(text), 1<<10)])
}

// isOtherGraph matches formats whose rows could pass for a list of edges.
func isOtherGraph(_, extension string) bool {
	return slices.Contains([]string{".gr", ".dot", ".gv", ".sif", ".tgf", ".adjlist"}, extension)
}

func isEmpty(text, _ string) bool { return strings.TrimSpace(text) == "" }

func isBinary(text, _ string) bool {
	start := text[:min(len(text), 1<<12)]
	return strings.Contains(start, "\x00\x00") || strings.Count(start, "\x00") > 8
}

func isJSON(text, extension string) bool {
	return extension != ".m" && jsonfile.Recognize(text) || extension == ".json" && !mfile.Recognize(text)
}

func isScript(text, extension string) bool {
	return extension == ".m" || extension != ".csv" && extension != ".tsv" && mfile.Recognize(text)
}

// plain adapts a parser that needs only the text.
func plain(parse func(string) ([]workspace.Variable, error)) func(*File, string) ([]workspace.Variable, error) {
	return func(_ *File, text string) ([]workspace.Variable, error) { return parse(text) }
}

func parseScript(d *File, text string) (vars []workspace.Variable, err error) {
	if err := requireScript(text); err != nil {
		return nil, err
	}
	vars, d.Warnings, err = mfile.Parse(matpower.DefineConstants(text), d.Style)
	return vars, err
}

func parseOpenFAST(d *File, text string) (vars []workspace.Variable, err error) {
	vars, d.Warnings, err = openfast.Parse(text)
	return vars, err
}

func keepTable(d *File, text string) ([]workspace.Variable, error) {
	d.Table = text
	return []workspace.Variable{{}}, nil
}
