package modeltest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/parallel"
)

// honest checks that failure and doubt are reported.
func honest(f *Fitted) error {
	m := f.Truth()
	est, err := m.Fit(f.ctx, f.sample, crudevol.WithMaxIterations(1))
	switch {
	case !errors.Is(err, crudevol.ErrNotConverged):
		return fmt.Errorf("a fit cut short gives the error %q, want ErrNotConverged", fmt.Sprint(err))
	case est == nil || est.Converged || !strings.Contains(est.String(), "Not converged"):
		return fmt.Errorf("a fit cut short gives the estimate %v", est)
	case !reflect.DeepEqual(m, f.Truth()):
		return errors.New("a failed fit changed the model")
	}
	if err := f.wellFormed(est); err != nil {
		return err
	}
	if !f.estimate.Converged || f.estimate.Gradient > 1e-5 {
		return fmt.Errorf("a fit succeeded with a gradient of %g", f.estimate.Gradient)
	}

	// Returns with their volatility clustering taken out, with a volatility that only
	// grows, or else without any tails, drive estimates to the edges of their range.
	n, warnings := float64(f.sample.Len()), 0
	for i, scale := range []func(t int) float64{
		func(t int) float64 { return 1 / f.path.StdDev(t, 0) },
		func(t int) float64 { return math.Exp(6 * float64(t) / n) },
		func(t int) float64 { return 1 / (math.Abs(f.sample.Values[0][t]) + 0.1*f.path.StdDev(t, 0)) },
	} {
		if i == 2 && warnings > 0 {
			break
		}
		m, r := f.New(), rescaled(f.sample, scale)
		est, err := m.Fit(f.ctx, r)
		if err == nil {
			err = sameLogLik(m, r, est)
		}
		if err != nil && !errors.Is(err, crudevol.ErrNotConverged) {
			return err
		}
		if err := f.wellFormed(est); err != nil {
			return err
		}
		warnings += len(est.Warnings)
	}
	if warnings == 0 {
		return errors.New("data that the model does not describe gave no warning")
	}
	return f.wellFormed(f.estimate)
}

// wellFormed checks that an estimate's numbers exist, or are declared missing
// with a reason.
func (f *Fitted) wellFormed(est *crudevol.Estimate) error {
	k, n := float64(est.Estimated), float64(est.Observations)
	numbers := []float64{est.LogLik, est.Persistence, est.Gradient}
	for i, p := range est.Params {
		numbers = append(numbers, p.Value, p.StdErr, p.T, p.P, p.HessianStdErr, p.OuterProductStdErr)
		explained := p.Fixed || slices.ContainsFunc(est.Warnings, func(w crudevol.Warning) bool { return slices.Contains(w.Params, p.Name) })
		if p.HasStdErr != (p.StdErr > 0) || !p.HasStdErr && !explained || math.Sqrt(est.RobustCov.At(i, i)) != p.StdErr {
			return fmt.Errorf("the standard error of %s is not accounted for:\n%v", p.Name, est)
		}
	}
	switch {
	case !vec.Finite(numbers) || strings.Contains(est.String(), "NaN"):
		return fmt.Errorf("the estimate is not finite:\n%v", est)
	case math.Abs(est.AIC-(2*k-2*est.LogLik))+math.Abs(est.BIC-(k*math.Log(n)-2*est.LogLik)) > 1e-9:
		return fmt.Errorf("the information criteria are wrong:\n%v", est)
	case f.Integrated && est.Persistence == 1:
	case est.Converged && est.Persistence > crudevol.MaxPersistence+1e-9:
		return fmt.Errorf("the persistence exceeds its cap:\n%v", est)
	case (est.Persistence > crudevol.MaxPersistence-1e-8) != est.Warned(crudevol.PersistenceAtCap):
		return fmt.Errorf("the warning and the persistence disagree:\n%v", est)
	}
	return nil
}

// safe checks that bad input gives clear errors, and good input is left alone.
func safe(f *Fitted) error {
	before := clone(f.sample)
	for _, check := range []func(*Fitted) error{refusesBadData, refusesBadModels, refusesBadUpdates, honoursContext, readsConcurrently} {
		if err := check(f); err != nil {
			return err
		}
	}
	if !reflect.DeepEqual(before, clone(f.sample)) {
		return errors.New("the returns were changed")
	}
	return nil
}

// refused checks that err is the wanted kind and mentions everything given.
func refused(what string, err, want error, mentions ...string) error {
	if !errors.Is(err, want) {
		return fmt.Errorf("%s: got the error %q, want %q", what, fmt.Sprint(err), want.Error())
	}
	for _, m := range mentions {
		if !strings.Contains(err.Error(), m) {
			return fmt.Errorf("%s: the error %q does not mention %q", what, err.Error(), m)
		}
	}
	return nil
}

// refusedByReaders checks that every method but Fit refuses.
func refusedByReaders(what string, m crudevol.Model, r crudevol.Returns, want error, mentions ...string) error {
	_, logLik := m.LogLik(r)
	_, filter := m.Filter(r)
	_, forecast := m.Forecast(r, 2)
	return errors.Join(refused(what+" in LogLik", logLik, want, mentions...),
		refused(what+" in Filter", filter, want, mentions...), refused(what+" in Forecast", forecast, want, mentions...))
}

