package main

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/jump"
	"github.com/crudevol/crudevol/univariate"
)

// A candidate is a model that may be compared.
type candidate struct {
	key, name     string // in -models, and in the report
	model         crudevol.Model
	needsRealized bool
}

// catalog returns every model, unfitted and with the given distribution. The first is the usual benchmark.
func catalog(d dist.Law) []candidate {
	inMean := univariate.Mean{InMean: univariate.VolatilityInMean}
	return []candidate{
		{key: "garch", name: "GARCH", model: &univariate.GARCH{Dist: d}},
		{key: "ewma", name: "EWMA", model: &univariate.EWMA{Dist: d}},
		{key: "igarch", name: "IGARCH", model: &univariate.IGARCH{Dist: d}},
		{key: "in-mean", name: "GARCH-in-mean", model: &univariate.GARCH{Mean: inMean, Dist: d}},
		{key: "gjr", name: "GJR", model: &univariate.GJR{Dist: d}},
		{key: "egarch", name: "EGARCH", model: &univariate.EGARCH{Dist: d}},
		{key: "aparch", name: "APARCH", model: &univariate.APARCH{Dist: d}},
		{key: "component", name: "Component GARCH", model: &univariate.ComponentGARCH{Dist: d}},
		{key: "figarch", name: "FIGARCH", model: &univariate.FIGARCH{Dist: d}},
		{key: "midas", name: "GARCH-MIDAS", model: &univariate.GARCHMIDAS{Dist: d}},
		{key: "switching", name: "Switching GARCH", model: &univariate.SwitchingGARCH{Dist: d}},
		{key: "arji", name: "ARJI", model: &jump.ARJI{}}, // its jumps make its distribution
		{key: "realized", name: "Realized GARCH", model: &univariate.RealizedGARCH{Dist: d}, needsRealized: true},
		{key: "har", name: "HAR", model: &univariate.HAR{Dist: d}, needsRealized: true},
		{key: "log-har", name: "Log HAR", model: &univariate.HAR{Dist: d, Log: true}, needsRealized: true},
	}
}

func modelKeys() (keys []string) {
	for _, c := range catalog(nil) {
		keys = append(keys, c.key)
	}
	return keys
}

// distribution returns that of -errors.
func (c *choices) distribution() dist.Law {
	switch c.errors {
	case "t":
		return &dist.StudentT{}
	case "skewt":
		return &dist.SkewT{}
	case "ged":
		return &dist.GED{}
	}
	return nil // the normal
}

// candidates returns the models of -models, or else all that the data suit.
func (c *choices) candidates() ([]candidate, error) {
	lacksData := func(m candidate) bool { return m.needsRealized && c.realized == "" }
	keys := modelKeys()
	var chosen []candidate
	for _, key := range c.modelsOr(keys) {
		m := catalog(c.distribution())[slices.Index(keys, key)] // each with a distribution of its own
		if lacksData(m) && c.models != nil {
			return nil, fmt.Errorf("%s needs realized variances: give them with -realized", key)
		}
		chosen = append(chosen, m)
	}
	return slices.DeleteFunc(chosen, lacksData), nil
}

func (c *choices) modelsOr(all []string) []string {
	if c.models == nil {
		return all
	}
	return c.models
}
