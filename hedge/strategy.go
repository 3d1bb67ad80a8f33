package hedge

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
)

// The names of the two benchmarks in every table.
const (
	naiveName = "Naive (1:1)"
	olsName   = "OLS"
)

// Strategy is a rule that sets a hedge ratio from the returns so far, for [Backtest]. The
// functions of this package make them, and you may change the Name.
type Strategy struct {
	Name string

	decide func(b *backtester) (decisions, error)
}

// decisions is what a strategy wants, before the no-trade band.
type decisions struct {
	ratios   []float64 // element k is the ratio once Window + k returns are known, up to all of them
	failures []Failure
}

// run returns the strategy's decisions, or an error that names it.
func (s Strategy) run(b *backtester) (decisions, error) {
	if s.decide == nil {
		return decisions{}, fmt.Errorf("%w: a strategy is the zero value; make it with FromModel, FromFunc or the like",
			crudevol.ErrArgument)
	}
	decided, err := s.decide(b)
	if err != nil {
		return decisions{}, withName(s.Name, err)
	}
	return decided, nil
}

// decideEachPeriod calls a rule for the ratio of each period t, in order of time.
func (b *backtester) decideEachPeriod(rule func(t int) (float64, error)) (decisions, error) {
	const maxRatio = 1e100 // so that the hedged returns can be squared

	var ratios []float64
	for t := b.plan.Window; t <= b.returns.Len(); t++ {
		if err := b.ctx.Err(); err != nil {
			return decisions{}, err
		}
		ratio, err := rule(t)
		if err != nil {
			return decisions{}, fmt.Errorf("%s: %w", b.returns.When(t-1), err)
		}
		if !(math.Abs(ratio) < maxRatio) {
			return decisions{}, fmt.Errorf("%s: %w: the ratio is %v", b.returns.When(t-1), crudevol.ErrData, ratio)
		}
		ratios = append(ratios, ratio)
	}
	return decisions{ratios: ratios}, nil
}

// decideByRegression takes each period's ratio from the regression of spot on futures returns over
// the holding periods that lie wholly within its window.
func (b *backtester) decideByRegression(slope func(*regression) (float64, error)) (decisions, error) {
	var fit regression
	return b.decideEachPeriod(func(t int) (float64, error) {
		from := b.plan.windowStart(t)
		to := t - b.plan.Horizon + 1
		fit.reset(b.spotSums[from:to], b.futuresSums[from:to])
		return slope(&fit)
	})
}

// Naive always sells one for one.
func Naive() Strategy {
	return FromFunc(naiveName, func(crudevol.Returns, int) (float64, error) { return 1, nil })
}

// OLS regresses spot on futures returns in the window, each summed over the holding
// period. Like every rule but a model, it is estimated anew each period.
func OLS() Strategy {
	decide := func(b *backtester) (decisions, error) {
		return b.decideByRegression((*regression).slope)
	}
	return Strategy{Name: olsName, decide: decide}
}

// EWMA is [OLS] with weights that fall by the factor decay each period back, such as 0.97.
func EWMA(decay float64) Strategy {
	decide := func(b *backtester) (decisions, error) {
		if !(decay > 0 && decay < 1) {
			return decisions{}, fmt.Errorf("%w: the decay must lie between 0 and 1", crudevol.ErrArgument)
		}
		return b.decideByRegression(func(fit *regression) (float64, error) {
			fit.setExponentialWeights(decay)
			return fit.slope()
		})
	}
	return Strategy{Name: fmt.Sprintf("EWMA(%v)", decay), decide: decide}
}

// Recommended is the strategy for those who do not want to choose; see [RecommendedRatio].
func Recommended() Strategy {
	decide := func(b *backtester) (decisions, error) {
		return b.decideByRegression(func(fit *regression) (float64, error) {
			return fit.recommendedSlope(b.plan.Horizon)
		})
	}
	return Strategy{Name: "Recommended", decide: decide}
}

// FromFunc is a rule of your own. It is called once for each period, in order, with the
// returns of the window and the holding period. It must not change them.
func FromFunc(name string, ratio func(window crudevol.Returns, horizon int) (float64, error)) Strategy {
	if ratio == nil {
		return Strategy{Name: name}
	}
	decide := func(b *backtester) (decisions, error) {
		return b.decideEachPeriod(func(t int) (float64, error) {
			return ratio(b.window(t), b.plan.Horizon)
		})
	}
	return Strategy{Name: name, decide: decide}
}

// FromModel uses the [HorizonRatio] of a model of all the assets. m is not changed.
//
// Copies of m are fitted in parallel, each from the estimate before, with a fresh search
// every 100 periods or 5 refits, whichever is longer. A refit that fails keeps the last
// parameters. A model that cannot take in a return is fitted again at once, or failing
// that keeps its last ratio until the next refit. Until the model has given a first ratio,
// that of [OLS] stands in. Each failure is listed, in order of date. Only a model that
// gives no ratio at all ends the backtest.
//
// A model with regressors is given those of the first period of each hedge, which are known when it is
// set, and holds them over the horizon. The ratio for after the sample holds the last row's.
func FromModel(name string, m crudevol.Model) Strategy {
	decide := func(b *backtester) (decisions, error) {
		return b.decideByModel(name, m)
	}
	return Strategy{Name: name, decide: decide}
}

// decideByModel returns the decisions of [FromModel].
func (b *backtester) decideByModel(name string, m crudevol.Model) (decisions, error) {
	first := b.plan.Window
	ratios := make([]float64, b.returns.Len()-first+1)
	recordRatio := func(t int, f forecaster) (err error) {
		ratios[t-first], err = f.horizonRatio(b.plan.Horizon, b.spot, b.futures)
		return err
	}
	walk := walkForward{rollingSample: b.rollingSample, model: m, lastPeriod: b.returns.Len(), visit: recordRatio}
	gaps, failures, err := walk.run(name)
	if err != nil {
		return decisions{}, err
	}

	firstServed := slices.Index(gaps, nil)
	if firstServed > 0 {
		standIn, err := OLS().run(b)
		if err != nil {
			return decisions{}, err
		}
		copy(ratios[:firstServed], standIn.ratios)
	}
	for k := firstServed + 1; k < len(ratios); k++ {
		if gaps[k] != nil {
			ratios[k] = ratios[k-1]
		}
	}
	return decisions{ratios: ratios, failures: failures}, nil
}

// OneStep is s as if the holding period were one, which shows what ignoring it costs.
func OneStep(s Strategy) Strategy {
	decide := func(b *backtester) (decisions, error) {
		sample := b.rollingSample
		sample.plan.Horizon = 1
		return s.run(newBacktester(sample, b.spot, b.futures))
	}
	return Strategy{Name: s.Name + ", one-step ratio", decide: decide}
}
