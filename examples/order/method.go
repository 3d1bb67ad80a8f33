package main

import (
	"slices"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

// builtIn is the value of -model and -strategy that leaves the choice to hedge.Advise.
const builtIn = "built-in"

// choice is a value of a flag, with what it stands for.
type choice[T any] struct {
	name  string
	value T
}

var models = []choice[crudevol.Model]{
	{name: "garch", value: &univariate.GARCH{}},
	{name: "gjr", value: &univariate.GJR{}},
	{name: "egarch", value: &univariate.EGARCH{}},
	{name: "dcc", value: &multivariate.DCC{}},
	{name: "bekk", value: &multivariate.BEKK{Form: multivariate.Diagonal}},
}

// ewmaDecay is the weight that the EWMA strategy keeps on the covariance of the day before.
const ewmaDecay = 0.97

var strategies = []choice[hedge.Strategy]{
	{name: "one-for-one", value: hedge.Naive()},
	{name: "ols", value: hedge.OLS()},
	{name: "recommended", value: hedge.Recommended()},
	{name: "ewma", value: hedge.EWMA(ewmaDecay)},
	{name: "dcc", value: hedge.FromModel("DCC", &multivariate.DCC{})},
	{name: "bekk", value: hedge.FromModel("Diagonal BEKK", &multivariate.BEKK{Form: multivariate.Diagonal})},
}

// choices returns the values that a flag may take.
func choices[T any](list []choice[T]) []string {
	names := []string{builtIn}
	for _, c := range list {
		names = append(names, c.name)
	}
	return names
}

// chosen returns what a flag's value stands for, unless that is builtIn.
func chosen[T any](list []choice[T], name string) (value T, ok bool) {
	i := slices.IndexFunc(list, func(c choice[T]) bool { return c.name == name })
	if i < 0 {
		return value, false
	}
	return list[i].value, true
}

// strategyPlan has a strategy learn from two years of trading days, or from five holdings if that is
// more, and fits its model anew each quarter.
func (j *job) strategyPlan() hedge.Plan {
	const twoYears, quarter, holdings, weekdaysAWeek = 500, 60, 5, 5
	const week = 7 * 24 * time.Hour
	plan := hedge.Plan{Window: twoYears, Refit: quarter}
	for _, d := range j.deals {
		weeks := int(d.when.last.Sub(j.today)/week) + 1
		plan.Window = max(plan.Window, holdings*weeks*weekdaysAWeek)
	}
	return plan
}

func (j *job) orderOptions() []hedge.OrderOption {
	opts := []hedge.OrderOption{hedge.WithAlpha(j.alpha)}
	if model, ok := chosen(models, j.model); ok {
		opts = append(opts, hedge.WithVolatilityModel(model))
	}
	if strategy, ok := chosen(strategies, j.strategy); ok {
		opts = append(opts, hedge.WithStrategy(strategy, j.strategyPlan()))
	}
	return opts
}
