package optimize

import "math"

// The vectors here are too short to repay a call of assembly.

// dot sums in one fixed order, so that its bits depend on the values alone.
func dot(a, b []float64) float64 {
	var sum float64
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

// addScaled adds c·x to dst.
func addScaled(dst []float64, c float64, x []float64) {
	x = x[:len(dst)]
	for i := range dst {
		dst[i] += c * x[i]
	}
}

// norm returns the Euclidean length of v.
func norm(v []float64) float64 { return math.Sqrt(dot(v, v)) }

// largest returns the largest absolute value in v, or NaN if it has one.
func largest(v []float64) (size float64) {
	for _, x := range v {
		if abs := math.Abs(x); abs > size || math.IsNaN(x) {
			size = abs
		}
	}
	return size
}

// arena hands out vectors of zeros from one allocation.
type arena []float64

func (a *arena) take(n int) []float64 {
	v := (*a)[:n:n]
	*a = (*a)[n:]
	return v
}

func (a *arena) takeRows(count, n int) [][]float64 {
	rows := make([][]float64, count)
	for i := range rows {
		rows[i] = a.take(n)
	}
	return rows
}
