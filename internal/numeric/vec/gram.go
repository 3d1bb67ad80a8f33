package vec

// Dot3x3 stores the dot product of the first elements of each x with each y, and returns how
// many of the n it took, which may be none. Loading series costs more than multiplying
// them, so nine products take little longer than three.
func Dot3x3(dst *Matrix, x, y *[3][]float64, n int) int {
	n = vectorLen(n)
	if n == 0 {
		*dst = Matrix{}
		return 0
	}
	dotsAVX2(x[0][:n], x[1][:n], x[2][:n], y[0][:n], y[1][:n], y[2][:n], &dst[0][0])
	return n
}

// Gram stores the dot product of each pair of series in the square matrix dst, row by row.
func Gram(dst []float64, series [][]float64) {
	// The matrix is filled in tiles of 3 × 3. With fewer series than this, most of the
	// nine products of Dot3x3 would be wasted.
	const minSeriesForDots = 5

	n := len(series)
	for top := 0; top < n; top += 3 {
		for left := 0; left <= top; left += 3 {
			var sums Matrix // over the periods before done
			done := 0
			if n >= minSeriesForDots {
				done = Dot3x3(&sums, threeFrom(series, top), threeFrom(series, left), len(series[0]))
			}
			for i := top; i < min(top+3, n); i++ {
				for j := left; j < min(left+3, i+1); j++ {
					dst[i*n+j] = sums[i-top][j-left] + Dot(series[i][done:], series[j][done:])
					dst[j*n+i] = dst[i*n+j]
				}
			}
		}
	}
}

// threeFrom returns series i and the next two, repeating the last series if they run out.
func threeFrom(series [][]float64, i int) *[3][]float64 {
	last := len(series) - 1
	return &[3][]float64{series[i], series[min(i+1, last)], series[min(i+2, last)]}
}
