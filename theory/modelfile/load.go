// Package modelfile reads and writes systems and schedules.
package modelfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"os"

	"example.org/sacert/theory"
)

type Options struct {
	Vars            map[string]string
	Sample          float64
	Discrete        bool
	Network         string
	Inputs, Outputs string
}

type Model struct {
	System          *theory.System
	Notes, Warnings []string
	Format          string
	Files           []string
}

type Format string

const (
	JSON Format = "json"
	CSV  Format = "csv"
	MAT  Format = "mat"
	NPZ  Format = "npz"
)

var errNotYet = errors.New("not written yet")

func Load(path string, o Options) (*Model, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Read(bytes.NewReader(data), path, o)
}

func Read(r io.Reader, name string, o Options) (*Model, error) {
	m := &Model{System: new(theory.System), Format: "JSON"}
	return m, json.NewDecoder(r).Decode(m.System)
}
func Adapt(sys *theory.System, o Options) (*Model, error) { return &Model{System: sys}, nil }
func IsCertificate(data []byte) bool                      { return bytes.Contains(data, []byte(`"sacert-certificate/`)) }
func DecodeText(data []byte) ([]byte, error)              { return data, nil }
func ReadAll(r io.Reader, name string) ([]byte, error)    { return io.ReadAll(r) }
func LoadSchedule(path string, sys *theory.System, horizon int) (theory.Schedule, error) {
	return theory.Schedule{}, errNotYet
}
func ReadSchedule(r io.Reader, name string, sys *theory.System, horizon int) (theory.Schedule, error) {
	return theory.Schedule{}, errNotYet
}
func WriteSchedule(w io.Writer, format Format, sys *theory.System, s theory.Schedule) error {
	return errNotYet
}
func WriteSystem(w io.Writer, format Format, sys *theory.System) error    { return errNotYet }
func ParseChannels(text string, count int, names []string) ([]int, error) { return nil, errNotYet }
func ParseSlots(text string, count int, names []string) ([]theory.Slots, error) {
	return nil, errNotYet
}
