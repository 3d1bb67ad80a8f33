package chart

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Series is a named value for each period. Without Dates the periods are counted from
// zero. A NaN is a missing value, which a line passes over.
type Series struct {
	Name   string
	Dates  []time.Time
	Values []float64
}

// maxValue keeps the arithmetic of the axes far from overflow.
const maxValue = 1e100

// points returns the values that are not missing.
func (s Series) points() (plotter.XYs, error) {
	if s.isDated() && len(s.Dates) != len(s.Values) {
		return nil, dataError("%s has %d dates for %d values", text.Printable(s.Name), len(s.Dates), len(s.Values))
	}
	var points plotter.XYs
	for t, value := range s.Values {
		if math.IsNaN(value) {
			continue
		}
		if math.Abs(value) > maxValue {
			when := crudevol.Returns{Dates: s.Dates}.When(t)
			return nil, dataError("%s is %v %s, too large to draw", text.Printable(s.Name), value, when)
		}
		points = append(points, plotter.XY{X: s.position(t), Y: value})
	}
	if len(points) == 0 {
		return nil, dataError("the series %q has no values", s.Name)
	}
	return points, nil
}

func (s Series) isDated() bool {
	return len(s.Dates) > 0
}

// position returns where period t lies on the time axis: at its Unix time, or else at t.
func (s Series) position(t int) float64 {
	if !s.isDated() {
		return float64(t)
	}
	return float64(s.Dates[t].Unix())
}

// addSeries draws s as a line.
func addSeries(p *plot.Plot, s Series, style draw.LineStyle) error {
	points, err := s.points()
	if err != nil {
		return err
	}
	addLine(p, s.Name, points, style)
	return nil
}

// Lines returns a chart with a line for each series, and a legend if any has a name. Each line is
// thinner than the one beneath it, so that both show where they coincide. For more than three,
// or for noisy ones, see [Separate], [Stack] and [Against].
func Lines(title, unit string, series ...Series) (*plot.Plot, error) {
	if len(series) == 0 || !shareTimeAxis(series) {
		return nil, errNoTimeAxis()
	}
	p := newPlot(title, "Period", unit)
	if series[0].isDated() {
		p.X.Label.Text = ""
		p.X.Tick.Marker = dateTicks{}
	}
	for i, s := range series {
		if err := addSeries(p, s, overlaidLine(i, len(series))); err != nil {
			return nil, err
		}
	}
	widenIfFlat(&p.Y)
	return p, nil
}

func errNoTimeAxis() error {
	return dataError("a chart needs one or more series, of which all or none have dates")
}

// shareTimeAxis reports whether all the series have dates, or none has.
func shareTimeAxis(series []Series) bool {
	for _, s := range series {
		if s.isDated() != series[0].isDated() {
			return false
		}
	}
	return true
}

// widenIfFlat adds a tenth to each end of an axis whose values are constant but for rounding,
// which would otherwise fill the chart.
func widenIfFlat(axis *plot.Axis) {
	const rounding = 1e-8
	size := max(-axis.Min, axis.Max)
	if axis.Max-axis.Min < rounding*size {
		axis.Min -= size / 10
		axis.Max += size / 10
	}
}

// Prices draws prices on one scale. Those in different units belong in [Separate].
func Prices(series ...Series) (*plot.Plot, error) {
	return Lines("Prices", "Price", series...)
}

// HedgeRatios draws the ratios of several hedges, in a panel each, and on one scale unless that would
// flatten one. [AddLevels] adds the 1:1 and OLS ratios.
func HedgeRatios(series ...Series) (Panels, error) {
	panels, err := Separate("Hedge ratios", "Ratio", series...)
	shareScaleIfAlike(panels)
	return panels, err
}

// Weights draws the spot weights of several portfolios, in a panel each and on one scale.
func Weights(series ...Series) (Panels, error) {
	return Stack("Weights of spot", "Weight", series...)
}

// TailDependence draws the dependence of a copula's tails.
func TailDependence(series ...Series) (*plot.Plot, error) {
	const minTop = 0.01 // so that the axis has a height where there is no dependence

	p, err := Lines("Tail dependence", "Probability of a joint extreme", series...)
	if err != nil {
		return nil, err
	}
	p.Y.Min = 0
	p.Y.Max = max(p.Y.Max, minTop)
	return p, nil
}

// Jumps draws a panel for the intensity of each kind of jump, and below them one for each
// series of probabilities that a jump has occurred.
func Jumps(intensities, probabilities []Series) (Panels, error) {
	top, err := Separate("Jump intensities", "Jumps a period", zeroIfNegligible(intensities)...)
	if err != nil {
		return nil, err
	}
	LogScale(top...)

	below, err := Stack("Probability of a jump, once the return is seen", "Probability", probabilities...)
	if err != nil {
		return nil, err
	}
	for _, p := range below {
		p.Y.Min, p.Y.Max = 0, 1
	}
	return append(top, below...), nil
}

// zeroIfNegligible returns the intensities, with zeros for one that a fit has all but switched off.
// A scale of its own would blow its rounding errors up to fill a panel.
func zeroIfNegligible(intensities []Series) []Series {
	const negligible = 1e-9
	matters := func(value float64) bool { return math.Abs(value) > negligible }
	drawn := slices.Clone(intensities)
	for i, s := range drawn {
		if slices.ContainsFunc(s.Values, matters) {
			continue
		}
		drawn[i].Values = make([]float64, len(s.Values))
		for t, value := range s.Values {
			drawn[i].Values[t] = 0 * value // a missing one stays missing
		}
	}
	return drawn
}
