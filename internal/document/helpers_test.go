package document

import (
	"flag"
	"math"
	"os"
	"strings"
	"testing"

	"example.org/sacert/internal/pagetest"
	"example.org/sacert/verify"
)

// TestMain seeds the properties. The command line can still choose another seed.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

var (
	formats  = []Format{Text, JSON, Markdown, CSV, LaTeX, HTML}
	infinite = verify.Enclosure{Lower: math.Inf(1), Upper: math.Inf(1)}
)

func render(t pagetest.Failer, d *Document, format Format) string {
	t.Helper()
	var out strings.Builder
	if err := d.Write(&out, format, Style{}); err != nil {
		t.Fatalf("writing %s: %v", format, err)
	}
	return out.String()
}

func picture(t pagetest.Failer, f *Figure, format string) string {
	t.Helper()
	var out strings.Builder
	if err := f.Write(&out, format); err != nil {
		t.Fatalf("writing %s: %v", format, err)
	}
	return out.String()
}
