//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// available lists the micro-kernels this processor can run, fastest first.
func available() []microKernel {
	var list []microKernel
	if cpu.X86.HasAVX512F {
		list = append(list, microKernel{"avx512", 8, 24, tileAVX512})
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		list = append(list, microKernel{"avx2", 4, 12, tileAVX2})
	}
	return append(list, generic)
}

//go:noescape
func tileAVX512(k int, a []float64, rs, cs int, b, c []float64, ldc int)

//go:noescape
func tileAVX2(k int, a []float64, rs, cs int, b, c []float64, ldc int)
