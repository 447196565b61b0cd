package reports_test

import (
	"context"
	"fmt"
	"log"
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
	var page strings.Builder
	if err := report.Write(&page, reports.HTML, reports.Style{}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Summary())
	// Output:
	// proved: ε ≤ 0.576 (target 0.58)
	// The actuators have ε = 0 and the sensors have ε ≤ 0.576. With 4 of 4 activations, every Hankel value stays within a factor 1.34 of the full system's.
}

func ExampleScheduleFigure() {
	system, schedule := fixtures.Counterexample()
	certificate, err := verify.Check(context.Background(), system, schedule, verify.Request{})
	if err != nil {
		log.Fatal(err)
	}
	var svg strings.Builder
	if err := reports.ScheduleFigure(certificate, theory.Sensors).Write(&svg, "svg"); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Contains(svg.String(), "Sensors: 2 of 2 activations"))
	// Output: true
}
