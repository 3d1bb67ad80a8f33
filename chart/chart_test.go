package chart_test

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/plot/vg"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
)

// drawing is the result of a function that makes a chart.
type drawing struct {
	figure chart.Figure
	err    error
}

func drawn(figure chart.Figure, err error) drawing {
	return drawing{figure: figure, err: err}
}

// labels draws the figure as SVG, which must be well formed, and returns its texts.
func (d drawing) labels(t *testing.T) []string {
	t.Helper()
	if d.err != nil {
		t.Fatal(d.err)
	}
	var svg bytes.Buffer
	if err := chart.Write(&svg, d.figure, chart.SVG, 9*vg.Inch, 6*vg.Inch); err != nil {
		t.Fatal(err)
	}
	if bytes.Contains(svg.Bytes(), []byte("NaN")) {
		t.Error("the drawing has NaN in it")
	}

	var texts []string
	decoder := xml.NewDecoder(&svg)
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		}
		if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			texts = append(texts, string(text))
		}
	}
}

// wantLabels checks that the drawing has each of the given texts.
func (d drawing) wantLabels(t *testing.T, want ...string) {
	t.Helper()
	texts := d.labels(t)
	for _, label := range want {
		if !slices.Contains(texts, label) {
			t.Errorf("%q is not among %q", label, texts)
		}
	}
}

func TestEveryChartIsLabelled(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 400)
	m := &multivariate.DCC{}
	testkit.Fit(t, m, r)
	path := testkit.Try(m.Filter(r)).Must(t)
	forecast := testkit.Try(m.Forecast(r, 5)).Must(t)
	spot := chart.Series{Name: "spot", Dates: r.Dates, Values: r.Values[0]}
	share := chart.Series{Name: "share", Dates: r.Dates[:3], Values: []float64{0.001, 0.5, 0.9}}
	july := r.Dates[200].Format("2006-") + "07"

	drawn(chart.Prices(spot)).wantLabels(t, "Prices", "spot", july)
	drawn(chart.Returns(r)).wantLabels(t, "Return, %", "spot", "futures")
	drawn(chart.Volatility(path)).wantLabels(t, "Conditional volatility", "futures")
	drawn(chart.Correlation(path)).wantLabels(t, "spot / futures")
	drawn(chart.RealizedCorrelation(path)).wantLabels(t, "Realized correlation")
	drawn(chart.VolatilityPanels(path)).wantLabels(t, "Conditional volatility", "spot", "futures")
	drawn(chart.Fan(r.Values[0][380:], forecast, 1)).wantLabels(t, "Forecast of futures", "99% range", "Past returns")
	drawn(chart.HedgeRatios(share, spot)).wantLabels(t, "Hedge ratios", "share", "spot")
	drawn(chart.Weights(share)).wantLabels(t, "Weight", r.Dates[1].Format(time.DateOnly))
	drawn(chart.TailDependence(share)).wantLabels(t, "Tail dependence", "0")
	drawn(chart.NewsImpact([]float64{-1, 0, 1}, share)).wantLabels(t, "News impact", "share")
	drawn(chart.Histogram(spot, dist.StudentT{Nu: 5})).wantLabels(t, "Student t distribution")
	drawn(chart.QQ(spot, nil)).wantLabels(t, "Quantile of the normal distribution")

	shares := []chart.Series{share}
	drawn(chart.Jumps(shares, shares)).wantLabels(t, "Jump intensities", "0.01", "Probability")

	naive := chart.Series{Name: "naive", Values: r.Values[1]}
	drawn(chart.Backtest(spot, naive)).wantLabels(t, "Against naive")

	undated := chart.Series{Values: []float64{-3, 1, -1}}
	drawn(chart.ValueAtRisk(undated, []float64{2, 2, 2})).wantLabels(t, "Breaches: 1 of 3", "Period")

	band := chart.Band{Level: 0.5, Lower: 0.4, Upper: 0.6}
	drawn(chart.Benefit(band, []int{1}, share)).wantLabels(t, "Band of a constant benefit", "Break")

	flat := chart.Series{Values: []float64{1, 1 + 1e-15}}
	drawn(chart.Lines("rounding", "", flat)).wantLabels(t, "0.95", "1.05")

	onePoint := chart.Series{Dates: r.Dates[:2], Values: []float64{math.NaN(), 7}}
	drawn(chart.Lines("one point", "", onePoint)).wantLabels(t, "7")
}

