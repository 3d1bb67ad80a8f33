package chart

import (
	"math"
	"reflect"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// NewsImpact draws the news impact curves of several models. Each has the next variance
// after each of the residuals, as univariate.NewsImpact gives it.
func NewsImpact(residuals []float64, curves ...Series) (*plot.Plot, error) {
	if len(curves) == 0 {
		return nil, dataError("there is no curve")
	}
	p := newPlot("News impact", "Residual, %", "Next variance")
	for i, curve := range curves {
		points, err := curve.points()
		if err != nil {
			return nil, err
		}
		if len(points) != len(residuals) || !vec.Finite(residuals) {
			return nil, dataError(
				"the curve %q must have a variance for each of the %d residuals, which must be finite",
				curve.Name, len(residuals))
		}
		for k := range points {
			points[k].X = residuals[k]
		}

		style := seriesLine(i)
		style.Width = curveWidth
		addLine(p, curve.Name, points, style)
	}
	return p, nil
}

// Histogram draws standardized residuals under the density of a distribution. A nil law is the normal.
func Histogram(z Series, law dist.Law) (*plot.Plot, error) {
	sorted, err := sortedResiduals(z)
	if err != nil {
		return nil, err
	}
	law = orNormal(law)
	if err := law.Validate(); err != nil {
		return nil, err
	}
	low, high := sorted[0], sorted[len(sorted)-1]

	bars, err := plotter.NewHist(plotter.Values(sorted), binCount(high-low, len(sorted)))
	if err != nil {
		return nil, dataError("%v", err)
	}
	bars.Normalize(1)
	bars.FillColor = tint(blue, 0.4)
	bars.Color = tint(blue, 0.7)
	bars.LineStyle.Width = outlineWidth

	p := newPlot("Standardized residuals", "Standard deviations", "Density")
	p.Y.Scale = plot.LinearScale{} // the bars rise from the foot of the plot, so zero must lie there
	p.Add(bars)
	addLegend(p, z.Name, bars)

	style := solidLine(vermilion)
	style.Width = curveWidth
	addLine(p, law.String()+" distribution", densityCurve(law, low, high), style)
	const headroom = 1.05
	p.Y.Max *= headroom
	return p, nil
}

// binCount returns the number of bins for n values of unit variance that cover the given span. A
// bin is 2.5/∛n wide, near the rule of Freedman and Diaconis (1981).
func binCount(span float64, n int) int {
	const (
		widthFactor = 2.5
		minBins     = 8
		maxBins     = 300
	)
	bins := span * math.Cbrt(float64(n)) / widthFactor
	return int(min(max(bins, minBins), maxBins))
}

// densityCurve returns the density of a distribution at evenly spaced points from low to high.
func densityCurve(law dist.Law, low, high float64) plotter.XYs {
	const points = 500
	curve := make(plotter.XYs, points)
	for k := range curve {
		x := low + (high-low)*float64(k)/(points-1)
		logDensity, _ := law.LogProb(x) // the distribution is valid and x finite
		curve[k] = plotter.XY{X: x, Y: math.Exp(logDensity)}
	}
	return curve
}

// QQ draws the quantiles of standardized residuals against those of a distribution. A nil law is
// the normal. The points lie on the line if it fits.
func QQ(z Series, law dist.Law) (*plot.Plot, error) {
	const radius = 1.3

	sorted, err := sortedResiduals(z)
	if err != nil {
		return nil, err
	}
	law = orNormal(law)
	if err := law.Validate(); err != nil {
		return nil, err
	}

	points := make(plotter.XYs, len(sorted))
	for k, residual := range sorted {
		probability := (float64(k) + 0.5) / float64(len(sorted))
		quantile, _ := law.Quantile(probability) // the distribution is valid and the probability inside (0, 1)
		points[k] = plotter.XY{X: quantile, Y: residual}
	}
	low, high := points[0].X, points[len(points)-1].X
	diagonal := plotter.XYs{{X: low, Y: low}, {X: high, Y: high}}

	xLabel := "Quantile of the " + law.String() + " distribution"
	p := newPlot("Quantiles of the standardized residuals", xLabel, "Residual")
	addPoints(p, z.Name, points, blue, radius)
	addLine(p, "Perfect fit", diagonal, solidLine(vermilion))
	return p, nil
}

// sortedResiduals returns a sorted copy of standardized residuals, if they can be drawn.
func sortedResiduals(z Series) ([]float64, error) {
	const maxResidual = 1e6 // in standard deviations; anything larger was not standardized

	sorted := slices.Sorted(slices.Values(z.Values)) // a NaN comes first
	if len(sorted) > 0 {
		low, high := sorted[0], sorted[len(sorted)-1]
		if -maxResidual < low && low < high && high < maxResidual {
			return sorted, nil
		}
	}
	return nil, dataError("%q must hold standardized residuals that are finite and vary", z.Name)
}

// orNormal returns law, or the normal distribution if law is nil or a nil pointer.
func orNormal(law dist.Law) dist.Law {
	v := reflect.ValueOf(law)
	isNilPointer := v.Kind() == reflect.Pointer && v.IsNil()
	if law == nil || isNilPointer {
		return dist.Normal{}
	}
	return law
}
