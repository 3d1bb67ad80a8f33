package chart_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/plot"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func monthly(name string, values ...float64) chart.Series {
	s := chart.Series{Name: name, Values: values}
	for month := range values {
		s.Dates = append(s.Dates, time.Date(2020, time.Month(1+month), 1, 0, 0, 0, 0, time.UTC))
	}
	return s
}

func TestAnnotations(t *testing.T) {
	s := monthly("DCC", 0.7, 0.8, 0.75)
	panels := testkit.Try(chart.Stack("Ratios", "% a period", s, s)).Must(t)
	chart.Subtitle(panels, "jet hedged with crude")
	chart.NamePeriod(panels, "month")
	chart.AddLevels(panels, chart.Level{Name: "1:1", Value: 1}, chart.Level{Name: "none", Value: math.NaN()})
	chart.AddDivider(panels, "Out of sample", s.Dates[1])
	chart.AddDivider(panels, "Too late", s.Dates[1].AddDate(1, 0, 0))

	d := drawn(panels, nil)
	d.wantLabels(t, "Ratios", "jet hedged with crude", "% a month", "1:1", "Out of sample")
	if texts := d.labels(t); slices.Contains(texts, "none") || slices.Contains(texts, "Too late") {
		t.Errorf("a line that cannot be drawn is in the legend: %q", texts)
	}
	if last := panels[1]; last.Y.Max != 1 || last.X.Max != float64(s.Dates[2].Unix()) {
		t.Errorf("the axes end at %v and %v, want the last date and the level", last.X.Max, last.Y.Max)
	}
}

func TestAnnotatingAFailedChartDoesNothing(t *testing.T) {
	for _, f := range []chart.Figure{nil, (*plot.Plot)(nil), chart.Panels(nil), chart.Panels{nil}} {
		chart.Subtitle(f, "model")
		chart.NamePeriod(f, "day")
		chart.AddLevels(f, chart.Level{Value: 1})
		chart.AddDivider(f, "split", time.Time{})
		testkit.Refused(t, chart.Save("never.png", f), crudevol.ErrArgument, "empty")
	}
}

func TestALongSubtitleIsWrapped(t *testing.T) {
	p := testkit.Try(chart.Prices(monthly("wti", 1, 2))).Must(t)
	chart.Subtitle(p, strings.Repeat("word ", 30))
	if lines := strings.Count(p.Title.Text, "\n") + 1; lines != 3 {
		t.Errorf("the title has %d lines, want 3", lines)
	}
}

func TestNoSeriesIsFlattened(t *testing.T) {
	r := crudevol.Returns{Values: [][]float64{{-1, 1}, {-30, 20}}}
	unlike := testkit.Try(chart.Returns(r)).Must(t)
	if unlike[0].Y.Max != 1 || unlike[1].Y.Max != 20 {
		t.Errorf("the panels end at %v and %v, want 1 and 20", unlike[0].Y.Max, unlike[1].Y.Max)
	}
	drawn(unlike, nil).wantLabels(t, "Each panel has its own vertical scale")
	r.Values[1] = []float64{-1.5, 1.5}
	alike := testkit.Try(chart.Returns(r)).Must(t)
	if alike[0].Y.Max != 1.5 {
		t.Errorf("the first panel ends at %v, want the shared 1.5", alike[0].Y.Max)
	}
	if top := alike[0].Y.Norm(1.5); top >= 1 {
		t.Errorf("the highest value is at %v of the height, without headroom", top)
	}
}

func TestManyLinesGetPanels(t *testing.T) {
	unhedged := monthly("", 1, -2, 3)
	hedged := slices.Repeat([]chart.Series{monthly("hedge", 0.1, 0.2, -0.1)}, 8)
	if panels := testkit.Try(chart.Backtest(unhedged, hedged...)).Must(t); len(panels) != 8 {
		t.Errorf("8 hedges have %d panels", len(panels))
	}
	drawn(chart.Against("Correlation", "", monthly("realized", 0, 1, 0), hedged[:2]...)).wantLabels(t, "realized")
	_, err := chart.Against("Correlation", "", unhedged)
	testkit.Refused(t, err, crudevol.ErrData, "one or more")
}

func TestAnIntensityOfRoundingErrorsIsDrawnAsZero(t *testing.T) {
	off, on := monthly("off", 1e-21, 1e-17, 1e-19), monthly("on", 1e-4, 0.1, 1e-3)
	panels := testkit.Try(chart.Jumps([]chart.Series{off, on}, []chart.Series{on})).Must(t)
	for i, want := range []bool{false, true} {
		if got := strings.Contains(panels[i].Y.Label.Text, "log scale"); got != want {
			t.Errorf("panel %d: a logarithmic scale is %v, want %v", i, got, want)
		}
	}
}
