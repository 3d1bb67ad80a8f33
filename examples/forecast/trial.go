package main

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/stattest"
)

// alphas are the probabilities of the tails that are backtested.
var alphas = []float64{0.01, 0.05}

// A trial is one model's record out of sample, and its forecast from the last fit.
type trial struct {
	candidate
	record    *hedge.RiskRecord
	variances []float64 // the forecasts, a period ahead
	losses    []float64
	backtests []backtest // by alpha

	estimate *crudevol.Estimate
	next     *crudevol.Path
	total    float64 // the volatility of the summed returns over the horizon

	ranked stattest.RankedModel
	inSet  bool
}

// An omission is a model that could not be compared.
type omission struct {
	Model  string `json:"model"`
	Reason string `json:"reason"`
}

// setProxy sets what the forecasts are judged by: the squared returns about their mean, or the realized
// variances. Those leave out the hours when the market is closed, so they are scaled to the same total
// (Hansen and Lunde 2005).
func (s *study) setProxy() error {
	r := s.outOfSample()
	mean := stat.Mean(r.Values[0], nil)
	for _, y := range r.Values[0] {
		s.proxy = append(s.proxy, (y-mean)*(y-mean))
	}
	total := floats.Sum(s.proxy)
	if total == 0 {
		return errors.New("the price does not move after the first window, so there is nothing to forecast")
	}
	if len(r.Realized) > 0 {
		floats.ScaleTo(s.proxy, total/floats.Sum(r.Realized[0]), r.Realized[0])
	}
	return nil
}

// tryAll tries each candidate under one progress bar. One that fails is left out, with the reason.
func (s *study) tryAll(ctx context.Context) error {
	candidates, err := s.candidates()
	if err != nil {
		return err
	}
	bar, err := newProgress(s.Progress(), len(candidates))
	if err != nil {
		return err
	}
	defer bar.clear()

	for i, c := range candidates {
		t := &trial{candidate: c}
		err := s.try(ctx, t, bar.option(i, c.name))
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			s.leftOut = append(s.leftOut, omission{Model: c.name, Reason: err.Error()})
			continue
		}
		s.trials = append(s.trials, t)
	}
	return nil
}

// try takes a model through the sample, judges it, and forecasts from its end.
func (s *study) try(ctx context.Context, t *trial, progress crudevol.Option) (err error) {
	seed := crudevol.WithSeed(s.seed)
	t.record, err = hedge.RollingFilteredRisk(ctx, t.model, s.returns, s.plan, s.weights(), alphas, seed, progress)
	if err != nil {
		return err
	}
	for k := range t.record.Path.Len() {
		t.variances = append(t.variances, t.record.Path.Cov(k, 0, 0))
	}
	loss := stattest.QLIKE
	if s.loss == lossMSE {
		loss = stattest.SquaredError
	}
	t.losses, err = loss(s.proxy, t.variances)
	if err != nil {
		return err
	}
	if err := s.backtest(ctx, t); err != nil {
		return err
	}
	if err := s.forecast(ctx, t); err != nil {
		return fmt.Errorf("on the last window: %w", err)
	}
	return nil
}

// lastWindow returns the returns that a fit of today uses.
func (s *study) lastWindow() crudevol.Returns {
	if s.plan.Expanding {
		return s.returns
	}
	return s.returns.Slice(s.returns.Len()-s.plan.Window, s.returns.Len())
}

// forecast fits the model to the last window, and forecasts the horizon.
func (s *study) forecast(ctx context.Context, t *trial) (err error) {
	r := s.lastWindow()
	t.estimate, err = t.model.Fit(ctx, r, crudevol.WithSeed(s.seed), crudevol.WithoutStdErrors())
	if err != nil {
		return err
	}
	t.next, err = t.model.Forecast(r, s.horizon)
	if err != nil {
		return err
	}
	sum, err := hedge.HorizonPath(t.model, r, s.horizon)
	if err != nil {
		return err
	}
	t.total = sum.StdDev(0, 0)
	return nil
}

// volatilities returns the forecast of each period to come.
func (t *trial) volatilities() []float64 {
	volatilities := make([]float64, t.next.Len())
	for k := range volatilities {
		volatilities[k] = t.next.StdDev(k, 0)
	}
	return volatilities
}

// replicates is the size of the bootstraps, at which a p-value of 0.1 has a standard error of 0.004.
const replicates = 4999

// compare finds the confidence set, and tests whether any model beats the benchmark.
func (s *study) compare(ctx context.Context) (err error) {
	var losses crudevol.Returns
	for _, t := range s.trials {
		losses.Names = append(losses.Names, t.name)
		losses.Values = append(losses.Values, t.losses)
	}
	opts := []stattest.Option{stattest.WithSimulations(replicates), stattest.WithSeed(s.seed)}
	s.set, err = stattest.ModelConfidenceSet(ctx, losses, opts...)
	if err != nil {
		return err
	}
	members := len(s.set.Members(1 - s.confidence))
	for rank, model := range s.set.Models {
		s.trials[model.Index].ranked = model
		s.trials[model.Index].inSet = rank < members
	}
	s.spa, err = stattest.SPA(ctx, losses, opts...)
	return err
}

// ranking returns the trials in the order of the confidence set, from the best.
func (s *study) ranking() (trials []*trial) {
	for _, model := range s.set.Models {
		trials = append(trials, s.trials[model.Index])
	}
	return trials
}

func (s *study) best() *trial { return s.trials[s.set.Models[0].Index] }

func squareRoots(variances []float64) []float64 {
	roots := make([]float64, len(variances))
	for t, v := range variances {
		roots[t] = math.Sqrt(v)
	}
	return roots
}
