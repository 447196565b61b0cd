package xlsxfile

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/thedatashed/xlsxreader"

	"example.org/sacert/internal/memory"
	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/workspace"
)

// Limits on a workbook, beyond those of any file.
const (
	maxParts  = 10_000
	maxSheets = 1000
	maxTables = 2000
	maxRatio  = 300 // of the parts' size to the file's

	// The cells of a sheet.
	maxRows    = 1 << 20
	maxColumns = 1 << 14
)

const saveAgain = "open it in a spreadsheet program and save it as an Excel workbook (.xlsx)"

func errDamaged(cause error) error {
	return fmt.Errorf("the workbook is damaged, or in a form that sacert does not read (%.100q); %s", cause.Error(), saveAgain)
}

func errExpands() error {
	return errors.New("the workbook expands far beyond its size; copy the matrices alone to a new one, or save them as CSV files")
}

// A workbook is an archive whose shared parts have been checked.
type workbook struct {
	reader       xlsxreader.XlsxFileCloser
	hidden       map[string]bool // by the sheet's name
	timeStyles   []bool          // by a cell's style; these are the dates and times that xlsxreader takes for numbers
	uncalculated bool            // its writer left the formulas to be calculated when it is opened
	phonetic     bool            // some shared string has a phonetic guide
	budget       budget
}

// A budget is how many bytes the tables' text may still take. Far-flung
// cells and shared strings can make that much longer than the XML.
type budget int64

func (b *budget) spend(bytes int64) error {
	*b -= budget(bytes)
	if *b < 0 {
		return errExpands()
	}
	return nil
}

func open(file *io.SectionReader) (*workbook, error) {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil {
		return nil, workspace.ErrTruncated
	}
	parts, size, err := listParts(archive, file.Size())
	switch {
	case err != nil:
		return nil, err
	case parts["xl/workbook.bin"] != nil:
		return nil, errors.New("this is a binary Excel workbook (.xlsb), which sacert does not read; " + saveAgain)
	case parts["content.xml"] != nil:
		return nil, errors.New("this is an OpenDocument file (.ods), which sacert does not read; open it in LibreOffice or Excel, and save it as .xlsx")
	case parts["xl/workbook.xml"] == nil:
		return nil, errors.New("this is a ZIP archive without a workbook or NumPy arrays; unpack it, or put the matrices in an Excel workbook")
	}
	const copies = 8 // of the XML's size: the cells, their blocks and their text
	if err := memory.Require(copies*memory.Bytes(size), "reading the workbook", "save the matrices as CSV files or in a MAT file"); err != nil {
		return nil, err
	}
	book := &workbook{hidden: map[string]bool{}, budget: budget(2*size + 1<<24)}
	for _, name := range []string{"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml", "xl/sharedStrings.xml", "xl/SharedStrings.xml"} {
		if err := book.scanShared(parts[name], size); err != nil {
			return nil, errDamaged(err)
		}
	}
	if parts["xl/styles.xml"] == nil {
		archive.File = append(archive.File, newPart("xl/styles.xml", []byte("<styleSheet/>"))) // xlsxreader insists on one
	}
	for i, part := range archive.File {
		if book.phonetic && strings.EqualFold(part.Name, "xl/sharedStrings.xml") {
			if archive.File[i], err = withoutPhoneticGuides(part); err != nil {
				return nil, errDamaged(err)
			}
		}
	}
	reader, err := xlsxreader.NewReaderZip(archive)
	if err != nil {
		return nil, errDamaged(err)
	}
	book.reader.XlsxFile = *reader
	return book, nil
}

var phoneticGuide = pattern.Lazy(`(?s)<(\w+:)?rPh\b[^/>]*>.*?</(\w+:)?rPh\s*>`)

// withoutPhoneticGuides removes the readings that Excel stores with Japanese text, which xlsxreader would take for the text.
func withoutPhoneticGuides(part *zip.File) (*zip.File, error) {
	in, err := part.Open()
	if err != nil {
		return nil, err
	}
	defer in.Close()
	content, err := io.ReadAll(in)
	if err != nil {
		return nil, err
	}
	return newPart(part.Name, phoneticGuide().ReplaceAll(content, nil)), nil
}

