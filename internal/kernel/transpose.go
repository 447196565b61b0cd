package kernel

// square is the size of the blocks in which a matrix is transposed. Two of them fit in the L1 cache.
const square = 32

// T returns a transposed copy.
func (m Matrix) T() Matrix {
	t := New(m.Cols, m.Rows)
	for i := 0; i < m.Rows; i += square {
		for j := 0; j < m.Cols; j += square {
			rows, cols := min(square, m.Rows-i), min(square, m.Cols-j)
			transpose(t.Data[j*t.Stride+i:], t.Stride, m.Data[i*m.Stride+j:], m.Stride, 1, rows, cols)
		}
	}
	return t
}

// copyLowerToUpper copies the lower triangle of the square c to the upper.
func (c Matrix) copyLowerToUpper() {
	for i := 0; i < c.Rows; i += square {
		rows := min(square, c.Rows-i)
		for j := 0; j < i; j += square {
			transpose(c.Data[j*c.Stride+i:], c.Stride, c.Data[i*c.Stride+j:], c.Stride, 1, rows, square)
		}
		for r := i + 1; r < i+rows; r++ {
			for j, v := range c.Row(r)[i:r] {
				c.Data[(i+j)*c.Stride+r] = v
			}
		}
	}
}

// transpose writes alpha times the rows×cols block at src to the cols×rows block at dst.
// Their rows begin stride and step apart.
func transpose(dst []float64, step int, src []float64, stride int, alpha float64, rows, cols int) {
	i := 0
	for ; i+4 <= rows; i += 4 {
		s0, s1, s2, s3 := src[i*stride:][:cols], src[(i+1)*stride:][:cols], src[(i+2)*stride:][:cols], src[(i+3)*stride:][:cols]
		for j := range s0 {
			out := (*[4]float64)(dst[j*step+i:])
			out[0], out[1], out[2], out[3] = alpha*s0[j], alpha*s1[j], alpha*s2[j], alpha*s3[j]
		}
	}
	for ; i < rows; i++ {
		for j, v := range src[i*stride:][:cols] {
			dst[j*step+i] = alpha * v
		}
	}
}
