package linalg

import (
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"example.org/sacert/internal/kernel"
)

func TestEigenvaluesOfATinyBlockBesideALargeOne(t *testing.T) {
	a := kernel.Matrix{Rows: 3, Cols: 3, Stride: 3, Data: []float64{1, 0, 0, 0, 2e-150, 1e-150, 0, 1e-150, 2e-150}}
	got, _ := Eigenvalues(a)
	if diff := cmp.Diff([]float64{0, 0, 1}, got, cmpopts.EquateApprox(0, 1e-16)); diff != "" {
		t.Error(diff)
	}
}
