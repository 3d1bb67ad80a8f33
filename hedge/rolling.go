package hedge

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/clone"
	"github.com/crudevol/crudevol/internal/support/parallel"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Plan says how to go through a sample as if in real time. The zero value refits every 20
// periods to the last 1,000, and holds each hedge for one period at no cost.
type Plan struct {
	Window    int  // the returns that each estimate uses
	Expanding bool // use all the returns so far instead, once there are Window of them
	Refit     int  // the periods between a model's fits; between them it only filters

	// The rest concerns only Backtest.

	Horizon int // the periods for which a hedge is held

	// Overlap begins a holding in every period, and not only when the last has ended. The
	// result is that of Horizon desks that start on successive days, so it does not hang on
	// the day of the start, which over 20 days can be worth several points.
	Overlap bool

	// Cost is what a change of 1 in the ratio costs, in the units of the returns. For
	// returns in percent, 0.02 is two basis points of the value traded.
	Cost float64

	// Band is the largest change of the ratio that is not worth a trade.
	Band float64
}

// complete returns the plan with its defaults, if it suits r.
func (p Plan) complete(r crudevol.Returns) (Plan, error) {
	p.Window, p.Refit, p.Horizon = cmp.Or(p.Window, 1000), cmp.Or(p.Refit, 20), cmp.Or(p.Horizon, 1)
	switch err := r.Validate(); {
	case err != nil:
		return p, err
	case p.Refit < 0 || p.Horizon < 0 || !(p.Cost >= 0 && p.Band >= 0) || math.IsInf(p.Cost+p.Band, 0):
		return p, fmt.Errorf("%w: the plan is %+v: each number must be finite and not negative", crudevol.ErrArgument, p)
	case p.Window < 30 || p.Horizon > p.Window/5:
		return p, fmt.Errorf("%w: the Window is %d: it must be at least 30, and five times the Horizon", crudevol.ErrArgument, p.Window)
	case p.Window >= r.Len():
		return p, fmt.Errorf("%w: a Window of %d leaves none of the %d returns to test on; shorten it", crudevol.ErrData, p.Window, r.Len())
	}
	p.Refit = min(p.Refit, r.Len())
	return p, nil
}

// start returns the first row of the window that ends before row t.
func (p Plan) start(t int) int {
	if p.Expanding {
		return 0
	}
	return t - p.Window
}

// Failure is a refit, or an update between refits, that went wrong.
type Failure struct {
	Row  int       // the last return that had been seen
	Date time.Time // its date, if it has one
	Err  error
}

func newFailure(r crudevol.Returns, row int, err error) Failure {
	return Failure{row, r.Observation(row).Date, err}
}

// String gives the date and the error.
func (f Failure) String() string {
	if f.Date.IsZero() {
		return fmt.Sprintf("at row %d: %v", f.Row, f.Err)
	}
	return fmt.Sprintf("on %s: %v", text.Date(f.Date), f.Err)
}

// RollingPath returns the out-of-sample path of a model: entry k is the law of return
// Window + k, from parameters fitted only to returns before it. It serves VaR backtests
// and comparisons of forecasts. m is not changed.
//
// Refits are as for [FromModel], and those that failed are listed. The options go to each. A
// period for which neither the last parameters nor a new fit give a law is an error.
func RollingPath(ctx context.Context, m crudevol.Model, r crudevol.Returns, plan Plan, opts ...crudevol.Option) (*crudevol.Path, []Failure, error) {
	roll, err := newRoller(ctx, r, plan, opts)
	if err != nil {
		return nil, nil, prefix(err)
	}
	later := r.Slice(roll.plan.Window, r.Len())
	laws := make([]crudevol.Law, later.Len())
	failures, err := roll.run(m, "rolling fits", r.Len()-1, func(t int, o origin, err error) error {
		var next *crudevol.Path
		if err == nil {
			next, err = o.forecast(1)
		}
		if err == nil {
			laws[t-roll.plan.Window] = next.Law(0)
		}
		return err
	})
	if err != nil {
		return nil, nil, prefix(err)
	}
	path, err := crudevol.NewPath(laws, later.Dates, later.Names)
	return path, failures, err
}

// roller takes models through a sample.
type roller struct {
	ctx      context.Context
	r        crudevol.Returns
	plan     Plan
	settings crudevol.Settings
	opts     []crudevol.Option
}

