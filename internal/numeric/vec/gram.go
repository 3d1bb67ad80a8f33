package vec

// Dots stores the dot product of the first elements of each x with each y, and returns how
// many of the n it took, which may be none. Loading series costs more than multiplying
// them, so nine products take little longer than three.
func Dots(dst *Matrix, x, y *[3][]float64, n int) int {
	if n = lanes(n); n == 0 {
		*dst = Matrix{}
		return 0
	}
	dotsAVX2(x[0][:n], x[1][:n], x[2][:n], y[0][:n], y[1][:n], y[2][:n], &dst[0][0])
	return n
}

// Gram stores the dot product of each pair of series in the square matrix dst, row by row.
func Gram(dst []float64, series [][]float64) {
	n := len(series)
	three := func(i int) *[3][]float64 {
		return &[3][]float64{series[i], series[min(i+1, n-1)], series[min(i+2, n-1)]}
	}
	for row := 0; row < n; row += 3 {
		for column := 0; column <= row; column += 3 {
			var sums Matrix
			done := 0
			if n > 4 { // or most of the nine would be spare
				done = Dots(&sums, three(row), three(column), len(series[0]))
			}
			for i := row; i < min(row+3, n); i++ {
				for j := column; j < min(column+3, i+1); j++ {
					dst[i*n+j] = sums[i-row][j-column] + Dot(series[i][done:], series[j][done:])
					dst[j*n+i] = dst[i*n+j]
				}
			}
		}
	}
}
