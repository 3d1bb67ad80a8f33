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
	dotsVector(x[0][:n], x[1][:n], x[2][:n], y[0][:n], y[1][:n], y[2][:n], &dst[0][0])
	return n
}

// Gram stores the dot product of each pair of series in the square matrix dst, row by row.
func Gram(dst []float64, series [][]float64) {
	clear(dst[:len(series)*len(series)])
	AddGram(dst, series)
}

// The parts in which AddGram takes the series. A tile of the matrix is 3 × 3. Three series of a chunk
// stay in the first level of the cache, and a panel of them in the second.
const (
	gramTile  = len(Matrix{})
	gramPanel = 32 * gramTile
)

// AddGram adds those products to dst, which must be symmetric.
func AddGram(dst []float64, series [][]float64) {
	n := len(series)
	if n == 0 {
		return
	}
	for from, to := range Chunks(len(series[0])) {
		for panel := 0; panel < n; panel += gramPanel {
			for top := panel; top < n; top += gramTile {
				for left := panel; left <= top && left < panel+gramPanel; left += gramTile {
					addGramTile(dst, series, top, left, from, to)
				}
			}
		}
	}
	for i := range n {
		for j := range i {
			dst[j*n+i] = dst[i*n+j]
		}
	}
}

// addGramTile adds some periods to the part of one tile that is in the lower triangle.
func addGramTile(dst []float64, series [][]float64, top, left, from, to int) {
	// With fewer series than this, most of the nine products of Dot3x3 would be wasted.
	const minSeriesForDots = 5

	n := len(series)
	var sums Matrix
	if n >= minSeriesForDots {
		from += Dot3x3(&sums, threeFrom(series, top, from), threeFrom(series, left, from), to-from)
	}
	for i := top; i < min(top+gramTile, n); i++ {
		for j := left; j < min(left+gramTile, i+1); j++ {
			sum := sums[i-top][j-left]
			if from < to {
				sum += Dot(series[i][from:to], series[j][from:])
			}
			dst[i*n+j] += sum
		}
	}
}

// threeFrom returns series i and the next two from period t on, repeating the last series if they run out.
func threeFrom(series [][]float64, i, t int) *[3][]float64 {
	last := len(series) - 1
	return &[3][]float64{series[i][t:], series[min(i+1, last)][t:], series[min(i+2, last)][t:]}
}
