package hedge

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// FilteredRisk returns the risk of a portfolio's summed returns over the horizon periods after r, by
// filtered historical simulation (FHS; Barone-Adesi, Giannopoulos and Vosper 1999). The model gives the
// means and the covariances, and its own past errors give the shape of the tail in place of its
// distribution. With L[t] the Cholesky factor of period t's covariance matrix, the errors are
//
//	z[t] = L[t]⁻¹·(y[t] − mean[t])
//
// and the next return is mean + L·z for each of them. The assets' errors of one period stay together.
// Where correlations move, the result depends a little on the order of the assets.
//
// For one period nothing is drawn: the VaR is the quantile of those returns, interpolated as R and NumPy
// do by default, and the ES their mean from there down. For more, the model must be a [crudevol.Stepper],
// and is run on errors drawn with replacement, 100,000 times or as [crudevol.WithSimulations] says. A
// realized variance is drawn with its error, as a multiple of the variance. The other options are as for
// [HorizonRisk].
//
// At least two of the errors must be expected beyond the VaR, so an alpha of 0.01 needs 200 returns. The
// standard errors are the simulation's alone, and leave out the luck of that sample.
func FilteredRisk(
	ctx context.Context, m crudevol.Model, r crudevol.Returns, horizon int, weights []float64, alpha float64,
	opts ...crudevol.Option,
) (Risk, error) {
	if err := checkHorizon(horizon); err != nil {
		return Risk{}, err
	}
	settings, err := newSettings(ctx, opts)
	if err != nil {
		return Risk{}, withPackageName(err)
	}
	f, err := newForecaster(m, r)
	if err != nil {
		return Risk{}, err
	}
	if len(settings.Regressors) > 0 {
		f.future = func(int) []crudevol.Regressor { return settings.Regressors }
	}
	tails := filteredTails{horizon: horizon, weights: weights, alphas: []float64{alpha}, settings: settings}
	if err := tails.check(r.Dim(), r.Len()); err != nil {
		return Risk{}, withPackageName(err)
	}

	next, err := f.forecast(1)
	if err != nil {
		return Risk{}, err
	}
	pool, err := newErrorPool(m, r)
	if err != nil {
		return Risk{}, withPackageName(err)
	}
	risks, err := tails.risks(ctx, f, next.Law(0), pool)
	if err != nil {
		return Risk{}, withPackageName(err)
	}
	return risks[0], nil
}

// filteredTails measures a portfolio's tail at several levels by filtered historical simulation.
type filteredTails struct {
	horizon  int
	weights  []float64
	alphas   []float64
	settings crudevol.Settings
}

// check returns an error unless every tail can be measured from n errors of some assets.
func (s filteredTails) check(assets, n int) error {
	const minTailErrors = 2
	if len(s.alphas) == 0 {
		return fmt.Errorf("%w: there is no alpha; give one such as 0.01", crudevol.ErrArgument)
	}
	for _, alpha := range s.alphas {
		if err := law.CheckTail(assets, s.weights, alpha); err != nil {
			return err
		}
		needed := math.Round(minTailErrors / min(alpha, 1-alpha))
		if float64(n) < needed {
			return fmt.Errorf("%w: %d returns are too few for a historical tail of %v; give %.0f or more",
				crudevol.ErrData, n, alpha, needed)
		}
		if s.horizon == 1 {
			continue
		}
		if _, err := drawCount(s.settings, alpha); err != nil {
			return err
		}
	}
	return nil
}

// risks returns the risk at each level. next is the forecaster's distribution of the next period.
func (s filteredTails) risks(ctx context.Context, f forecaster, next crudevol.Law, pool *errorPool) ([]Risk, error) {
	if s.horizon == 1 {
		outcomes, err := pool.portfolioReturns(next, s.weights)
		if err != nil {
			return nil, err
		}
		return s.measure(outcomes)
	}

	start, err := newResamplingState(f, pool)
	if err != nil {
		return nil, err
	}
	future := f.regressors(s.horizon)
	if err := checkFutureRegressors(start.State, future, s.horizon); err != nil {
		return nil, err
	}
	n, err := drawCount(s.settings, s.alphas[0])
	if err != nil {
		return nil, err
	}
	simulation := horizonSimulation{start: start, horizon: s.horizon, weights: s.weights, future: future}
	sums, err := simulation.run(ctx, s.settings, n)
	if err != nil {
		return nil, err
	}
	return s.measure(sums)
}

// measure returns the risk at each level of some outcomes: all those of one period, or draws of several.
func (s filteredTails) measure(outcomes []float64) ([]Risk, error) {
	riskOf := historicalRisk
	if s.horizon > 1 {
		riskOf = monteCarloRisk
	}
	risks := make([]Risk, len(s.alphas))
	for k, alpha := range s.alphas {
		var err error
		risks[k], err = riskOf(slices.Clone(outcomes), alpha)
		if err != nil {
			return nil, err
		}
	}
	return risks, nil
}

// historicalRisk returns the risk of n returns, which it reorders. The quantile lies at the place
// alpha·(n − 1) among them, counted from zero: definition 7 of Hyndman and Fan (1996).
func historicalRisk(returns []float64, alpha float64) (Risk, error) {
	const rounding = 1e-9 // so that a place that should be whole is not rounded down
	if !vec.Finite(returns) {
		return Risk{}, fmt.Errorf("%w: a return of the portfolio overflows; check the weights", crudevol.ErrData)
	}
	place := alpha * float64(len(returns)-1)
	below := int(place + rounding)
	lower := quickselect(returns, below)
	upper := slices.Min(returns[below+1:])
	quantile := lower + max(place-float64(below), 0)*(upper-lower)
	tailMean := min(vec.Mean(returns[:below+1]), quantile) // which rounding could pass
	return Risk{VaR: -quantile, ES: -tailMean}, nil
}
