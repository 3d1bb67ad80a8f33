package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/crudevol/crudevol/examples/internal/cli"
)

const help = `
Usage: forecast [flags] [FILE[:COLUMN]]

Forecasts the volatility of one price by every model that suits it, a period
ahead and out of sample. It says which models cannot be told from the best,
backtests their value at risk, and gives the volatility of the days to come.
Without a file it runs on simulated prices.`

// The words of the flags that take one of a few.
const (
	formatText, formatJSON   = "text", "json"
	lossQLIKE, lossMSE       = "qlike", "mse"
	sideSell, sideBuy        = "sell", "buy"
	tailFiltered, tailModels = "filtered", "model"
)

// maxHorizon is about a year of days, beyond which a forecast is little but the long-run level.
const maxHorizon = 260

// choices holds the flags.
type choices struct {
	realized      string
	realizedScale float64

	models        []string // nil for all that suit
	errors        string
	window, refit int
	expanding     bool

	horizon    int
	loss       string
	confidence float64
	side, tail string
	seed       uint64
	format     string
}

// parseFlags fills in the choices, and returns the price file if there is one.
func (s *study) parseFlags() (sources []string, err error) {
	s.choices = choices{errors: "t", loss: lossQLIKE, side: sideSell, tail: tailFiltered, format: formatText}
	s.Flags.StringVar(&s.realized, "realized", "",
		"realized variances, in percent squared, as `FILE[:COLUMN]`: they judge the forecasts, and add three models")
	s.Flags.Float64Var(&s.realizedScale, "realized-scale", 1,
		"multiply those by this `NUMBER`: 10000 for variances of decimal returns")
	s.Flags.Func("models", "compare only these `MODELS`, with commas between and the benchmark first:\n"+
		strings.Join(modelKeys(), ", "), s.setModels)
	s.Choice("errors", "the models' `DISTRIBUTION`", &s.errors, "normal", "t", "skewt", "ged")
	s.Flags.IntVar(&s.window, "window", defaultWindow,
		"fit to this `NUMBER` of returns; a short sample gets half of its own")
	s.Flags.BoolVar(&s.expanding, "expanding", false, "fit to all the returns so far, once there are -window of them")
	s.Flags.IntVar(&s.refit, "refit", 60, "fit again after this `NUMBER` of periods")
	s.Flags.IntVar(&s.horizon, "horizon", 10, "give the volatility of this `NUMBER` of periods to come")
	s.Choice("loss", "the `LOSS` that ranks the forecasts", &s.loss, lossQLIKE, lossMSE)
	s.Flags.Float64Var(&s.confidence, "confidence", 0.9, "the `PROBABILITY` that the set holds the best model")
	s.Choice("side", "whose risk, as a `SIDE`: a seller loses if the price falls", &s.side, sideSell, sideBuy)
	s.Choice("var", "the `METHOD` of the VaR, by filtered historical simulation or the model's distribution",
		&s.tail, tailFiltered, tailModels)
	s.Flags.Uint64Var(&s.seed, "seed", 0, "the `SEED` of the bootstraps and simulations")
	s.Choice("format", "print the result in this `FORMAT`", &s.format, formatText, formatJSON)
	s.input = cli.NewPrices(s.Program)

	sources, err = s.Parse(help)
	if err != nil {
		return nil, err
	}
	s.Quiet = s.format == formatJSON
	return sources, s.checkFlags(sources)
}

func (c *choices) setModels(list string) error {
	for key := range strings.SplitSeq(strings.ToLower(list), ",") {
		key = strings.TrimSpace(key)
		if !slices.Contains(modelKeys(), key) {
			return fmt.Errorf("there is no model %q", key)
		}
		if slices.Contains(c.models, key) {
			return fmt.Errorf("%s is named twice", key)
		}
		c.models = append(c.models, key)
	}
	return nil
}

func (s *study) checkFlags(sources []string) error {
	switch {
	case len(sources) > 1:
		return errors.New("give one price, as FILE or FILE:COLUMN")
	case s.realized != "" && len(sources) == 0:
		return errors.New("-realized needs the file of prices that the variances belong to")
	case s.realized == "" && s.IsSet("realized-scale"):
		return errors.New("-realized-scale needs -realized")
	case !(s.realizedScale > 0) || math.IsInf(s.realizedScale, 0):
		return errors.New("-realized-scale must be a positive number")
	case len(s.models) == 1:
		return errors.New("-models needs two or more to compare")
	case s.refit < 1:
		return errors.New("-refit must be at least 1")
	case s.horizon < 1 || s.horizon > maxHorizon:
		return fmt.Errorf("-horizon must be from 1 to %d", maxHorizon)
	case !(s.confidence >= 0.5 && s.confidence <= 0.999):
		return errors.New("-confidence must be from 0.5 to 0.999, such as 0.9")
	}
	return nil
}

// weights returns the position whose risk is measured: one unit, held or to be bought.
func (c *choices) weights() []float64 {
	if c.side == sideBuy {
		return []float64{-1}
	}
	return []float64{1}
}
