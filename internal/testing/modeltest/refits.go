package modeltest

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/crudevol/crudevol"
)

// refitTol bounds the differences between two fits of one likelihood. A climb ends within about
// 1e-5 standard errors of its peak, and a later step's log-likelihood moves in proportion.
const refitTol = 1e-4

// anyUnits checks that neither the units nor the order of the assets matter.
func anyUnits(f *Fitted) error {
	for _, units := range []float64{1e-4, 1e4} {
		if err := f.checkUnits(units); err != nil {
			return fmt.Errorf("in units times %g: %w", units, err)
		}
	}
	if err := f.checkReversed(); err != nil {
		return fmt.Errorf("with the assets reversed: %w", err)
	}
	return anyUnitsOfRegressors(f)
}

// checkUnits checks a fit to the returns multiplied by units against the first fit.
func (f *Fitted) checkUnits(units float64) error {
	est, path, err := f.refit(f.New(), rescaled(f.sample, func(int) float64 { return units }))
	if err != nil {
		return err
	}
	logJacobian := float64(f.sample.Len()*f.sample.Dim()) * math.Log(units)
	logLik := est.LogLik + logJacobian
	if !within(logLik, f.estimate.LogLik, refitTol) {
		return fmt.Errorf("the log-likelihood comes to %.10f, want %.10f", logLik, f.estimate.LogLik)
	}
	scaled := lawComparison{units: units, tolerance: refitTol}
	if err := eachLaw(path, f.path, path.Len(), scaled.compare); err != nil {
		return err
	}

	for k, want := range f.estimate.Params {
		if !want.HasStdErr || slices.Contains(f.Affine, want.Name) {
			continue
		}
		if err := checkScaledParam(est.Params[k], want, units); err != nil {
			return err
		}
	}
	return nil
}

// checkScaledParam checks that got is want times a whole power of units.
func checkScaledParam(got, want crudevol.Param, units float64) error {
	const tolerance = 1e-3 // in standard errors
	power := math.Round(math.Log(got.StdErr/want.StdErr) / math.Log(units))
	factor := math.Pow(units, power)
	sameValue := within(got.Value/factor, want.Value, tolerance*want.StdErr)
	sameStdErr := within(got.StdErr/factor/want.StdErr, 1, tolerance)
	if !sameValue || !sameStdErr {
		return fmt.Errorf("%s is %g ± %g; it was %g ± %g", want.Name, got.Value, got.StdErr, want.Value, want.StdErr)
	}
	return nil
}

// checkReversed checks a fit to the assets in reverse order against the first fit.
func (f *Fitted) checkReversed() error {
	order := make([]int, f.sample.Dim())
	for i := range order {
		order[i] = len(order) - 1 - i
	}
	_, path, err := f.refit(f.Reversed(), f.sample.Select(order...))
	if err != nil {
		return err
	}
	reversed := lawComparison{units: 1, reversed: true, tolerance: refitTol}
	return eachLaw(path, f.path, path.Len(), reversed.compare)
}

// reproducible checks that the bits depend on the data and the seed alone.
func reproducible(f *Fitted) error {
	if err := f.checkRefit(f.New(), 1); err != nil {
		return err
	}
	m := f.Truth() // it starts with parameters, which Fit must ignore
	if err := f.checkRefit(m, 5); err != nil {
		return err
	}
	if err := f.checkWarmStart(m); err != nil {
		return err
	}
	return f.checkAll(simulationFollowsSeed, forecastIgnoresWorkers)
}

// checkRefit checks that m, fitted on the given number of workers, has the bits of the first fit.
func (f *Fitted) checkRefit(m crudevol.Stepper, workers int) error {
	est, path, err := f.refit(m, f.sample, crudevol.WithWorkers(workers))
	if err != nil {
		return err
	}
	if !reflect.DeepEqual(est, f.estimate) {
		return fmt.Errorf("on %d workers the estimate is\n%vbut it was\n%v", workers, est, f.estimate)
	}
	if err := eachLaw(path, f.path, path.Len(), sameLaw); err != nil {
		return fmt.Errorf("on %d workers: %w", workers, err)
	}
	return nil
}

// checkWarmStart checks that m, which is at the estimate, stays there and takes less work than a search.
func (f *Fitted) checkWarmStart(m crudevol.Stepper) error {
	warm, err := m.Fit(f.ctx, f.sample, crudevol.WithWarmStart())
	if err != nil {
		return fmt.Errorf("from a warm start: %w", err)
	}
	cold := f.estimate
	if !within(warm.LogLik, cold.LogLik, refitTol) || warm.Evaluations >= cold.Evaluations {
		return fmt.Errorf("a warm start at the estimate reaches %.8f in %d evaluations, and a search %.8f in %d",
			warm.LogLik, warm.Evaluations, cold.LogLik, cold.Evaluations)
	}
	return nil
}

func simulationFollowsSeed(f *Fitted) error {
	const periods = 50
	first, firstErr := f.simulate(periods, 0)
	again, againErr := f.simulate(periods, 0)
	other, otherErr := f.simulate(periods, 1)
	if err := errors.Join(firstErr, againErr, otherErr); err != nil {
		return err
	}
	if !reflect.DeepEqual(first, again) || reflect.DeepEqual(first, other) {
		return errors.New("simulations do not follow their seed")
	}
	return nil
}

// forecastIgnoresWorkers checks that a simulated forecast is the same on one, two and three workers.
func forecastIgnoresWorkers(f *Fitted) error {
	const horizon = 3
	forecast := func(workers int) (*crudevol.Path, error) {
		return f.model.Forecast(f.sample, horizon, regressorsFrom(f.longer, f.Periods),
			crudevol.WithSimulations(40), crudevol.WithWorkers(workers))
	}
	want, err := forecast(1)
	if err != nil {
		return err
	}
	for _, workers := range []int{2, 3} {
		got, err := forecast(workers)
		if err != nil {
			return err
		}
		if err := eachLaw(got, want, horizon, sameLaw); err != nil {
			return err
		}
	}
	return nil
}

// recoversItself checks the estimates from a long simulation against the truth.
func recoversItself(f *Fitted) error {
	const limit = 4 // standard errors; one honest estimate in 16,000 is farther off
	r, err := f.simulate(recoveryFactor*f.Periods, recoverySeed)
	if err != nil {
		return err
	}
	truth, err := f.Inspect(f.Truth(), r)
	if err != nil {
		return err
	}
	est, err := f.New().Fit(f.ctx, r)
	if err != nil {
		return err
	}
	atTruth := truth.Kernel.Eval(truth.X, nil)
	if !(est.LogLik >= atTruth-float64(len(truth.X))) { // negated so that NaN fails too
		return fmt.Errorf("the log-likelihood is %.3f, far below the %.3f of the truth", est.LogLik, atTruth)
	}
	for k, name := range truth.Names {
		p, _ := est.Param(name)
		distance := math.Abs(p.Value-truth.X[k]) / p.StdErr
		if !p.HasStdErr { // on a bound the likelihood ratio measures the same distance
			held, err := f.New().Fit(f.ctx, r, crudevol.WithFixed(name, truth.X[k]))
			if err != nil {
				return err
			}
			distance = math.Sqrt(2 * math.Abs(est.LogLik-held.LogLik))
		}
		if !within(distance, 0, limit) {
			return fmt.Errorf("%s is truly %g, which is %.1f standard errors away:\n%v",
				name, truth.X[k], distance, est)
		}
	}
	return nil
}
