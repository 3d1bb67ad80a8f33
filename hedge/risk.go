package hedge

import (
	"context"
	"errors"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/parallel"
)

// Risk is the lower tail of a portfolio's return, with a loss counted as positive.
type Risk struct {
	VaR float64 // the loss that is exceeded with probability alpha
	ES  float64 // the mean loss when it is

	// The standard errors of a simulation, or zeros if there was none.
	VaRError, ESError float64
}

// TailRisk returns the risk of the weighted sum of the assets' returns in each period of
// the path, under the path's own distribution. alpha is the probability of the tail, such as
// 0.05. A path that has no method Law is taken as normal with a mean of zero.
//
// Normal and t distributions have closed forms. Those with jumps are solved to about 1e-9, and a
// copula of two assets by quadrature to about 1e-5, or 1e-3 with empirical margins. Any other
// is drawn from 100,000 times, or as [crudevol.WithSimulations] says, with the same random
// numbers in every period. The options also set the seed, workers and progress reports.
func TailRisk(
	ctx context.Context, path crudevol.CovPath, weights []float64, alpha float64, opts ...crudevol.Option,
) ([]Risk, error) {
	return mapTails(ctx, path, weights, alpha, opts, func(tail periodTail) (Risk, error) {
		return tail.risk(weights)
	})
}

// ValueAtRisk returns the VaR of [TailRisk] in each period. A loss is positive.
func ValueAtRisk(path crudevol.CovPath, weights []float64, alpha float64) ([]float64, error) {
	return mapTails(context.Background(), path, weights, alpha, nil, func(tail periodTail) (float64, error) {
		return tail.valueAtRisk(weights)
	})
}

// ExpectedShortfall returns the ES of [TailRisk] in each period. A loss is positive.
func ExpectedShortfall(path crudevol.CovPath, weights []float64, alpha float64) ([]float64, error) {
	return mapTails(context.Background(), path, weights, alpha, nil, func(tail periodTail) (float64, error) {
		risk, err := tail.risk(weights)
		return risk.ES, err
	})
}

// Quantile returns the alpha quantile of the portfolio's return in each period, which is
// minus [ValueAtRisk].
func Quantile(path crudevol.CovPath, weights []float64, alpha float64) ([]float64, error) {
	return mapTails(context.Background(), path, weights, alpha, nil, func(tail periodTail) (float64, error) {
		valueAtRisk, err := tail.valueAtRisk(weights)
		return -valueAtRisk, err
	})
}

// mapTails checks the arguments of a risk measure, and applies f to the tail of every period of
// the path, in parallel.
func mapTails[T float64 | Risk](
	ctx context.Context, path crudevol.CovPath, weights []float64, alpha float64, opts []crudevol.Option,
	f func(periodTail) (T, error),
) ([]T, error) {
	settings, err := newSettings(ctx, opts)
	if err != nil {
		return nil, withPackageName(err)
	}
	if err := checkPath(path); err != nil {
		return nil, withPackageName(err)
	}
	if err := law.CheckTail(path.Dim(), weights, alpha); err != nil {
		return nil, withPackageName(err)
	}

	// A caller's path need not be safe for concurrent use, so it is read first.
	laws := make([]crudevol.Law, path.Len())
	for t := range laws {
		laws[t], err = lawAt(path, t)
		if err != nil {
			return nil, withPackageName(withPeriod(path, t, err))
		}
	}

	results := make([]T, len(laws))
	reportProgress := settings.Counter("tails", len(laws))
	err = parallel.For(ctx, settings.Workers, len(laws), func(_, t int) error {
		result, err := f(periodTail{law: laws[t], alpha: alpha, settings: settings})
		results[t] = result
		reportProgress()
		return withPeriod(path, t, err)
	})
	if err != nil {
		return nil, withPackageName(err)
	}
	return results, nil
}

// periodTail measures the lower tail of any portfolio under one period's distribution.
type periodTail struct {
	law      crudevol.Law
	alpha    float64           // the probability of the tail
	settings crudevol.Settings // for a distribution that must be simulated
}

// risk returns the risk of a portfolio: from the distribution's own Tail if it has one, and
// otherwise by simulation.
func (p periodTail) risk(weights []float64) (Risk, error) {
	tailLaw, ok := p.law.(crudevol.TailLaw)
	if !ok {
		return p.simulateRisk(weights)
	}
	quantile, tailMean, err := tailLaw.Tail(weights, p.alpha)
	if errors.Is(err, errors.ErrUnsupported) {
		return p.simulateRisk(weights)
	}
	return Risk{VaR: -quantile, ES: -tailMean}, err
}

// valueAtRisk returns the VaR of risk, without the work of the shortfall where that can be spared.
func (p periodTail) valueAtRisk(weights []float64) (float64, error) {
	if quantiler, ok := p.law.(law.Quantiler); ok {
		quantile, err := quantiler.Quantile(weights, p.alpha)
		if !errors.Is(err, errors.ErrUnsupported) {
			return -quantile, err
		}
	}
	risk, err := p.risk(weights)
	return risk.VaR, err
}

// simulateRisk estimates the risk of a portfolio by Monte Carlo. Every call uses the same random
// stream, so that the differences between periods or portfolios are not noise.
func (p periodTail) simulateRisk(weights []float64) (Risk, error) {
	n, err := drawCount(p.settings, p.alpha)
	if err != nil {
		return Risk{}, err
	}
	rng := p.settings.Rand(0)
	assetReturns := make([]float64, len(weights))
	draws := make([]float64, n)
	for k := range draws {
		if err := p.law.Rand(assetReturns, rng); err != nil {
			return Risk{}, err
		}
		draws[k] = vec.Dot(weights, assetReturns)
	}
	return monteCarloRisk(draws, p.alpha)
}
