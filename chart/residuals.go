package chart

import (
	"fmt"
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
	p := newPlot("News impact", "Residual, %", "Next variance")
	if len(curves) == 0 {
		return nil, badData("there is no curve")
	}
	for i, c := range curves {
		xys, err := c.points()
		if err != nil {
			return nil, err
		}
		if len(xys) != len(residuals) || !vec.Finite(residuals) {
			return nil, badData(fmt.Sprintf("the curve %q must have a variance for each of the %d residuals, which must be finite", c.Name, len(residuals)))
		}
		for k := range xys {
			xys[k].X = residuals[k]
		}
		style := lineStyle(i)
		style.Width = 1.5
		addLine(p, c.Name, xys, style)
	}
	return p, nil
}

// ordered returns standardized residuals sorted, and the law to set them against.
func ordered(z Series, law dist.Law) ([]float64, dist.Law, error) {
	if law == nil || reflect.ValueOf(law).Kind() == reflect.Pointer && reflect.ValueOf(law).IsNil() {
		law = dist.Normal{}
	}
	sorted := slices.Sorted(slices.Values(z.Values))
	if len(sorted) < 2 || !(sorted[0] > -1e6 && sorted[len(sorted)-1] < 1e6) || sorted[0] == sorted[len(sorted)-1] {
		return nil, nil, badData(fmt.Sprintf("%q must hold standardized residuals that are finite and vary", z.Name))
	}
	return sorted, law, law.Validate()
}

// Histogram draws standardized residuals under the density of a law. A nil law is the normal.
func Histogram(z Series, law dist.Law) (*plot.Plot, error) {
	sorted, law, err := ordered(z, law)
	if err != nil {
		return nil, err
	}
	low, high := sorted[0], sorted[len(sorted)-1]
	bars, err := plotter.NewHist(plotter.Values(sorted), int(min(max((high-low)*math.Cbrt(float64(len(sorted)))/2.5, 8), 300)))
	if err != nil {
		return nil, badData(err.Error())
	}
	bars.Normalize(1)
	bars.FillColor, bars.Color, bars.LineStyle.Width = tint(palette[0], 0.4), tint(palette[0], 0.7), 0.3
	p, curve := newPlot("Standardized residuals", "Standard deviations", "Density"), make(plotter.XYs, 500)
	p.Add(bars)
	addLegend(p, z.Name, bars)
	for k := range curve {
		x := low + (high-low)*float64(k)/float64(len(curve)-1)
		logProb, _ := law.LogProb(x)
		curve[k] = plotter.XY{X: x, Y: math.Exp(logProb)}
	}
	style := lineStyle(1)
	style.Width = 1.5
	addLine(p, law.String()+" law", curve, style)
	return p, nil
}

// QQ draws the quantiles of standardized residuals against those of a law. A nil law is the
// normal. The points lie on the line if it fits.
func QQ(z Series, law dist.Law) (*plot.Plot, error) {
	sorted, law, err := ordered(z, law)
	if err != nil {
		return nil, err
	}
	p, points := newPlot("Quantiles of the standardized residuals", "Quantile of the "+law.String()+" law", "Residual"), make(plotter.XYs, len(sorted))
	for k, v := range sorted {
		q, _ := law.Quantile((float64(k) + 0.5) / float64(len(sorted)))
		points[k] = plotter.XY{X: q, Y: v}
	}
	low, high := points[0].X, points[len(points)-1].X
	addPoints(p, z.Name, points, palette[0], 1.3)
	addLine(p, "Perfect fit", plotter.XYs{{X: low, Y: low}, {X: high, Y: high}}, lineStyle(1))
	return p, nil
}
