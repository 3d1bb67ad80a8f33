package modeltest

import (
	"fmt"
	"math"

	"github.com/crudevol/crudevol"
)

// logLikTol is the relative error that rounding may leave between two sums of one log-likelihood.
const logLikTol = 1e-11

// within reports whether got is within a tolerance of want. It is false for NaN.
func within(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance }

// sameLaw reports whether two distributions have the same moments, bit for bit.
func sameLaw(got, want crudevol.Law) error {
	return lawComparison{units: 1}.compare(got, want)
}

// lawComparison says how one distribution should differ from another.
type lawComparison struct {
	units     float64 // the factor by which its returns are multiplied
	reversed  bool    // its assets are in reverse order
	tolerance float64 // in standard deviations
}

// compare reports whether got has the moments of want, but for the expected differences.
func (c lawComparison) compare(got, want crudevol.Law) error {
	position := func(i int) int {
		if c.reversed {
			return want.Dim() - 1 - i
		}
		return i
	}
	for i := range want.Dim() {
		tolerance := c.tolerance * math.Sqrt(want.Cov(i, i))
		mean := got.Mean(position(i)) / c.units
		if !within(mean, want.Mean(i), tolerance) {
			return fmt.Errorf("mean %d is %.17g, want %.17g", i, mean, want.Mean(i))
		}
		for j := range want.Dim() {
			cov := got.Cov(position(i), position(j)) / (c.units * c.units)
			if !within(cov, want.Cov(i, j), tolerance*math.Sqrt(want.Cov(j, j))) {
				return fmt.Errorf("covariance (%d,%d) is %.17g, want %.17g", i, j, cov, want.Cov(i, j))
			}
		}
	}
	return nil
}

// sameLogLik reports whether the model's LogLik is that of its estimate.
func sameLogLik(m crudevol.Model, r crudevol.Returns, est *crudevol.Estimate) error {
	got, err := m.LogLik(r)
	if err != nil {
		return err
	}
	if !within(got, est.LogLik, logLikTol*math.Abs(got)) {
		return fmt.Errorf("LogLik is %.15g but the estimate's is %.15g", got, est.LogLik)
	}
	return nil
}

// eachLaw compares the first n entries of two paths.
func eachLaw(got, want *crudevol.Path, n int, compare func(got, want crudevol.Law) error) error {
	for t := range n {
		if err := compare(got.Law(t), want.Law(t)); err != nil {
			return fmt.Errorf("entry %d: %w", t, err)
		}
	}
	return nil
}
