package vec

// Gram stores the dot product of each pair of series in the square matrix dst, row by
// row. It takes three series against three, as loading them costs more than multiplying.
func Gram(dst []float64, series [][]float64) {
	n := len(series)
	at := func(i int) []float64 { return series[min(i, n-1)] }
	for row := 0; row < n; row += 3 {
		done := lanes(len(at(row)))
		if n < 5 { // most of the nine products would be spare
			done = 0
		}
		for column := 0; column <= row; column += 3 {
			var sums [3][3]float64
			if done > 0 {
				dotsAVX2(at(row)[:done], at(row+1), at(row+2), at(column), at(column+1), at(column+2), &sums[0][0])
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
