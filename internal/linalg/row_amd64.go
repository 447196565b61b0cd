//go:build !purego

package linalg

import "golang.org/x/sys/cpu"

// updateRow is the fastest form of updateRowGeneric that this processor has.
var updateRow = func() func(row, v, w, x, product []float64) float64 {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		return updateRowAVX2
	}
	return updateRowGeneric
}()

//go:noescape
func updateRowAVX2(row, v, w, x, product []float64) float64
