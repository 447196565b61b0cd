package main

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"example.org/sacert/fixtures"
	"example.org/sacert/theory"
	"example.org/sacert/theory/modelfile"
	"example.org/sacert/verify"
)

var systemHelp = `SYSTEM is a file (JSON, MAT, Octave text, .m, NPY, NPZ, Matrix Market, CSV), a folder of matrices,
- for standard input, or a built-in name:
  ` + strings.Join(fixtures.Names(), ", ") + `, grid:G`

// modelFlags say how to read a system.
type modelFlags struct {
	options modelfile.Options
	vars    []string
}

var modelFlagNames = []string{"sample", "discrete", "var", "network", "inputs", "outputs"}

func (f *modelFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.Var((*positive)(&f.options.Sample), "sample", "the model is continuous: hold its inputs for `H` seconds")
	flags.BoolVar(&f.options.Discrete, "discrete", false, "the model is discrete already")
	flags.StringArrayVar(&f.vars, "var", nil, "where A, B, C or E is, as `A=name`, A=s.field or A=file (repeatable)")
	addChoice(cmd, &f.options.Network, "network", "the matrix holds a graph's weights", "laplacian", "normalized")
	flags.StringVar(&f.options.Inputs, "inputs", "", "keep only these `channels` of B, such as 1,3,5-8 or names")
	flags.StringVar(&f.options.Outputs, "outputs", "", "keep only these `channels` of C")
	cmd.ValidArgsFunction = cobra.FixedCompletions(fixtures.Names(), cobra.ShellCompDirectiveDefault)
}

// An input is what an argument turned out to be.
type input struct {
	*modelfile.Model
	horizon     int                 // the one it is usually run for, or 0
	certificate *verify.Certificate // if it was one
}

// load reads a system. A file of the same name wins over a built-in one.
func (a *app) load(name string, f *modelFlags) (*input, error) {
	options := f.options
	for _, assignment := range f.vars {
		matrix, source, ok := strings.Cut(assignment, "=")
		if matrix = strings.ToUpper(matrix); !ok || source == "" || options.Vars[matrix] != "" {
			return nil, fmt.Errorf("--var %s is not usable; name each matrix once, as in --var A=name", assignment)
		}
		if options.Vars == nil {
			options.Vars = map[string]string{}
		}
		options.Vars[matrix] = source
	}
	in, err := a.open(name, options)
	if err != nil {
		return nil, err
	}
	a.inputs = append(a.inputs, in.Files...)
	for _, warning := range in.Warnings {
		fmt.Fprintln(a.stderr, "sacert: warning:", printable(warning))
	}
	return in, nil
}

func (a *app) open(name string, options modelfile.Options) (*input, error) {
	in := new(input)
	info, err := os.Stat(name)
	if name != "-" && (err != nil || info.IsDir()) {
		builtin, found, bad := fixtures.Lookup(name)
		switch {
		case bad != nil:
			return nil, bad
		case found && (err != nil || !holdsMatrices(name, options)):
			in.horizon = builtin.Horizon
			in.Model, err = modelfile.Adapt(builtin.System, options)
		case err == nil:
			in.Model, err = modelfile.Load(name, options)
		case errors.Is(err, fs.ErrNotExist):
			err = fmt.Errorf("%s: there is no such file; check the path, or name a built-in system: %s, grid:G", name, strings.Join(fixtures.Names(), ", "))
		}
		return in, err
	}
	data, err := a.read(name)
	if err != nil {
		return nil, err
	}
	if modelfile.IsCertificate(data) {
		if in.certificate, err = parseCertificate(data); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		if in.horizon = in.certificate.Horizon; len(options.Vars) == 0 {
			in.Model, err = modelfile.Adapt(in.certificate.System, options)
			return in, err
		}
	}
	in.Model, err = modelfile.Read(bytes.NewBuffer(data), name, options)
	return in, err
}

// holdsMatrices tells a folder of matrices from one, such as a folder of
// results, that only shares a built-in system's name.
func holdsMatrices(folder string, options modelfile.Options) bool {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if strings.HasPrefix(strings.ToUpper(entry.Name()), "A.") {
			return true
		}
	}
	return len(options.Vars) > 0
}

func parseCertificate(data []byte) (*verify.Certificate, error) {
	text, err := modelfile.DecodeText(data)
	if err != nil {
		return nil, err
	}
	return verify.Parse(text)
}

// read returns the bytes of a file, or of standard input for "-".
func (a *app) read(name string) ([]byte, error) {
	if name == "-" {
		stdin := a.stdin
		if a.stdin = nil; stdin == nil {
			return nil, errors.New("standard input can be read only once; put the other input in a file")
		}
		return modelfile.ReadAll(stdin, "standard input")
	}
	file, err := os.Open(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: there is no such file; check the path", name)
	} else if err != nil {
		return nil, err
	}
	defer file.Close()
	a.inputs = append(a.inputs, name)
	return modelfile.ReadAll(file, name)
}

func (a *app) loadSchedule(name string, sys *theory.System, horizon int) (theory.Schedule, error) {
	data, err := a.read(name)
	if err != nil {
		return theory.Schedule{}, err
	}
	return modelfile.ReadSchedule(bytes.NewBuffer(data), name, sys, horizon)
}
