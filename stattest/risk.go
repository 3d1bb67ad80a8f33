package stattest

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/bootstrap"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// hitsOf returns 1 for each return below minus its VaR, and 0 for the others.
func hitsOf(returns, valueAtRisk []float64, alpha float64) ([]float64, error) {
	if !(alpha > 0 && alpha < 1) {
		return nil, fmt.Errorf("stattest: %w: alpha is %v: it is the probability of the tail, between 0 and 1", crudevol.ErrArgument, alpha)
	}
	both := crudevol.Returns{Names: []string{"the portfolio", "the VaR"}, Values: [][]float64{returns, valueAtRisk}}
	if err := both.Validate(); err != nil {
		return nil, fmt.Errorf("stattest: %w", err)
	}
	hits := make([]float64, len(returns))
	for t, y := range returns {
		if y < -valueAtRisk[t] {
			hits[t] = 1
		}
	}
	return hits, nil
}

// bernoulli returns the log-likelihood of some hits and misses, at the probability p.
func bernoulli(hits, misses, p float64) (logLik float64) {
	if hits > 0 {
		logLik += hits * math.Log(p)
	}
	if misses > 0 {
		logLik += misses * math.Log1p(-p)
	}
	return logLik
}

// bestBernoulli is bernoulli at the share of hits.
func bestBernoulli(hits, misses float64) float64 { return bernoulli(hits, misses, hits/(hits+misses)) }

// Kupiec tests whether the returns fall below minus their VaR as often as alpha says
// (Kupiec 1995). A loss is a positive VaR, as package hedge gives it. The statistic is a
// likelihood ratio, chi-square with 1 degree of freedom once several hits are expected.
func Kupiec(returns, valueAtRisk []float64, alpha float64) (Result, error) {
	hits, err := hitsOf(returns, valueAtRisk, alpha)
	if err != nil {
		return Result{}, err
	}
	count, n := vec.Sum(hits), float64(len(hits))
	return Result{
		Test: "Kupiec", Null: fmt.Sprintf("a hit rate of %v", alpha), Observations: len(hits),
		Statistic: max(2*(bestBernoulli(count, n-count)-bernoulli(count, n-count, alpha)), 0),
		Note:      fmt.Sprintf("the hit rate is %.4f", count/n),
	}.chiSquare(1), nil
}

// Christoffersen gives the two tests of Christoffersen (1998). The first is of whether a
// hit is as likely after a hit as after a miss. The second adds the statistic of [Kupiec],
// and so tests the rate too.
//
// The laws are chi-square. Two hits in a row are rare, so on a thousand periods the first test
// rejects too often; [DynamicQuantile] does not.
func Christoffersen(returns, valueAtRisk []float64, alpha float64) (Results, error) {
	rate, err := Kupiec(returns, valueAtRisk, alpha)
	if err != nil {
		return nil, err
	}
	hits, _ := hitsOf(returns, valueAtRisk, alpha)
	var n [2][2]float64 // by the last outcome and this one
	for t, hit := range hits[1:] {
		n[int(hits[t])][int(hit)]++
	}
	ratio := 2 * (bestBernoulli(n[0][1], n[0][0]) + bestBernoulli(n[1][1], n[1][0]) - bestBernoulli(n[0][1]+n[1][1], n[0][0]+n[1][0]))
	independent := Result{Test: "Christoffersen", Case: "independence", Null: "independent hits", Statistic: max(ratio, 0), Observations: len(hits)}
	both := independent
	both.Case, both.Null, both.Statistic = "conditional coverage", "independent hits, and "+rate.Null, independent.Statistic+rate.Statistic
	return Results{independent.chiSquare(1), both.chiSquare(2)}, nil
}

// DynamicQuantile tests whether hits can be foreseen (Engle and Manganelli 2004), in the
// logit form of Berkowitz, Christoffersen and Pelletier (2011). It explains each hit by a
// constant, the last hits, and the current and last VaRs: 2 of each unless [WithLags] says
// otherwise. The statistic is the likelihood ratio against a constant probability of alpha.
//
// Hits are too rare for the chi-square law, so the p-value is from 999 simulations, or as
// [WithSimulations] says. It is valid with no hits, and with nothing but hits.
func DynamicQuantile(returns, valueAtRisk []float64, alpha float64, opts ...Option) (Result, error) {
	const name = "Dynamic quantile"
	set, err := newSettings(opts)
	if err != nil {
		return Result{}, err
	}
	hits, err := hitsOf(returns, valueAtRisk, alpha)
	if err != nil {
		return Result{}, err
	}
	lags, err := set.positiveLags(name, 2)
	if err == nil {
		err = series{x: hits}.need(10*(lags+1), name, lags)
	}
	if err != nil {
		return Result{}, err
	}
	level, n := make([]float64, len(hits)), len(hits)-lags
	if s, err := newSeries("", valueAtRisk); err == nil { // a constant VaR explains nothing
		mean, sd := stat.MeanStdDev(s.x, nil)
		vec.Affine(level, -mean/sd, 1/sd, s.x)
	}
	statistic := func(hits []float64) float64 {
		columns := [][]float64{slices.Repeat([]float64{1}, n)}
		for lag := range lags {
			columns = append(columns, hits[lags-1-lag:][:n], level[lags-lag:][:n])
		}
		return 2 * logitGain(hits[lags:], columns, alpha)
	}
	r := Result{Test: name, Null: fmt.Sprintf("hits that come unforeseen at a rate of %v", alpha), Statistic: statistic(hits), Lags: lags, Observations: n}
	return r.simulated(set, func(rng *rand.Rand) float64 {
		drawn := make([]float64, len(hits))
		for t := range drawn {
			if rng.Float64() < alpha {
				drawn[t] = 1
			}
		}
		return statistic(drawn)
	})
}

