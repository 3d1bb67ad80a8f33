package chart

import (
	"fmt"
	"math"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/sym"
)

// Returns draws each asset's returns in a panel of its own.
func Returns(r crudevol.Returns) (Panels, error) {
	if err := r.Validate(); err != nil {
		return nil, fmt.Errorf("chart: %w", err)
	}
	var series []Series
	for i, values := range r.Values {
		series = append(series, Series{r.Name(i), r.Dates, values})
	}
	return Stack("Returns", "Return, %", series...)
}

// labels returns the dates and the names of a path that has them.
func labels(path crudevol.CovPath) (r crudevol.Returns, err error) {
	if path == nil || path.Len() < 1 {
		return r, fmt.Errorf("chart: %w: the path is nil or empty", crudevol.ErrArgument)
	}
	if dated, ok := path.(interface{ Dates() []time.Time }); ok {
		r.Dates = dated.Dates()
	}
	if named, ok := path.(interface{ Names() []string }); ok {
		r.Names = named.Names()
	}
	return r, nil
}

func along(path crudevol.CovPath, value func(t int) float64) []float64 {
	values := make([]float64, path.Len())
	for t := range values {
		values[t] = value(t)
	}
	return values
}

// Volatility draws each asset's conditional standard deviation.
func Volatility(path crudevol.CovPath) (*plot.Plot, error) {
	r, err := labels(path)
	if err != nil {
		return nil, err
	}
	var series []Series
	for i := range path.Dim() {
		series = append(series, Series{r.Name(i), r.Dates, along(path, func(t int) float64 { return math.Sqrt(path.Cov(t, i, i)) })})
	}
	p, err := Lines("Conditional volatility", "Standard deviation, % a period", series...)
	if err == nil {
		p.Y.Min = 0
	}
	return p, err
}

// Correlation draws the conditional correlation of each pair of up to six assets, in a
// panel each.
func Correlation(path crudevol.CovPath) (Panels, error) {
	r, err := labels(path)
	if err != nil {
		return nil, err
	}
	if path.Dim() < 2 || path.Dim() > 6 {
		return nil, badData(fmt.Sprintf("the path has %d assets, and Correlation draws 2 to 6; for more, give the pairs you want to Stack", path.Dim()))
	}
	var series []Series
	for _, at := range sym.Below(path.Dim()) {
		i, j := at.J, at.I
		series = append(series, Series{r.Name(i) + " / " + r.Name(j), r.Dates, along(path, func(t int) float64 {
			return path.Cov(t, i, j) / math.Sqrt(path.Cov(t, i, i)*path.Cov(t, j, j))
		})})
	}
	return Stack("Conditional correlation", "Correlation", series...)
}

// Fan draws an asset's last returns, which may be none, and then the ranges that hold 50%,
// 80%, 95% and 99% of each forecast return under its own law.
func Fan(history []float64, forecast *crudevol.Path, asset int) (*plot.Plot, error) {
	r, err := labels(forecast)
	if err != nil {
		return nil, err
	}
	if asset < 0 || asset >= forecast.Dim() {
		return nil, fmt.Errorf("chart: %w: there is no asset %d among the forecast's %d", crudevol.ErrArgument, asset, forecast.Dim())
	}
	weights := make([]float64, forecast.Dim())
	weights[asset] = 1
	// quantiles gives each period a step, so that a single one shows too.
	quantiles := func(alpha float64) (xys plotter.XYs) {
		for k := 0; k < forecast.Len() && err == nil; k++ {
			var q float64
			if l, ok := forecast.Law(k).(crudevol.TailLaw); ok {
				q, _, err = l.Tail(weights, alpha)
			} else {
				err = badData("the forecast's laws have no method Tail")
			}
			xys = append(xys, plotter.XY{X: float64(k) + 0.5, Y: q}, plotter.XY{X: float64(k) + 1.5, Y: q})
		}
		return xys
	}
	p := newPlot("Forecast of "+r.Name(asset), "Periods ahead", "Return, %")
	for k, share := range []float64{0.99, 0.95, 0.8, 0.5} {
		addBand(p, fmt.Sprintf("%.0f%% range", 100*share), quantiles((1-share)/2), quantiles((1+share)/2), tint(palette[0], 0.15+0.2*float64(k)))
	}
	if len(history) > 0 && err == nil {
		var past plotter.XYs
		past, err = Series{Name: "the history", Values: history}.points()
		for k := range past {
			past[k].X -= float64(len(history) - 1)
		}
		addLine(p, "Past returns", past, lineStyle(6))
	}
	if err != nil {
		return nil, err
	}
	return p, nil
}
