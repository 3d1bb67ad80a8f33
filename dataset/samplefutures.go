package dataset

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/crudevol/crudevol/futures"
)

// SampleFutures returns simulated spot prices and futures curves, on the NYMEX trading days of the
// ten years to 2026-01-15. They are not market data.
//
// The columns of spot are simulated_jet and simulated_gasoline, in dollars a gallon, and
// simulated_crude, in dollars a barrel. The curves have the four nearest months of HO, RB and CL.
//
// Each logarithm of a price is a random walk that all share, plus a deviation of its own that dies
// away, as in Schwartz and Smith (2000). Volatility clusters, and each spot price has a basis that
// reverts to its mean.
func SampleFutures() (spot *Table, curves []futures.Curve) {
	const days, months = 2520, 4
	products := []sampleProduct{
		{name: "simulated_jet", contract: futures.HO, price: 2.3, tick: 1e-4, basisVolatility: 0.006},
		{name: "simulated_gasoline", contract: futures.RB, price: 2.1, tick: 1e-4, basisVolatility: 0.008},
		{name: "simulated_crude", contract: futures.CL, price: 68, tick: 0.01, basisVolatility: 0.003},
	}
	spot = &Table{Values: make([][]float64, len(products))}
	last := time.Date(2026, time.January, 15, 0, 0, 0, 0, time.UTC)
	for day := futures.CL.AddTradingDays(last, 1-days); !day.After(last); day = futures.CL.AddTradingDays(day, 1) {
		spot.Dates = append(spot.Dates, day)
	}
	rng := rand.New(rand.NewPCG(13, 2026))
	market := newSampleMarket(days, rng)
	for i, p := range products {
		var curve futures.Curve
		spot.Values[i], curve = p.simulate(spot.Dates, months, market, rng)
		spot.Names = append(spot.Names, p.name)
		curves = append(curves, curve)
	}
	return spot, curves
}

// sampleMarket is what the sample's products share on each day.
type sampleMarket struct {
	level      []float64 // the random walk, which ends at zero
	turbulence []float64 // multiplies every volatility
}

func newSampleMarket(days int, rng *rand.Rand) sampleMarket {
	const volatility, turbulencePersistence, turbulenceVolatility = 0.013, 0.985, 0.06
	var m sampleMarket
	var level, logTurbulence float64
	for range days {
		logTurbulence = turbulencePersistence*logTurbulence + turbulenceVolatility*rng.NormFloat64()
		turbulence := math.Exp(logTurbulence)
		level += volatility * turbulence * rng.NormFloat64()
		m.level = append(m.level, level)
		m.turbulence = append(m.turbulence, turbulence)
	}
	for t := range m.level {
		m.level[t] -= level
	}
	return m
}

// sampleProduct is a fuel with its futures.
type sampleProduct struct {
	name            string
	contract        futures.Contract
	price, tick     float64
	basisVolatility float64
}

func (p sampleProduct) simulate(
	dates []time.Time, months int, market sampleMarket, rng *rand.Rand,
) ([]float64, futures.Curve) {
	const (
		deviationVolatility = 0.009
		deviationReversion  = 0.006 // each calendar day
		basisPersistence    = 0.96
	)
	// The built-in calendars cover these dates.
	expiries, _ := p.contract.Expiries(dates[0], dates[len(dates)-1], months)
	curve := futures.Curve{Contract: p.contract, Dates: append([]time.Time(nil), dates...)}
	curve.Prices = make([][]float64, months)
	remaining := func(from, to time.Time) float64 { return math.Exp(-deviationReversion * to.Sub(from).Hours() / 24) }
	quote := func(logChange float64) float64 { return math.Round(p.price*math.Exp(logChange)/p.tick) / (1 / p.tick) }

	var spot []float64
	var deviation, basis float64
	for t, date := range dates {
		deviation *= remaining(dates[max(t-1, 0)], date)
		deviation += deviationVolatility * market.turbulence[t] * rng.NormFloat64()
		basis = basisPersistence*basis + p.basisVolatility*market.turbulence[t]*rng.NormFloat64()
		spot = append(spot, quote(market.level[t]+deviation+basis))

		if expiries[0].LastTrade.Before(date) {
			expiries = expiries[1:]
		}
		for k, expiry := range expiries[:months] {
			price := quote(market.level[t] + deviation*remaining(date, expiry.LastTrade))
			curve.Prices[k] = append(curve.Prices[k], price)
		}
	}
	return spot, curve
}
