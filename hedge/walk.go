package hedge

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/hedge/internal/traded"
	"github.com/crudevol/crudevol/internal/support/parallel"
	"github.com/crudevol/crudevol/internal/support/text"
)

// walk is the orders that Advise would have given on every day of a history.
type walk struct {
	*traded.Path
	ranges *traded.Ranges
}

// walk goes through a history of the market.
func (m *market) walk(ctx context.Context, h *traded.History, s orderSettings) (walk, error) {
	curves := make([]*traded.CurveOrders, len(h.Chains))
	failures := make([][]Failure, len(h.Chains))
	err := parallel.For(ctx, s.workers, len(h.Chains), func(_, i int) error {
		chain := h.Chains[i]
		daily := h.Daily(chain)
		decided, err := s.strategyRatios(ctx, h, chain, daily)
		if err != nil {
			return fmt.Errorf("with %v: %w", chain.Contract, err)
		}
		curves[i] = h.WalkForward(chain, daily, decided.ratios)
		failures[i] = decided.failures
		return nil
	})
	if err != nil {
		return walk{}, err
	}
	m.noteFailures("the strategy", slices.Concat(failures...))

	path := h.Choose(curves)
	variances, failed, err := s.modelledVariances(ctx, path)
	if err != nil {
		return walk{}, fmt.Errorf("the volatility model: %w", err)
	}
	m.noteFailures("the volatility model", failed)
	return walk{Path: path, ranges: path.Calibrate(variances)}, nil
}

func (m *market) noteFailures(what string, failures []Failure) {
	if len(failures) > 0 {
		m.note(RefitFailed, "%s carried on through %s, the last %s",
			what, text.Count(len(failures), "failure"), text.Printable(failures[len(failures)-1].String()))
	}
}

// hasOrder reports whether row t has an order with a range.
func (w walk) hasOrder(t int) bool { return traded.Known(w.Drift[t], w.ranges.Low[t]) }

// strategyRatios returns the ratio that the caller's strategy wants on each row, or none if there
// is no strategy.
func (s orderSettings) strategyRatios(
	ctx context.Context, h *traded.History, chain *traded.ContractChain, daily traded.Daily,
) (decisions, error) {
	if s.strategy == nil {
		return decisions{}, nil
	}
	first := chain.Start + 1
	changes := crudevol.Returns{
		Dates:  h.Dates[first:len(h.Spot)],
		Names:  []string{"spot", chain.Contract.Symbol},
		Values: [][]float64{daily.SpotChange[first:], daily.Gain[first:]},
		Levels: [][]float64{h.Spot[first:], daily.Price[first:]},
	}
	plan := s.plan
	plan.Horizon = int(math.Round(h.Window.Span()))
	sample, err := newRollingSample(ctx, changes, plan, s.fitOptions)
	if err != nil {
		return decisions{}, err
	}
	decided, err := s.strategy.run(newBacktester(sample, 0, 1))
	if err != nil {
		return decisions{}, err
	}
	waiting := slices.Repeat([]float64{math.NaN()}, len(h.Spot)-len(decided.ratios))
	decided.ratios = append(waiting, decided.ratios...)
	return decided, nil
}

// volatilityPlan is how the caller's volatility model goes through a history.
var volatilityPlan = Plan{Window: 250, Expanding: true, Refit: 250}

// modelledVariances returns the variance of the next day's hedged change that the caller's model
// gives after each row, or nil if there is no model.
func (s orderSettings) modelledVariances(ctx context.Context, p *traded.Path) ([]float64, []Failure, error) {
	if s.volatility == nil {
		return nil, nil, nil
	}
	spot, hedge := p.Daily()
	first := 1 + slices.IndexFunc(spot, func(x float64) bool { return !math.IsNaN(x) })

	// A last change of zero asks for the day after the history. Its own value is never used.
	spot = append(spot[first:], 0)
	hedge = append(hedge[first:], 0)
	hedged := make([]float64, len(spot))
	for t := range hedged {
		hedged[t] = spot[t] - hedge[t]
	}
	dates := slices.Clone(p.History.Dates[first:len(p.Drift)])
	dates = append(dates, dates[len(dates)-1].AddDate(0, 0, 1))

	one := crudevol.Returns{Dates: dates, Names: []string{"the hedged price"}, Values: [][]float64{hedged}}
	path, failures, err := RollingPath(ctx, s.volatility, one, volatilityPlan, s.fitOptions...)
	if errors.Is(err, crudevol.ErrData) { // as from a model of several assets
		two := crudevol.Returns{Dates: dates, Names: []string{"spot", "the hedge"}, Values: [][]float64{spot, hedge}}
		var second error
		path, failures, second = RollingPath(ctx, s.volatility, two, volatilityPlan, s.fitOptions...)
		if second != nil {
			return nil, nil, fmt.Errorf("on one series: %w; on two: %w", err, second)
		}
	} else if err != nil {
		return nil, nil, err
	}

	variances := slices.Repeat([]float64{math.NaN()}, len(p.Drift)-path.Len())
	for t := range path.Len() {
		variance := path.Cov(t, 0, 0)
		if path.Dim() == 2 {
			variance += path.Cov(t, 1, 1) - 2*path.Cov(t, 0, 1)
		}
		variances = append(variances, max(variance, 0))
	}
	return variances, failures, nil
}
