package reports

import (
	"encoding/xml"
	"image/png"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/sacert/internal/pagetest"
	"example.org/sacert/theory"
)

func TestChannelNamesStayText(t *testing.T) {
	c := sample(2, 2, 5)
	c.System.Inputs = []string{pagetest.Hostile, "=cmd"}
	d := Certificate(c, "")
	for format, want := range map[Format]string{
		Text:     pagetest.Hostile,
		CSV:      pagetest.Hostile,
		JSON:     `\u003cscript\u003ex\u003c/script\u003e \u0026 50%_a`,
		Markdown: `&lt;script&gt;x&lt;/script&gt; &amp; 50%\_a`,
		LaTeX:    `\textless{}script\textgreater{}x\textless{}/script\textgreater{} \& 50\%\_a`,
		HTML:     `<td>&lt;script&gt;x&lt;/script&gt; &amp; 50%_a</td>`,
	} {
		pagetest.WantAll(t, render(t, d, format), want)
	}
	pagetest.WantAll(t, render(t, d, CSV), ",'=cmd,")
	pagetest.WantNone(t, render(t, d, HTML), "<script", "href=", "src=", "url(")
	pagetest.WantAll(t, picture(t, CertificateFigure(c), "svg"), ">&lt;script&gt;x&lt;/script&gt; &amp; 50%_a</text>")
}

func TestOutputRepeats(t *testing.T) {
	c := sample(2, 3, 5)
	c.System.Inputs = []string{pagetest.Hostile, "ω₁ 传 😀", "\x00\x1b"}
	for _, format := range formats {
		if first := render(t, Certificate(c, ""), format); first != render(t, Certificate(c, ""), format) {
			t.Errorf("%s differs between runs", format)
		}
	}
	for _, format := range pictures {
		first := picture(t, CertificateFigure(c), format)
		if first != picture(t, CertificateFigure(c), format) {
			t.Errorf("%s differs between runs", format)
		}
		var err error
		switch format {
		case "svg":
			err = xml.Unmarshal([]byte(first), new(struct{}))
		case "png":
			_, err = png.DecodeConfig(strings.NewReader(first))
		case "pdf":
			pagetest.WantAll(t, first, "%PDF-", "/CreationDate (D:19700101", "/ModDate (D:19700101")
		}
		if err != nil {
			t.Errorf("%s: %v", format, err)
		}
	}
}

func TestLargeSchedulesStaySmall(t *testing.T) {
	for _, size := range [][2]int{{2, 100_000}, {3000, 60}} {
		d := Certificate(sample(2, size[0], size[1]), "")
		if page, text := render(t, d, HTML), render(t, d, Text); len(page) > 500_000 || len(text) > 15_000 {
			t.Errorf("%d channels and %d steps take %d bytes of HTML and %d of text", size[0], size[1], len(page), len(text))
		}
	}
}

func TestNilAndZeroValuesAreErrors(t *testing.T) {
	var out strings.Builder
	c := sample(2, 3, 5)
	for i, err := range []error{
		(*Report)(nil).Write(&out, Text, Style{}),
		new(Report).Write(&out, Text, Style{}),
		Certificate(c, "").Write(nil, Text, Style{}),
		Certificate(c, "").Write(&out, "", Style{}),
		new(Figure).Write(&out, "svg"),
		CertificateFigure(c).Write(nil, "svg"),
		CertificateFigure(nil).Write(&out, "svg"),
		CertificateFigure(new(certificate)).Write(&out, "svg"),
		HankelFigure(nil).Write(&out, "svg"),
		ScheduleFigure(c, "").Write(&out, "svg"),
		BarrierFigure(nil, theory.Sensors).Write(&out, "svg"),
	} {
		if err == nil || out.Len() > 0 {
			t.Errorf("call %d gave %v and %d bytes", i, err, out.Len())
		}
	}
	if got := (*Report)(nil).Summary() + new(Report).Summary(); got != "" {
		t.Errorf("the summary of nothing is %q", got)
	}
	pagetest.WantAll(t, render(t, Certificate(new(certificate), ""), Text), "undecided")
}

func TestSketchRoundsTheLargestGainUp(t *testing.T) {
	c := sample(2, 1, 2)
	c.Actuators.Gains = theory.Gains{{1.234}, {0}}
	pagetest.WantAll(t, render(t, Certificate(c, ""), Text), "up to 1.24.")
}

func TestColourAddsOnlyEscapes(t *testing.T) {
	d := Certificate(sample(2, 3, 5), "sacert verify c.json")
	var coloured strings.Builder
	if err := d.Write(&coloured, Text, Style{Color: true}); err != nil {
		t.Fatal(err)
	}
	pagetest.WantAll(t, coloured.String(), "\x1b[1;32mproved: ", "\x1b[1;32mproved\x1b[0m")
	if diff := cmp.Diff(render(t, d, Text), regexp.MustCompile("\x1b\\[[0-9;]*m").ReplaceAllString(coloured.String(), "")); diff != "" {
		t.Error(diff)
	}
}