func refusesBadData(f *Fitted) error {
	last := f.sample.Dim() - 1
	name, date := f.sample.Names[last], "2001-01-18"
	type badData struct {
		what     string
		spoil    func(r *crudevol.Returns)
		fitOnly  bool // a fitted model can run on it
		mentions []string
	}
	cases := []badData{
		{"NaN", func(r *crudevol.Returns) { r.Values[last][17] = math.NaN() }, false, []string{name, date}},
		{"Inf without dates", func(r *crudevol.Returns) { r.Values[last][17], r.Dates = math.Inf(-1), nil }, false, []string{name, "row 17"}},
		{"overflow", func(r *crudevol.Returns) { r.Values[last][17] = 1e300 }, false, []string{date}},
		{"dates out of order", func(r *crudevol.Returns) { r.Dates[18] = r.Dates[17] }, false, []string{date}},
		{"too few dates", func(r *crudevol.Returns) { r.Dates = r.Dates[1:] }, false, []string{"dates"}},
		{"nothing", func(r *crudevol.Returns) { *r = crudevol.Returns{} }, false, nil},
		{"constant", func(r *crudevol.Returns) { vec.Fill(r.Values[last], 0.1) }, true, []string{name, "constant"}},
		{"too short", func(r *crudevol.Returns) { *r = r.Slice(0, 10) }, true, []string{"short"}},
	}
	if last > 0 {
		cases = append(cases,
			badData{"ragged", func(r *crudevol.Returns) { r.Values[last] = r.Values[last][1:] }, false, []string{name}},
			badData{"duplicate", func(r *crudevol.Returns) { r.Values[last] = r.Values[0] }, true, []string{name, "duplicates"}},
			badData{"too narrow", func(r *crudevol.Returns) { *r = r.Select(0) }, false, []string{"asset"}})
	} else {
		cases = append(cases, badData{"too wide", func(r *crudevol.Returns) { *r = r.Select(0, 0) }, false, []string{"2 assets"}})
	}
	for _, c := range cases {
		r, m := clone(f.sample), f.Truth()
		c.spoil(&r)
		_, err := m.Fit(f.ctx, r)
		if err = refused(c.what+" in Fit", err, crudevol.ErrData, c.mentions...); err == nil && !c.fitOnly {
			err = refusedByReaders(c.what, f.model, r, crudevol.ErrData, c.mentions...)
		}
		if err != nil {
			return err
		}
		if !reflect.DeepEqual(m, f.Truth()) {
			return fmt.Errorf("%s: a failed fit changed the model", c.what)
		}
	}
	_, horizon := f.model.Forecast(f.sample, 0)
	_, unknown := f.New().Fit(f.ctx, f.sample, crudevol.WithFixed("no such", 0))
	return errors.Join(refused("horizon 0", horizon, crudevol.ErrArgument, "horizon"), refused("an unknown name", unknown, crudevol.ErrArgument, "no such"))
}

func refusesBadModels(f *Fitted) error {
	if len(f.Invalid) == 0 {
		return errors.New("the case has no invalid model")
	}
	check := func(what string, m crudevol.Stepper, want error) error {
		_, err := crudevol.Simulate(f.ctx, m, 10)
		return errors.Join(refused(what+" in Simulate", err, want), refusedByReaders(what, m, f.sample, want))
	}
	null := reflect.Zero(reflect.TypeOf(f.New())).Interface().(crudevol.Stepper)
	_, err := null.Fit(f.ctx, f.sample)
	errs := []error{
		check("an unfitted model", f.New(), crudevol.ErrNotFitted),
		check("a nil model", null, crudevol.ErrArgument), refused("a nil model in Fit", err, crudevol.ErrArgument),
	}
	for i, m := range f.Invalid {
		errs = append(errs, check(fmt.Sprint("invalid model ", i), m, crudevol.ErrParams))
	}
	return errors.Join(errs...)
}

func refusesBadUpdates(f *Fitted) error {
	state, err := f.model.NewState()
	if err != nil {
		return err
	}
	for t, value := range []float64{math.NaN(), math.Inf(1), 1e300, 0} {
		bad := f.sample.Observation(t)
		if bad.Values[0] = value; value == 0 {
			bad.Values = append(bad.Values, 0)
		}
		if err := refused(fmt.Sprint("an update with ", bad.Values), state.Update(bad), crudevol.ErrData); err != nil {
			return err
		}
		if err := state.Update(f.sample.Observation(t)); err != nil {
			return err
		}
		if err := refused("a repeated date", state.Update(f.sample.Observation(t)), crudevol.ErrData, "ascend"); err != nil {
			return err
		}
		if err := sameLaw(state.Law(), f.path.Law(t+1)); err != nil {
			return fmt.Errorf("after a refused update: %w", err)
		}
	}
	return nil
}

// honoursContext cancels a fit at its first report of progress.
func honoursContext(f *Fitted) error {
	ctx, cancel := context.WithCancel(f.ctx)
	defer cancel()
	var first crudevol.Progress
	m := f.New()
	_, err := m.Fit(ctx, f.sample, crudevol.WithProgress(func(p crudevol.Progress) {
		if first.Total == 0 {
			first = p
		}
		cancel()
	}))
	if first.Stage == "" || first.Done < 1 || first.Done > first.Total {
		return fmt.Errorf("the first report of progress is %+v", first)
	}
	if !reflect.DeepEqual(m, f.New()) {
		return errors.New("a cancelled fit changed the model")
	}
	_, simulation := crudevol.Simulate(ctx, f.model, 10)
	return errors.Join(refused("a cancelled fit", err, context.Canceled), refused("a cancelled simulation", simulation, context.Canceled))
}

func readsConcurrently(f *Fitted) error {
	return parallel.For(f.ctx, 4, 4, func(_, _ int) error {
		path, err := f.model.Filter(f.sample)
		if err != nil {
			return err
		}
		if _, err := f.path.Law(0).LogProb(f.sample.Observation(0).Values); err != nil {
			return err
		}
		return errors.Join(eachLaw(path, f.path, path.Len(), sameLaw), sameLogLik(f.model, f.sample, f.estimate))
	})
}
