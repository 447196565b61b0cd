package kernel

// generic is the pure Go twin of the assembly micro-kernels.
var generic = microKernel{"generic", 2, 4, tileGeneric}

func tileGeneric(k int, a []float64, rs, cs int, b, c []float64, ldc int) {
	var c00, c01, c02, c03, c10, c11, c12, c13 float64
	for l := range k {
		a0, a1, row := a[l*cs], a[rs+l*cs], b[4*l:4*l+4]
		c00 += a0 * row[0]
		c01 += a0 * row[1]
		c02 += a0 * row[2]
		c03 += a0 * row[3]
		c10 += a1 * row[0]
		c11 += a1 * row[1]
		c12 += a1 * row[2]
		c13 += a1 * row[3]
	}
	top, bottom := c[:4], c[ldc:ldc+4]
	top[0], top[1], top[2], top[3] = top[0]+c00, top[1]+c01, top[2]+c02, top[3]+c03
	bottom[0], bottom[1], bottom[2], bottom[3] = bottom[0]+c10, bottom[1]+c11, bottom[2]+c12, bottom[3]+c13
}