// newPart returns a member for an archive.
func newPart(name string, content []byte) *zip.File {
	var data bytes.Buffer
	writer := zip.NewWriter(&data)
	// Nothing here can fail, since it is all in memory.
	part, _ := writer.Create(name)
	_, _ = part.Write(content)
	_ = writer.Close()
	archive, _ := zip.NewReader(bytes.NewReader(data.Bytes()), int64(data.Len()))
	return archive.File[0]
}

// listParts returns the members by name, and their size once expanded, to which package zip holds them.
func listParts(archive *zip.Reader, fileSize int64) (parts map[string]*zip.File, size int64, err error) {
	if len(archive.File) > maxParts {
		return nil, 0, errExpands()
	}
	parts = map[string]*zip.File{}
	for _, f := range archive.File {
		if parts[f.Name] != nil {
			return nil, 0, errDamaged(errors.New(f.Name + " is stored twice"))
		}
		parts[f.Name] = f
		size += int64(min(f.UncompressedSize64, 2*workspace.MaxBytes))
	}
	switch {
	case size > workspace.MaxBytes:
		return nil, 0, workspace.ErrTooLarge
	case size > maxRatio*fileSize+1<<22:
		return nil, 0, errExpands()
	}
	return parts, size, nil
}

// scanShared reads what xlsxreader leaves out of a part other than a sheet, and checks the counts that it relies on.
func (w *workbook) scanShared(part *zip.File, totalSize int64) error {
	if part == nil {
		return nil
	}
	limits := map[string]int{"sheet": maxSheets, "Relationship": maxParts, "numFmt": 5000, "xf": 200_000}
	return scan(part, func(path []string, e xml.StartElement) error {
		name := e.Name.Local
		if left, limited := limits[name]; limited {
			if left == 0 {
				return fmt.Errorf("%s has too many elements named %s", part.Name, name)
			}
			limits[name]--
		}
		for _, a := range e.Attr {
			count, _ := strconv.ParseInt(a.Value, 10, 64)
			if len(path) == 1 && a.Name.Local == "count" && (count < 0 || count > totalSize/4) {
				return fmt.Errorf("%s claims %d strings", part.Name, count)
			}
		}
		switch {
		case name == "sheet":
			w.hidden[attribute(e, "name")] = strings.HasSuffix(strings.ToLower(attribute(e, "state")), "hidden")
		case name == "rPh":
			w.phonetic = true
		case name == "calcPr":
			w.uncalculated = attribute(e, "fullCalcOnLoad") == "1" || attribute(e, "fullCalcOnLoad") == "true"
		case name == "xf" && len(path) == 3 && path[1] == "cellXfs":
			// The built-in formats of East Asian dates are 27–36 and 50–58, and those of durations 45–47.
			id, _ := strconv.Atoi(attribute(e, "numFmtId"))
			w.timeStyles = append(w.timeStyles, id >= 27 && id <= 36 || id >= 45 && id <= 47 || id >= 50 && id <= 58)
		}
		return nil
	}, nil)
}

// scan goes through a part's XML to its end. It gives the path of each element
// that opens, ending in its own name, and of the element around each text.
func scan(part *zip.File, element func(path []string, e xml.StartElement) error, content func(path []string, text string)) error {
	in, err := part.Open()
	if err != nil {
		return err
	}
	defer in.Close()
	decoder := xml.NewDecoder(in)
	var path []string
	for {
		token, err := decoder.Token()
		switch t := token.(type) {
		case xml.StartElement:
			path = append(path, t.Name.Local)
			if len(path) > workspace.MaxDepth {
				return fmt.Errorf("%s nests deeper than %d levels", part.Name, workspace.MaxDepth)
			}
			err = element(path, t)
		case xml.EndElement:
			path = path[:len(path)-1]
		case xml.CharData:
			if content != nil && len(path) > 0 {
				content(path, string(t))
			}
		case xml.Directive:
			return fmt.Errorf("%s declares a document type", part.Name)
		}
		if err == io.EOF {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// attribute returns the last value of that name, as xlsxreader does.
func attribute(e xml.StartElement, name string) (value string) {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			value = a.Value
		}
	}
	return value
}
