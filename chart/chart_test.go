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

// labels draws a figure as SVG, which must be well formed, and returns its texts.
func labels(t *testing.T) func(chart.Figure, error) []string {
	return func(f chart.Figure, err error) (texts []string) {
		t.Helper()
		var svg bytes.Buffer
		if err == nil {
			err = chart.Write(&svg, f, chart.SVG, 9*vg.Inch, 6*vg.Inch)
		}
		if bytes.Contains(svg.Bytes(), []byte("NaN")) {
			t.Error("the drawing has NaN in it")
		}
		for decoder := xml.NewDecoder(&svg); err == nil; {
			var token xml.Token
			token, err = decoder.Token()
			if text, ok := token.(xml.CharData); ok {
				texts = append(texts, string(text))
			}
		}
		if !errors.Is(err, io.EOF) {
			t.Fatal(err)
		}
		return texts
	}
}

func TestEveryChartIsLabelled(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 400)
	m := &multivariate.DCC{}
	testkit.Fit(t, m, r)
	path, forecast := testkit.Try(m.Filter(r)).Must(t), testkit.Try(m.Forecast(r, 5)).Must(t)
	spot := chart.Series{Name: "spot", Dates: r.Dates, Values: r.Values[0]}
	share := chart.Series{Name: "share", Dates: r.Dates[:3], Values: []float64{0.001, 0.5, 0.9}}
	month := r.Dates[200].Format("2006-")
	draw := labels(t)
	for _, c := range []struct {
		texts, want []string
	}{
		{draw(chart.Prices(spot)), []string{"Prices", "spot", month + "07"}},
		{draw(chart.Returns(r)), []string{"Return, %", "spot", "futures"}},
		{draw(chart.Volatility(path)), []string{"Conditional volatility", "futures"}},
		{draw(chart.Correlation(path)), []string{"spot / futures"}},
		{draw(chart.Fan(r.Values[0][380:], forecast, 1)), []string{"Forecast of futures", "99% range", "Past returns"}},
		{draw(chart.HedgeRatios(share, spot)), []string{"Hedge ratios", "share", "spot"}},
		{draw(chart.Weights(share)), []string{"Weight", r.Dates[1].Format(time.DateOnly)}},
		{draw(chart.TailDependence(share)), []string{"Tail dependence", "0"}},
		{draw(chart.Jumps([]chart.Series{share}, []chart.Series{share})), []string{"Jump intensities", "0.01", "Probability"}},
		{draw(chart.Backtest(spot, chart.Series{Name: "naive", Values: r.Values[1]})), []string{"Against naive"}},
		{draw(chart.ValueAtRisk(chart.Series{Values: []float64{-3, 1, -1}}, []float64{2, 2, 2})), []string{"Breaches: 1 of 3", "Period"}},
		{draw(chart.Benefit(chart.Band{Level: 0.5, Lower: 0.4, Upper: 0.6}, []int{1}, share)), []string{"Band of a constant benefit", "Break"}},
		{draw(chart.NewsImpact([]float64{-1, 0, 1}, share)), []string{"News impact", "share"}},
		{draw(chart.Histogram(spot, dist.StudentT{Nu: 5})), []string{"Student t law"}},
		{draw(chart.QQ(spot, nil)), []string{"Quantile of the normal law"}},
		{draw(chart.Lines("rounding", "", chart.Series{Values: []float64{1, 1 + 1e-15}})), []string{"0.95", "1.05"}},
		{draw(chart.Lines("one point", "", chart.Series{Dates: r.Dates[:2], Values: []float64{math.NaN(), 7}})), []string{"7"}},
	} {
		for _, label := range c.want {
			if !slices.Contains(c.texts, label) {
				t.Errorf("%q is not among %q", label, c.texts)
			}
		}
	}
}

func TestNamesStayText(t *testing.T) {
	for _, name := range []string{`</text><script>&"x"`, "Брент €/т", "$x^2$ 100%s", "原油"} {
		p, err := chart.Lines(name, "", chart.Series{Name: name, Values: []float64{1, 2}})
		if texts := labels(t)(p, err); len(slices.DeleteFunc(texts, func(s string) bool { return s != name })) != 2 {
			t.Errorf("%q is not both the title and the legend", name)
		}
		if err := chart.Write(io.Discard, p, chart.PDF, 4*vg.Inch, 3*vg.Inch); err != nil {
			t.Error(err)
		}
	}
}

func TestSaveByExtension(t *testing.T) {
	p, dir := testkit.Try(chart.Prices(chart.Series{Values: []float64{1, 2}})).Must(t), t.TempDir()
	saved := func(name string) []byte {
		if err := chart.Save(filepath.Join(dir, name), p); err != nil {
			t.Fatal(err)
		}
		return testkit.Try(os.ReadFile(filepath.Join(dir, name))).Must(t)
	}
	if size := testkit.Try(png.DecodeConfig(bytes.NewReader(saved("a.PNG")))).Must(t); size.Width != 1350 || size.Height != 600 {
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
	for _, c := range []struct {
		phrase string
		err    error
	}{
		{"one or more", testkit.Try(chart.Prices()).Err},
		{"no values", testkit.Try(chart.Prices(chart.Series{Values: []float64{math.NaN()}})).Err},
		{"at row 1", testkit.Try(chart.Prices(chart.Series{Values: []float64{1, math.Inf(1)}})).Err},
		{"1 dates for 2", testkit.Try(chart.HedgeRatios(chart.Series{Dates: make([]time.Time, 1), Values: good.Values})).Err},
		{"finite VaR", testkit.Try(chart.ValueAtRisk(good, []float64{1})).Err},
		{"finite return", testkit.Try(chart.Backtest(good, chart.Series{})).Err},
		{"breaks", testkit.Try(chart.Benefit(chart.Band{}, []int{2}, good)).Err},
		{"residuals", testkit.Try(chart.NewsImpact([]float64{1}, good)).Err},
		{"vary", testkit.Try(chart.QQ(chart.Series{Values: []float64{1, 1}}, nil)).Err},
	} {
		testkit.Refused(t, c.err, crudevol.ErrData, c.phrase)
	}
	testkit.Refused(t, testkit.Try(chart.Volatility((*crudevol.Path)(nil))).Err, crudevol.ErrArgument, "nil")
}
