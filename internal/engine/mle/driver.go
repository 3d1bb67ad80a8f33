package mle

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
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
	shared *shared
	solved []solved
	inner  bool     // the fit is one of several, or is nested in the one asked for
	assets []string // noted by Check, for Report
}

type shared struct {
	evaluations atomic.Int64
	progress    sync.Mutex
}

type solved struct {
	key string
	*Solution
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
	return &Driver{Settings: settings, ctx: ctx, shared: new(shared)}, ctx.Err()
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
	known, found := slices.Clip(d.solved), make([][]solved, n)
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
	child.Fixed, child.Starts = nil, 0
	return child
}

// memoize returns solve's solution, calling it only the first time that the key is
// given. Nested models share their own nested models through it.
func (d *Driver) memoize(key string, solve func() (*Solution, error)) (*Solution, error) {
	if i := slices.IndexFunc(d.solved, func(s solved) bool { return s.key == key }); i >= 0 {
		return d.solved[i].Solution, nil
	}
	inner := d.inner
	d.inner = true
	s, err := solve()
	if d.inner = inner; err != nil {
		return nil, err
	}
	if d.solved = append(d.solved, solved{key, s}); inner {
		s.release()
	}
	return s, nil
}

// Check reports whether the sample is long enough for a whole model of the given
// layout, and each parameter to hold fixed is one of its own and within bounds.
func (d *Driver) Check(s Sample, l Layout) error {
	if err := s.checkLength(len(l.Params)); err != nil {
		return err
	}
	d.assets = make([]string, s.Dim())
	for i := range d.assets {
		d.assets[i] = s.Name(i)
	}
	for _, f := range d.Fixed {
		k := l.Index(f.Name)
		if k < 0 {
			names := l.Names()[:min(len(l.Params), 40)]
			return fmt.Errorf("%w: WithFixed names %q, but the parameters are %s",
				crudevol.ErrArgument, f.Name, text.Printable(strings.Join(names, " ")))
		}
		p := l.Params[k]
		if p.Tie != nil && p.Tie.Multiplies {
			p.Lower = math.SmallestNonzeroFloat64
		}
		if f.Value < p.Lower || f.Value > p.Upper {
			return fmt.Errorf("%w: WithFixed holds %q at %v, but it must lie from %.7g to %.7g",
				crudevol.ErrArgument, f.Name, f.Value, p.Lower, p.Upper)
		}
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

// bind returns the layout's scaling, with the fixed parameters held.
func (d *Driver) bind(l Layout) scaling {
	params := scaling(slices.Clone(l.Params))
	for k, p := range params {
		if value, ok := d.FixedValue(p.Name); ok {
			params.hold(k, value)
		}
	}
	return params
}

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
