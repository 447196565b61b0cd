package datafile

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/workspace"
)

var (
	matrixExtensions   = strings.Fields(".csv .tsv .tab .txt .dat .asc .mtx .mm .npy .npz .mat .json .m")
	workbookExtensions = strings.Fields(".xlsx .xlsm .xls .ods")

	// suffixed matches names like beam_A and beam.B, which are read as the fields of a struct.
	suffixed = pattern.Lazy(`^(.+)[-_. ]([A-EKM]|Cp|Cv|Ts|dt)$`)
)

// ListFolder makes a variable of each file that may hold a matrix.
func ListFolder(path string) (*File, error) {
	files, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	d := &File{Name: path, Format: Folder}
	for _, file := range files {
		name, extension := strings.TrimSuffix(file.Name(), ".gz"), extensionOf(file.Name())
		if slices.Contains(matrixExtensions, extension) {
			name = strings.TrimSuffix(name, filepath.Ext(name))
		} else if len(extension) > 2 || extension == "" && len(name) > 2 {
			continue
		}
		if !file.IsDir() && !strings.HasPrefix(name, ".") && name != "" {
			d.Vars = append(d.Vars, workspace.Variable{Name: suffixed().ReplaceAllString(name, "$1.$2"), Class: file.Name()})
		}
	}
	d.addWorkbooks(files)
	return d, nil
}

// addWorkbooks adds those that are named like a matrix, unless another file has the name, as an export of theirs would.
func (d *File) addWorkbooks(files []os.DirEntry) {
	for _, extension := range workbookExtensions {
		for _, file := range files {
			name := suffixed().ReplaceAllString(strings.TrimSuffix(file.Name(), filepath.Ext(file.Name())), "$1.$2")
			_, field := workspace.Split(name)
			taken := slices.ContainsFunc(d.Vars, func(v workspace.Variable) bool { return strings.EqualFold(v.Name, name) })
			lock := strings.HasPrefix(name, "~$") || strings.HasPrefix(name, ".")
			if extensionOf(file.Name()) == extension && len(field) <= 2 && name != "" && !taken && !lock && !file.IsDir() {
				d.Vars = append(d.Vars, workspace.Variable{Name: name, Class: file.Name()})
			}
		}
	}
}
