package main

import (
	"context"
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/univariate"
)

// marginKind is a kind of model for each asset alone.
type marginKind struct {
	name     string
	newModel func(univariate.Mean) univariate.Model
	assets   []margin // once they are fitted
}

// margin is the model of one asset, with the mean that BIC chose.
type margin struct {
	mean     univariate.Mean
	model    univariate.Model
	estimate *crudevol.Estimate
}

// marginKinds returns those that the data allow, with the best first.
func (s *study) marginKinds() []marginKind {
	gjr := marginKind{name: "GJR", newModel: s.newGJR}
	if s.all.Realized == nil {
		return []marginKind{gjr}
	}
	return []marginKind{{name: "Realized GARCH", newModel: newRealizedGARCH}, gjr}
}

func newRealizedGARCH(mean univariate.Mean) univariate.Model {
	return &univariate.RealizedGARCH{Mean: mean, Dist: &dist.SkewT{}}
}

func (c *choices) newGJR(mean univariate.Mean) univariate.Model {
	if c.gjrErrors == studentErrors {
		return &univariate.GJR{Mean: mean, Dist: &dist.StudentT{}}
	}
	return &univariate.GJR{Mean: mean, Dist: &dist.SkewT{}}
}

// means returns those to choose among, with the constant one first.
func (c *choices) means() []univariate.Mean {
	if c.maxARMA < 0 {
		return []univariate.Mean{{}, univariate.ARMA(1, 0), univariate.ARMA(2, 0)}
	}
	var means []univariate.Mean
	for p := range c.maxARMA + 1 {
		for q := range c.maxARMA + 1 {
			means = append(means, univariate.ARMA(p, q))
		}
	}
	return means
}

// newMargins returns a model of this kind for each asset, to be fitted.
func (k marginKind) newMargins() []univariate.Model {
	var margins []univariate.Model
	for _, asset := range k.assets {
		margins = append(margins, k.newModel(asset.mean))
	}
	return margins
}

// fitMargin fits a kind of margin to one asset with each of the means, and returns the best by BIC.
func (s *study) fitMargin(ctx context.Context, kind marginKind, r crudevol.Returns) (margin, error) {
	means := s.means()
	var models []univariate.Model
	var jobs []crudevol.Job
	for i, mean := range means {
		models = append(models, kind.newModel(mean))
		jobs = append(jobs, crudevol.Job{Model: models[i], Returns: r})
	}
	outcomes, err := crudevol.FitAll(ctx, jobs, s.Progress())
	if err != nil {
		return margin{}, err
	}

	var best margin
	for i, outcome := range outcomes {
		if outcome.Err == nil && (best.estimate == nil || outcome.Estimate.BIC < best.estimate.BIC) {
			best = margin{mean: means[i], model: models[i], estimate: outcome.Estimate}
		}
	}
	if best.estimate == nil {
		return margin{}, outcomes[0].Err
	}
	return best, nil
}

// showMargins gives Table 1, which sets the margins side by side, and Figure B.4.
func (s *study) showMargins(context.Context) error {
	e := s.reported
	hasRealizedGARCH := len(e.margins) > 1
	var fits []cli.Fit
	for _, kind := range e.margins {
		for i, asset := range kind.assets {
			fit := cli.Fit{Name: s.all.Name(i) + ", " + kind.name, Outcome: crudevol.Outcome{Estimate: asset.estimate}}
			if hasRealizedGARCH {
				fit.Extra = criteriaOfReturns(asset.estimate)
			}
			fits = append(fits, fit)
		}
	}
	s.Heading("Table 1: the margins")
	s.Estimates("table-1", fits)
	if hasRealizedGARCH {
		// Realized GARCH explains the realized variances too, so its whole likelihood is not like GJR's.
		s.Print("Only the log-likelihood, AIC and BIC of the returns compare Realized GARCH with GJR.")
	}

	for i := range s.all.Dim() {
		if err := s.drawResiduals(e, i); err != nil {
			return err
		}
	}
	return nil
}

// criteriaOfReturns returns AIC and BIC with the returns' part of the log-likelihood in place of the whole.
func criteriaOfReturns(e *crudevol.Estimate) []cli.Cell {
	k := float64(e.Estimated)
	aic := 2*k - 2*e.ReturnsLogLik
	bic := k*math.Log(float64(e.Observations)) - 2*e.ReturnsLogLik
	return []cli.Cell{
		{Row: "AIC of the returns", Value: crudevol.NumberCell(aic, 2)},
		{Row: "BIC of the returns", Value: crudevol.NumberCell(bic, 2)},
	}
}

// errorLaw returns the fitted distribution of the margin's errors.
func (m margin) errorLaw() dist.Law {
	nu, _ := m.estimate.Param("nu")
	lambda, isSkewed := m.estimate.Param("lambda")
	if !isSkewed {
		return dist.StudentT{Nu: nu.Value}
	}
	return dist.SkewT{Nu: nu.Value, Lambda: lambda.Value}
}
