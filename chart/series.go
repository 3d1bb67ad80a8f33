package chart

import (
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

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

// points returns the values that are not missing.
func (s Series) points() (plotter.XYs, error) {
	if len(s.Dates) != 0 && len(s.Dates) != len(s.Values) {
		return nil, badData(fmt.Sprintf("%s has %d dates for %d values", text.Printable(s.Name), len(s.Dates), len(s.Values)))
	}
	var xys plotter.XYs
	for t, v := range s.Values {
		if math.Abs(v) > 1e100 {
			return nil, badData(fmt.Sprintf("%s is %v %s, too large to draw", text.Printable(s.Name), v, crudevol.Returns{Dates: s.Dates}.When(t)))
		}
		if !math.IsNaN(v) {
			xys = append(xys, plotter.XY{X: s.place(t), Y: v})
		}
	}
	if len(xys) == 0 {
		return nil, badData(fmt.Sprintf("the series %q has no values", s.Name))
	}
	return xys, nil
}

// place returns where period t lies on the time axis.
func (s Series) place(t int) float64 {
	if len(s.Dates) == 0 {
		return float64(t)
	}
	return float64(s.Dates[t].Unix())
}

func badData(why string) error { return fmt.Errorf("chart: %w: %s", crudevol.ErrData, why) }

// Lines returns a chart with a line for each series, and a legend if any has a name.
func Lines(title, unit string, series ...Series) (*plot.Plot, error) {
	if len(series) == 0 || slices.ContainsFunc(series, func(s Series) bool { return (len(s.Dates) == 0) != (len(series[0].Dates) == 0) }) {
		return nil, badData("a chart needs one or more series, of which all or none have dates")
	}
	p := newPlot(title, "Period", unit)
	if len(series[0].Dates) > 0 {
		p.X.Label.Text, p.X.Tick.Marker = "", dateTicks{}
	}
	for i, s := range series {
		xys, err := s.points()
		if err != nil {
			return nil, err
		}
		addLine(p, s.Name, xys, lineStyle(i))
	}
	if size := max(-p.Y.Min, p.Y.Max); p.Y.Max-p.Y.Min < 1e-8*size { // constant but for rounding
		p.Y.Min, p.Y.Max = p.Y.Min-size/10, p.Y.Max+size/10
	}
	return p, nil
}

// Prices draws prices.
func Prices(series ...Series) (*plot.Plot, error) { return Lines("Prices", "Price", series...) }

// HedgeRatios draws the ratios of several hedges, in a panel each and on one scale.
func HedgeRatios(series ...Series) (Panels, error) { return Stack("Hedge ratios", "Ratio", series...) }

// Weights draws the spot weights of several portfolios likewise.
func Weights(series ...Series) (Panels, error) { return Stack("Weights of spot", "Weight", series...) }

// TailDependence draws the dependence of a copula's tails.
func TailDependence(series ...Series) (*plot.Plot, error) {
	p, err := Lines("Tail dependence", "Probability of a joint extreme", series...)
	if err == nil {
		p.Y.Min, p.Y.Max = 0, max(p.Y.Max, 0.01)
	}
	return p, err
}

// Jumps draws the intensities of each kind of jump in one panel, and below it a panel for
// each series of probabilities that a jump has occurred.
func Jumps(intensities, probabilities []Series) (Panels, error) {
	top, err := Lines("Jump intensities", "Jumps a period", intensities...)
	if err != nil {
		return nil, err
	}
	LogScale(top)
	panels, err := Stack("Probability of a jump, once the return is seen", "Probability", probabilities...)
	for _, p := range panels {
		p.Y.Min, p.Y.Max = 0, 1
	}
	if err != nil {
		return nil, err
	}
	return append(Panels{top}, panels...), nil
}

// Stack returns a panel for each series, all on one scale.
func Stack(title, unit string, series ...Series) (Panels, error) {
	whole, err := Lines(title, unit, series...)
	if err != nil {
		return nil, err
	}
	var panels Panels
	for i, s := range series {
		p := newPlot("", whole.X.Label.Text, unit)
		xys, _ := s.points()
		addLine(p, s.Name, xys, lineStyle(i))
		p.X.Tick.Marker, p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = whole.X.Tick.Marker, whole.X.Min, whole.X.Max, whole.Y.Min, whole.Y.Max
		panels = append(panels, p)
	}
	panels[0].Title.Text = whole.Title.Text
	return panels, nil
}
