package modeltest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// SequelPeriods is how many periods after its sample a fit must behave.
const SequelPeriods = extraPeriods

// The limits of good behaviour.
const (
	recentPeriods       = 20
	latestPeriods       = 10
	maxVolatilityFactor = 10 // from the recent volatility, either way
	maxRatioFactor      = 5  // of a hedge ratio over that of perfectly correlated assets
)

// The expected shortfall is compared between two seeds. A few draws clear most fits, and the others
// are judged on many, by a tighter limit.
const (
	riskHorizon = 10
	riskLevel   = 0.01

	fewDraws, maxFactorOnFew   = 2_000, 1.5
	manyDraws, maxFactorOnMany = 50_000, 1.25
)

// Fault is a way to misbehave.
type Fault string

// The faults.
const (
	Fails          Fault = "an error"
	LowVolatility  Fault = "a low volatility"
	HighVolatility Fault = "a high volatility"
	StrayForecast  Fault = "a forecast that strays"
	WildRatio      Fault = "a wild hedge ratio"
	SeedMatters    Fault = "a tail risk that depends on the seed"
)

// excuses lists the warnings that say why a fault may come. Those that only describe the estimate,
// such as OnBound, PersistenceAtCap or a limit that was kept, excuse nothing.
var excuses = map[Fault][]crudevol.WarningKind{
	Fails:          {crudevol.MayTurnNegative, crudevol.MayRunAway},
	LowVolatility:  {crudevol.DegenerateVariance, crudevol.FrozenPrices, crudevol.BarelyInvertible},
	HighVolatility: {crudevol.HeavyTails, crudevol.FrozenPrices, crudevol.BarelyInvertible, crudevol.MayRunAway},
	StrayForecast:  {crudevol.DegenerateVariance, crudevol.HeavyTails, crudevol.MayRunAway},
	WildRatio:      {crudevol.DegenerateVariance, crudevol.FrozenPrices, crudevol.BarelyInvertible},
	SeedMatters:    {crudevol.HeavyTails},
}

// Breach is a fault that a fit showed.
type Breach struct {
	Fault  Fault
	Detail string
}

func (b Breach) Error() string { return string(b.Fault) + ": " + b.Detail }

// ExcusedBy reports whether the estimate warned of the fault.
func (b Breach) ExcusedBy(est *crudevol.Estimate) bool {
	return slices.ContainsFunc(excuses[b.Fault], est.Warned)
}

// Sequel is a fitted model with its sample and the periods that follow.
type Sequel struct {
	Model   crudevol.Model
	Returns crudevol.Returns
	Fitted  int // how many of the first periods were the sample
}

// Breaches returns the ways in which the model misbehaves after its sample.
func (s Sequel) Breaches(ctx context.Context) []Breach {
	filtered, err := s.Model.Filter(s.Returns)
	if err != nil {
		return failure(err)
	}
	forecast, err := s.Model.Forecast(s.sample(), SequelPeriods, regressorsFrom(s.Returns, s.Fitted))
	if err != nil {
		return failure(err)
	}

	var breaches []Breach
	for asset := range s.Returns.Dim() {
		breaches = append(breaches, s.checkFiltered(filtered, asset)...)
		breaches = append(breaches, s.checkForecast(forecast, asset)...)
	}
	if s.Returns.Dim() > 1 {
		breaches = append(breaches, s.checkRatios(filtered)...)
	}
	return append(breaches, s.checkSeeds(ctx)...)
}

func failure(err error) []Breach { return []Breach{{Fault: Fails, Detail: err.Error()}} }

func (s Sequel) sample() crudevol.Returns { return s.Returns.Slice(0, s.Fitted) }

// recent returns the root mean square of an asset's last returns before period t.
func (s Sequel) recent(asset, t int) float64 {
	return rootMeanSquare(s.Returns.Values[asset][t-recentPeriods : t])
}

// usual returns the root mean square of an asset's returns in the sample.
func (s Sequel) usual(asset int) float64 { return rootMeanSquare(s.Returns.Values[asset][:s.Fitted]) }

func rootMeanSquare(y []float64) float64 { return math.Sqrt(vec.Dot(y, y) / float64(len(y))) }

