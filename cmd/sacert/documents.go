package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"example.org/sacert/reports"
)

// This file holds what the commands that end in a report, not a certificate, share.

var (
	reportExtensions = []string{"html", "txt", "md", "csv", "json", "tex"}
	figureExtensions = []string{"svg", "png", "pdf"}

	formatOf = map[string]reports.Format{
		"html": reports.HTML, "txt": reports.Text, "md": reports.Markdown, "csv": reports.CSV, "json": reports.JSON, "tex": reports.LaTeX,
	}
)

// reportOrFigure returns the function with which writeFiles writes either, by extension.
func reportOrFigure(document *reports.Document, figure *reports.Figure) func(io.Writer, string) error {
	return func(w io.Writer, extension string) error {
		if slices.Contains(figureExtensions, extension) {
			return figure.Write(w, extension)
		}
		return document.Write(w, formatOf[extension], reports.Style{})
	}
}

// defaultHorizon returns the horizon to use when none is given, and a note that says so.
func (in *input) defaultHorizon() (int, string) {
	horizon := cmp.Or(in.horizon, in.System.DefaultHorizon())
	return horizon, fmt.Sprintf("No horizon was given; the default is %d steps.", horizon)
}
