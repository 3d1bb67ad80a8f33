package modeltest

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// The names of the regressors of a case that has some.
const (
	Level = "level" // positive and persistent, as implied volatility is, with a mean of about 1
	Event = "event" // a dummy that is 1 in every fifth period
	News  = "news"  // independent and standard normal
)

// Regressors returns those three for n periods. The first periods are the same for every n.
func Regressors(n int) []crudevol.Regressor {
	const (
		stream      = 99 // not one that a simulation draws from
		persistence = 0.95
		shock       = 0.15
		eventEvery  = 5
	)
	rng := crudevol.Settings{}.Rand(stream)
	level := make([]float64, n)
	event := make([]float64, n)
	news := make([]float64, n)
	var logLevel float64
	for t := range n {
		logLevel = persistence*logLevel + shock*rng.NormFloat64()
		level[t] = math.Exp(logLevel)
		news[t] = rng.NormFloat64()
		if t%eventEvery == 0 {
			event[t] = 1
		}
	}
	return []crudevol.Regressor{{Name: Level, Values: level}, {Name: Event, Values: event}, {Name: News, Values: news}}
}

// regressorsFor returns the option that gives a simulation of n periods the case's regressors, if it has any.
func (f *Fitted) regressorsFor(n int) crudevol.Option {
	if !f.Regressed {
		return crudevol.WithRegressors()
	}
	return crudevol.WithRegressors(Regressors(n)...)
}

// regressorsFrom returns the option that gives a forecast the regressors of r from period t on.
func regressorsFrom(r crudevol.Returns, t int) crudevol.Option {
	return crudevol.WithRegressors(r.Slice(t, r.Len()).Regressors...)
}

// nextLaw returns a state's distribution of return t, which with regressors takes a forecast.
func (f *Fitted) nextLaw(state crudevol.State, t int) (crudevol.Law, error) {
	if !f.Regressed {
		return state.Law(), nil
	}
	path, err := state.Forecast(1, regressorsFrom(f.longer, t))
	if err != nil {
		return nil, err
	}
	return path.Law(0), nil
}

// stateIsBefore reports whether a state's distribution of return t is Filter's.
func (f *Fitted) stateIsBefore(state crudevol.State, t int) error {
	next, err := f.nextLaw(state, t)
	if err != nil {
		return err
	}
	return sameLaw(next, f.path.Law(t))
}

// regressorsEnterTheirOwnPeriod checks that row t's regressors move entry t of Filter, and none before it.
func regressorsEnterTheirOwnPeriod(f *Fitted) error {
	if !f.Regressed {
		return nil
	}
	cut := f.sample.Len() / 2
	r := withRegressorsAt(f.sample, cut, func(x float64) float64 { return x + 0.1 })
	changed, err := f.model.Filter(r)
	if err != nil {
		return err
	}
	if err := eachLaw(changed, f.path, cut, sameLaw); err != nil {
		return fmt.Errorf("after changing the regressors of row %d: %w", cut, err)
	}
	if sameLaw(changed.Law(cut), f.path.Law(cut)) == nil {
		return fmt.Errorf("entry %d ignores its regressors", cut)
	}
	return nil
}

// withRegressorsAt returns r with a copy of its regressors, whose row t is changed.
func withRegressorsAt(r crudevol.Returns, t int, change func(x float64) float64) crudevol.Returns {
	r.Regressors = slices.Clone(r.Regressors)
	for k := range r.Regressors {
		x := &r.Regressors[k]
		x.Values = slices.Clone(x.Values)
		x.Values[t] = change(x.Values[t])
	}
	return r
}

// refusesBadRegressors checks that a model says when its regressors are missing or unusable.
func refusesBadRegressors(f *Fitted) error {
	if !f.Regressed {
		return nil
	}
	const row, date = 17, "2001-01-18"
	without := f.sample
	without.Regressors = nil
	notFinite := withRegressorsAt(f.sample, row, func(float64) float64 { return math.NaN() })
	huge := withRegressorsAt(f.sample, row, func(float64) float64 { return 1e300 })
	constant := f.sample
	constant.Regressors = f.sample.HeldRegressors(f.sample.Len())

	fit := func(r crudevol.Returns) error {
		_, err := f.New().Fit(f.ctx, r)
		return err
	}
	_, forecastErr := f.model.Forecast(f.sample, 2)
	_, shortErr := f.model.Forecast(f.sample, 2, crudevol.WithRegressors(f.sample.HeldRegressors(1)...))
	_, simulationErr := crudevol.Simulate(f.ctx, f.model, 10)
	_, stateErr := crudevol.StateAfter(f.model, without)
	return errors.Join(
		refused("no regressors in Fit", fit(without), crudevol.ErrData, "regressor"),
		refusedByReaders("no regressors", f.model, without, crudevol.ErrData, "regressor"),
		refused("no regressors in an update", stateErr, crudevol.ErrData, "regressor"),
		refused("a NaN regressor in Fit", fit(notFinite), crudevol.ErrData, date),
		refusedByReaders("a NaN regressor", f.model, notFinite, crudevol.ErrData, date),
		refused("a huge regressor", fit(huge), crudevol.ErrData, date),
		refused("a constant regressor", fit(constant), crudevol.ErrData, "constant"),
		refused("a forecast without regressors", forecastErr, crudevol.ErrArgument, "WithRegressors"),
		refused("a forecast beyond its regressors", shortErr, crudevol.ErrArgument, "horizon"),
		refused("a simulation without regressors", simulationErr, crudevol.ErrData, "WithRegressors"),
	)
}

// anyUnitsOfRegressors checks that the regressors' units do not change the fit.
func anyUnitsOfRegressors(f *Fitted) error {
	if !f.Regressed {
		return nil
	}
	units := []float64{1e6, 1e-6, -1e3}
	r := f.sample
	r.Regressors = Regressors(r.Len())
	for k, x := range r.Regressors {
		vec.Affine(x.Values, 0, units[k], x.Values)
	}
	_, path, err := f.refit(f.New(), r)
	if err == nil {
		err = eachLaw(path, f.path, path.Len(), lawComparison{units: 1, tolerance: refitTol}.compare)
	}
	if err != nil {
		return fmt.Errorf("with the regressors in other units: %w", err)
	}
	return nil
}
