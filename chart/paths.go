package chart

import (
	"fmt"
	"math"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/sym"
)

// Returns draws each asset's returns in a panel of its own, on one scale unless that would flatten one.
func Returns(r crudevol.Returns) (Panels, error) {
	if err := r.Validate(); err != nil {
		return nil, fmt.Errorf("chart: %w", err)
	}
	var series []Series
	for i, values := range r.Values {
		series = append(series, Series{Name: r.Name(i), Dates: r.Dates, Values: values})
	}
	panels, err := Separate("Returns", "Return, %", series...)
	shareScaleIfAlike(panels)
	return panels, err
}

// datedPath is a path that knows the date of each period.
type datedPath interface {
	Dates() []time.Time
}

// namedPath is a path that knows the name of each asset.
type namedPath interface {
	Names() []string
}

// pathLabels returns whatever dates and names a path has, as returns without values.
func pathLabels(path crudevol.CovPath) (crudevol.Returns, error) {
	if path == nil || path.Len() < 1 {
		return crudevol.Returns{}, argumentError("the path is nil or empty")
	}
	if err := law.CheckSymmetric(path); err != nil {
		return crudevol.Returns{}, fmt.Errorf("chart: %w", err)
	}
	var labels crudevol.Returns
	if dated, ok := path.(datedPath); ok {
		labels.Dates = dated.Dates()
	}
	if named, ok := path.(namedPath); ok {
		labels.Names = named.Names()
	}
	return labels, nil
}

// The labels of a chart of volatility.
const (
	volatilityTitle = "Conditional volatility"
	volatilityUnit  = "Standard deviation, % a period"
)

// Volatility draws each asset's conditional standard deviation, all in one plot.
func Volatility(path crudevol.CovPath) (*plot.Plot, error) {
	series, err := stdDevs(path)
	if err != nil {
		return nil, err
	}
	p, err := Lines(volatilityTitle, volatilityUnit, series...)
	if err != nil {
		return nil, err
	}
	p.Y.Min = 0
	return p, nil
}

// VolatilityPanels draws each asset's conditional standard deviation in a panel of its own, on one
// scale unless that would flatten one.
func VolatilityPanels(path crudevol.CovPath) (Panels, error) {
	series, err := stdDevs(path)
	if err != nil {
		return nil, err
	}
	panels, err := Separate(volatilityTitle, "Std. dev., % a period", series...)
	for _, p := range panels {
		p.Y.Min = 0
	}
	shareScaleIfAlike(panels)
	return panels, err
}

// stdDevs returns each asset's standard deviation along a path.
func stdDevs(path crudevol.CovPath) ([]Series, error) {
	labels, err := pathLabels(path)
	if err != nil {
		return nil, err
	}
	var series []Series
	for i := range path.Dim() {
		values := make([]float64, path.Len())
		for t := range values {
			values[t] = math.Sqrt(path.Cov(t, i, i))
		}
		series = append(series, Series{Name: labels.Name(i), Dates: labels.Dates, Values: values})
	}
	return series, nil
}

// Correlation draws the conditional correlation of each pair of up to six assets, in a
// panel each.
func Correlation(path crudevol.CovPath) (Panels, error) {
	return correlationPanels("Conditional correlation", path)
}

// RealizedCorrelation is [Correlation] for covariances that were measured, not modelled.
func RealizedCorrelation(path crudevol.CovPath) (Panels, error) {
	return correlationPanels("Realized correlation", path)
}

func correlationPanels(title string, path crudevol.CovPath) (Panels, error) {
	const maxAssets = 6 // which make 15 panels

	labels, err := pathLabels(path)
	if err != nil {
		return nil, err
	}
	if path.Dim() < 2 || path.Dim() > maxAssets {
		return nil, dataError(
			"the path has %d assets, and Correlation draws 2 to %d; for more, give the pairs you want to Stack",
			path.Dim(), maxAssets)
	}

	var series []Series
	for _, at := range sym.OffDiagonalPairs(path.Dim()) {
		i, j := at.J, at.I // the earlier asset first
		correlations := make([]float64, path.Len())
		for t := range correlations {
			correlations[t] = path.Cov(t, i, j) / math.Sqrt(path.Cov(t, i, i)*path.Cov(t, j, j))
		}
		name := labels.Name(i) + " / " + labels.Name(j)
		series = append(series, Series{Name: name, Dates: labels.Dates, Values: correlations})
	}
	panels, err := Separate(title, "Correlation", series...)
	shareScaleIfAlike(panels)
	return panels, err
}

// Fan draws an asset's last returns, which may be none, and then the ranges that hold 50%,
// 80%, 95% and 99% of each forecast return under its own distribution.
func Fan(history []float64, forecast *crudevol.Path, asset int) (*plot.Plot, error) {
	labels, err := pathLabels(forecast)
	if err != nil {
		return nil, err
	}
	if asset < 0 || asset >= forecast.Dim() {
		return nil, argumentError("there is no asset %d among the forecast's %d", asset, forecast.Dim())
	}

	p := newPlot("Forecast of "+labels.Name(asset), "Periods ahead", "Return, %")
	if err := addForecastRanges(p, forecast, asset); err != nil {
		return nil, err
	}
	if len(history) == 0 {
		return p, nil
	}

	past, err := Series{Name: "the history", Values: history}.points()
	if err != nil {
		return nil, err
	}
	for k := range past {
		past[k].X -= float64(len(history) - 1) // the last return is at zero
	}
	addLine(p, "Past returns", past, solidLine(black))
	return p, nil
}

// addForecastRanges shades the ranges of a fan, each narrower one darker and on top of the last.
func addForecastRanges(p *plot.Plot, forecast *crudevol.Path, asset int) error {
	const (
		palestTint = 0.15
		tintStep   = 0.2
	)
	for k, coverage := range []float64{0.99, 0.95, 0.8, 0.5} {
		lower, err := quantileSteps(forecast, asset, (1-coverage)/2)
		if err != nil {
			return err
		}
		upper, err := quantileSteps(forecast, asset, (1+coverage)/2)
		if err != nil {
			return err
		}
		name := fmt.Sprintf("%.0f%% range", 100*coverage)
		addBand(p, name, lower, upper, tint(blue, palestTint+tintStep*float64(k)))
	}
	return nil
}

// quantileSteps returns the alpha quantile of an asset in each period of a forecast, as a step one
// period wide, so that a forecast of a single period shows too.
func quantileSteps(forecast *crudevol.Path, asset int, alpha float64) (plotter.XYs, error) {
	weights := make([]float64, forecast.Dim())
	weights[asset] = 1

	var steps plotter.XYs
	for k := range forecast.Len() {
		law, ok := forecast.Law(k).(crudevol.TailLaw)
		if !ok {
			return nil, dataError("the forecast's distributions have no method Tail")
		}
		quantile, _, err := law.Tail(weights, alpha)
		if err != nil {
			return nil, err
		}
		ahead := float64(k + 1)
		steps = append(steps, plotter.XY{X: ahead - 0.5, Y: quantile}, plotter.XY{X: ahead + 0.5, Y: quantile})
	}
	return steps, nil
}
