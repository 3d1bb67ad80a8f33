package mle

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/parallel"
	"github.com/crudevol/crudevol/internal/text"
	"github.com/crudevol/crudevol/internal/vec"
	"github.com/crudevol/crudevol/optimize"
)

const (
	// gradientTol is the largest scaled, projected gradient per observation
	// that counts as converged. Climbs go on past it while they can gain.
	gradientTol = 1e-5

	// samePeak is the fall in log-likelihood within which two climbs are taken
	// to be on one peak.
	samePeak = 0.05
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

// Together is Each for fits of one sample, which see what Once has solved so far and add to it.
func (d *Driver) Together(n int, fit func(d *Driver, i int) error) error {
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

// Unheld returns a driver for a side fit, which holds no parameter fixed and adds no starts.
func (d *Driver) Unheld() *Driver {
	child := &Driver{Settings: d.Settings, ctx: d.ctx, shared: d.shared}
	child.Fixed, child.Starts = nil, 0
	return child
}

// Once returns solve's solution, calling it only the first time that the key is
// given. Nested models share their own nested models through it.
func (d *Driver) Once(key string, solve func() (*Solution, error)) (*Solution, error) {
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

// Plan is how to search a likelihood.
type Plan struct {
	Stage  string // for progress reports
	Starts [][]float64
	Rounds []optimize.Round
}

// Search climbs from the plan's starts and adds the peaks it finds to s. It
// fails only if the context ends or s is left without any.
func (d *Driver) Search(s *Solution, plan Plan) error {
	if len(s.Params) == 0 {
		s.add(Peak{LogLik: s.Kernel().Eval(nil, nil), climb: optimize.Result{Status: optimize.Converged}})
		return nil
	}
	params := d.bind(s.Layout)
	ends, err := d.climb(s.Problem, params, plan)
	if err != nil {
		return err
	}
	for _, end := range ends {
		if !end.Converged() && s.kinked(end.X) > 0 {
			if end, err = d.settle(s.Problem, params, end); err != nil {
				return err
			}
		}
		s.add(end)
	}
	switch {
	case len(s.Peaks) > 0:
		return nil
	case len(d.Fixed) > 0:
		return fmt.Errorf("%w: the values given to WithFixed leave no parameters that meet the model's conditions", crudevol.ErrArgument)
	}
	return fmt.Errorf("%w: the likelihood is not finite at any start; look for extreme values", crudevol.ErrData)
}

// climb returns where the plan's climbs ended, but for those abandoned.
func (d *Driver) climb(p *Problem, params scaling, plan Plan) (ends []Peak, err error) {
	n, starts := float64(p.Observations), make([][]float64, len(plan.Starts))
	for i, x := range plan.Starts {
		starts[i] = params.toScaled(x)
	}
	outer := p.share(d, len(starts))
	results, err := optimize.Search(d.ctx, p.scaledProblem(params), starts, optimize.Settings{
		GradientTol:   gradientTol,
		MaxIterations: d.MaxIterations,
		Rounds:        plan.Rounds,
		Resolution:    samePeak / n,
		Workers:       outer,
		Progress:      d.reporter(plan.Stage),
	})
	for _, r := range results {
		d.shared.evaluations.Add(int64(r.Evaluations))
		// Far from its scale a parameter can have a tiny gradient, and much to gain by a change in proportion.
		if r.Status == optimize.Converged && r.Gradient*floats.Norm(r.X, math.Inf(1)) > 100*gradientTol {
			r.Status = optimize.Stalled
		}
		if r.Status != optimize.Abandoned && r.Status != optimize.BadStart {
			ends = append(ends, Peak{X: params.toNatural(make([]float64, len(params)), r.X), LogLik: r.Value * n, climb: r})
		}
	}
	return ends, err
}

// Warm returns the solution reached from a model's current parameters.
func (d *Driver) Warm(p *Problem, stage string, current []float64) (*Solution, error) {
	s := NewSolution(p)
	if err := d.Search(s, Plan{Stage: stage, Starts: [][]float64{current}}); err != nil {
		return nil, err
	}
	return s, d.Scatter(s, stage)
}

// Carry returns the solution of the same likelihood with its parameters in
// another order. They are matched by name, and fix then corrects any in dst that
// do not carry over from x as they are.
func (d *Driver) Carry(s *Solution, p *Problem, stage string, fix func(dst, x []float64)) (*Solution, error) {
	s.release()
	carry := func(peak Peak) Peak {
		x := p.Embed(s.Layout, peak.X)
		fix(x, peak.X)
		peak.X = x
		return peak
	}
	out := &Solution{Problem: p, Floor: s.Floor}
	if top := s.Peaks[0]; !top.Converged() {
		out.Peaks = []Peak{carry(top)}
	}
	if !s.Best().Converged() {
		return out, nil
	}
	return out, d.Search(out, Plan{Stage: stage, Starts: [][]float64{carry(s.Best()).X}})
}

// Scatter climbs from the random starts that WithStarts asks for, drawn at
// various distances from the best peak.
func (d *Driver) Scatter(s *Solution, stage string) error {
	if d.Starts == 0 {
		return nil
	}
	params := scaling(s.Params)
	rng, centre := d.Rand(1), params.toScaled(s.Best().X)
	plan := Plan{Stage: stage + ", random starts", Starts: vec.Rows(d.Starts, len(centre))}
	for _, u := range plan.Starts {
		radius := math.Pow(0.03, rng.Float64())
		for k, p := range params {
			a, b := p.scaled(p.Lower), p.scaled(p.Upper)
			u[k] = min(max(centre[k]+radius*rng.NormFloat64(), min(a, b)), max(a, b))
		}
		params.toNatural(u, u)
	}
	return d.Search(s, plan)
}

func (p *Problem) scaledProblem(params scaling) optimize.Problem {
	var (
		mu   sync.Mutex
		next int
	)
	out := optimize.Problem{
		NewObjective: func() optimize.Objective {
			mu.Lock()
			defer mu.Unlock()
			o := p.objective(next)
			o.scaling = params
			next++
			return o
		},
		Lower: make([]float64, len(params)),
		Upper: make([]float64, len(params)),
	}
	for k, param := range params {
		a, b := param.scaled(param.Lower), param.scaled(param.Upper)
		out.Lower[k], out.Upper[k] = min(a, b), max(a, b)
	}
	for _, c := range p.Constraints {
		out.Constraints = append(out.Constraints, params.constraint(c))
	}
	return out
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
