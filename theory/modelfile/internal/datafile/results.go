package datafile

import (
	"io"
	"slices"
	"strings"

	"example.org/sacert/internal/source"
	"example.org/sacert/internal/words"
	"example.org/sacert/theory"
	"example.org/sacert/theory/modelfile/internal/jsonfile"
	"example.org/sacert/theory/modelfile/internal/pattern"
	"example.org/sacert/theory/modelfile/internal/workspace"
)

// This file tells a model from a certificate or other results of sacert, which hold
// a model too. It goes by many signs, so that losing or misspelling one changes nothing.

var (
	formatName      = pattern.Lazy(`(?i)^\W*sacert[\W_]*([a-z]+)`)
	certificateName = pattern.Lazy(`(?i)^\W*sacert[\W_]*(certificate|loop)\W+\d+\W*$`)
)

// signs gathers what a document's keys and texts show.
type signs struct {
	keys      map[string]bool // folded, at any depth
	format    bool            // it names a format of sacert's that is not a system
	sideGains bool            // it has actuators.gains or sensors.gains
}

func (s *signs) addText(key, text string) {
	if len(text) > 100 {
		return
	}
	kind := formatName().FindStringSubmatch(text)
	if words.Fold(key) == "format" && kind != nil && !strings.EqualFold(kind[1], "system") || certificateName().MatchString(text) {
		s.format = true
	}
}

func (s *signs) addVariable(v workspace.Variable) {
	path := strings.Split(words.Fold(v.Name), ".")
	for i, key := range path {
		s.keys[key] = true
		if key == "gains" && i > 0 && slices.Contains([]string{"actuators", "sensors"}, path[i-1]) {
			s.sideGains = true
		}
	}
	if path[len(path)-1] == "format" && v.Strings != nil {
		texts, _ := v.Strings()
		s.addText("format", strings.Join(texts, " "))
	}
}

// looksLikeResults judges a parsed document. Its text, if it has one, is searched
// for JSON in the parts that its parser passed over, such as lists of objects.
func (d *File) looksLikeResults(text string) bool {
	s := signs{keys: map[string]bool{}}
	for _, v := range d.Vars {
		s.addVariable(v)
	}
	for key, value := range jsonfile.LooseMembers(text) {
		if len(s.keys) < 2*workspace.MaxVariables {
			s.keys[words.Fold(key)] = true
		}
		s.addText(key, value)
	}
	verdict, claims := s.keys["verdict"], s.keys["claims"]
	schedule := (s.keys["horizon"] || s.keys["period"]) && (s.keys["actuators"] || s.keys["sensors"])
	// A workspace may hold variables with any one of these names by chance.
	besideSystem := d.Format.Deliberate && s.keys["system"] && (verdict || claims || schedule)
	return s.format || s.sideGains || verdict && claims || besideSystem || d.holdsGains()
}

// holdsGains reports whether a horizon stands beside actuators or sensors that are gains.
// A vector of another length may be the channels' numbers or places.
func (d *File) holdsGains() bool {
	horizons := map[string]float64{} // by the struct that they are in
	for _, v := range d.Vars {
		scope, field := workspace.Split(v.Name)
		if words.Fold(field) != "horizon" {
			continue
		}
		horizons[scope] = 0
		if v.Numbers == nil || !v.SmallerThan(2) {
			continue
		}
		if values, _ := v.Numbers(); len(values) == 1 {
			horizons[scope] = values[0]
		}
	}
	return slices.ContainsFunc(d.Vars, func(v workspace.Variable) bool {
		scope, field := workspace.Split(v.Name)
		horizon, stated := horizons[scope]
		if !stated || !OneOf("actuators", "sensors")(field) || v.Numbers == nil || len(v.Shape) == 0 || slices.Contains(v.Shape, 0) {
			return false
		}
		return float64(v.Shape[0]) == horizon || len(v.Shape) == 2 && slices.Min(v.Shape) > 1
	})
}

// ResultsWarning follows the name of such a file among its warnings.
const ResultsWarning = " looks like a certificate or other results of sacert. Only its system was read; its gains and claims were not checked."

// namesCertificate reports whether a "format" is that of any version of either kind of certificate.
func namesCertificate(format string) bool {
	return strings.HasPrefix(format, "sacert-certificate/") || strings.HasPrefix(format, "sacert-loop/")
}

// IsCertificate reports whether in holds a JSON object whose "format" names a
// certificate. It does not check the rest of the document. It says no, without
// reading on, to a head that shows too many states, which the reader of systems refuses.
func IsCertificate(in io.Reader) bool { return CertificateFormat(in) != "" }

// CertificateFormat returns the "format" of what [IsCertificate] accepts, and otherwise "".
func CertificateFormat(in io.Reader) string {
	f, err := source.New(in)
	if err != nil {
		return ""
	}
	head, cut := f.Head()
	start, err := source.DecodeText(head)
	if err != nil || !jsonfile.Recognize(asString(start)) {
		return ""
	}
	if cut {
		name, columns := jsonfile.CutShort(asString(start))
		if columns > theory.MaxStates && (strings.EqualFold(name, "A") || name == "system.A") {
			return ""
		}
	}
	data, err := source.ReadText(f)
	text := asString(data)
	// The search spares a large model a scan of its numbers. An escape could hide the name from it.
	named := strings.Contains(text, "sacert-certificate") || strings.Contains(text, "sacert-loop") || strings.Contains(text, `\u00`)
	if err != nil || !named {
		return ""
	}
	format := jsonfile.TopLevelText(text, "format")
	if !namesCertificate(format) {
		return ""
	}
	return format
}
