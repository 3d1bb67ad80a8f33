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

// safe checks that bad input gives clear errors, and good input is left alone.
func safe(f *Fitted) error {
	before := clone(f.sample)
	err := f.checkAll(
		refusesBadData,
		refusesBadRegressors,
		refusesBadArguments,
		refusesBadModels,
		refusesBadUpdates,
		honoursContext,
		readsConcurrently,
	)
	if err != nil {
		return err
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
	_, logLikErr := m.LogLik(r)
	_, filterErr := m.Filter(r)
	_, forecastErr := m.Forecast(r, 2)
	return errors.Join(
		refused(what+" in LogLik", logLikErr, want, mentions...),
		refused(what+" in Filter", filterErr, want, mentions...),
		refused(what+" in Forecast", forecastErr, want, mentions...),
	)
}

// badData is one way to spoil a sample.
type badData struct {
	what     string
	spoil    func(r *crudevol.Returns)
	fitOnly  bool     // a fitted model can run on it
	mentions []string // what the error must say
}

// badSeries returns the ways to spoil the values or dates of any sample, given its last asset.
func badSeries(last int, name string) []badData {
	const (
		row  = 17
		date = "2001-01-18" // of that row
	)
	return []badData{{
		what:     "NaN",
		spoil:    func(r *crudevol.Returns) { r.Values[last][row] = math.NaN() },
		mentions: []string{name, date},
	}, {
		what: "Inf without dates",
		spoil: func(r *crudevol.Returns) {
			r.Values[last][row] = math.Inf(-1)
			r.Dates = nil
		},
		mentions: []string{name, "row 17"},
	}, {
		what:     "overflow",
		spoil:    func(r *crudevol.Returns) { r.Values[last][row] = 1e300 },
		mentions: []string{date},
	}, {
		what:     "dates out of order",
		spoil:    func(r *crudevol.Returns) { r.Dates[row+1] = r.Dates[row] },
		mentions: []string{date},
	}, {
		what:     "too few dates",
		spoil:    func(r *crudevol.Returns) { r.Dates = r.Dates[1:] },
		mentions: []string{"dates"},
	}, {
		what:  "nothing",
		spoil: func(r *crudevol.Returns) { *r = crudevol.Returns{} },
	}, {
		what:     "constant",
		spoil:    func(r *crudevol.Returns) { vec.Fill(r.Values[last], 0.1) },
		fitOnly:  true,
		mentions: []string{name, "constant"},
	}, {
		what:     "too short",
		spoil:    func(r *crudevol.Returns) { *r = r.Slice(0, 10) },
		fitOnly:  true,
		mentions: []string{"short"},
	}}
}

// badAssets returns the ways to spoil a sample's set of assets, given its last asset.
func badAssets(last int, name string) []badData {
	if last == 0 {
		return []badData{{
			what:     "too wide",
			spoil:    func(r *crudevol.Returns) { *r = r.Select(0, 0) },
			mentions: []string{"2 assets"},
		}}
	}
	return []badData{{
		what:     "ragged",
		spoil:    func(r *crudevol.Returns) { r.Values[last] = r.Values[last][1:] },
		mentions: []string{name},
	}, {
		what:     "duplicate",
		spoil:    func(r *crudevol.Returns) { r.Values[last] = r.Values[0] },
		fitOnly:  true,
		mentions: []string{name, "duplicates"},
	}, {
		what:     "too narrow",
		spoil:    func(r *crudevol.Returns) { *r = r.Select(0) },
		mentions: []string{"asset"},
	}}
}

func refusesBadData(f *Fitted) error {
	last := f.sample.Dim() - 1
	name := f.sample.Names[last]
	for _, bad := range slices.Concat(badSeries(last, name), badAssets(last, name)) {
		r := clone(f.sample)
		bad.spoil(&r)

		m := f.Truth()
		_, fitErr := m.Fit(f.ctx, r)
		if err := refused(bad.what+" in Fit", fitErr, crudevol.ErrData, bad.mentions...); err != nil {
			return err
		}
		if !reflect.DeepEqual(m, f.Truth()) {
			return fmt.Errorf("%s: a failed fit changed the model", bad.what)
		}
		if bad.fitOnly {
			continue
		}
		if err := refusedByReaders(bad.what, f.model, r, crudevol.ErrData, bad.mentions...); err != nil {
			return err
		}
	}
	return nil
}

func refusesBadArguments(f *Fitted) error {
	_, horizonErr := f.model.Forecast(f.sample, 0)
	_, nameErr := f.New().Fit(f.ctx, f.sample, crudevol.WithFixed("no such", 0))
	return errors.Join(
		refused("horizon 0", horizonErr, crudevol.ErrArgument, "horizon"),
		refused("an unknown name", nameErr, crudevol.ErrArgument, "no such"),
	)
}

func refusesBadModels(f *Fitted) error {
	if len(f.Invalid) == 0 {
		return errors.New("the case has no invalid model")
	}
	check := func(what string, m crudevol.Stepper, want error) error {
		_, err := crudevol.Simulate(f.ctx, m, 10)
		return errors.Join(refused(what+" in Simulate", err, want), refusedByReaders(what, m, f.sample, want))
	}
	nilModel := reflect.Zero(reflect.TypeOf(f.New())).Interface().(crudevol.Stepper)
	_, err := nilModel.Fit(f.ctx, f.sample)
	errs := []error{
		check("an unfitted model", f.New(), crudevol.ErrNotFitted),
		check("a nil model", nilModel, crudevol.ErrArgument),
		refused("a nil model in Fit", err, crudevol.ErrArgument),
	}
	for i, m := range f.Invalid {
		errs = append(errs, check(fmt.Sprint("invalid model ", i), m, crudevol.ErrParams))
	}
	return errors.Join(errs...)
}

// refusesBadUpdates mixes bad observations with good ones, and checks that the bad leave no trace.
func refusesBadUpdates(f *Fitted) error {
	state, err := f.model.NewState()
	if err != nil {
		return err
	}
	bad := []struct {
		firstValue float64
		tooWide    bool
	}{
		{firstValue: math.NaN()},
		{firstValue: math.Inf(1)},
		{firstValue: 1e300},
		{tooWide: true},
	}
	for t, fault := range bad {
		spoiled := f.sample.Observation(t)
		spoiled.Values[0] = fault.firstValue
		if fault.tooWide {
			spoiled.Values = append(spoiled.Values, 0)
		}
		spoiledErr := state.Update(spoiled)
		goodErr := state.Update(f.sample.Observation(t))
		repeatedErr := state.Update(f.sample.Observation(t))
		err := errors.Join(
			refused(fmt.Sprint("an update with ", spoiled.Values), spoiledErr, crudevol.ErrData),
			goodErr,
			refused("a repeated date", repeatedErr, crudevol.ErrData, "ascend"),
		)
		if err != nil {
			return err
		}
		if err := f.stateIsBefore(state, t+1); err != nil {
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
	_, simulationErr := crudevol.Simulate(ctx, f.model, 10)
	return errors.Join(
		refused("a cancelled fit", err, context.Canceled),
		refused("a cancelled simulation", simulationErr, context.Canceled),
	)
}

func readsConcurrently(f *Fitted) error {
	const readers = 4
	return parallel.For(f.ctx, readers, readers, func(_, _ int) error {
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
