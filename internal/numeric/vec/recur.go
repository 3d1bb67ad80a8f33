package vec

import "math"

// Recur adds b·y[t−1] to y[t], for t rising from 1. It takes four periods at a
// time, so that only one multiplication in four waits for the one before.
func Recur(y []float64, b float64) {
	b2 := b * b
	var last float64 // the latest finished element
	n := vectorLen(len(y))
	if n > 0 {
		recurVector(y[:n], b)
		last = y[n-1]
		y = y[n:]
	}
	for ; len(y) >= 4; y = y[4:] {
		// The second and fourth results, as they would be if last were zero.
		second := y[1] + b*y[0]
		fourth := y[3] + b*y[2] + b2*second

		y[0] += b * last
		second += b2 * last
		last = fourth + b2*b2*last
		y[1] = second
		y[2] += b * second
		y[3] = last
	}
	for t := range y {
		last = y[t] + b*last
		y[t] = last
	}
}

// RecurBack adds b·y[t+1] to y[t], for t falling. It is the transpose, or adjoint, of Recur.
func RecurBack(y []float64, b float64) {
	b2 := b * b
	var last float64 // the latest finished element
	rest := len(y) - vectorLen(len(y))
	if rest < len(y) {
		recurBackVector(y[rest:], b)
		last = y[rest]
		y = y[:rest]
	}
	for ; len(y) >= 4; y = y[:len(y)-4] {
		// The second and fourth results from the end, as they would be if last were zero.
		group := y[len(y)-4:][:4]
		second := group[2] + b*group[3]
		fourth := group[0] + b*group[1] + b2*second

		group[3] += b * last
		second += b2 * last
		last = fourth + b2*b2*last
		group[2] = second
		group[1] += b * second
		group[0] = last
	}
	for t := len(y) - 1; t >= 0; t-- {
		last = y[t] + b*last
		y[t] = last
	}
}

// negligible is the weight below which a period has no effect on a later one, whatever their sizes.
// It keeps the weights clear of subnormal numbers, which are slow.
const negligible = 0x1p-500

// UnlessNegligible returns a period's weight in a later one, or 0 if that is too small to matter.
func UnlessNegligible(weight float64) float64 {
	if math.Abs(weight) < negligible {
		return 0
	}
	return weight
}

// Decay returns bⁿ, the weight in Recur of the period n before, and its derivative in b. n must be positive.
func Decay(b float64, n int) (power, slope float64) {
	lower := 1.0 // bⁿ⁻¹, by repeated squaring
	square := b
	for rest := n - 1; rest > 0; rest /= 2 {
		if rest%2 == 1 {
			lower = UnlessNegligible(lower * square)
		}
		square = UnlessNegligible(square * square)
	}
	return lower * b, float64(n) * lower
}

// Reach returns how many of n periods still matter in a recursion that decays by b, or in its derivatives.
func Reach(b float64, n int) int {
	const margin = 3 // for the derivatives in b, which lag
	if power, _ := Decay(b, n); power != 0 {
		return n
	}
	return min(margin+int(math.Log(negligible)/math.Log(math.Abs(b))), n)
}
