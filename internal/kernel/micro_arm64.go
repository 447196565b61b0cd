//go:build !purego

package kernel

// available lists the micro-kernels this processor can run, fastest first. Every arm64 has NEON.
func available() []microKernel {
	return []microKernel{{name: "neon", rows: 4, cols: 12, run: tileNEON}, generic}
}

//go:noescape
func tileNEON(k int, a []float64, rs, cs int, b, c []float64, ldc int)
