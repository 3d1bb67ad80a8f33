package multivariate

import (
	"context"
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// fit is one call of Fit. Its parts hold the model's current parameters only for
// a warm start.
type fit struct {
	*mle.Driver
	sample mle.Sample
	mean   mean.Equation
	cov    covariance
	shape  law.Shape

	// standardized is set once two steps have taken the returns to z at the estimate.
	standardized *standardization
}

// outcome is a fitted model.
type outcome struct {
	mean  mean.Equation
	cov   covariance
	shape law.Shape

	logLik         float64
	realizedLogLik float64 // the part of logLik that is due to realized variances
	steps          []*mle.Step
}

// newFit checks the model, the returns and the options against each other.
func newFit(ctx context.Context, h handle, r crudevol.Returns, opts []crudevol.Option) (fit, error) {
	if h.err != nil {
		return fit{}, h.err
	}
	sample, err := newSample(r)
	if err != nil {
		return fit{}, err
	}
	driver, err := mle.NewDriver(ctx, opts)
	if err != nil {
		return fit{}, err
	}
	hasParams := h.cov.assets() != 0 && !h.shape.Unset()
	driver.WarmStart = driver.WarmStart && hasParams

	f := fit{Driver: driver, sample: sample, shape: h.shape}
	if f.WarmStart {
		err = f.startFromCurrent(h)
	} else {
		err = f.startBlank(h)
	}
	if err != nil {
		return fit{}, err
	}
	if err := f.bind(); err != nil {
		return fit{}, err
	}
	return f, f.Check(f.sample, f.layout())
}

// newSample returns the sample of r, if it has a number of assets that the models take.
func newSample(r crudevol.Returns) (mle.Sample, error) {
	sample, err := mle.NewSample(r)
	if err != nil {
		return sample, err
	}
	if r.Dim() > maxAssets {
		return sample, fmt.Errorf("%w: the returns have %d assets, and the limit is %d",
			crudevol.ErrData, r.Dim(), maxAssets)
	}
	if r.Dim() < 2 {
		return sample, fmt.Errorf(
			"%w: the returns have one asset but the model needs two or more; use package univariate", crudevol.ErrData)
	}
	return sample, nil
}

// startFromCurrent takes the model's equations with their parameters.
func (f *fit) startFromCurrent(h handle) (err error) {
	if h.cov.assets() != f.sample.Dim() {
		return fmt.Errorf("%w: the returns have %d assets but the parameters to start from are for %d",
			crudevol.ErrData, f.sample.Dim(), h.cov.assets())
	}
	f.cov = h.cov
	f.mean, _, err = h.current()
	return err
}

// startBlank takes the model's equations without their parameters.
func (f *fit) startBlank(h handle) (err error) {
	f.cov, err = h.cov.blank(f.sample.Dim())
	if err != nil {
		return err
	}
	f.mean, err = f.cov.meanEquation(h.mean.blank(f.sample.Dim()), f.sample.Dim())
	return err
}

// bind readies both equations for the sample.
func (f *fit) bind() (err error) {
	f.cov, err = f.cov.bind(f.sample.Returns)
	if err != nil {
		return err
	}
	f.mean, err = f.mean.Bind(f.sample.Returns)
	return err
}

func (f fit) model() model {
	return model{mean: f.mean, cov: f.cov, shape: f.shape}
}

// problem returns the whole likelihood.
func (f fit) problem() *mle.Problem {
	return f.model().problem(f.sample)
}

// values returns the current parameters.
func (f fit) values() []float64 {
	return slices.Concat(f.mean.Values(), f.cov.values(), f.shape.Values)
}

// layout describes every parameter that the estimate lists.
func (f fit) layout() mle.Layout {
	return mle.Join(f.problem().Layout, f.cov.momentLayout(f.sample))
}

// inOneStep maximizes the whole likelihood.
func (f fit) inOneStep() (outcome, error) {
	solution, err := f.model().solveFrom(f.Driver, f.sample, f.values)
	if err != nil {
		return outcome{}, err
	}
	return f.atBest(solution)
}

// atBest returns the outcome at the best peak of the whole likelihood.
func (f fit) atBest(solution *mle.Solution) (outcome, error) {
	best := solution.Best()
	meanParams := len(f.mean.Values())
	f.cov.normalize(best.X[meanParams:], f.sample, f.Driver)

	step, err := f.StepAtBest(solution)
	if err != nil {
		return outcome{}, err
	}
	out := f.outcome(best.X, best.LogLik)
	out.steps = []*mle.Step{step}
	return out, nil
}

// outcome returns the model at the parameters x.
func (f fit) outcome(x []float64, logLik float64) outcome {
	eq, rest := f.mean.With(x)
	space := vec.NewSpace(f.sample.Len())
	defer space.Release()
	e := mean.NewResiduals(eq, f.sample.Returns, space).Run(x)
	cov := f.cov.with(rest, e)
	return outcome{
		mean:           eq,
		cov:            cov,
		shape:          f.shape.With(rest),
		logLik:         logLik,
		realizedLogLik: cov.realizedLogLik(e),
	}
}

// report returns the estimate of the outcome, with an error too if a step did not converge.
func (f fit) report(out outcome) (*crudevol.Estimate, error) {
	est, err := f.Report(f.model().String(), f.sample.Len(), out.logLik, out.steps...)
	mle.CountParams(est, f.mean.EstimatedWeights()+out.cov.targets())
	est.ReturnsLogLik -= out.realizedLogLik
	est.Spillovers = out.cov.spillovers(f.sample)
	return est, err
}
