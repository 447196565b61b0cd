package main

import (
	"cmp"
	"io"
	"slices"

	"example.org/sacert/internal/document"
	"example.org/sacert/internal/words"
	"example.org/sacert/reports"
)

// This file holds what the commands that end in a report, not a certificate, share.

var (
	reportExtensions = []string{"html", "txt", "md", "csv", "json", "tex"}
	figureExtensions = []string{"svg", "png", "pdf"}

	formatOf = map[string]document.Format{
		"html": document.HTML, "txt": document.Text, "md": document.Markdown, "csv": document.CSV, "json": document.JSON, "tex": document.LaTeX,
	}
)

// reportOrFigure returns the function with which writeFiles writes either, by extension.
func reportOrFigure(report *document.Document, figure *document.Figure) func(io.Writer, string) error {
	return func(w io.Writer, extension string) error {
		if slices.Contains(figureExtensions, extension) {
			return figure.Write(w, extension)
		}
		return report.Write(w, formatOf[extension], document.Style{})
	}
}

// defaultHorizon returns the horizon to use when none is given, and a note that says so.
func (in *input) defaultHorizon() (int, string) {
	horizon := cmp.Or(in.horizon, in.System.DefaultHorizon())
	return horizon, "No horizon was given; the default is " + words.Plural(horizon, "step") + "."
}

// printDocument writes a report to standard output.
func (a *app) printDocument(report *document.Document, format reports.Format) error {
	return report.Write(a.stdout, document.Format(format), document.Style{Color: usesColor(a.stdout)})
}
