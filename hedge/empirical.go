package hedge

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

const (
	// defaultDraws is the size of a simulation without [crudevol.WithSimulations].
	defaultDraws = 100_000

	// minTailDraws is the fewest draws to expect on each side of a quantile.
	minTailDraws = 10
)

// drawCount returns how many draws a simulation takes, if they are enough for the alpha quantile.
func drawCount(settings crudevol.Settings, alpha float64) (int, error) {
	n := settings.Simulations
	if n == 0 {
		n = defaultDraws
	}
	needed := minTailDraws / min(alpha, 1-alpha)
	if float64(n) < needed {
		return 0, fmt.Errorf("%w: %d draws are too few for an alpha of %v; ask for %.0f or more by WithSimulations",
			crudevol.ErrArgument, n, alpha, math.Ceil(needed))
	}
	return n, nil
}

// monteCarloRisk is empiricalRisk with standard errors, for independent draws. It overwrites them.
func monteCarloRisk(draws []float64, alpha float64) (Risk, error) {
	if !vec.Finite(draws) {
		return Risk{}, fmt.Errorf("%w: a simulated return is not finite", crudevol.ErrParams)
	}
	n := float64(len(draws))
	risk := empiricalRisk(draws, alpha)

	// The share of draws below a quantile is binomial. Two of its standard errors on each side of
	// alpha span four of the VaR's.
	shareError := math.Sqrt(alpha * (1 - alpha) / n)
	highVaR := empiricalRisk(draws, alpha-2*shareError).VaR
	lowVaR := empiricalRisk(draws, alpha+2*shareError).VaR
	risk.VaRError = (highVaR - lowVaR) / 4

	// ES = VaR + mean(excess)/alpha, where the excess is the loss beyond the VaR, or zero.
	excess := draws
	for k, draw := range draws {
		excess[k] = max(-risk.VaR-draw, 0)
	}
	risk.ESError = stat.StdDev(excess, nil) / (alpha * math.Sqrt(n))
	return risk, nil
}

// empiricalRisk returns the risk of the empirical distribution of n returns, which it reorders.
// With q the ⌈alpha·n⌉th smallest of them:
//
//	VaR = −q,  ES = −q + Σ max(q − return, 0) / (alpha·n)
func empiricalRisk(returns []float64, alpha float64) Risk {
	const rounding = 1e-9 // so that an alpha·n that should be whole is not rounded up
	tailSize := alpha * float64(len(returns))
	rank := int(math.Ceil(tailSize - rounding))
	below := min(max(rank, 1), len(returns)) - 1 // the number of returns that come before q

	quantile := quickselect(returns, below)
	totalExcess := float64(below)*quantile - vec.Sum(returns[:below])
	return Risk{VaR: -quantile, ES: -quantile + totalExcess/tailSize}
}

// quickselect moves the k smallest values of x to its front, and returns the next (Hoare 1961).
func quickselect(x []float64, k int) float64 {
	low, high := 0, len(x)-1
	for low < high {
		// Partition x[low..high], so that none up to j is above the pivot and none from i is below it.
		pivot := x[k]
		i, j := low, high
		for i <= j {
			for x[i] < pivot {
				i++
			}
			for x[j] > pivot {
				j--
			}
			if i <= j {
				x[i], x[j] = x[j], x[i]
				i++
				j--
			}
		}

		// Go on with the part that holds position k.
		if j < k {
			low = i
		}
		if k < i {
			high = j
		}
	}
	return x[k]
}
