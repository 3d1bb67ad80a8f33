package main

import (
	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/multivariate"
)

// The values of -mean.
const (
	constantMean = "constant"
	armaMean     = "arma"
	varmaMean    = "varma"
)

// specification holds the flags that say which models of spillovers to fit.
type specification struct {
	paper    bool
	together bool
	negative bool
	mean     string
}

// newSpecification adds those flags to the program.
func newSpecification(p *cli.Program) *specification {
	s := &specification{mean: constantMean}
	p.Flags.BoolVar(&s.paper, "paper", false, "use the paper's specification: -together -negative -mean varma")
	p.Flags.BoolVar(&s.together, "together", false, "fit the spillovers of all the prices in one model, not in pairs")
	p.Flags.BoolVar(&s.negative, "negative", false, "let the spillovers have either sign")
	p.Choice("mean", "the `MEAN` of the models of spillovers, with one AR and one MA lag unless it is constant",
		&s.mean, constantMean, armaMean, varmaMean)
	return s
}

// applyPaper gives the paper's values, under -paper, to the flags that were not given.
func (s *specification) applyPaper(p *cli.Program) {
	if !s.paper {
		return
	}
	if !p.IsSet("together") {
		s.together = true
	}
	if !p.IsSet("negative") {
		s.negative = true
	}
	if !p.IsSet("mean") {
		s.mean = varmaMean
	}
}

// model returns VARMA-GARCH or, if asymmetric, VARMA-AGARCH.
func (s *specification) model(asymmetric bool) *multivariate.VARMAGARCH {
	m := &multivariate.VARMAGARCH{Asymmetric: asymmetric, NegativeSpillovers: s.negative}
	switch s.mean {
	case armaMean:
		m.Mean = multivariate.ARMA(1, 1)
	case varmaMean:
		m.Mean = multivariate.VARMA(1, 1)
	}
	return m
}

// groups returns the assets of each model. They are pairs by default, as the parameters grow with
// the square of the number of assets.
func (s *specification) groups(r crudevol.Returns) []crudevol.Returns {
	if s.together {
		return []crudevol.Returns{r}
	}
	var pairs []crudevol.Returns
	for _, pair := range sym.OffDiagonalPairs(r.Dim()) {
		pairs = append(pairs, r.Select(pair.J, pair.I))
	}
	return pairs
}
