package chart

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Backtest draws how hedges did over time: the share of the unhedged sum of squares that
// each has removed so far, and how far that lies above or below the first hedge's. It leaves
// out the first twentieth, when too little is known. Of more than three hedges, the top panel has
// the first alone, and each of the others gets a panel of its own.
func Backtest(unhedged Series, hedged ...Series) (Panels, error) {
	var removed, leads []Series
	for _, h := range hedged {
		if len(h.Values) != len(unhedged.Values) || !vec.Finite(h.Values) || !vec.Finite(unhedged.Values) {
			return nil, dataError("the hedge %q must have a finite return for each of the %d unhedged ones",
				h.Name, len(unhedged.Values))
		}
		effectiveness := runningEffectiveness(unhedged.Values, h.Values)
		removed = append(removed, Series{Name: h.Name, Dates: unhedged.Dates, Values: effectiveness})

		lead := slices.Clone(effectiveness)
		vec.AddScaled(lead, -1, removed[0].Values)
		leads = append(leads, Series{Name: h.Name, Dates: unhedged.Dates, Values: lead})
	}

	const maxOverlaid = 3
	if len(hedged) > maxOverlaid {
		removed = removed[:1]
	}
	top, err := Lines("Effectiveness so far, out of sample", "Variance removed, %", removed...)
	if err != nil {
		return nil, err
	}

	title := "Against " + hedged[0].Name
	const unit = "Percentage points"
	if len(hedged) <= maxOverlaid {
		bottom, err := Lines(title, unit, leads...)
		return Panels{top, bottom}, err
	}
	below, err := Separate(title, unit, leads[1:]...)
	if err != nil {
		return nil, err
	}
	AddLevels(below, Level{Name: hedged[0].Name})
	shareScaleIfAlike(below)
	return append(Panels{top}, below...), nil
}

// runningEffectiveness returns the percentage of the unhedged sum of squares that a hedge has
// removed up to each period. It is NaN in the first twentieth, and while that sum is zero.
func runningEffectiveness(unhedged, hedged []float64) []float64 {
	burnIn := len(hedged) / 20
	percent := make([]float64, len(hedged))
	var hedgedSquares, unhedgedSquares float64
	for t := range percent {
		hedgedSquares += hedged[t] * hedged[t]
		unhedgedSquares += unhedged[t] * unhedged[t]
		if t < burnIn || unhedgedSquares == 0 {
			percent[t] = math.NaN()
		} else {
			percent[t] = 100 * (1 - hedgedSquares/unhedgedSquares)
		}
	}
	return percent
}

// ValueAtRisk draws a portfolio's returns, minus their VaR, and the breaches. A loss is a
// positive VaR, as package hedge gives it. [Subtitle] can name the level and the model.
func ValueAtRisk(returns Series, valueAtRisk []float64) (*plot.Plot, error) {
	const (
		returnRadius = 0.9
		breachRadius = 2
	)
	if len(valueAtRisk) != len(returns.Values) || !vec.Finite(valueAtRisk) || !vec.Finite(returns.Values) {
		return nil, dataError("there must be a finite VaR for each of the %d returns, which must be finite too",
			len(returns.Values))
	}

	limits := make([]float64, len(valueAtRisk))
	vec.Affine(limits, 0, -1, valueAtRisk)
	limit := Series{Name: "Value at risk", Dates: returns.Dates, Values: limits}
	axes, err := Lines("Value at risk", "Return, %", limit)
	if err != nil {
		return nil, err
	}

	points, err := returns.points()
	if err != nil {
		return nil, err
	}
	var within, breaches plotter.XYs
	for t, point := range points {
		if point.Y < limits[t] {
			breaches = append(breaches, point)
		} else {
			within = append(within, point)
		}
	}

	p := newPlot(axes.Title.Text, axes.X.Label.Text, axes.Y.Label.Text)
	p.X.Tick.Marker = axes.X.Tick.Marker
	addPoints(p, returns.Name, within, grey, returnRadius)
	if err := addSeries(p, limit, solidLine(blue)); err != nil {
		return nil, err
	}
	addPoints(p, fmt.Sprintf("Breaches: %d of %d", len(breaches), len(points)), breaches, vermilion, breachRadius)
	return p, nil
}

// Band is a level with a range about it. A hedge.Interval converts to it.
type Band struct{ Level, Lower, Upper float64 }

// inUnitInterval reports whether the range and the level lie from 0 to 1.
func (b Band) inUnitInterval() bool {
	rangeFits := 0 <= b.Lower && b.Lower <= b.Upper && b.Upper <= 1
	levelFits := 0 <= b.Level && b.Level <= 1
	return rangeFits && levelFits
}

// Benefit draws the diversification benefit under one or more models, over the band of a
// constant benefit unless that is the zero value. breaks are the periods of the first
// series at which a new regime begins.
func Benefit(band Band, breaks []int, series ...Series) (*plot.Plot, error) {
	// The band must go under the lines, so they are drawn twice: here only to find the axes.
	axes, err := Lines("Diversification benefit", "Benefit, from 0 to 1", series...)
	if err != nil {
		return nil, err
	}
	outsideSeries := func(t int) bool { return t < 0 || t >= len(series[0].Values) }
	if !band.inUnitInterval() || slices.ContainsFunc(breaks, outsideSeries) {
		return nil, dataError("the band %v must lie from 0 to 1, and the breaks %v within the first series",
			band, breaks)
	}

	p := newPlot(axes.Title.Text, axes.X.Label.Text, axes.Y.Label.Text)
	p.X.Tick.Marker = axes.X.Tick.Marker
	if band != (Band{}) {
		addConstantBand(p, band, axes.X.Min, axes.X.Max)
	}
	for i, s := range series {
		if err := addSeries(p, s, overlaidLine(i, len(series))); err != nil {
			return nil, err
		}
	}
	addBreaks(p, series[0], breaks)
	return p, nil
}

// addConstantBand shades a band and draws its level, from left to right.
func addConstantBand(p *plot.Plot, band Band, left, right float64) {
	horizontal := func(y float64) plotter.XYs {
		return plotter.XYs{{X: left, Y: y}, {X: right, Y: y}}
	}
	addBand(p, "Band of a constant benefit", horizontal(band.Lower), horizontal(band.Upper), tint(grey, 0.4))
	addLine(p, "", horizontal(band.Level), solidLine(grey))
}

// addBreaks draws a dashed vertical line at each of the given periods of s.
func addBreaks(p *plot.Plot, s Series, breaks []int) {
	style := solidLine(black)
	style.Dashes = []vg.Length{4, 3}

	name := "Break"
	for _, t := range breaks {
		x := s.position(t)
		addLine(p, name, plotter.XYs{{X: x, Y: p.Y.Min}, {X: x, Y: p.Y.Max}}, style)
		name = "" // one entry in the legend serves for all
	}
}
