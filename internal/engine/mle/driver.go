package mle

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/parallel"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Driver carries one call of Fit through its searches. Its methods are for one
// goroutine; Each gives out drivers for others.
type Driver struct {
	crudevol.Settings
	ctx    context.Context
	shared *sharedState
	solved []solvedModel // what memoize has solved
	inner  bool          // the fit is one of several, or is nested in the one asked for

	// What Check notes of the sample, for Report.
	assets []string
	doubts []crudevol.Warning
}

// sharedState is what all the drivers of one call of Fit have in common.
type sharedState struct {
	evaluations atomic.Int64
	progress    parallel.Mutex // held during a call of Settings.Progress
}

// solvedModel is a solution under the name of its model.
type solvedModel struct {
	name     string
	solution *Solution
}

// NewDriver returns a driver for the given options.
func NewDriver(ctx context.Context, opts []crudevol.Option) (*Driver, error) {
	settings, err := crudevol.NewSettings(opts...)
	if err != nil {
		return nil, err
	}
	if ctx == nil {
		return nil, fmt.Errorf("%w: the context is nil", crudevol.ErrArgument)
	}
	settings.Workers = parallel.Workers(settings.Workers)
	return &Driver{Settings: settings, ctx: ctx, shared: new(sharedState)}, ctx.Err()
}

// Begin returns the driver and the sample of a call of Fit.
func Begin(ctx context.Context, r crudevol.Returns, opts []crudevol.Option) (*Driver, Sample, error) {
	s, err := NewSample(r)
	if err != nil {
		return nil, s, err
	}
	d, err := NewDriver(ctx, opts)
	return d, s, err
}

// StartTeam gives the fit goroutines that last from one batch of tasks to the next, which is
// quicker than starting them for each. Defer the function that ends them.
func (d *Driver) StartTeam() (stop func()) {
	d.ctx, stop = parallel.WithTeam(d.ctx)
	return stop
}

// Err returns the error of the fit's context.
func (d *Driver) Err() error { return d.ctx.Err() }

// Each runs n independent fits in parallel, sharing the workers out among them.
func (d *Driver) Each(n int, fit func(d *Driver, i int) error) error {
	return parallel.For(d.ctx, d.Workers, n, func(_, i int) error {
		child := &Driver{Settings: d.Settings, ctx: d.ctx, shared: d.shared, inner: true}
		child.Workers = max(1, d.Workers/n)
		return fit(child, i)
	})
}

// eachSharingSolutions is Each for fits of one sample, which see what memoize has solved so far and add to it.
func (d *Driver) eachSharingSolutions(n int, fit func(d *Driver, i int) error) error {
	known := slices.Clip(d.solved) // so that each child appends to a copy
	found := make([][]solvedModel, n)
	err := d.Each(n, func(child *Driver, i int) error {
		child.solved = known
		err := fit(child, i)
		found[i] = child.solved[len(known):]
		return err
	})
	d.solved = append(known, slices.Concat(found...)...)
	return err
}

// WithoutFixed returns a driver for a side fit, which holds no parameter fixed and adds no starts.
func (d *Driver) WithoutFixed() *Driver {
	child := &Driver{Settings: d.Settings, ctx: d.ctx, shared: d.shared}
	child.Fixed = nil
	child.Starts = 0
	return child
}

// WithoutSolutions returns a driver for a side fit to other data, such as residuals. It
// shares no solutions with d, as they are kept under their models' names alone.
func (d *Driver) WithoutSolutions() *Driver {
	child := *d
	child.solved = nil
	return &child
}

// memoize returns solve's solution, calling it only the first time that the name is
// given. Nested models share their own nested models through it.
func (d *Driver) memoize(name string, solve func() (*Solution, error)) (*Solution, error) {
	for _, known := range d.solved {
		if known.name == name {
			return known.solution, nil
		}
	}

	wasInner := d.inner
	d.inner = true
	solution, err := solve()
	d.inner = wasInner
	if err != nil {
		return nil, err
	}

	d.solved = append(d.solved, solvedModel{name: name, solution: solution})
	if wasInner { // as a rule only its peaks are needed from here on
		solution.release()
	}
	return solution, nil
}

// Check reports whether the sample is long enough for a whole model of the given
// layout, and each parameter to hold fixed is one of its own and within bounds.
func (d *Driver) Check(s Sample, l Layout) error {
	return d.CheckLazily(s, len(l.Params), func() Layout { return l })
}

// CheckLazily is Check for a layout of so many parameters, which is made only if some are fixed.
func (d *Driver) CheckLazily(s Sample, params int, layout func() Layout) error {
	if err := s.checkLength(params); err != nil {
		return err
	}
	d.doubts = s.doubts()
	d.assets = make([]string, s.Dim())
	for i := range d.assets {
		d.assets[i] = s.Name(i)
	}
	if len(d.Fixed) == 0 {
		return nil
	}
	l := layout()
	for _, fixed := range d.Fixed {
		if err := checkFixed(l, fixed); err != nil {
			return err
		}
	}
	return nil
}

// checkFixed reports whether the layout has the fixed parameter, and allows its value.
func checkFixed(l Layout, fixed crudevol.Fixed) error {
	const maxNamesListed = 40 // keeps the error of a large model readable
	k := l.Index(fixed.Name)
	if k < 0 {
		names := l.Names()[:min(len(l.Params), maxNamesListed)]
		return fmt.Errorf("%w: WithFixed names %q, but the parameters are %s",
			crudevol.ErrArgument, fixed.Name, text.Printable(strings.Join(names, " ")))
	}

	p := l.Params[k]
	if p.Tie != nil && p.Tie.Multiplies { // its bound is on the optimizer's variable, so any positive value will do
		p.Lower = math.SmallestNonzeroFloat64
	}
	if fixed.Value < p.Lower || fixed.Value > p.Upper {
		return fmt.Errorf("%w: WithFixed holds %q at %v, but it must lie from %.7g to %.7g",
			crudevol.ErrArgument, fixed.Name, fixed.Value, p.Lower, p.Upper)
	}
	return nil
}

// FixedValue returns the value at which the named parameter is held, if it is.
func (d *Driver) FixedValue(name string) (float64, bool) {
	i := slices.IndexFunc(d.Fixed, func(f crudevol.Fixed) bool { return f.Name == name })
	if i < 0 {
		return 0, false
	}
	return d.Fixed[i].Value, true
}

// scalingWithFixed returns the layout's scaling, with the fixed parameters held. Clone it to hold more.
func (d *Driver) scalingWithFixed(l Layout) scaling {
	if len(d.Fixed) == 0 {
		return l.Params
	}
	params := scaling(slices.Clone(l.Params))
	for k, p := range params {
		if value, ok := d.FixedValue(p.Name); ok {
			params.hold(k, value)
		}
	}
	return params
}

// reporter returns the function that reports a stage's progress, or nil if none is wanted.
func (d *Driver) reporter(stage string) func(done, total int) {
	if d.Progress == nil || stage == "" {
		return nil
	}
	return func(done, total int) {
		d.shared.progress.Lock()
		defer d.shared.progress.Unlock()
		d.Progress(crudevol.Progress{Stage: stage, Done: done, Total: total})
	}
}
