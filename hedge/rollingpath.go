package hedge

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// RollingPath returns the out-of-sample path of a model: entry k is the distribution of return
// Window + k, from parameters fitted only to returns before it. It serves VaR backtests
// and comparisons of forecasts. m is not changed. A model with regressors is given that return's own,
// which are known before it.
//
// Refits are as for [FromModel], and the options go to each. A period for which neither the
// last parameters nor a new fit give a distribution gets the normal one with the mean and the
// covariance of its window. The failures are listed in order of date. It is an error if the
// model serves no period at all, or if such a window has an asset that never moves.
func RollingPath(
	ctx context.Context, m crudevol.Model, r crudevol.Returns, plan Plan, opts ...crudevol.Option,
) (*crudevol.Path, []Failure, error) {
	sample, err := newRollingSample(ctx, r, plan, opts)
	if err != nil {
		return nil, nil, withPackageName(err)
	}
	path, failures, err := sample.path(m, func(int, forecaster, crudevol.Law) error { return nil })
	return path, failures, withPackageName(err)
}

// path returns the result of [RollingPath]. It also hands each period that the model serves to visit, with
// its distribution, as a [walkForward] does. An error of visit is listed among the failures.
func (s rollingSample) path(
	m crudevol.Model, visit func(t int, f forecaster, next crudevol.Law) error,
) (*crudevol.Path, []Failure, error) {
	r, window := s.returns, s.plan.Window
	outOfSample := r.Slice(window, r.Len())

	laws := make([]crudevol.Law, outOfSample.Len())
	recordLaw := func(t int, f forecaster) error {
		next, err := f.forecast(1)
		if err != nil {
			return err
		}
		laws[t-window] = next.Law(0)
		return visit(t, f, next.Law(0))
	}
	walk := walkForward{rollingSample: s, model: m, lastPeriod: r.Len() - 1, visit: recordLaw}
	gaps, failures, err := walk.run("rolling fits")
	if err != nil {
		return nil, nil, err
	}

	for k, gap := range gaps {
		if laws[k] != nil {
			continue
		}
		var ok bool
		laws[k], ok = sampleLaw(s.window(window + k))
		if !ok {
			return nil, nil, fmt.Errorf("%s: %w: an asset never moves in the window, and the model fails: %w",
				r.When(window+k-1), crudevol.ErrData, gap)
		}
	}
	path, err := crudevol.NewPath(laws, outOfSample.Dates, outOfSample.Names)
	return path, failures, err
}

// sampleLaw returns the normal distribution with the moments of r, if every asset has a variance.
func sampleLaw(r crudevol.Returns) (l crudevol.Law, ok bool) {
	cov := make([]float64, sym.Size(r.Dim()))
	for m, at := range sym.Pairs(r.Dim()) {
		cov[m] = stat.Covariance(r.Values[at.I], r.Values[at.J], nil)
	}
	mean := make([]float64, r.Dim())
	for i, values := range r.Values {
		if !isPositive(cov[sym.Index(i, i)]) {
			return nil, false
		}
		mean[i] = vec.Mean(values)
	}
	return normalLaw(r.Dim(), mean, cov), true
}
