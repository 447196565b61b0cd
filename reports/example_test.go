package reports_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"example.org/sacert/fixtures"
	"example.org/sacert/reports"
	"example.org/sacert/theory"
	"example.org/sacert/verify"
)

func ExampleCertificate() {
	system, schedule := fixtures.Counterexample()
	certificate, err := verify.Check(context.Background(), system, schedule, verify.Request{Epsilon: new(0.58)})
	if err != nil {
		log.Fatal(err)
	}
	report := reports.Certificate(certificate, "sacert verify certificate.json")
	report.Title, report.Sections = "", nil // keep only the lead
	if err := report.Write(os.Stdout, reports.Text, reports.Style{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// proved: ε ≤ 0.576 (target 0.58)
	// The actuators have ε = 0 and the sensors have ε ≤ 0.576. With 4 of 4 activations, every Hankel value
	// stays within a factor 1.34 of the full system's.
}

func ExampleDocument() {
	table := &reports.Table{Columns: []string{"Activations", "Guaranteed ε"}}
	for _, activations := range []int{20, 46, 80} {
		table.Add(reports.Count(activations), reports.Upper(theory.BarrierEpsilon(20, activations), 4))
	}
	d := &reports.Document{Title: "Theorem 2 at rank 20"}
	d.Add("", table)
	if err := d.Write(os.Stdout, reports.Text, reports.Style{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Theorem 2 at rank 20
	//
	// ┌─────────────┬──────────────┐
	// │ Activations │ Guaranteed ε │
	// ├─────────────┼──────────────┤
	// │          20 │            ∞ │
	// │          46 │        1.584 │
	// │          80 │        1.099 │
	// └─────────────┴──────────────┘
}

func ExampleEnclose() {
	lower, upper := reports.Enclose(verify.Enclosure{Lower: 0.5753641449, Upper: 0.5753641450})
	fmt.Printf("ε is in [%s, %s]\n", lower, upper)
	// Output: ε is in [0.57536414, 0.57536415]
}

func ExampleChart() {
	bound := reports.Series{Name: "Theorem 2", Mark: reports.Dashed}
	for activations := 30; activations <= 200; activations += 10 {
		bound.X = append(bound.X, float64(activations))
		bound.Y = append(bound.Y, theory.BarrierEpsilon(20, activations))
	}
	chart := reports.Chart{XLabel: "activations", YLabel: "ε", Series: []reports.Series{bound}}
	var svg strings.Builder
	if err := chart.Figure().Write(&svg, "svg"); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Contains(svg.String(), ">Theorem 2</text>"))
	// Output: true
}