// Shortfall tests whether the losses beyond the VaR are as large as their expected
// shortfall says (McNeil and Frey 2000). The statistic is the t ratio of the mean of
// loss/ES − 1 over the hits, of which there must be five. A high value says that the
// shortfall is too low. The p-value is from a bootstrap of those terms less their mean,
// and errs on the high side when hits are few.
func Shortfall(returns, valueAtRisk, shortfall []float64, opts ...Option) (Result, error) {
	set, err := newSettings(opts)
	if err != nil {
		return Result{}, err
	}
	hits, err := hitsOf(returns, valueAtRisk, 0.5)
	if err != nil {
		return Result{}, err
	}
	if len(shortfall) != len(hits) {
		return Result{}, fmt.Errorf("stattest: %w: %d shortfalls for %d returns", crudevol.ErrData, len(shortfall), len(hits))
	}
	var excess []float64
	for t, es := range shortfall {
		if !(es > 0 && es >= valueAtRisk[t] && es <= math.MaxFloat64) {
			return Result{}, fmt.Errorf("stattest: %w: the shortfall is %v at row %d: it must be a positive loss, and at least the VaR", crudevol.ErrData, es, t)
		}
		if hits[t] == 1 {
			excess = append(excess, -returns[t]/es-1)
		}
	}
	if len(excess) < 5 {
		return Result{}, fmt.Errorf("stattest: %w: the VaR has %s, and the test needs 5; use a longer sample or a larger alpha", crudevol.ErrData, text.Count(len(excess), "hit"))
	}
	s, err := newSeries("the loss over the shortfall", excess)
	if err != nil {
		return Result{}, err
	}
	ratio := func(x []float64) float64 {
		mean, sd := stat.MeanStdDev(x, nil)
		return mean / max(sd, 1e-9) * math.Sqrt(float64(len(x)))
	}
	centred := [][]float64{s.centred()}
	r := Result{Test: "Expected shortfall", Null: "losses beyond the VaR no larger than expected", Statistic: ratio(s.x), Observations: len(excess)}
	return r.simulated(set, func(rng *rand.Rand) float64 {
		return ratio(bootstrap.Pick(centred, bootstrap.Indices(rng, len(excess), 1))[0])
	})
}

// TickLoss returns each period's loss of a VaR as a forecast of the alpha quantile q
// (Giacomini and Komunjer 2005): (alpha − 1{y < q})·(y − q). The true quantile has the
// least on average. Compare two by [DieboldMariano].
func TickLoss(returns, valueAtRisk []float64, alpha float64) ([]float64, error) {
	losses, err := hitsOf(returns, valueAtRisk, alpha)
	for t, hit := range losses {
		losses[t] = (alpha - hit) * (returns[t] + valueAtRisk[t])
	}
	return losses, err
}

// simulated completes a result by draws of its statistic under the null hypothesis. One
// that ties with the observed statistic counts against rejection.
func (r Result) simulated(set settings, draw func(rng *rand.Rand) float64) (Result, error) {
	const tie = 1e-3
	outcome, err := bootstrap.Run(context.Background(), crudevol.Settings{Seed: set.seed}, "", set.simulations, func(rng *rand.Rand) ([]float64, error) {
		return []float64{draw(rng)}, nil
	})
	if err != nil {
		return Result{}, fmt.Errorf("stattest: %w", err)
	}
	sorted := slices.Sorted(slices.Values(outcome.Column(0)))
	r.P, r.Note = outcome.P(0, r.Statistic-tie), fmt.Sprintf("the p-value is from %d simulations", len(sorted))
	r.Critical = criticalValues(func(level float64) float64 { return stat.Quantile(1-level, stat.Empirical, sorted, nil) })
	return r, nil
}
