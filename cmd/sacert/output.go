package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.org/sacert/internal/atomicfile"
	"example.org/sacert/reports"
)

// outputFlags say where results go.
type outputFlags struct {
	format reports.Format
	files  []string
}

func (f *outputFlags) addFormat(cmd *cobra.Command) {
	f.format = reports.Text
	addChoice(cmd, &f.format, "format", "of the report", reports.Text, reports.JSON, reports.Markdown, reports.CSV, reports.LaTeX)
}

func (f *outputFlags) addFiles(cmd *cobra.Command, usage string) {
	cmd.Flags().StringArrayVar(&f.files, "out", nil, usage+" (repeatable)")
}

// extension returns a path's extension in lower case, without the dot.
func extension(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

// checkOutputs refuses, before any long work, a path that could not or must not be written.
func (a *app) checkOutputs(paths []string, extensions ...string) error {
	for _, path := range paths {
		if !slices.Contains(extensions, extension(path)) {
			return fmt.Errorf("--out %s: the extension says what to write; use .%s", path, strings.Join(extensions, ", ."))
		}
		if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
			return fmt.Errorf("--out %s: there is no folder %s; create it first", path, filepath.Dir(path))
		}
		target, err := os.Stat(path)
		if err != nil {
			continue
		}
		if !target.Mode().IsRegular() {
			return fmt.Errorf("--out %s: that is a folder or a device; name a file", path)
		}
		for _, input := range a.inputs {
			if source, err := os.Stat(input); err == nil && os.SameFile(source, target) {
				return fmt.Errorf("--out %s would overwrite the input %s; choose another name", path, input)
			}
		}
	}
	return nil
}

// writeFiles writes every file that it can, each according to its extension.
func writeFiles(paths []string, fill func(w io.Writer, extension string) error) error {
	var errs []error
	for _, path := range paths {
		if err := atomicfile.Write(path, func(w io.Writer) error { return fill(w, extension(path)) }); err != nil {
			errs = append(errs, fmt.Errorf("%s was not written: %w", path, err))
		}
	}
	return errors.Join(errs...)
}

// print writes the report on a certificate to standard output.
func (a *app) print(report *reports.Report, format reports.Format) error {
	return report.Write(a.stdout, cmp.Or(format, reports.Text), reports.Style{Color: usesColor(a.stdout)})
}

// shellWord quotes a word, if it needs that, for a command that a reader may copy.
func shellWord(word string) string {
	plain := func(r rune) bool {
		return r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z' || r >= '0' && r <= '9' || strings.ContainsRune("._-/:,=@", r)
	}
	if word != "" && strings.TrimFunc(word, plain) == "" {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
