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
	Period    string `json:"period"`  // such as day or month
	Horizon   int    `json:"horizon"` // in periods
	Side      string `json:"side"`    // buy or sell: whose risk the backtest gives

	Next     []nextHedge   `json:"next"`
	InSample []inSample    `json:"in_sample_one_day"` // of one period, whatever that is
	Backtest []outOfSample `json:"backtest,omitempty"`
	Holdings int           `json:"backtest_holdings,omitempty"` // how many the backtest's VaR and ES come from
}

type nextHedge struct {
	Name  string  `json:"name"`
	Ratio float64 `json:"ratio"`
	Sell  *int    `json:"contracts_to_sell,omitempty"`

	returnsUsed int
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