func newRoller(ctx context.Context, r crudevol.Returns, plan Plan, opts []crudevol.Option) (roll roller, err error) {
	roll = roller{ctx: ctx, r: r, opts: opts}
	if roll.settings, err = newSettings(ctx, opts); err == nil {
		roll.plan, err = plan.complete(r)
	}
	return roll, err
}

// visitor is given the model after t returns, or why there is none. It is called from
// several goroutines, once for each t.
type visitor func(t int, o origin, err error) error

// block is a run of refits, the first by a search and the rest from the one before. Blocks
// are cut by the plan alone, so that they can run side by side with one result.
type block struct {
	failures []Failure
	orphans  []int          // refits that failed before any in the block succeeded
	last     crudevol.Model // the last that succeeded
}

// run visits every t from the plan's Window to last.
func (roll roller) run(m crudevol.Model, stage string, last int, visit visitor) (failures []Failure, err error) {
	if m == nil {
		return nil, fmt.Errorf("%w: the model is nil", crudevol.ErrArgument)
	}
	plan := roll.plan
	refits, perBlock := (last-plan.Window)/plan.Refit+1, max(5, 100/plan.Refit)
	blocks, advance := make([]block, (refits+perBlock-1)/perBlock), roll.settings.Counter(stage, refits)
	err = parallel.For(roll.ctx, roll.settings.Workers, len(blocks), func(_, i int) error {
		b := &blocks[i]
		for k := i * perBlock; k < min((i+1)*perBlock, refits); k++ {
			t := plan.Window + k*plan.Refit
			fitted, err := roll.refit(m, b.last, t)
			switch advance(); {
			case roll.ctx.Err() != nil:
				return roll.ctx.Err()
			case err == nil:
				b.last = fitted
			case k == 0:
				return fmt.Errorf("the first fit, %s: %w", roll.r.When(t-1), err)
			default:
				b.failures = append(b.failures, newFailure(roll.r, t-1, err))
			}
			if b.last == nil {
				b.orphans = append(b.orphans, t)
			} else if err := roll.follow(b.last, t, last, visit, &b.failures); err != nil {
				return err
			}
		}
		return nil
	})
	var kept crudevol.Model
	for _, b := range blocks {
		for _, t := range b.orphans {
			if err == nil {
				err = roll.follow(kept, t, last, visit, &b.failures)
			}
		}
		if failures = append(failures, b.failures...); b.last != nil {
			kept = b.last
		}
	}
	return failures, err
}

// refit returns a copy of m fitted to the window before row t: from the last fit if there
// is one, and by a search if that fails.
func (roll roller) refit(m, last crudevol.Model, t int) (crudevol.Model, error) {
	fit := func(from crudevol.Model, warm bool) (crudevol.Model, error) {
		own := clone.Model(from)
		_, err := own.Fit(roll.ctx, roll.r.Slice(roll.plan.start(t), t), append(slices.Clip(roll.opts), func(s *crudevol.Settings) error {
			s.WarmStart, s.Workers, s.NoStdErrors, s.Progress = warm, 1, true, nil
			return nil
		})...)
		return own, err
	}
	if last != nil {
		if fitted, err := fit(last, true); err == nil {
			return fitted, nil
		}
	}
	return fit(m, false)
}

// follow visits the periods from a refit after t returns up to the next refit. A return
// that the model cannot take in brings a search forward, and is added to failures if that succeeds.
func (roll roller) follow(m crudevol.Model, t, last int, visit visitor, failures *[]Failure) error {
	start := roll.plan.start(t)
	o, broken := newOrigin(m, roll.r.Slice(start, t))
	for end := min(t+roll.plan.Refit-1, last); ; t++ {
		if err := cmp.Or(roll.ctx.Err(), visit(t, o, broken)); err != nil || t == end {
			return err
		}
		if o.r = roll.r.Slice(start, t+1); broken == nil && o.state != nil {
			if broken = o.state.Update(roll.r.Observation(t)); broken == nil {
				continue
			}
			if fresh, err := roll.refit(m, nil, t+1); err == nil {
				*failures, start = append(*failures, newFailure(roll.r, t, broken)), roll.plan.start(t+1)
				o, broken = newOrigin(fresh, roll.r.Slice(start, t+1))
			}
		}
	}
}
