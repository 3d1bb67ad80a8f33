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
		weight := parzen(float64(j) / float64(h+1))
		gamma := floats.Dot(r[j:], r[:len(r)-j])
		sum += 2 * weight * gamma
	}
	return sum
}

// parzen returns the Parzen weight k(x) for x from 0 to 1: 1 - 6x² + 6x³ up to
// one half, and 2(1 - x)³ beyond.
func parzen(x float64) float64 {
	if x > 0.5 {
		return 2 * (1 - x) * (1 - x) * (1 - x)
	}
	return 1 - 6*x*x*(1-x)
}

const (
	// parzenConstant is c* in the bandwidth that is best for Parzen weights.
	parzenConstant = 3.5134

	// sparseInterval is the length of returns long enough for noise to matter little.
	sparseInterval = 20 * time.Minute
)

// Bandwidth follows Barndorff-Nielsen, Hansen, Lunde and Shephard (2009):
// 3.5134·ξ^(4/5)·n^(3/5), where ξ² is the variance of the noise, taken as
// Σr²/2n, over the day's variance, taken from overlapping 20-minute returns.
func Bandwidth(r []float64, step time.Duration) int {
	n := float64(len(r))
	noiseVariance := floats.Dot(r, r) / (2 * n)
	xiSquared := noiseVariance / sparseVariance(r, step)
	h := math.Ceil(parzenConstant * math.Pow(xiSquared, 0.4) * math.Pow(n, 0.6))
	if h < n {
		return int(h)
	}
	return len(r) - 1 // the returns are all noise, and h may be infinite or NaN
}

// sparseVariance estimates the day's variance from the overlapping returns over
// sparseInterval, each a sum of span successive returns on the grid.
func sparseVariance(r []float64, step time.Duration) float64 {
	span := min(max(int(sparseInterval/step), 1), len(r))
	var sparseReturn, sumSquares float64
	for i, x := range r {
		sparseReturn += x
		if i >= span {
			sparseReturn -= r[i-span]
		}
		if i >= span-1 {
			sumSquares += sparseReturn * sparseReturn
		}
	}

	spansPerDay := float64(len(r)) / float64(span)
	overlapping := float64(len(r) - span + 1)
	return sumSquares * (spansPerDay / overlapping)
}
