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

// cholesky replaces the lower triangle of the n × n matrix a by its Cholesky factor, and reports
// whether a is positive definite. At the sizes met here it is a few times as quick as LAPACK's.
func cholesky(a []float64, n int) bool {
	for j := range n {
		row := a[j*n:][:j]
		pivot := a[j*n+j] - dot(row, row)
		if !(pivot > 0 && isFinite(pivot)) {
			return false
		}
		a[j*n+j] = math.Sqrt(pivot)
		inverse := 1 / a[j*n+j]

		// Three rows at a time keep three sums under way. The last may be taken more than once.
		for i := j + 1; i < n; i += 3 {
			first, second, third := a[i*n:][:j+1], a[min(i+1, n-1)*n:][:j+1], a[min(i+2, n-1)*n:][:j+1]
			s1, s2, s3 := first[j], second[j], third[j]
			for k, x := range row {
				s1 -= first[k] * x
				s2 -= second[k] * x
				s3 -= third[k] * x
			}
			first[j], second[j], third[j] = s1*inverse, s2*inverse, s3*inverse
		}
	}
	return true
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
