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
func LagProduct(x, y []float64, lag int) float64 { return vec.Dot(x[lag:], y[:len(y)-lag]) }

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

// Variance returns the long-run variance of e about zero, with Bartlett weights.
func Variance(e []float64, lags int) float64 {
	sums := MovingSums(e, lags)
	return vec.Dot(sums, sums)
}

// Bandwidth returns lags, or if that is Automatic the lags that Newey and West
// (1994) choose for the long-run variance of e, held to half the sample.
func Bandwidth(e []float64, lags int) int {
	if lags != Automatic {
		return lags
	}
	n := float64(len(e))
	level, slope := vec.Dot(e, e), 0.0
	for lag := 1; lag <= min(int(4*math.Pow(n/100, 2.0/9)), len(e)); lag++ {
		twice := 2 * LagProduct(e, e, lag)
		level, slope = level+twice, slope+float64(lag)*twice
	}
	if best := 1.1447 * math.Cbrt(n*slope*slope/(level*level)); best < n/2 {
		return int(best)
	}
	return len(e) / 2
}

// Comparison is the outcome of [DieboldMariano].
type Comparison struct {
	Statistic float64 // negative if the first losses are the smaller
	P         float64 // two-sided, under the normal law
	Lags      int
}

// DieboldMariano tests whether two series of losses have the same mean (Diebold
// and Mariano 1995): the mean of first less second, over its long-run standard
// error. Losses that agree to rounding give a statistic of 0 and a P of 1.
func DieboldMariano(first, second []float64, lags int) (Comparison, error) {
	d, err := Differences(first, second)
	if err != nil {
		return Comparison{}, err
	}
	if lags >= len(d) {
		return Comparison{}, fmt.Errorf("%w: %d lags for %d losses; use fewer lags", crudevol.ErrArgument, lags, len(d))
	}
	if floats.Norm(d, math.Inf(1)) == 0 {
		return Comparison{P: 1}, nil
	}
	mean := vec.Mean(d)
	floats.AddConst(-mean, d)
	c := Comparison{Lags: Bandwidth(d, lags)}
	c.Statistic = mean / math.Sqrt(Variance(d, c.Lags)/float64(len(d)))
	c.P = math.Erfc(math.Abs(c.Statistic) / math.Sqrt2)
	return c, nil
}

// Differences returns first less second, in units of the largest loss. They are all
// zero if the losses agree to rounding, and otherwise they vary.
func Differences(first, second []float64) ([]float64, error) {
	const fewest, rounding = 4, 1e-12
	if len(first) != len(second) || len(first) < fewest {
		return nil, fmt.Errorf("%w: %d and %d losses: both series must cover the same periods, at least %d",
			crudevol.ErrData, len(first), len(second), fewest)
	}
	size := math.SmallestNonzeroFloat64
	for t, a := range first {
		if size = max(size, math.Abs(a), math.Abs(second[t])); !(size <= math.MaxFloat64) {
			return nil, fmt.Errorf("%w: the losses are %v and %v at row %d: they must be finite; drop that period", crudevol.ErrData, a, second[t], t)
		}
	}
	d := make([]float64, len(first))
	for t := range d {
		d[t] = first[t]/size - second[t]/size
	}
	switch {
	case floats.Norm(d, math.Inf(1)) < rounding:
		clear(d)
	case floats.Max(d)-floats.Min(d) < rounding:
		return nil, fmt.Errorf("%w: the losses differ by %g in every period, which leaves nothing to test", crudevol.ErrData, first[0]-second[0])
	}
	return d, nil
}
