// Package intraday samples a stream of bars or ticks on a grid, a day at a
// time, and computes realized measures from the returns.
package intraday

import (
	"math"
	"time"

	"gonum.org/v1/gonum/floats"
)

// Bipower returns the bipower variation of Barndorff-Nielsen and Shephard
// (2004), (π/2)·Σ|r[i]|·|r[i-1]|.
func Bipower(r []float64) float64 {
	sum := 0.0
	for i := 1; i < len(r); i++ {
		sum += math.Abs(r[i] * r[i-1])
	}
	return math.Pi / 2 * sum
}

// Kernel returns the realized kernel with Parzen weights and bandwidth h:
// γ(0) + 2·Σ k(j/(h+1))·γ(j) for j from 1 to h, with γ(j) = Σ r[i]·r[i-j].
// It is never negative.
func Kernel(r []float64, h int) float64 {
	sum := floats.Dot(r, r)
	for j := 1; j <= min(h, len(r)-1); j++ {
		x := float64(j) / float64(h+1)
		weight := 1 - 6*x*x*(1-x)
		if x > 0.5 {
			weight = 2 * (1 - x) * (1 - x) * (1 - x)
		}
		sum += 2 * weight * floats.Dot(r[j:], r[:len(r)-j])
	}
	return sum
}

// Bandwidth follows Barndorff-Nielsen, Hansen, Lunde and Shephard (2009):
// 3.5134·ξ^(4/5)·n^(3/5), where ξ² is the variance of the noise, taken as
// Σr²/2n, over the day's variance, taken from overlapping 20-minute returns.
func Bandwidth(r []float64, step time.Duration) int {
	n := float64(len(r))
	span := min(max(int(20*time.Minute/step), 1), len(r))
	var move, sparse float64
	for i, x := range r {
		if move += x; i >= span {
			move -= r[i-span]
		}
		if i >= span-1 {
			sparse += move * move
		}
	}
	sparse *= n / float64(span) / float64(len(r)-span+1)
	h := math.Ceil(3.5134 * math.Pow(floats.Dot(r, r)/(2*n)/sparse, 0.4) * math.Pow(n, 0.6))
	if !(h < n) { // all noise
		return len(r) - 1
	}
	return int(h)
}
