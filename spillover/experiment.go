package spillover

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// defaultFutures is the number of simulations for a model without formulas.
const defaultFutures = 2000

// experiment is a shock that can be given to any model.
type experiment struct {
	returns  crudevol.Returns
	shock    Shock
	period   int // of the shock
	horizon  int
	settings crudevol.Settings
	held     []crudevol.Regressor // at their values in the shock's period, from then to the horizon
}

// outcome is what the shock does to one model.
type outcome struct {
	residuals []float64
	change    []float64 // element m·horizon + k is that of packed covariance m, k+1 periods after the shock
	futures   int       // 0 for formulas
}

// expecter is a state that may have formulas for the covariances of later residuals.
type expecter interface {
	ExpectedLaws(horizon int, future []crudevol.Regressor) ([]crudevol.Law, error)
}

func newExperiment(r crudevol.Returns, shock Shock, horizon int, settings crudevol.Settings) (experiment, error) {
	period, err := shock.period(r)
	if err != nil {
		return experiment{}, err
	}
	x := experiment{returns: r, shock: shock, period: period, horizon: horizon, settings: settings}
	for _, regressor := range r.Observation(min(period, r.Len()-1)).Regressors {
		values := slices.Repeat([]float64{regressor.Value}, horizon+1)
		x.held = append(x.held, crudevol.Regressor{Name: regressor.Name, Values: values})
	}
	return x, nil
}

// run gives the shock to m.
func (x experiment) run(ctx context.Context, m crudevol.Model) (outcome, error) {
	if err := ctx.Err(); err != nil {
		return outcome{}, err
	}
	before, err := x.stateBefore(m)
	if err != nil {
		return outcome{}, err
	}
	next, err := before.Forecast(1, crudevol.WithRegressors(x.held...)) // Law would assume the last regressors
	if err != nil {
		return outcome{}, err
	}
	obs, err := x.shock.observation(x.returns, x.period, next.Law(0))
	if err != nil {
		return outcome{}, err
	}
	after := before.Clone()
	if err := after.Update(obs); err != nil {
		return outcome{}, fmt.Errorf("spillover: the shock: %w", err)
	}

	out := outcome{change: make([]float64, sym.Size(len(obs.Values))*x.horizon)}
	for i, y := range obs.Values {
		out.residuals = append(out.residuals, y-next.Mean(0, i))
	}
	hasFormulas, err := x.addExpected(out.change, before, after)
	if err != nil {
		return outcome{}, fmt.Errorf("spillover: %w", err)
	}
	if !hasFormulas {
		out.futures = cmp.Or(x.settings.Simulations, defaultFutures)
		if err := x.addSimulated(ctx, out, before, after, obs.Regressors); err != nil {
			return outcome{}, err
		}
	}
	if !vec.Finite(out.change) {
		return outcome{}, argumentError("the variance overflows within a horizon of %d; shorten it", x.horizon)
	}
	return out, nil
}

// stateBefore returns m's state just before the shock.
func (x experiment) stateBefore(m crudevol.Model) (state crudevol.State, err error) {
	stepper, ok := m.(crudevol.Stepper)
	switch {
	case !ok:
		return nil, argumentError("a model of type %T has no state to give a shock to", m)
	case x.period == 0:
		state, err = stepper.NewState()
	default:
		state, err = crudevol.StateAfter(m, x.returns.Slice(0, x.period))
	}
	if err == nil && state.Law().Dim() != x.returns.Dim() {
		return nil, dataError("the returns have %d assets but the model has %d", x.returns.Dim(), state.Law().Dim())
	}
	return state, err
}

// addDifference adds weight times the difference of two covariances to the change at k+1 periods.
func (x experiment) addDifference(change []float64, k int, weight float64, shocked, baseline crudevol.Law) {
	for m, at := range sym.Pairs(shocked.Dim()) {
		change[m*x.horizon+k] += weight * (shocked.Cov(at.I, at.J) - baseline.Cov(at.I, at.J))
	}
}

// addExpected adds the change by the model's formulas, and reports whether there are any to use.
func (x experiment) addExpected(change []float64, before, after crudevol.State) (bool, error) {
	ofBaseline, hasBaseline := before.(expecter)
	ofShocked, hasShocked := after.(expecter)
	if !hasBaseline || !hasShocked || x.settings.Simulations > 0 {
		return false, nil
	}
	baseline, err := ofBaseline.ExpectedLaws(x.horizon+1, x.held)
	if err != nil {
		return false, err
	}
	shocked, err := ofShocked.ExpectedLaws(x.horizon, x.held)
	for k := range shocked {
		x.addDifference(change, k, 1, shocked[k], baseline[k+1])
	}
	return shocked != nil, err
}

// addSimulated adds the mean change over pairs of futures. In one of a pair the shock's period is drawn,
// and from then on both get the same random numbers. Any regressors stay at the given values.
func (x experiment) addSimulated(
	ctx context.Context, out outcome, before, after crudevol.State, regressors []crudevol.RegressorValue,
) error {
	source := rand.NewPCG(0, 0)
	rng := rand.New(source)
	obs := crudevol.Observation{Regressors: regressors}
	advance := func(s crudevol.State, seed [2]uint64) error {
		source.Seed(seed[0], seed[1])
		if err := s.Sample(&obs, rng); err != nil {
			return err
		}
		return s.Update(obs)
	}

	seeds := x.settings.Rand(0)
	for range out.futures {
		if err := ctx.Err(); err != nil {
			return err
		}
		baseline, shocked := before.Clone(), after.Clone()
		for k := range x.horizon {
			seed := [2]uint64{seeds.Uint64(), seeds.Uint64()}
			err := advance(baseline, seed)
			if err == nil && k > 0 {
				err = advance(shocked, seed)
			}
			if err != nil {
				return fmt.Errorf("spillover: in a simulated future: %w", err)
			}
			x.addDifference(out.change, k, 1/float64(out.futures), shocked.Law(), baseline.Law())
		}
	}
	return nil
}
