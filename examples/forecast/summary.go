package main

import (
	"encoding/json"
	"io"

	"github.com/crudevol/crudevol/examples/internal/cli"
)

// summary is the result for other programs. Volatilities and risks are in Unit, and rates are shares.
type summary struct {
	Asset     string `json:"asset"`
	Simulated bool   `json:"simulated"`
	Unit      string `json:"unit"`
	Period    string `json:"period"`  // such as day or month
	Horizon   int    `json:"horizon"` // in periods
	First     string `json:"first_date"`
	Last      string `json:"last_date"`
	Forecasts int    `json:"forecasts"` // from First to Last
	Window    int    `json:"window"`
	Expanding bool   `json:"expanding"`
	Refit     int    `json:"refit"`
	Errors    string `json:"errors"`
	Loss      string `json:"loss"`
	Proxy     string `json:"proxy"`
	Side      string `json:"side"`
	Method    string `json:"var_method"`

	Best       string         `json:"best"`
	Confidence float64        `json:"confidence"`
	Set        []string       `json:"confidence_set"`
	Risk       nextRisk       `json:"risk"`
	SPA        spaSummary     `json:"spa"`
	Models     []modelSummary `json:"models"` // from the best
	LeftOut    []omission     `json:"left_out,omitempty"`
}

type spaSummary struct {
	Benchmark  string  `json:"benchmark"`
	Lower      float64 `json:"p_lower"`
	Consistent float64 `json:"p_consistent"`
	Upper      float64 `json:"p_upper"`
}

type modelSummary struct {
	Name       string     `json:"name"`
	MeanLoss   float64    `json:"mean_loss"`
	P          float64    `json:"p_confidence_set"`
	Volatility []float64  `json:"volatility"` // of each period to come
	Total      float64    `json:"horizon_volatility"`
	Backtests  []backtest `json:"backtests"`
	Failures   int        `json:"failures"`
	Warnings   []string   `json:"warnings,omitempty"`
}

func (s *study) summary() *summary {
	result := &summary{
		Asset:     s.returns.Name(0),
		Simulated: s.simulated,
		Unit:      s.unit(),
		Period:    s.period(),
		Horizon:   s.horizon,
		First:     cli.Day(s.returns, s.plan.Window),
		Last:      s.lastDate(),
		Forecasts: len(s.proxy),
		Window:    s.plan.Window,
		Expanding: s.plan.Expanding,
		Refit:     s.plan.Refit,
		Errors:    s.errors,
		Loss:      s.loss,
		Proxy:     s.proxyName(),
		Side:      s.side,
		Method:    s.tail,

		Best:       s.best().name,
		Confidence: s.confidence,
		Set:        s.set.Members(1 - s.confidence),
		Risk:       s.risk,
		SPA: spaSummary{
			Benchmark: s.spa.Benchmark, Lower: s.spa.Lower.P, Consistent: s.spa.Consistent.P, Upper: s.spa.Upper.P,
		},
		LeftOut: s.leftOut,
	}
	for _, t := range s.ranking() {
		result.Models = append(result.Models, modelSummary{
			Name:       t.name,
			MeanLoss:   t.ranked.MeanLoss,
			P:          t.ranked.P,
			Volatility: t.volatilities(),
			Total:      t.total,
			Backtests:  t.backtests,
			Failures:   len(t.record.Failures),
			Warnings:   t.warnings(),
		})
	}
	return result
}

func (s *summary) write(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(s)
}
