//go:build !race

package main

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// The whole reproduction takes a minute under the race detector, which the
// smaller claims files of the other tests serve as well.
func TestThePaperReproduces(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata/paper", Cmds: commands, RequireExplicitExec: true})
}
