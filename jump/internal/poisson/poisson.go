// Package poisson holds the sums over jump counts that the jump models share.
package poisson

import "math"

const (
	// Tolerance is the largest share of a density that a sum may leave out.
	Tolerance = 1e-11

	// MaxCount is the most counts in a sum, which allows an intensity of about 280.
	MaxCount = 400

	// minProbability is the least probability of a count in a sum, which is near underflow.
	minProbability = 1e-300
)

// Cut returns an n for which P(N ≥ n) is at most bound, or more than MaxCount.
func Cut(lambda, bound float64) (n int) {
	// Past the mode, each probability is at most lambda/(n+1) times the one before.
	for p := math.Exp(-lambda); n <= MaxCount; n++ {
		ratio := lambda / float64(n+1)
		if ratio < 1 && p <= bound*(1-ratio) {
			break
		}
		p *= ratio
	}
	return n
}

// Converge calls sum with ever more counts, until what it leaves out of a density is
// within Tolerance, and reports whether MaxCount sufficed. lambda is the highest
// intensity of up to two counts.
//
// sum adds up the counts below n, and returns the density over the highest that any
// count could give: that of no jump at its mean. A large return makes that ratio
// small, and so brings in more counts, but none with a probability below 1e-300.
func Converge(lambda float64, sum func(n int) (ratio float64)) bool {
	const usual = 0.02 // most ratios are higher, so that one sum is enough
	for n := Cut(lambda, Tolerance/2*usual); n <= MaxCount; {
		ratio := sum(n)
		if ratio >= usual {
			return true
		}
		need := Cut(lambda, max(Tolerance/2*ratio, minProbability))
		if need <= n || n == MaxCount {
			return need <= n
		}
		n = min(need, 2*n, MaxCount)
	}
	return false
}

// Probabilities sets dst[k] to P(N = k).
func Probabilities(dst []float64, lambda float64) {
	p := math.Exp(-lambda)
	for k := range dst {
		dst[k] = p
		p *= lambda / float64(k+1)
	}
}

// Table is the bivariate Poisson distribution of N₁ + N₃ and N₂ + N₃, for counts below n.
// A row and a column of zeros before it stand for a count of −1.
type Table struct {
	P      []float64
	Stride int
}

// Index returns the place in P of the counts i and j.
func (t *Table) Index(i, j int) int { return (i+1)*t.Stride + j + 1 }

// Set fills the table for the intensities of N₁, N₂ and N₃, by the recursion
// i·P(i, j) = λ₁·P(i−1, j) + λ₃·P(i−1, j−1). Some finite numbers follow the last row.
func (t *Table) Set(n int, lambda [3]float64) {
	t.Stride = n + 1
	const padding = 4 // the vector loops read whole groups of four
	size := t.Index(n, 0) + padding
	if len(t.P) < size {
		t.P = make([]float64, 2*size)
	}
	clear(t.P[:t.Stride+1])

	// In the first row only N₂ counts.
	p := math.Exp(-lambda[0] - lambda[1] - lambda[2])
	above := t.P[t.Index(0, 0):][:n+1]
	for j := range n {
		above[j] = p
		p *= lambda[1] / float64(j+1)
	}
	above[n] = 0

	for i := 1; i < n; i++ {
		row := t.P[t.Index(i, 0):][:len(above)]
		own := lambda[0] / float64(i)
		common := lambda[2] / float64(i)
		var upLeft float64
		for j, up := range above {
			row[j] = own*up + common*upLeft
			upLeft = up
		}
		row[n] = 0
		above = row
	}
}

// RootProduct returns E√((N₁ + N₃)(N₂ + N₃)). Given N₃ the factors are independent.
func RootProduct(lambda [3]float64) float64 {
	return expect(lambda[2], func(common float64) float64 {
		root := func(own float64) float64 { return math.Sqrt(own + common) }
		return expect(lambda[0], root) * expect(lambda[1], root)
	})
}

// expect returns E f(N) for an f that grows no faster than N.
func expect(lambda float64, f func(count float64) float64) (sum float64) {
	const (
		maxSummed  = 500   // above this intensity exp(−λ) nears underflow
		negligible = 1e-14 // the probability at which the sum ends
	)
	if lambda > maxSummed { // Gauss's rule of two points, which is exact for polynomials of degree 3
		half := math.Sqrt(lambda + 0.25)
		return ((half+0.5)*f(lambda+0.5-half) + (half-0.5)*f(lambda+0.5+half)) / (2 * half)
	}
	p := math.Exp(-lambda)
	for k := 0.0; k <= lambda || p > negligible; k++ {
		sum += p * f(k)
		p *= lambda / (k + 1)
	}
	return sum
}
