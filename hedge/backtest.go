package hedge

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/hac"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// backtestAlpha is the probability of the tail whose VaR and ES a record gives.
const backtestAlpha = 0.05

// A backtest needs minTestReturns returns after the first window, which span minTestHorizons
// holding periods: the fewest that the Diebold-Mariano test takes.
const (
	minTestReturns  = 20
	minTestHorizons = 4
)

// Backtest hedges r's spot returns out of sample with each strategy, and with [Naive] and
// [OLS]. A ratio uses only the returns before the holding period that it covers.
//
// The first holding begins after the first window, and each of the others when the last has
// ended, unless the plan has Overlap. Putting on the first hedge is free, as every strategy
// must.
//
// The risk is a seller's unless the plan's Side is [Buy]. The results are sums of r's returns, which
// no position earns where the futures are not adjusted for rolls: see [Effectiveness].
// [BacktestOrders] follows contracts that can be held, in money.
//
// The options go to the models' fits, and set the workers and the reports of progress.
// The result does not depend on the number of workers.
func Backtest(
	ctx context.Context, r crudevol.Returns, spot, futures int, plan Plan, strategies []Strategy,
	opts ...crudevol.Option,
) (*Record, error) {
	sample, err := newRollingSample(ctx, r, plan, opts)
	if err != nil {
		return nil, withPackageName(err)
	}
	if err := checkPair(r.Dim(), spot, futures); err != nil {
		return nil, withPackageName(err)
	}
	if err := checkTestLength(sample.plan, r.Len()); err != nil {
		return nil, withPackageName(err)
	}
	record, err := newBacktester(sample, spot, futures).run(strategies)
	return record, withPackageName(err)
}

// checkTestLength checks that enough of n returns come after the first window.
func checkTestLength(plan Plan, n int) error {
	left := n - plan.Window
	needed := max(minTestReturns, minTestHorizons*plan.Horizon)
	if left < needed {
		return fmt.Errorf("%w: a Window of %d leaves %d returns to test on, and a Horizon of %d needs %d",
			crudevol.ErrData, plan.Window, left, plan.Horizon, needed)
	}
	return nil
}

// backtester is one call of [Backtest].
type backtester struct {
	rollingSample
	spot, futures int

	// The returns of the holding period that begins at each row: their sums over the Horizon.
	spotSums, futuresSums []float64
}

func newBacktester(sample rollingSample, spot, futures int) *backtester {
	return &backtester{
		rollingSample: sample,
		spot:          spot,
		futures:       futures,
		spotSums:      rollingSums(sample.returns.Values[spot], sample.plan.Horizon),
		futuresSums:   rollingSums(sample.returns.Values[futures], sample.plan.Horizon),
	}
}

// run returns the record of the two benchmarks and the given strategies.
func (b *backtester) run(strategies []Strategy) (*Record, error) {
	spotReturns := b.plan.atHoldings(b.spotSums[b.plan.Window:])
	futuresReturns := b.plan.atHoldings(b.futuresSums[b.plan.Window:])
	unhedged, err := sampleCovariance(pairReturns(spotReturns, futuresReturns))
	if err != nil {
		return nil, err
	}

	benchmarks := []Strategy{naiveIndex: Naive(), olsIndex: OLS()}
	var performances []Performance
	for _, s := range slices.Concat(benchmarks, strategies) {
		decided, err := s.run(b)
		if err != nil {
			return nil, err
		}
		performances = append(performances, b.measure(s.Name, decided, unhedged.spotVar))
	}
	if err := b.testAgainstBenchmarks(performances); err != nil {
		return nil, err
	}

	return &Record{
		Spot:       b.returns.Name(b.spot),
		Futures:    b.returns.Name(b.futures),
		Plan:       b.plan,
		Holdings:   b.holdings(len(spotReturns)),
		Unhedged:   spotReturns,
		Strategies: performances,
	}, nil
}

// holdings returns the rows and the dates of the first n holding periods.
func (b *backtester) holdings(n int) []Holding {
	dates := b.returns.Dates
	holdings := make([]Holding, n)
	for k := range holdings {
		h := &holdings[k]
		h.Row = b.plan.Window + k*b.plan.stride()
		if len(dates) > 0 {
			h.Set = dates[h.Row-1]
			h.First = dates[h.Row]
			h.Last = dates[h.Row+b.plan.Horizon-1]
		}
	}
	return holdings
}

