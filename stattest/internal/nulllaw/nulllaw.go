// Package nulllaw holds the null distributions that have no closed form, as tables
// of quantiles. The program in gen simulates them from a fixed seed.
package nulllaw

//go:generate go run ./gen -out tables.go
//go:generate go run ./gen -set detrended -out detrended.go

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// A table holds the quantiles at the probabilities Φ(z), for z from −3.25 to 3.25
// in steps of 0.25. That is from 0.0006 to 0.9994.
const (
	Knots      = 27
	medianKnot = Knots / 2 // where z is 0
	spacing    = 0.25
)

// The sizes that were simulated.
const (
	// MinObservations is the shortest sample of a [Surface].
	MinObservations = 20

	// MaxTrends is the most common trends of a cointegration test.
	MaxTrends = 12

	// MaxRegressors is the most series on the right of a cointegrating regression.
	MaxRegressors = 5

	// MinSearchObservations is the shortest sample of a [SearchSurface].
	MinSearchObservations = 40
)

// Probability returns the probability at a knot.
func Probability(knot int) float64 { return normalCDF(score(float64(knot))) }

// score returns z at a knot, or between two.
func score(knot float64) float64 { return (knot - medianKnot) * spacing }

func normalCDF(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// Table is a distribution given by its quantiles at the knots.
//
// Between and beyond the knots z is taken to be linear in the statistic. That
// suits a distribution whose tails are about normal, so a statistic with an exponential
// upper tail is tabulated by its square root.
type Table [Knots]float64

// extrapolationSpan is the number of intervals whose slope is continued beyond the table.
const extrapolationSpan = 4

// Score returns Φ⁻¹ of the probability of a value of at most x, and whether x lies
// within the table.
func (t *Table) Score(x float64) (z float64, within bool) {
	high, _ := slices.BinarySearch(t[:], x)
	low := high - 1
	switch high {
	case 0:
		low, high = 0, extrapolationSpan
	case Knots:
		low, high = Knots-1-extrapolationSpan, Knots-1
	default:
		within = true
	}
	knot := float64(low) + float64(high-low)*(x-t[low])/(t[high]-t[low])
	return score(knot), within
}

// Quantile returns the quantile at a probability within the table.
func (t *Table) Quantile(p float64) float64 {
	knot, share := math.Modf(mathext.NormalQuantile(p)/spacing + medianKnot)
	low := int(knot)
	return t[low]*(1-share) + t[low+1]*share
}

// Surface gives the quantiles for a sample of n as s[0] + s[1]/n + s[2]/n², after
// MacKinnon (1996).
type Surface [3]Table

// At returns the distribution for n observations, at least [MinObservations].
func (s *Surface) At(n int) *Table {
	var t Table
	for k := range t {
		t[k] = s[0][k] + (s[1][k]+s[2][k]/float64(n))/float64(n)
	}
	return &t
}

// SearchSurface gives the quantiles for a sample of n as s[0] + s[1]/√n + s[2]/n. It suits the extreme
// of a statistic over all dates, which misses the extreme in continuous time by a multiple of 1/√n.
type SearchSurface [3]Table

// At returns the distribution for n observations, at least [MinSearchObservations].
func (s *SearchSurface) At(n int) *Table {
	root := math.Sqrt(float64(n))
	var t Table
	for k := range t {
		t[k] = s[0][k] + (s[1][k]+s[2][k]/root)/root
	}
	return &t
}
