// Package hac estimates variances that allow for heteroskedasticity and
// autocorrelation, and compares two series of losses by them.
package hac

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Automatic stands for a number of lags that is to be chosen from the data.
const Automatic = -1

// LagProduct returns Σ x[t]·y[t-lag].
func LagProduct(x, y []float64, lag int) float64 {
	return vec.Dot(x[lag:], y[:len(y)-lag])
}

// MovingSums returns the sums of e over every window of lags+1 periods that
// overlaps it, scaled so that the dot product of two such series is their long-run
// covariance about zero, with the Bartlett weights 1 − |j|/(lags+1) of Newey and
// West (1987). A matrix of those products is therefore never indefinite.
func MovingSums(e []float64, lags int) []float64 {
	sums := make([]float64, len(e)+lags)
	scale := 1 / math.Sqrt(float64(len(e))*float64(lags+1))
	var window float64
	for t := range sums {
		if t < len(e) {
			window += e[t]
		}
		if t > lags {
			window -= e[t-lags-1]
		}
		sums[t] = scale * window
	}
	return sums
}

// LongRunVariance returns the long-run variance of e about zero, with Bartlett weights.
func LongRunVariance(e []float64, lags int) float64 {
	sums := MovingSums(e, lags)
	return vec.Dot(sums, sums)
}

// Bandwidth returns lags, or if that is Automatic the lags that Newey and West
// (1994) choose for the long-run variance of e, held to half the sample. With γ the
// autocovariances of its n values, and j running from −m to m = 4·(n/100)^(2/9):
//
//	lags = 1.1447·∛(n·(s1/s0)²),  s0 = Σ γ[j],  s1 = Σ |j|·γ[j]
func Bandwidth(e []float64, lags int) int {
	const bartlettConstant = 1.1447

	if lags != Automatic {
		return lags
	}
	n := float64(len(e))
	m := min(int(4*math.Pow(n/100, 2.0/9)), len(e))

	// Both sums are n times too large, which cancels in their ratio.
	s0 := vec.Dot(e, e)
	s1 := 0.0
	for j := 1; j <= m; j++ {
		bothSides := 2 * LagProduct(e, e, j)
		s0 += bothSides
		s1 += float64(j) * bothSides
	}

	optimal := bartlettConstant * math.Cbrt(n*s1*s1/(s0*s0))
	if optimal < n/2 {
		return int(optimal)
	}
	return len(e) / 2
}

// Comparison is the outcome of [DieboldMariano].
type Comparison struct {
	Statistic float64 // negative if the first losses are the smaller
	P         float64 // two-sided, under the normal distribution
	Lags      int
}

// DieboldMariano tests whether two series of losses have the same mean (Diebold
// and Mariano 1995): the mean of first less second, over its long-run standard
// error. Losses that agree to rounding give a statistic of 0 and a P of 1.
func DieboldMariano(first, second []float64, lags int) (Comparison, error) {
	d, err := LossDifferences(first, second)
	if err != nil {
		return Comparison{}, err
	}
	if lags >= len(d) {
		return Comparison{}, fmt.Errorf("%w: %d lags for %d losses; use fewer lags",
			crudevol.ErrArgument, lags, len(d))
	}
	if maxAbs(d) == 0 {
		return Comparison{P: 1}, nil
	}

	mean := vec.Mean(d)
	floats.AddConst(-mean, d)
	lags = Bandwidth(d, lags)
	stdErr := math.Sqrt(LongRunVariance(d, lags) / float64(len(d)))
	statistic := mean / stdErr
	return Comparison{
		Statistic: statistic,
		P:         math.Erfc(math.Abs(statistic) / math.Sqrt2),
		Lags:      lags,
	}, nil
}

// LossDifferences returns first less second, in units of the largest loss. They are all
// zero if the losses agree to rounding, and otherwise they vary.
func LossDifferences(first, second []float64) ([]float64, error) {
	const (
		minLosses = 4
		rounding  = 1e-12 // relative to the largest loss
	)
	if len(first) != len(second) || len(first) < minLosses {
		return nil, fmt.Errorf("%w: %d and %d losses: both series must cover the same periods, at least %d",
			crudevol.ErrData, len(first), len(second), minLosses)
	}
	scale, err := largestLoss(first, second)
	if err != nil {
		return nil, err
	}

	d := make([]float64, len(first))
	for t := range d {
		d[t] = first[t]/scale - second[t]/scale
	}
	if maxAbs(d) < rounding {
		clear(d)
		return d, nil
	}
	if floats.Max(d)-floats.Min(d) < rounding {
		return nil, fmt.Errorf("%w: the losses differ by %g in every period, which leaves nothing to test",
			crudevol.ErrData, first[0]-second[0])
	}
	return d, nil
}

// largestLoss returns the largest absolute value in two series of one length, if all are finite.
// It is never zero, so that it can divide.
func largestLoss(first, second []float64) (float64, error) {
	largest := math.SmallestNonzeroFloat64
	for t := range first {
		largest = max(largest, math.Abs(first[t]), math.Abs(second[t]))
		if !(largest <= math.MaxFloat64) {
			return 0, fmt.Errorf("%w: the losses are %v and %v at row %d: they must be finite; drop that period",
				crudevol.ErrData, first[t], second[t], t)
		}
	}
	return largest, nil
}

func maxAbs(x []float64) float64 {
	return floats.Norm(x, math.Inf(1))
}