// measure trades on a strategy's decisions, with the no-trade band and the costs, and returns how
// it did. It leaves out the tests against the benchmarks.
func (b *backtester) measure(name string, decided decisions, unhedgedVar float64) Performance {
	held := b.applyBand(decided.ratios)
	beforeCosts := b.hedgedReturns(held)

	ratios := b.plan.atHoldings(held[:len(beforeCosts)])
	hedged := b.plan.atHoldings(beforeCosts)
	turnover := b.deductCosts(hedged, ratios)
	risk := b.plan.tailRisk(hedged)

	return Performance{
		Name:          name,
		Ratios:        ratios,
		Hedged:        hedged,
		Next:          decided.ratios[len(decided.ratios)-1],
		Effectiveness: 1 - stat.Variance(hedged, nil)/unhedgedVar,
		VaR:           risk.VaR,
		ES:            risk.ES,
		Turnover:      turnover,
		Cost:          b.plan.Cost * turnover,
		Failures:      decided.failures,
	}
}

// applyBand returns the ratio that is held from each period: the one that is wanted, unless it is
// within the no-trade band of that of the holding which has just ended.
func (b *backtester) applyBand(wanted []float64) []float64 {
	held := slices.Clone(wanted)
	for k := b.plan.Horizon; k < len(held); k++ {
		previous := held[k-b.plan.Horizon]
		if math.Abs(wanted[k]-previous) <= b.plan.Band {
			held[k] = previous
		}
	}
	return held
}

// hedgedReturns returns spot − ratio·futures, before costs, for the holding period that begins at
// each row after the first window and ends within the sample.
func (b *backtester) hedgedReturns(ratios []float64) []float64 {
	hedged := slices.Clone(b.spotSums[b.plan.Window:])
	for k, futures := range b.futuresSums[b.plan.Window:] {
		hedged[k] -= ratios[k] * futures
	}
	return hedged
}

// deductCosts takes the cost of each change of the ratio from a seller's hedged return, or adds it to
// a buyer's, and returns the mean change.
func (b *backtester) deductCosts(hedged, ratios []float64) (turnover float64) {
	lag := b.plan.openHoldings()
	trades := float64(len(hedged) - lag)
	for k := lag; k < len(hedged); k++ {
		change := math.Abs(ratios[k] - ratios[k-lag])
		hedged[k] -= b.plan.Side.sign() * b.plan.Cost * change
		turnover += change / trades
	}
	return turnover
}

// testAgainstBenchmarks fills in each performance's tests against the naive hedge and OLS.
func (b *backtester) testAgainstBenchmarks(performances []Performance) error {
	naiveLosses := squaredDeviations(performances[naiveIndex].Hedged)
	olsLosses := squaredDeviations(performances[olsIndex].Hedged)
	for i := range performances {
		p := &performances[i]
		losses := squaredDeviations(p.Hedged)

		var err error
		p.AgainstNaive, err = b.dieboldMariano(losses, naiveLosses)
		if err != nil {
			return withName(p.Name, err)
		}
		p.AgainstOLS, err = b.dieboldMariano(losses, olsLosses)
		if err != nil {
			return withName(p.Name, err)
		}
	}
	return nil
}

// dieboldMariano tests whether two hedges have the same mean loss. It chooses the lags from the
// data, but takes no fewer than the overlap of the holdings needs.
func (b *backtester) dieboldMariano(losses, benchmarkLosses []float64) (Contest, error) {
	test, err := hac.DieboldMariano(losses, benchmarkLosses, hac.Automatic)
	if err != nil {
		return Contest{}, err
	}
	minLags := overlapLags(b.plan.openHoldings())
	if test.Lags < minLags {
		test, err = hac.DieboldMariano(losses, benchmarkLosses, minLags)
	}
	return Contest{Statistic: test.Statistic, P: test.P}, err
}

// squaredDeviations returns the square of each value's distance from the mean.
func squaredDeviations(x []float64) []float64 {
	squares := make([]float64, len(x))
	vec.Affine(squares, -vec.Mean(x), 1, x)
	vec.Mul(squares, squares, squares)
	return squares
}
