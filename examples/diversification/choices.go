package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/crudevol/crudevol/copula"
	"github.com/crudevol/crudevol/examples/internal/cli"
)

// copulaKind is a copula that the study can fit.
type copulaKind struct {
	key   string // in -copula and in the names of files
	name  string // in tables and charts
	build func() copula.Copula
}

// The keys of the copulas that have a part of their own in the paper.
const (
	normalKey    = "normal"
	sjcKey       = "sjc"
	gumbelGASKey = "rgumbel-gas"
	normalGASKey = "normal-gas"
	benchmarkKey = "t-gas"
)

func rotatedGumbel() copula.Family    { return &copula.Rotated{Family: &copula.Gumbel{}} }
func rotatedClayton() copula.Family   { return &copula.Rotated{Family: &copula.Clayton{}} }
func gas(f copula.Family) *copula.GAS { return &copula.GAS{Family: f} }

// paperCopulas are always fitted. They are in the paper's order, with the simplest first.
var paperCopulas = []copulaKind{
	{key: normalKey, name: "Normal", build: func() copula.Copula { return &copula.Normal{} }},
	{key: "clayton", name: "Clayton", build: func() copula.Copula { return &copula.Clayton{} }},
	{key: "rgumbel", name: "R. Gumbel", build: func() copula.Copula { return rotatedGumbel() }},
	{key: "t", name: "t", build: func() copula.Copula { return &copula.StudentT{} }},
	{key: sjcKey, name: "SJC", build: func() copula.Copula { return &copula.SymmetrizedJoeClayton{} }},
	{key: gumbelGASKey, name: "R. Gumbel GAS", build: func() copula.Copula { return gas(rotatedGumbel()) }},
	{key: normalGASKey, name: "Normal GAS", build: func() copula.Copula { return gas(&copula.Normal{}) }},
	{key: benchmarkKey, name: "t GAS", build: func() copula.Copula { return gas(&copula.StudentT{}) }},
}

// otherCopulas are fitted only if -copula names them.
var otherCopulas = []copulaKind{
	{key: "gumbel", name: "Gumbel", build: func() copula.Copula { return &copula.Gumbel{} }},
	{key: "rclayton", name: "R. Clayton", build: func() copula.Copula { return rotatedClayton() }},
	{key: "frank", name: "Frank", build: func() copula.Copula { return &copula.Frank{} }},
	{key: "joe-clayton", name: "Joe-Clayton", build: func() copula.Copula { return &copula.JoeClayton{} }},
	{key: "gumbel-gas", name: "Gumbel GAS", build: func() copula.Copula { return gas(&copula.Gumbel{}) }},
	{key: "clayton-gas", name: "Clayton GAS", build: func() copula.Copula { return gas(&copula.Clayton{}) }},
	{key: "rclayton-gas", name: "R. Clayton GAS", build: func() copula.Copula { return gas(rotatedClayton()) }},
}

func keysOf(kinds []copulaKind) []string {
	var keys []string
	for _, kind := range kinds {
		keys = append(keys, kind.key)
	}
	return keys
}

// The values of -margins, which are also the margins' names in the tables.
const (
	parametricMargins = "parametric"
	empiricalMargins  = "empirical"
	bothMargins       = "both"
)

// The values of -gjr-errors.
const (
	skewedErrors  = "skewt"
	studentErrors = "t"
)

// choices holds the flags that shape the study.
type choices struct {
	split     float64
	whole     bool
	maxARMA   int // negative without -arma
	gjrErrors string
	alpha     float64

	dqSimulations int
	replicates    int
	testedCopulas []string // the keys given to -copula
	testedMargins string
}

func (c *choices) addFlags(p *cli.Program) {
	const maxOrder = 5 // the paper's
	c.maxARMA, c.gjrErrors, c.testedMargins = -1, skewedErrors, parametricMargins

	p.Flags.Float64Var(&c.split, "split", 0.75,
		"fit the models to this `SHARE` of the sample, and test them on the rest")
	p.Flags.BoolVar(&c.whole, "whole", false, "fit Tables 1 and 2 to the whole sample, as the paper does")
	p.Flags.Func("arma", "choose each mean by BIC among ARMA(p,q) with p and q up to `N` (default: AR(0) to AR(2))",
		func(value string) (err error) {
			c.maxARMA, err = strconv.Atoi(value)
			if err != nil || c.maxARMA < 0 || c.maxARMA > maxOrder {
				return fmt.Errorf("give an order from 0 to %d", maxOrder)
			}
			return nil
		})
	p.Choice("gjr-errors", "the `DISTRIBUTION` of the GJR margins' errors", &c.gjrErrors, skewedErrors, studentErrors)
	p.Flags.Float64Var(&c.alpha, "alpha", 0.05, "the `PROBABILITY` of the tail in the diversification benefit")

	p.Flags.IntVar(&c.dqSimulations, "dq-simulations", 499,
		"the `NUMBER` of simulations behind each p-value of the dynamic quantile test")
	p.Flags.IntVar(&c.replicates, "replicates", 99,
		"the `NUMBER` of replicates of the bootstrap and of the tests of fit; 0 skips them")
	p.Repeatable("copula", "bootstrap these `COPULAS` and test their fit, with commas between (default "+benchmarkKey+
		"):\n"+strings.Join(keysOf(paperCopulas), ", ")+", or all for those; and beyond the paper\n"+
		strings.Join(keysOf(otherCopulas), ", "), c.addTestedCopulas)
	p.Choice("margins", "the `KIND` of margins under which they are tested", &c.testedMargins,
		parametricMargins, empiricalMargins, bothMargins)
}

func (c *choices) addTestedCopulas(list string) error {
	known := keysOf(slices.Concat(paperCopulas, otherCopulas))
	for item := range strings.SplitSeq(list, ",") {
		key := strings.ToLower(strings.TrimSpace(item))
		switch {
		case key == "all":
			c.testedCopulas = append(c.testedCopulas, keysOf(paperCopulas)...)
		case slices.Contains(known, key):
			c.testedCopulas = append(c.testedCopulas, key)
		default:
			return errors.New("give all, or some of " + strings.Join(known, ", "))
		}
	}
	return nil
}

// check refuses numbers that are out of range.
func (c *choices) check() error {
	const (
		minSplit, maxSplit = 0.1, 0.99
		minDQ, maxDQ       = 99, 1_000_000
		minReplicates      = 2 // the fewest that have a spread
	)
	splitInRange := c.split >= minSplit && c.split <= maxSplit
	alphaInRange := c.alpha > 0 && c.alpha < 1
	if !splitInRange || !alphaInRange {
		return errors.New("-split must be from 0.1 to 0.99, and -alpha between 0 and 1")
	}
	if c.dqSimulations < minDQ || c.dqSimulations > maxDQ {
		return fmt.Errorf("-dq-simulations is %d: give %d to %d", c.dqSimulations, minDQ, maxDQ)
	}
	if c.replicates != 0 && c.replicates < minReplicates {
		return fmt.Errorf("-replicates is %d: give %d or more, such as 999, or 0 to skip the bootstrap",
			c.replicates, minReplicates)
	}
	return nil
}

// copulas returns those to fit: the paper's, and any others that are to be tested.
func (c *choices) copulas() []copulaKind {
	kinds := slices.Clone(paperCopulas)
	for _, kind := range otherCopulas {
		if slices.Contains(c.testedCopulas, kind.key) {
			kinds = append(kinds, kind)
		}
	}
	return kinds
}
