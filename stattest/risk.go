package stattest

import (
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
func hitsOf(returns, valueAtRisk []float64) ([]float64, error) {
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

// hitsAt is hitsOf for a VaR with the tail probability alpha, which it checks.
func hitsAt(returns, valueAtRisk []float64, alpha float64) ([]float64, error) {
	if !(alpha > 0 && alpha < 1) {
		return nil, argumentError("alpha is %v: it is the probability of the tail, between 0 and 1", alpha)
	}
	return hitsOf(returns, valueAtRisk)
}

// hitCount counts the outcomes of Bernoulli trials.
type hitCount struct {
	hits, misses float64
}

// add counts one trial: 1 for a hit, 0 for a miss.
func (c *hitCount) add(hit float64) {
	c.hits += hit
	c.misses += 1 - hit
}

func (c hitCount) rate() float64 {
	return c.hits / (c.hits + c.misses)
}

// logLik returns the log-likelihood at the hit probability p.
func (c hitCount) logLik(p float64) float64 {
	var logLik float64
	if c.hits > 0 {
		logLik += c.hits * math.Log(p)
	}
	if c.misses > 0 {
		logLik += c.misses * math.Log1p(-p)
	}
	return logLik
}

func (c hitCount) maxLogLik() float64 {
	return c.logLik(c.rate())
}

// Kupiec tests whether the returns fall below minus their VaR as often as alpha says
// (Kupiec 1995). A loss is a positive VaR, as package hedge gives it. The statistic is a
// likelihood ratio, chi-square with 1 degree of freedom once several hits are expected.
func Kupiec(returns, valueAtRisk []float64, alpha float64) (Result, error) {
	hits, err := hitsAt(returns, valueAtRisk, alpha)
	if err != nil {
		return Result{}, err
	}
	return kupiec(hits, alpha), nil
}

func kupiec(hits []float64, alpha float64) Result {
	total := vec.Sum(hits)
	count := hitCount{hits: total, misses: float64(len(hits)) - total}
	return Result{
		Test:         "Kupiec",
		Null:         fmt.Sprintf("a hit rate of %v", alpha),
		Statistic:    max(2*(count.maxLogLik()-count.logLik(alpha)), 0),
		Observations: len(hits),
		Note:         fmt.Sprintf("the hit rate is %.4f", count.rate()),
	}.withChiSquare(1)
}

// Christoffersen gives the two tests of Christoffersen (1998). The first is of whether a
// hit is as likely after a hit as after a miss. The second adds the statistic of [Kupiec],
// and so tests the rate too.
//
// The distributions are chi-square. Two hits in a row are rare, so on a thousand periods the first test
// rejects too often; [DynamicQuantile] does not.
func Christoffersen(returns, valueAtRisk []float64, alpha float64) (Results, error) {
	hits, err := hitsAt(returns, valueAtRisk, alpha)
	if err != nil {
		return nil, err
	}
	var afterMiss, afterHit hitCount
	for t := 1; t < len(hits); t++ {
		if hits[t-1] == 1 {
			afterHit.add(hits[t])
		} else {
			afterMiss.add(hits[t])
		}
	}
	pooled := hitCount{hits: afterMiss.hits + afterHit.hits, misses: afterMiss.misses + afterHit.misses}
	ratio := 2 * (afterMiss.maxLogLik() + afterHit.maxLogLik() - pooled.maxLogLik())
	independence := Result{
		Test:         "Christoffersen",
		Case:         "independence",
		Null:         "independent hits",
		Statistic:    max(ratio, 0),
		Observations: len(hits),
	}

	unconditional := kupiec(hits, alpha)
	conditional := independence
	conditional.Case = "conditional coverage"
	conditional.Null = "independent hits, and " + unconditional.Null
	conditional.Statistic += unconditional.Statistic
	return Results{independence.withChiSquare(1), conditional.withChiSquare(2)}, nil
}

// DynamicQuantile tests whether hits can be foreseen (Engle and Manganelli 2004), in the
// logit form of Berkowitz, Christoffersen and Pelletier (2011). It explains each hit by a
// constant, the last hits, and the current and last VaRs: 2 of each unless [WithLags] says
// otherwise. The statistic is the likelihood ratio against a constant probability of alpha.
//
// Hits are too rare for the chi-square distribution, so the p-value is from 999 simulations, or as
// [WithSimulations] says. It is valid with no hits, and with nothing but hits.
func DynamicQuantile(returns, valueAtRisk []float64, alpha float64, opts ...Option) (Result, error) {
	const (
		name          = "Dynamic quantile"
		defaultLags   = 2
		periodsPerLag = 10
	)
	set, err := newSettings(opts)
	if err != nil {
		return Result{}, err
	}
	hits, err := hitsAt(returns, valueAtRisk, alpha)
	if err != nil {
		return Result{}, err
	}
	lags, err := set.positiveLags(name, defaultLags)
	if err != nil {
		return Result{}, err
	}
	if err := (series{x: hits}).checkLength(periodsPerLag*(lags+1), name, lags); err != nil {
		return Result{}, err
	}

	standardVaR := standardizeVaR(valueAtRisk)
	r := Result{
		Test:         name,
		Null:         fmt.Sprintf("hits that come unforeseen at a rate of %v", alpha),
		Statistic:    dynamicQuantileStatistic(hits, standardVaR, alpha, lags),
		Lags:         lags,
		Observations: len(hits) - lags,
	}
	return r.withSimulation(set, func(rng *rand.Rand) float64 {
		drawn := make([]float64, len(hits))
		for t := range drawn {
			if rng.Float64() < alpha {
				drawn[t] = 1
			}
		}
		return dynamicQuantileStatistic(drawn, standardVaR, alpha, lags)
	})
}

// standardizeVaR gives the VaRs mean 0 and variance 1. A constant VaR explains nothing, and gives zeros.
func standardizeVaR(valueAtRisk []float64) []float64 {
	standard := make([]float64, len(valueAtRisk))
	s, err := newSeries("", valueAtRisk)
	if err != nil {
		return standard
	}
	mean, sd := stat.MeanStdDev(s.x, nil)
	vec.Affine(standard, -mean/sd, 1/sd, s.x)
	return standard
}

// dynamicQuantileStatistic returns the likelihood ratio of the logit of hits[t] on a constant,
// hits[t-1-i] and valueAtRisk[t-i], for i from 0 to lags − 1.
func dynamicQuantileStatistic(hits, valueAtRisk []float64, alpha float64, lags int) float64 {
	n := len(hits) - lags
	lagged := func(x []float64, lag int) []float64 { return x[lags-lag:][:n] }
	columns := [][]float64{slices.Repeat([]float64{1}, n)}
	for i := range lags {
		columns = append(columns, lagged(hits, i+1), lagged(valueAtRisk, i))
	}
	return 2 * logitGain(hits[lags:], columns, alpha)
}

// Shortfall tests whether the losses beyond the VaR are as large as their expected
// shortfall says (McNeil and Frey 2000). The statistic is the t ratio of the mean of
// loss/ES − 1 over the hits, of which there must be five. A high value says that the
// shortfall is too low. The p-value is from a bootstrap of those terms less their mean,
// and errs on the high side when hits are few.
func Shortfall(returns, valueAtRisk, shortfall []float64, opts ...Option) (Result, error) {
	const minHits = 5
	set, err := newSettings(opts)
	if err != nil {
		return Result{}, err
	}
	excess, err := excessLosses(returns, valueAtRisk, shortfall)
	if err != nil {
		return Result{}, err
	}
	if len(excess) < minHits {
		return Result{}, dataError("the VaR has %s, and the test needs %d; use a longer sample or a larger alpha",
			text.Count(len(excess), "hit"), minHits)
	}
	s, err := newSeries("the loss over the shortfall", excess)
	if err != nil {
		return Result{}, err
	}

	r := Result{
		Test:         "Expected shortfall",
		Null:         "losses beyond the VaR no larger than expected",
		Statistic:    tRatioOfMean(s.x),
		Observations: len(excess),
	}
	centred := [][]float64{s.centred()}
	return r.withSimulation(set, func(rng *rand.Rand) float64 {
		const iidBlock = 1
		rows := bootstrap.StationaryIndices(rng, len(excess), iidBlock)
		return tRatioOfMean(bootstrap.SelectRows(centred, rows)[0])
	})
}

// excessLosses returns loss/ES − 1 for each hit.
func excessLosses(returns, valueAtRisk, shortfall []float64) ([]float64, error) {
	hits, err := hitsOf(returns, valueAtRisk)
	if err != nil {
		return nil, err
	}
	if len(shortfall) != len(hits) {
		return nil, dataError("%d shortfalls for %d returns", len(shortfall), len(hits))
	}
	var excess []float64
	for t, es := range shortfall {
		if !vec.IsFinite(es) || es <= 0 || es < valueAtRisk[t] {
			return nil, dataError("the shortfall is %v at row %d: it must be a positive loss, and at least the VaR",
				es, t)
		}
		if hits[t] == 1 {
			excess = append(excess, -returns[t]/es-1)
		}
	}
	return excess, nil
}

func tRatioOfMean(x []float64) float64 {
	const minStdDev = 1e-9 // a replicate may draw one value every time
	mean, sd := stat.MeanStdDev(x, nil)
	return mean / max(sd, minStdDev) * math.Sqrt(float64(len(x)))
}

// TickLoss returns each period's loss of a VaR as a forecast of the alpha quantile q
// (Giacomini and Komunjer 2005): (alpha − 1{y < q})·(y − q). The true quantile has the
// least on average. Compare two by [DieboldMariano].
func TickLoss(returns, valueAtRisk []float64, alpha float64) ([]float64, error) {
	hits, err := hitsAt(returns, valueAtRisk, alpha)
	if err != nil {
		return nil, err
	}
	losses := hits // each loss overwrites its hit
	for t, hit := range hits {
		losses[t] = (alpha - hit) * (returns[t] + valueAtRisk[t])
	}
	return losses, nil
}
