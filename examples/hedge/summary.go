package main

import (
	"encoding/json"
	"io"
)

// summary is the result for other programs. Effectiveness is a share, not a percentage.
type summary struct {
	Spot      string `json:"spot"`
	Futures   string `json:"futures"`
	Simulated bool   `json:"simulated"`
	Returns   int    `json:"returns"`
	Last      string `json:"last_date,omitempty"`
	Horizon   int    `json:"horizon"`
	Side      string `json:"side"` // buy or sell: whose risk the backtest gives

	Next     []nextHedge   `json:"next"`
	InSample []inSample    `json:"in_sample_one_day"`
	Backtest []outOfSample `json:"backtest,omitempty"`
}

type nextHedge struct {
	Name  string  `json:"name"`
	Ratio float64 `json:"ratio"`
	Sell  *int    `json:"contracts_to_sell,omitempty"`
}

type inSample struct {
	Name          string  `json:"name"`
	MeanRatio     float64 `json:"mean_ratio"`
	Effectiveness float64 `json:"effectiveness"`
}

type outOfSample struct {
	Name          string  `json:"name"`
	Effectiveness float64 `json:"effectiveness"`
	VaR           float64 `json:"var_5"`
	ES            float64 `json:"es_5"`
	Turnover      float64 `json:"turnover"`
	Cost          float64 `json:"cost"`
	AgainstNaive  float64 `json:"p_against_naive"`
	AgainstOLS    float64 `json:"p_against_ols"`
	Failures      int     `json:"failures"`
}

func (s *summary) write(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(s)
}