// checkFiltered holds each volatility after the sample against the recent one. A volatility is not
// too low if the market has calmed with it since, as it does within weeks of a spike.
func (s Sequel) checkFiltered(path *crudevol.Path, asset int) []Breach {
	for t := s.Fitted; t < path.Len(); t++ {
		volatility, recent := path.StdDev(t, asset), s.recent(asset, t)
		latest := rootMeanSquare(s.Returns.Values[asset][t-latestPeriods : t])
		if fault, found := strays(volatility, min(recent, latest), recent); found {
			detail := fmt.Sprintf("%.3g for %s %s, against the recent %.3g",
				volatility, s.Returns.Name(asset), s.Returns.When(t), recent)
			return []Breach{{Fault: fault, Detail: detail}}
		}
	}
	return nil
}

// checkForecast holds each forecast volatility against the recent one and the sample's, between
// which it should move.
func (s Sequel) checkForecast(path *crudevol.Path, asset int) []Breach {
	recent, usual := s.recent(asset, s.Fitted), s.usual(asset)
	for k := range path.Len() {
		volatility := path.StdDev(k, asset)
		if _, found := strays(volatility, min(recent, usual), max(recent, usual)); found {
			detail := fmt.Sprintf("%.3g for %s in %d periods, against the recent %.3g and the sample's %.3g",
				volatility, s.Returns.Name(asset), k+1, recent, usual)
			return []Breach{{Fault: StrayForecast, Detail: detail}}
		}
	}
	return nil
}

// strays reports whether a volatility is too far below low or above high.
func strays(volatility, low, high float64) (Fault, bool) {
	if volatility < low/maxVolatilityFactor {
		return LowVolatility, true
	}
	return HighVolatility, math.IsNaN(volatility) || volatility > high*maxVolatilityFactor
}

// checkRatios holds the ratio that hedges the first asset with the second against the ratio of their
// volatilities, recently or in the sample, which a correlation of 1 would give.
func (s Sequel) checkRatios(path *crudevol.Path) []Breach {
	const spot, futures = 0, 1
	ratios, err := hedge.OptimalRatio(path, spot, futures)
	if err != nil {
		return failure(err)
	}
	usual := s.usual(spot) / s.usual(futures)
	for t := s.Fitted; t < len(ratios); t++ {
		perfect := max(usual, s.recent(spot, t)/s.recent(futures, t))
		if math.Abs(ratios[t]) > maxRatioFactor*perfect {
			detail := fmt.Sprintf("%.3g %s, where the volatilities give %.3g", ratios[t], s.Returns.When(t), perfect)
			return []Breach{{Fault: WildRatio, Detail: detail}}
		}
	}
	return nil
}

// checkSeeds compares the first asset's simulated expected shortfall between two seeds.
func (s Sequel) checkSeeds(ctx context.Context) []Breach {
	low, high, err := s.shortfalls(ctx, fewDraws)
	if err == nil && high <= maxFactorOnFew*low {
		return nil
	}
	if err == nil {
		low, high, err = s.shortfalls(ctx, manyDraws)
	}
	if err != nil {
		return failure(err)
	}
	if high <= maxFactorOnMany*low {
		return nil
	}
	return []Breach{{Fault: SeedMatters, Detail: fmt.Sprintf("an expected shortfall of %.3g or %.3g", low, high)}}
}

// shortfalls returns the lower and the higher of two seeds' expected shortfalls.
func (s Sequel) shortfalls(ctx context.Context, draws int) (low, high float64, err error) {
	weights := make([]float64, s.Returns.Dim())
	weights[0] = 1
	var sizes [2]float64
	for seed := range sizes {
		risk, err := hedge.HorizonRisk(ctx, s.Model, s.sample(), riskHorizon, weights, riskLevel,
			crudevol.WithSimulations(draws), crudevol.WithSeed(uint64(seed)), regressorsFrom(s.Returns, s.Fitted))
		if err != nil {
			return 0, 0, err
		}
		sizes[seed] = math.Abs(risk.ES)
	}
	return min(sizes[0], sizes[1]), max(sizes[0], sizes[1]), nil
}

// behaves checks the fit on the periods that follow its sample, as they were drawn and in a storm
// that trebles them. Package sweep makes the same check on real markets.
func behaves(f *Fitted) error {
	const stormFactor = 3
	stormy := rescaled(f.longer, func(t int) float64 {
		if t < f.Periods {
			return 1
		}
		return stormFactor
	})
	stormy.Levels = f.longer.Levels

	var unexcused []error
	for _, r := range []crudevol.Returns{f.longer, stormy} {
		for _, breach := range (Sequel{Model: f.model, Returns: r, Fitted: f.Periods}).Breaches(f.ctx) {
			if !breach.ExcusedBy(f.estimate) {
				unexcused = append(unexcused, breach)
			}
		}
	}
	return errors.Join(unexcused...)
}
