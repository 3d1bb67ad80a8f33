package chart_test

import (
	"bytes"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/spillover"
)

func TestSpilloverCharts(t *testing.T) {
	ctx, r := t.Context(), testkit.Simulated(t, "spot", "futures").Slice(0, 300)
	m := &multivariate.CCC{}
	est := testkit.Fit(t, m, r)
	path := testkit.Try(m.Filter(r)).Must(t)
	response := testkit.Try(spillover.ImpulseResponse(ctx, m, est, r, spillover.Shock{Date: r.Dates[50]}, 1)).Must(t)
	rolling := testkit.Try(spillover.RollingDieboldYilmaz(ctx, r, 200, 1, 10)).Must(t)
	risk := testkit.Try(spillover.CoVaR(ctx, path, 0, 1, 0.05, spillover.AtVaR)).Must(t)

	for label, figure := range map[string]chart.Figure{
		"Covariance of spot and futures": testkit.Try(chart.ImpulseResponse(response)).Must(t),
		"From others":                    testkit.Try(chart.Connectedness(rolling.Tables[0])).Must(t),
		"Net from futures":               testkit.Try(chart.RollingConnectedness(rolling)).Must(t),
		"with futures at its VaR":        testkit.Try(chart.CoVaR(risk)).Must(t),
	} {
		var svg bytes.Buffer
		err := chart.Write(&svg, figure, chart.SVG, 9*vg.Inch, 6*vg.Inch)
		if err != nil || !strings.Contains(svg.String(), label) {
			t.Errorf("the chart lacks %q; error %v", label, err)
		}
	}

	_, err := chart.ImpulseResponse(nil)
	testkit.Refused(t, err, crudevol.ErrArgument)
	_, err = chart.Connectedness(&spillover.Connectedness{Assets: []string{"spot"}})
	testkit.Refused(t, err, crudevol.ErrData)
	_, err = chart.RollingConnectedness(&spillover.Rolling{})
	testkit.Refused(t, err, crudevol.ErrArgument)
	_, err = chart.CoVaR(&spillover.ConditionalRisk{})
	testkit.Refused(t, err, crudevol.ErrData)
}
