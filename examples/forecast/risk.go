package main

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/stattest"
)

// backtest is how one model's VaR did at one level. Its tests are given by their p-values.
type backtest struct {
	Alpha           float64  `json:"alpha"`
	Breaches        int      `json:"breaches"`
	Rate            float64  `json:"breach_rate"`
	TickLoss        float64  `json:"tick_loss"`
	Kupiec          float64  `json:"p_kupiec"`
	Christoffersen  float64  `json:"p_conditional_coverage"`
	DynamicQuantile float64  `json:"p_dynamic_quantile"`
	Shortfall       *float64 `json:"p_expected_shortfall,omitempty"` // nil if it cannot be tested
}

// testLevel is that at which the answer calls a test rejected.
const testLevel = 0.05

// backtestDraws is the size of the backtests' simulations, at which a p-value of 0.05 has a standard
// error of 0.01.
const backtestDraws = 499

// backtest tests a trial's VaR and ES at each level.
func (s *study) backtest(ctx context.Context, t *trial) error {
	for k := range t.record.Tails {
		tail := &t.record.Tails[k]
		if s.tail == tailModels {
			if err := s.useOwnTail(ctx, t.record.Path, tail); err != nil {
				return err
			}
		}
		b, err := testTail(t.record.Returns, *tail, stattest.WithSimulations(backtestDraws), stattest.WithSeed(s.seed))
		if err != nil {
			return err
		}
		t.backtests = append(t.backtests, b)
	}
	return nil
}

// useOwnTail replaces a tail's forecasts by those of the path's own distribution.
func (s *study) useOwnTail(ctx context.Context, path *crudevol.Path, tail *hedge.TailSeries) error {
	risks, err := hedge.TailRisk(ctx, path, s.weights(), tail.Alpha, crudevol.WithSeed(s.seed))
	for k, risk := range risks {
		tail.VaR[k], tail.ES[k] = risk.VaR, risk.ES
	}
	return err
}

func testTail(returns []float64, tail hedge.TailSeries, opts ...stattest.Option) (backtest, error) {
	const conditionalCoverage = 1 // among the tests of Christoffersen
	kupiec, err := stattest.Kupiec(returns, tail.VaR, tail.Alpha)
	if err != nil {
		return backtest{}, err
	}
	christoffersen, err := stattest.Christoffersen(returns, tail.VaR, tail.Alpha)
	if err != nil {
		return backtest{}, err
	}
	dynamic, err := stattest.DynamicQuantile(returns, tail.VaR, tail.Alpha, opts...)
	if err != nil {
		return backtest{}, err
	}
	losses, err := stattest.TickLoss(returns, tail.VaR, tail.Alpha)
	if err != nil {
		return backtest{}, err
	}

	b := backtest{
		Alpha:           tail.Alpha,
		TickLoss:        stat.Mean(losses, nil),
		Kupiec:          kupiec.P,
		Christoffersen:  christoffersen[conditionalCoverage].P,
		DynamicQuantile: dynamic.P,
	}
	for t, y := range returns {
		if y < -tail.VaR[t] {
			b.Breaches++
		}
	}
	b.Rate = float64(b.Breaches) / float64(len(returns))
	shortfall, err := stattest.Shortfall(returns, tail.VaR, tail.ES, opts...)
	if err == nil { // it needs five breaches, and a shortfall that is a loss
		b.Shortfall = &shortfall.P
	}
	return b, nil
}

// rejections names the tests that reject. That of Christoffersen is left out, as it does so too often.
func (b backtest) rejections() (names []string) {
	if b.Kupiec < testLevel {
		names = append(names, "Kupiec")
	}
	if b.DynamicQuantile < testLevel {
		names = append(names, "dynamic quantile")
	}
	if b.Shortfall != nil && *b.Shortfall < testLevel {
		names = append(names, "expected shortfall")
	}
	return names
}

// nextRisk is the risk to come at the first of the alphas.
type nextRisk struct {
	Alpha      float64 `json:"alpha"`
	VaR        float64 `json:"var"`
	ES         float64 `json:"es"`
	HorizonVaR float64 `json:"horizon_var"`
	HorizonES  float64 `json:"horizon_es"`
}

// measureNextRisk measures the best model's risk over one period and over the horizon.
func (s *study) measureNextRisk(ctx context.Context) error {
	one, err := s.riskOver(ctx, 1)
	if err != nil {
		return fmt.Errorf("the VaR by %s: %w", s.best().name, err)
	}
	all, err := s.riskOver(ctx, s.horizon)
	if err != nil {
		return fmt.Errorf("the VaR over -horizon by %s: %w", s.best().name, err)
	}
	s.risk = nextRisk{Alpha: alphas[0], VaR: one.VaR, ES: one.ES, HorizonVaR: all.VaR, HorizonES: all.ES}
	return nil
}

func (s *study) riskOver(ctx context.Context, horizon int) (hedge.Risk, error) {
	best := s.best()
	opts := []crudevol.Option{crudevol.WithSeed(s.seed), s.Progress()}
	if s.tail == tailFiltered {
		return hedge.FilteredRisk(ctx, best.model, s.lastWindow(), horizon, s.weights(), alphas[0], opts...)
	}
	if horizon > 1 {
		return hedge.HorizonRisk(ctx, best.model, s.lastWindow(), horizon, s.weights(), alphas[0], opts...)
	}
	risks, err := hedge.TailRisk(ctx, best.next, s.weights(), alphas[0], opts...)
	if err != nil {
		return hedge.Risk{}, err
	}
	return risks[0], nil
}
