package stattest

import (
	"math"

	"github.com/crudevol/crudevol/internal/vec"
)

// lagProduct returns Σ x[t]·y[t-lag].
func lagProduct(x, y []float64, lag int) float64 { return vec.Dot(x[lag:], y[:len(y)-lag]) }

// longRunVariance returns the sum of the autocovariances of e about zero, with the
// Bartlett weights 1 − |j|/(lags+1) of Newey and West (1987). That equals a mean
// square of moving sums, which is never negative and takes one pass.
func longRunVariance(e []float64, lags int) float64 {
	var window, sum float64
	for t := range len(e) + lags {
		if t < len(e) {
			window += e[t]
		}
		if t > lags {
			window -= e[t-lags-1]
		}
		sum += window * window
	}
	return sum / (float64(len(e)) * float64(lags+1))
}

// bandwidth returns the user's lags for the long-run variance of e, or else those
// of Newey and West (1994), held to half the sample.
func (s settings) bandwidth(e []float64) int {
	if s.lags != automatic {
		return s.lags
	}
	n := float64(len(e))
	level, slope := vec.Dot(e, e), 0.0
	for lag := 1; lag <= int(4*math.Pow(n/100, 2.0/9)); lag++ {
		twice := 2 * lagProduct(e, e, lag)
		level, slope = level+twice, slope+float64(lag)*twice
	}
	if best := 1.1447 * math.Cbrt(n*slope*slope/(level*level)); best < n/2 {
		return int(best)
	}
	return len(e) / 2
}
