package optimize

import "math"

// newMatrix returns rows of zeros, cut from one allocation.
func newMatrix(rows, cols int) [][]float64 {
	data := make([]float64, rows*cols)
	m := make([][]float64, rows)
	for i := range m {
		end := (i + 1) * cols
		m[i] = data[i*cols : end : end]
	}
	return m
}

// dot sums in one fixed order, so that its bits depend on the values alone.
func dot(a, b []float64) float64 {
	var sum float64
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

// norm returns the Euclidean length of v.
func norm(v []float64) float64 { return math.Sqrt(dot(v, v)) }

// isFinite relies on x − x being NaN for infinities and NaN.
func isFinite(x float64) bool { return x-x == 0 }

func allFinite(v []float64) bool {
	for _, x := range v {
		if !isFinite(x) {
			return false
		}
	}
	return true
}
