package chart

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
	"github.com/crudevol/crudevol/spillover"
)

// maxSpilloverPanels is what six assets' variances and covariances take.
const maxSpilloverPanels = 21

// ImpulseResponse draws each curve of a volatility impulse response in a panel, over its band if it has one.
func ImpulseResponse(r *spillover.Response) (Panels, error) {
	if r == nil || len(r.Curves) == 0 || len(r.Curves) > maxSpilloverPanels {
		return nil, argumentError("the response must have 1 to %d Curves; keep those that you want", maxSpilloverPanels)
	}
	var panels Panels
	for i, c := range r.Curves {
		p := newPlot("", "", "Change, %²")
		colour := palette[i%len(palette)]
		line, err := stepsAhead(c.Name, c.Values)
		if err != nil {
			return nil, err
		}
		if len(c.Lower) > 0 {
			lower, err := stepsAhead(c.Name, c.Lower)
			if err != nil {
				return nil, err
			}
			upper, err := stepsAhead(c.Name, c.Upper)
			if err != nil {
				return nil, err
			}
			addBand(p, "95% confidence band", lower, upper, tint(colour, 0.25))
		}
		addLine(p, c.Name, line, solidLine(colour))
		panels = append(panels, p)
	}
	panels[0].Title.Text = "Volatility impulse response"
	panels[len(panels)-1].X.Label.Text = "Periods ahead"
	AddLevels(panels, Level{})
	Subtitle(panels, r.Describe())
	shareScaleIfAlike(panels)
	return panels, nil
}

// stepsAhead returns values at 1, 2, … periods ahead. A single one is drawn a period wide.
func stepsAhead(name string, values []float64) (plotter.XYs, error) {
	points, err := Series{Name: name, Values: values}.points()
	for k := range points {
		points[k].X++
	}
	if len(points) == 1 {
		at := points[0]
		points = plotter.XYs{{X: at.X - 0.5, Y: at.Y}, {X: at.X + 0.5, Y: at.Y}}
	}
	return points, err
}

// Connectedness draws a group of bars for each asset: what it gives the others, what it receives from
// them, and the difference.
func Connectedness(c *spillover.Connectedness) (*plot.Plot, error) {
	const barWidth = 0.26 // of the distance between two assets
	if c == nil || len(c.Assets) == 0 {
		return nil, argumentError("the connectedness is nil or empty")
	}
	title := fmt.Sprintf("Connectedness: %.1f%% in total", 100*c.Total)
	p := newPlot(title, "", "Forecast error variance, %")
	for k, s := range []Series{
		{Name: "To others", Values: c.To}, {Name: "From others", Values: c.From}, {Name: "Net", Values: c.Net},
	} {
		if len(s.Values) != len(c.Assets) || !vec.Finite(s.Values) {
			return nil, dataError("%q must have a finite share for each of the %d assets", s.Name, len(c.Assets))
		}
		name := s.Name
		for i, share := range s.Values {
			left := float64(i) + (float64(k)-1.5)*barWidth
			at := func(y float64) plotter.XYs { return plotter.XYs{{X: left, Y: y}, {X: left + barWidth, Y: y}} }
			addBand(p, name, at(0), at(100*share), palette[k])
			name = "" // one entry in the legend serves for all
		}
	}

	var ticks plot.ConstantTicks
	for i, asset := range c.Assets {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: text.Printable(asset)})
	}
	p.X.Tick.Marker = ticks
	p.X.Min, p.X.Max = -0.5, float64(len(c.Assets))-0.5
	AddLevels(p, Level{})
	return p, nil
}

// RollingConnectedness draws the total connectedness of each window, and beneath it each asset's net
// spillover, on one scale. Of more than 20 assets it draws the total alone.
func RollingConnectedness(r *spillover.Rolling) (Panels, error) {
	if r == nil || len(r.Tables) == 0 || slices.Contains(r.Tables, nil) {
		return nil, argumentError("the rolling connectedness is nil or empty")
	}
	first := r.Tables[0]
	series := []Series{{Name: "Total", Dates: r.Dates}}
	if len(first.Net) < maxSpilloverPanels {
		for i := range first.Net {
			asset := crudevol.Returns{Names: first.Assets}.Name(i)
			series = append(series, Series{Name: "Net from " + asset, Dates: r.Dates})
		}
	}
	for _, c := range r.Tables {
		if len(c.Net) != len(first.Net) {
			return nil, dataError("the windows differ in their assets")
		}
		shares := append([]float64{c.Total}, c.Net...)
		for i := range series {
			series[i].Values = append(series[i].Values, 100*shares[i])
		}
	}

	panels, err := Separate(fmt.Sprintf("Connectedness in windows of %d periods", r.Window), "Variance, %", series...)
	if err != nil {
		return nil, err
	}
	AddLevels(panels[1:], Level{})
	shareScale(panels[1:])
	return panels, nil
}

// CoVaR draws an asset's value at risk with and without the other's distress, and ΔCoVaR beneath.
func CoVaR(c *spillover.ConditionalRisk) (Panels, error) {
	const unit = "Loss, %"
	if c == nil {
		return nil, argumentError("the CoVaR is nil")
	}
	top, err := Lines(c.Describe(), unit,
		Series{Name: "CoVaR", Dates: c.Dates, Values: c.CoVaR}, Series{Name: "VaR", Dates: c.Dates, Values: c.VaR})
	if err != nil {
		return nil, err
	}
	bottom, err := Lines("", unit, Series{Name: "ΔCoVaR", Dates: c.Dates, Values: c.Delta})
	if err != nil {
		return nil, err
	}
	top.Y.Min = min(top.Y.Min, 0)
	bottom.Y.Min = min(bottom.Y.Min, 0)
	return Panels{top, bottom}, nil
}
