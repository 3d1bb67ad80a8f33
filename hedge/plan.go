package hedge

import (
	"cmp"
	"fmt"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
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
	// result is that of Horizon hedgers who start on successive days, so it does not hang on
	// the day of the start, which over 20 days can be worth several points.
	Overlap bool

	// Cost is what a change of 1 in the ratio costs, in the units of the returns. For
	// returns in percent, 0.02 is two basis points of the value traded.
	Cost float64

	// Band is the largest change of the ratio that is not worth a trade.
	Band float64

	// Side is Buy for a purchase to come, which is hedged by buying futures and loses if prices rise.
	// Sell, or zero, is for oil that is held or will be sold. The ratios are the same for both; the
	// value at risk, the expected shortfall and the sign of the costs are not.
	Side Side
}

// The defaults of a plan.
const (
	defaultWindow  = 1000
	defaultRefit   = 20
	defaultHorizon = 1
)

// A hedge ratio is estimated from at least minWindow returns, which span at least
// minHorizonsPerWindow holding periods.
const (
	minWindow            = 30
	minHorizonsPerWindow = 5
)

// withDefaults returns the plan with its defaults filled in, if it suits r.
func (p Plan) withDefaults(r crudevol.Returns) (Plan, error) {
	if err := r.Validate(); err != nil {
		return Plan{}, err
	}
	p.Window = cmp.Or(p.Window, defaultWindow)
	p.Refit = cmp.Or(p.Refit, defaultRefit)
	p.Horizon = cmp.Or(p.Horizon, defaultHorizon)
	if err := p.check(r.Len()); err != nil {
		return Plan{}, err
	}
	p.Refit = min(p.Refit, r.Len())
	return p, nil
}

// check returns an error unless the plan can be followed through n returns.
func (p Plan) check(n int) error {
	negative := p.Refit < 0 || p.Horizon < 0 || p.Cost < 0 || p.Band < 0
	if negative || !vec.IsFinite(p.Cost+p.Band) {
		return fmt.Errorf("%w: the plan is %+v: each number must be finite and not negative", crudevol.ErrArgument, p)
	}
	if p.Side != 0 && p.Side != Buy && p.Side != Sell {
		return fmt.Errorf("%w: the Side is %v: it must be Buy or Sell", crudevol.ErrArgument, p.Side)
	}
	if p.Window < minWindow || p.Horizon > p.Window/minHorizonsPerWindow {
		return fmt.Errorf("%w: the Window is %d: it must be at least 30, and five times the Horizon",
			crudevol.ErrArgument, p.Window)
	}
	if p.Window >= n {
		return fmt.Errorf("%w: a Window of %d leaves none of the %d returns to test on; shorten it",
			crudevol.ErrData, p.Window, n)
	}
	return nil
}

// tailRisk returns the risk of some holdings' returns to the plan's side.
func (p Plan) tailRisk(returns []float64) Risk {
	gains := make([]float64, len(returns))
	vec.AddScaled(gains, p.Side.sign(), returns)
	return empiricalRisk(gains, backtestAlpha)
}

// windowStart returns the first row of the window that ends before row t.
func (p Plan) windowStart(t int) int {
	if p.Expanding {
		return 0
	}
	return t - p.Window
}

// stride returns the periods from the start of one holding to that of the next.
func (p Plan) stride() int {
	if p.Overlap {
		return 1
	}
	return p.Horizon
}

// openHoldings returns how many holdings are open at a time. It is also the distance, in the list
// of holdings, from one to that which begins when it ends.
func (p Plan) openHoldings() int {
	return p.Horizon / p.stride()
}

// atHoldings returns, of a series with an element for each period, those at which a holding begins.
func (p Plan) atHoldings(series []float64) []float64 {
	var picked []float64
	for k := 0; k < len(series); k += p.stride() {
		picked = append(picked, series[k])
	}
	return picked
}