func TestNamesStayText(t *testing.T) {
	for _, name := range []string{`</text><script>&"x"`, "Брент €/т", "$x^2$ 100%s", "原油"} {
		p, err := chart.Lines(name, "", chart.Series{Name: name, Values: []float64{1, 2}})
		texts := drawn(p, err).labels(t)
		copies := slices.DeleteFunc(texts, func(s string) bool { return s != name })
		if len(copies) != 2 {
			t.Errorf("%q is not both the title and the legend", name)
		}
		if err := chart.Write(io.Discard, p, chart.PDF, 4*vg.Inch, 3*vg.Inch); err != nil {
			t.Error(err)
		}
	}
}

func TestSaveByExtension(t *testing.T) {
	p := testkit.Try(chart.Prices(chart.Series{Values: []float64{1, 2}})).Must(t)
	dir := t.TempDir()
	saved := func(name string) []byte {
		if err := chart.Save(filepath.Join(dir, name), p); err != nil {
			t.Fatal(err)
		}
		return testkit.Try(os.ReadFile(filepath.Join(dir, name))).Must(t)
	}

	size := testkit.Try(png.DecodeConfig(bytes.NewReader(saved("a.PNG")))).Must(t)
	if size.Width != 1350 || size.Height != 600 {
		t.Errorf("the image is %d by %d", size.Width, size.Height)
	}
	if !bytes.HasPrefix(saved("a.pdf"), []byte("%PDF")) || !bytes.Contains(saved("a.svg"), []byte("<svg")) {
		t.Error("the PDF or the SVG is not one")
	}
	testkit.Refused(t, chart.Save(filepath.Join(dir, "a.gif"), p), crudevol.ErrArgument, ".png")
	testkit.Refused(t, chart.Save(filepath.Join(dir, "b.png"), chart.Panels{}), crudevol.ErrArgument, "empty")
	testkit.Refused(t, chart.Write(io.Discard, p, chart.PNG, 9, 4), crudevol.ErrArgument, "inches")
}

func TestBadSeries(t *testing.T) {
	good := chart.Series{Name: "good", Values: []float64{1, 2}}
	_, err := chart.Prices()
	testkit.Refused(t, err, crudevol.ErrData, "one or more")
	_, err = chart.Prices(chart.Series{Values: []float64{math.NaN()}})
	testkit.Refused(t, err, crudevol.ErrData, "no values")
	_, err = chart.Prices(chart.Series{Values: []float64{1, math.Inf(1)}})
	testkit.Refused(t, err, crudevol.ErrData, "at row 1")
	_, err = chart.HedgeRatios(chart.Series{Dates: make([]time.Time, 1), Values: good.Values})
	testkit.Refused(t, err, crudevol.ErrData, "1 dates for 2")
	_, err = chart.ValueAtRisk(good, []float64{1})
	testkit.Refused(t, err, crudevol.ErrData, "finite VaR")
	_, err = chart.Backtest(good, chart.Series{})
	testkit.Refused(t, err, crudevol.ErrData, "finite return")
	_, err = chart.Benefit(chart.Band{}, []int{2}, good)
	testkit.Refused(t, err, crudevol.ErrData, "breaks")
	_, err = chart.NewsImpact([]float64{1}, good)
	testkit.Refused(t, err, crudevol.ErrData, "residuals")
	_, err = chart.QQ(chart.Series{Values: []float64{1, 1}}, nil)
	testkit.Refused(t, err, crudevol.ErrData, "vary")
	_, err = chart.Volatility((*crudevol.Path)(nil))
	testkit.Refused(t, err, crudevol.ErrArgument, "nil")
}
