package chart

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Backtest draws how hedges did over time: the share of the unhedged sum of squares that
// each has removed so far, and how far that lies above or below the first hedge's. It leaves
// out the first twentieth, when too little is known.
func Backtest(unhedged Series, hedged ...Series) (Panels, error) {
	var removed, ahead []Series
	for _, h := range hedged {
		if len(h.Values) != len(unhedged.Values) || !vec.Finite(h.Values) || !vec.Finite(unhedged.Values) {
			return nil, badData(fmt.Sprintf("the hedge %q must have a finite return for each of the %d unhedged ones", h.Name, len(unhedged.Values)))
		}
		own := Series{h.Name, unhedged.Dates, make([]float64, len(h.Values))}
		var left, whole float64
		for t, v := range h.Values {
			left, whole = left+v*v, whole+unhedged.Values[t]*unhedged.Values[t]
			if own.Values[t] = 100 * (1 - left/whole); t < len(h.Values)/20 || whole == 0 {
				own.Values[t] = math.NaN()
			}
		}
		removed = append(removed, own)
		own.Values = slices.Clone(own.Values)
		vec.AddScaled(own.Values, -1, removed[0].Values)
		ahead = append(ahead, own)
	}
	top, err := Lines("Effectiveness so far, out of sample", "Variance removed, %", removed...)
	if err != nil {
		return nil, err
	}
	bottom, err := Lines("Against "+hedged[0].Name, "Percentage points", ahead...)
	return Panels{top, bottom}, err
}

// ValueAtRisk draws a portfolio's returns, minus their VaR, and the breaches. A loss is a
// positive VaR, as package hedge gives it.
func ValueAtRisk(returns Series, valueAtRisk []float64) (*plot.Plot, error) {
	if len(valueAtRisk) != len(returns.Values) || !vec.Finite(valueAtRisk) || !vec.Finite(returns.Values) {
		return nil, badData(fmt.Sprintf("there must be a finite VaR for each of the %d returns, which must be finite too", len(returns.Values)))
	}
	limit := Series{"Value at risk", returns.Dates, make([]float64, len(valueAtRisk))}
	vec.Affine(limit.Values, 0, -1, valueAtRisk)
	p, err := Lines("Value at risk", "Return, %", limit)
	if err != nil {
		return nil, err
	}
	all, err := returns.points()
	if err != nil {
		return nil, err
	}
	var within, breaches plotter.XYs
	for t, point := range all {
		if point.Y < limit.Values[t] {
			breaches = append(breaches, point)
		} else {
			within = append(within, point)
		}
	}
	addPoints(p, returns.Name, within, grey, 0.9)
	addPoints(p, fmt.Sprintf("Breaches: %d of %d", len(breaches), len(all)), breaches, palette[1], 2)
	return p, nil
}

// Band is a level with a range about it. A hedge.Interval converts to it.
type Band struct{ Level, Lower, Upper float64 }

// Benefit draws the diversification benefit under one or more models, over the band of a
// constant benefit unless that is the zero value. breaks are the periods of the first
// series at which a new regime begins.
func Benefit(band Band, breaks []int, series ...Series) (*plot.Plot, error) {
	lines, err := Lines("Diversification benefit", "Benefit, from 0 to 1", series...)
	if err != nil {
		return nil, err
	}
	if !(0 <= band.Lower && band.Lower <= band.Upper && band.Upper <= 1 && band.Level >= 0 && band.Level <= 1) ||
		slices.ContainsFunc(breaks, func(t int) bool { return t < 0 || t >= len(series[0].Values) }) {
		return nil, badData(fmt.Sprintf("the band %v must lie from 0 to 1, and the breaks %v within the first series", band, breaks))
	}
	p := newPlot(lines.Title.Text, lines.X.Label.Text, lines.Y.Label.Text)
	p.X.Tick.Marker = lines.X.Tick.Marker
	if level := func(y float64) plotter.XYs { return plotter.XYs{{X: lines.X.Min, Y: y}, {X: lines.X.Max, Y: y}} }; band != (Band{}) {
		addBand(p, "Band of a constant benefit", level(band.Lower), level(band.Upper), tint(grey, 0.4))
		addLine(p, "", level(band.Level), draw.LineStyle{Color: grey, Width: 0.8})
	}
	for i, s := range series {
		xys, _ := s.points()
		addLine(p, s.Name, xys, lineStyle(i))
	}
	name := "Break"
	for _, t := range breaks {
		x := series[0].place(t)
		addLine(p, name, plotter.XYs{{X: x, Y: p.Y.Min}, {X: x, Y: p.Y.Max}}, draw.LineStyle{Color: palette[6], Width: 0.8, Dashes: []vg.Length{4, 3}})
		name = ""
	}
	return p, nil
}
