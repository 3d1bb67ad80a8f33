package crudevol

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Bootstrap is the outcome of fitting a model again to many resampled data sets.
// Printing it gives a table of standard errors and 95% intervals.
type Bootstrap struct {
	Model  string // as in [Estimate]
	Method string // such as "stationary bootstrap, mean block of 60 periods"
	Params []BootstrapParam

	// Replicates counts the data sets drawn, and Failures lists those that could
	// not be fitted. The figures in Params come from the rest, so they understate
	// the uncertainty if many failed.
	Replicates int
	Failures   []Failure
}

// BootstrapParam is one parameter of a [Bootstrap].
type BootstrapParam struct {
	Name   string
	Value  float64   // the estimate on the data themselves
	StdErr float64   // the standard deviation of Draws
	Draws  []float64 // the estimate on each replicate that was fitted, in order
}

// Failure is a replicate of a bootstrap or a simulation that gave no result.
type Failure struct {
	Replicate int // counting from zero
	Err       error
}

// Param returns the parameter with the given name, and whether there is one.
func (b *Bootstrap) Param(name string) (BootstrapParam, bool) {
	for _, p := range b.Params {
		if p.Name == name {
			return p, true
		}
	}
	return BootstrapParam{}, false
}

// Interval returns the percentile interval with a coverage such as 0.95. Its ends
// are the (1 ∓ coverage)/2 quantiles of the draws, where the k-th least of n stands
// at k/(n+1) (Davison and Hinkley 1997).
func (p BootstrapParam) Interval(coverage float64) (lower, upper float64, err error) {
	if !(coverage > 0 && coverage < 1) {
		return 0, 0, fmt.Errorf(
			"crudevol: %w: the coverage is %v: it must lie strictly between 0 and 1, as 0.95 does",
			ErrArgument, coverage)
	}
	if len(p.Draws) == 0 || slices.ContainsFunc(p.Draws, notFinite) {
		return 0, 0, fmt.Errorf("crudevol: %w: an interval needs draws, all finite", ErrData)
	}

	sorted := slices.Sorted(slices.Values(p.Draws))
	n := float64(len(sorted))
	quantile := func(share float64) float64 {
		// LinInterp puts the k-th least at k/n, so stretch the share to put it at k/(n+1).
		return stat.Quantile(min(share*(n+1)/n, 1), stat.LinInterp, sorted, nil)
	}
	return quantile((1 - coverage) / 2), quantile((1 + coverage) / 2), nil
}

// String returns the table.
func (b *Bootstrap) String() string {
	if b == nil {
		return "no bootstrap"
	}
	return b.Table().String()
}
