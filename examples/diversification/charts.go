package main

import (
	"fmt"

	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/stattest"
)

// draw returns a function that saves a chart with a subtitle, as [cli.Program.Chart] does.
func (s *study) draw(name, subtitle string) func(chart.Figure, error) {
	return func(figure chart.Figure, err error) {
		chart.Subtitle(figure, subtitle)
		chart.NamePeriod(figure, s.frequency.Period())
		s.Chart(name)(figure, err)
	}
}

// drawDivided is draw for a model's path over the whole sample. It marks where the forecasts begin.
func (s *study) drawDivided(name, subject string) func(chart.Figure, error) {
	return func(figure chart.Figure, err error) {
		subtitle := subject + ", with " + s.forecasting.margins[0].name + " margins"
		if len(s.all.Dates) > 0 {
			chart.AddDivider(figure, "Out of sample from here", s.outOfSample.Dates[0])
		} else {
			subtitle += "; out of sample from " + cli.Day(s.all, s.inSample.Len())
		}
		s.draw(name, subtitle)(figure, err)
	}
}

// drawSample draws Figure 1, the returns, and the realized correlation if there is any.
func (s *study) drawSample() {
	title, prices := "Prices", s.prices
	if prices == nil {
		title, prices = "Prices that the returns imply", s.cumulatedReturns()
	}
	s.draw("prices", "")(chart.Separate(title, "Percent of the first", prices...))
	s.draw("returns", "")(chart.Returns(s.all))
	if s.realizedCorrelation != nil {
		realized := s.series("", s.realizedCorrelation)
		s.draw("realized-correlation", s.pair())(chart.Separate("Realized correlation", "Correlation", realized))
	}
	if len(s.all.Realized) == 0 {
		return
	}

	periods, unit := periodsPerYear[s.frequency], "% a year"
	if periods == 0 {
		periods, unit = 1, "% a period"
	}
	panels, err := chart.Separate("Realized volatility", unit, cli.Series(s.realizedVolatility(periods))...)
	chart.LogScale(panels...)
	s.draw("realized-volatility", "")(panels, err)
}

// drawResiduals draws Figure B.4 for one asset: the standardized residuals of its best margin against
// their fitted distribution.
func (s *study) drawResiduals(e *estimation, asset int) error {
	kind := e.margins[0]
	fit := kind.assets[asset]
	r := e.returns.Select(asset)
	path, err := fit.model.Filter(r)
	if err != nil {
		return err
	}
	z, err := path.Standardize(r)
	if err != nil {
		return err
	}

	residuals := cli.Series(z)[0]
	subtitle := fmt.Sprintf("%d residuals of %s, under %s", r.Len(), r.Name(0), fit.estimate.Model)
	s.draw(fmt.Sprint("histogram-", asset+1), subtitle)(chart.Histogram(residuals, fit.errorLaw()))
	s.draw(fmt.Sprint("qq-", asset+1), subtitle)(chart.QQ(residuals, fit.errorLaw()))
	return nil
}

// drawCorrelations draws the left of Figure 2: a panel for each model, over any realized correlation.
func (s *study) drawCorrelations(models []chart.Series) {
	save := s.drawDivided("correlation", s.pair())
	if s.realizedCorrelation == nil {
		save(chart.Stack("Conditional correlation", "Correlation", models...))
		return
	}
	realized := s.series("Realized correlation", s.realizedCorrelation)
	save(chart.Against("Correlation, modelled and realized", "Correlation", realized, models...))
}

// drawTailDependence draws the right of Figure 2.
func (s *study) drawTailDependence(lower chart.Series) {
	s.drawDivided("tail-dependence", "The lower tail of "+s.pair())(chart.TailDependence(lower))
}

// drawValueAtRisk draws the benchmark's forecasts at 5%, which are the first at that level.
func (s *study) drawValueAtRisk(portfolio chart.Series, forecasts []stattest.VaRForecast) {
	const level = 0.05
	for _, f := range forecasts {
		if f.Alpha != level {
			continue
		}
		subtitle := fmt.Sprintf("%s VaR of %s, one %s ahead and out of sample, under the %v",
			percentage(level), s.pair(), s.frequency.Period(), s.forecasting.benchmark())
		s.draw("value-at-risk", subtitle)(chart.ValueAtRisk(portfolio, f.VaR))
		return
	}
}

// drawBenefits draws Figure 3: a panel for each model, with the breaks of the first.
func (s *study) drawBenefits(band chart.Band, breakRows []int, benefits []chart.Series) {
	subject := fmt.Sprintf("In the %s tail of an equal mix of %s", percentage(s.alpha), s.pair())
	s.drawDivided("benefit", subject)(benefitPanels(band, breakRows, benefits))
}

// benefitPanels returns a panel for each benefit, all on one scale.
func benefitPanels(band chart.Band, breakRows []int, benefits []chart.Series) (chart.Panels, error) {
	var panels chart.Panels
	low, high := 1.0, 0.0
	for i, benefit := range benefits {
		p, err := chart.Benefit(band, breakRows, benefit)
		if err != nil {
			return nil, err
		}
		if i > 0 {
			p.Title.Text = ""
		}
		breakRows = nil
		low, high = min(low, p.Y.Min), max(high, p.Y.Max)
		panels = append(panels, p)
	}
	for _, p := range panels {
		p.Y.Min, p.Y.Max = low, high
	}
	return panels, nil
}
