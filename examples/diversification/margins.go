package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/stattest"
	"github.com/crudevol/crudevol/univariate"
)

// marginKind is a kind of model for each asset alone.
type marginKind struct {
	name     string
	newModel func(univariate.Mean) univariate.Model
	means    []univariate.Mean // the one that BIC chose for each asset
}

func newRealizedGARCH(mean univariate.Mean) univariate.Model {
	return &univariate.RealizedGARCH{Mean: mean, Dist: &dist.SkewT{}}
}

func newGJR(mean univariate.Mean) univariate.Model {
	return &univariate.GJR{Mean: mean, Dist: &dist.SkewT{}}
}

// newMargins returns a model of this kind for each asset, to be fitted.
func (k marginKind) newMargins() []univariate.Model {
	var margins []univariate.Model
	for _, mean := range k.means {
		margins = append(margins, k.newModel(mean))
	}
	return margins
}

// describe prints and draws the returns, and their realized volatilities if there are any.
func (s *study) describe(context.Context) error {
	s.Heading("Returns")
	s.Result("returns")(stattest.Describe(s.all))
	s.Chart("returns")(chart.Returns(s.all))
	if len(s.all.Realized) == 0 {
		return nil
	}

	const daysPerYear = 250
	var volatilities []chart.Series
	for i, variances := range s.all.Realized {
		annual := chart.Series{Name: s.all.Name(i), Dates: s.all.Dates}
		for _, variance := range variances {
			annual.Values = append(annual.Values, math.Sqrt(daysPerYear*variance))
		}
		volatilities = append(volatilities, annual)
	}
	panels, err := chart.Stack("Realized volatility", "% a year", volatilities...)
	chart.LogScale(panels...)
	s.Chart("realized-volatility")(panels, err)
	return nil
}

// fitMargins fits each kind of margin to each asset, and sets them side by side.
func (s *study) fitMargins(ctx context.Context) error {
	if s.all.Realized != nil {
		s.margins = append(s.margins, marginKind{name: "Realized GARCH", newModel: newRealizedGARCH})
	}
	s.margins = append(s.margins, marginKind{name: "GJR", newModel: newGJR})

	var fits []cli.Fit
	for k := range s.margins {
		kind := &s.margins[k]
		for i := range s.inSample.Dim() {
			r := s.inSample.Select(i)
			best, err := kind.selectMean(ctx, r)
			if err != nil {
				return err
			}
			kind.means = append(kind.means, univariate.ARMA(arOrder(best.Estimate), 0))
			fits = append(fits, cli.Fit{Name: r.Name(0) + ", " + kind.name, Outcome: best.Outcome})
			if k == 0 {
				s.drawResiduals(best, r, i+1)
			}
		}
	}
	s.printMargins(fits)
	return nil
}

// selectMean fits the paper's AR(0) to AR(2) means to one asset, and returns the best by BIC.
func (k marginKind) selectMean(ctx context.Context, r crudevol.Returns) (crudevol.Candidate[univariate.Model], error) {
	grid := univariate.Grid{
		Models: []univariate.Model{k.newModel(univariate.Mean{})},
		Means:  []univariate.Mean{{}, univariate.ARMA(1, 0), univariate.ARMA(2, 0)},
		Dists:  []dist.Law{&dist.SkewT{}},
	}
	selection, err := univariate.Select(ctx, r, grid, crudevol.BIC)
	if err != nil {
		return crudevol.Candidate[univariate.Model]{}, err
	}
	return selection.Candidates[0], nil
}

// arOrder returns the number of lags in an AR mean, whose coefficients stand between mu and omega.
func arOrder(estimate *crudevol.Estimate) int {
	omega := slices.IndexFunc(estimate.Params, func(p crudevol.Param) bool { return p.Name == "omega" })
	return omega - 1
}

func (s *study) printMargins(fits []cli.Fit) {
	s.Heading("Table 1: margins with skewed t errors")
	s.Estimates("margins", fits)
	if len(s.margins) > 1 {
		// Realized GARCH explains the realized variances too, so its whole likelihood is not like GJR's.
		s.Print("Only the log-likelihood of the returns compares Realized GARCH with GJR.")
	}
}

// drawResiduals sets a margin's standardized residuals, if it has any, against its skewed t
// distribution. The asset's number goes in the names of the charts.
func (s *study) drawResiduals(margin crudevol.Candidate[univariate.Model], r crudevol.Returns, number int) {
	path, err := margin.Model.Filter(r)
	if err != nil {
		return
	}
	z, err := path.Standardize(r)
	if err != nil {
		return
	}
	residuals := cli.Series(z)[0]

	nu, _ := margin.Estimate.Param("nu")
	lambda, _ := margin.Estimate.Param("lambda")
	law := dist.SkewT{Nu: nu.Value, Lambda: lambda.Value}
	s.Chart(fmt.Sprint("histogram-", number))(chart.Histogram(residuals, law))
	s.Chart(fmt.Sprint("qq-", number))(chart.QQ(residuals, law))
}
